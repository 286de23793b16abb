//! Sidebands, transitions and the rates that a bath gives.
