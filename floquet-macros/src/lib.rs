//! The floquet_system! macro of floquet.
