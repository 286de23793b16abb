//! The integrals of the WKB densities round the turning points and along the real axis.

mod axis;
pub(crate) mod densities;
mod panel;
pub(super) mod path;
pub(crate) mod symbols;
pub(crate) mod voros;
