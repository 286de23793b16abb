//! The runtime's types for sampled drives, each with an example.

/// # Example
///
/// ```
/// use floquet::{Interpolation, Solver, Waveform};
///
/// let steps = Waveform::even(&[1.0, 3.0, -1.0], Interpolation::Hold)?;
/// let model = floquet::compile("f3 = A*wave(t)")?.with_waveform("wave", &steps)?;
/// let spectrum = Solver::new(model.with(&[("A", 0.5)])?)?.spectrum(&[2.0])?;
/// // The field keeps its direction, so θ is its area.
/// assert!((spectrum.theta()[0] - 1.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Waveform;

pub use floquet_runtime::Interpolation;

#[doc(hidden)]
pub use crate::samples::fitting;
