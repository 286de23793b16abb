//! The model compiler of floquet.
