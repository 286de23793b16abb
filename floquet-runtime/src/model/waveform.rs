//! Samples of a drive.
