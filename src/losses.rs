//! The runtime's types for open systems, each with an example.
