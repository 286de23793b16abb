//! From the divergent series of the Voros symbols to numbers with errors.

pub(crate) mod pade;
pub(crate) mod plan;
pub(crate) mod stokes_phase;
pub(crate) mod subtraction;
pub(crate) mod sum;
