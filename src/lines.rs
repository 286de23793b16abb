//! The runtime's types for lines and rates, each with an example, and operators from text.
