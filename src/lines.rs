//! The runtime's types for lines, rates and crossings, each with an example, and operators from text.

use floquet_codegen::Kind;

use crate::ModelError;

/// Compiles any matrix of the model language, for [`Solver::transitions`](crate::Solver::transitions).
///
/// It may be complex and periodic, and may hold parameters of the model that it is used with.
///
/// ```
/// let current = floquet::compile_operator("J*(cos(w*t)*sx + i*sy)")?;
/// assert_eq!(current.parameters(), ["J"]);
/// assert!(floquet::compile_operator("t*sz").is_err());
/// # Ok::<(), floquet::ModelError>(())
/// ```
pub fn compile_operator(text: &str) -> Result<Operator, ModelError> {
    crate::text::compile_as(Kind::Operator, &format!("H = {text}")).map(Operator::from_model)
}

/// # Example
///
/// ```
/// use floquet::{Operator, nalgebra::Matrix2};
///
/// let raising = Operator::from(Matrix2::new(0.0, 1.0, 0.0, 0.0).cast());
/// assert!(raising.parameters().is_empty());
/// ```
pub use floquet_runtime::Operator;

/// # Example
///
/// ```
/// let solver = floquet::Solver::new(floquet::compile("f1 = 0.5; f3 = 4*cos(w*t)")?.with(&[])?)?;
/// let lines = solver.sidebands(6.0)?;
/// let total: f64 = lines.iter().filter(|line| line.mode == 1).map(|line| line.weight).sum();
/// assert!((total - 1.0).abs() < 1e-10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Sideband;

/// # Example
///
/// ```
/// let solver = floquet::Solver::new(floquet::compile("f3 = 0.5")?.with(&[])?)?;
/// let lines = solver.transitions(1.0, &floquet::compile_operator("sp")?)?;
/// assert_eq!((lines.len(), lines[0].a, lines[0].b), (1, 2, 1));
/// assert!((lines[0].energy - 1.0).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Transition;

/// # Example
///
/// ```
/// let qubit = floquet::compile("f3 = 0.5; bath(sx, ohmic(0.001, 0))")?.with(&[])?;
/// let rates = floquet::Solver::new(qubit)?.rates(&[1.0])?;
/// assert!((rates.t1()[0] - 1000.0).abs() < 1e-7 && rates.warnings().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Rates;

/// # Example
///
/// ```
/// let qubit = floquet::compile("f1 = 0.2; f3 = eps/2 + cos(w*t)")?.with(&[("eps", 0.0)])?;
/// let found = floquet::Solver::new(qubit)?.gaps_along("eps", 19.5, 20.5, 6.25)?;
/// assert!((found[0].value - 20.102).abs() < 1e-3 && found[0].resonance.gap < 1e-18);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Crossing;
