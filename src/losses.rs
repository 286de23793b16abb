//! The results of models with `jump`s, with an example.

/// # Example
///
/// ```
/// use floquet::{Solver, State, floquet_system};
///
/// floquet_system! { f1 = 0.2; f3 = eps + A*cos(w*t); jump(sqrt(g)*sm) }
///
/// let solver = Solver::new(System { eps: 0.6, A: 1.0, g: 0.01 })?;
/// let mean = solver.steady(&[5.0])?;
/// assert!(mean.p_up()[0] > 0.4 && mean.error()[0] <= 1e-10);
///
/// // Any state ends up on the periodic one.
/// let late = solver.evolve(5.0, State::Bloch([0.0, 0.0, 0.5]), &[1e6 + 2.0])?;
/// assert!((late.p_up()[0] - solver.steady_at(5.0, &[2.0])?.p_up()[0]).abs() < 1e-10);
///
/// let slopes = solver.steady_derivatives(5.0, None, &["eps", "w"])?;
/// assert!(slopes.column("p_up", "eps").is_some_and(|column| column[0].is_finite()));
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Steady;
