//! The Bloch equation of a model with `jump`s: `dr/dt = (2/ħ) f × r − Γ r + Ω × r + b`.
//!
//! `balance` finds the periodic solution from its harmonics. A `walk` finds the affine `map` of any stretch of time,
//! by Taylor `step`s or, where the losses are stiff, by `collocation`, and one period's map has a `fixed` point. The
//! flow keeps states in the unit ball and brings no two further apart, and every bound rests on that.

pub(crate) mod affine;
pub(crate) mod balance;
mod collocation;
pub(crate) mod drives;
pub(crate) mod equation;
pub(crate) mod fixed;
pub(crate) mod map;
mod series;
mod step;
mod term;
pub(crate) mod variation;
pub(crate) mod walk;
