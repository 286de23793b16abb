//! The runtime's types for sampled drives, each with an example.
