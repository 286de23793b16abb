//! The Bloch equation with losses.
