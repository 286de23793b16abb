//! The runtime's types, each with an example. `solver` is that of `f1 = 1.8*sin(w*t); f3 = 1`.

/// # Example
///
/// ```
/// use floquet::{Solver, floquet_system};
///
/// floquet_system! { H = d*sx + a*cos(w*t)*sz }
///
/// let solver = Solver::new(System { d: 0.2, a: 3.0 })?;
/// let (slow, fast) = (solver.spectrum(&[1e4])?, solver.spectrum(&[0.1])?);
/// assert!(slow.error()[0] <= 1e-10 && fast.error()[0] <= 1e-10);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Solver;

/// # Example
///
/// ```
/// use floquet::{Method, Options, Solver};
///
/// let options = Options::default().tolerance(1e-6).method(Method::Leap).hbar(0.5);
/// let drive = floquet::compile("f1 = sin(w*t); f3 = 1")?.with(&[])?;
/// let spectrum = Solver::with_options(drive, options)?.spectrum(&[1000.0])?;
/// assert_eq!(spectrum.method(), [Method::Leap]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Options;

/// # Example
///
/// ```
/// let model = floquet::compile("f1 = 0.2; f3 = eps + A*cos(w*t)")?;
/// assert_eq!(model.parameters(), ["eps", "A"]);
/// // Two points of a map: (eps, A) = (0, 1) and (0.5, 1), both at T = 5.
/// let map = model.spectrum(&[0.0, 1.0, 0.5, 1.0], &[5.0, 5.0], &Default::default())?;
/// assert_eq!(map.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Model;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let refused = solver.spectrum(&[-1.0]).unwrap_err();
/// assert!(matches!(refused, floquet::Error::InvalidPeriod(_)));
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Error;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let spectrum = solver.spectrum(&[17.8])?;
/// assert!((spectrum.e2()[0] - spectrum.theta()[0] / 17.8).abs() < 1e-15);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Spectrum;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let propagator = solver.propagator(&[40.0])?;
/// let [_, f1, _, f3] = propagator.f()[0];
/// assert!(f1.abs() < 1e-10 && (f3 - 0.0070713054593774).abs() < 1e-10);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Propagator;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let resonance = solver.gaps(17.0, 18.0)?[0];
/// assert!((resonance.tunnelling_time - 303.61).abs() < 0.01);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Resonance;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let motion = solver.evolve(17.8, floquet::State::Up, &[0.0, 150.0])?;
/// assert!(motion.p_up()[0] > 0.999 && motion.p_up()[1] < 0.5);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Evolution;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let there = solver.unitary(17.8, 100.0, 3.0)?.matrix();
/// let back = solver.unitary(17.8, 3.0, 100.0)?.matrix();
/// assert!((there.adjoint() - back).norm() < 1e-9);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Unitary;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let basis = solver.floquet_basis(20.0)?;
/// assert!((basis.modes(0.0)? - basis.modes(20.0)?).norm() < 1e-9);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::FloquetBasis;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let mean = solver.average(&[17.8])?;
/// assert!((0.0..=0.5).contains(&mean.probability()[0]));
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Average;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let voros = solver.voros(None)?;
/// let beta = voros.pairs()[0].beta();
/// assert!((beta.coefficients()[0] - 1.684731047894).abs() < 1e-11);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Voros;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// let graph = solver.stokes_graph(None, 0.0)?;
/// assert_eq!(graph.turning_points().iter().filter(|point| point.active).count(), 2);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::StokesGraph;

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// # let solver = floquet::Solver::new(System { v: 1.8, Delta: 1.0 })?;
/// use floquet::num_complex::Complex64;
///
/// let equation = solver.scalar_equation([Complex64::ONE; 2], std::f64::consts::TAU)?;
/// let s_odd = equation.s_odd(Complex64::new(0.7, 0.2), 2)?;
/// assert!((s_odd[0] - Complex64::new(-0.2130754006407, 1.538743428586)).norm() < 1e-11);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::ScalarEquation;

pub use floquet_runtime::{
    Compiled, GapKind, Hamiltonian, Method, Resummation, State, StokesCurve, TurningPoint,
    VorosPair, VorosSeries, Work,
};

/// # Example
///
/// ```
/// # floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// // With no drive, the upper quasi-energy is Delta.
/// let solver = floquet::Solver::new(System { v: 0.0, Delta: 1.0 })?;
/// let (_, slopes) = solver.spectrum_derivatives(&[2.0], &["Delta", "w"])?;
/// assert!((slopes.column("e2", "Delta").unwrap()[0] - 1.0).abs() <= slopes.error()[0]);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Derivatives;

/// # Example
///
/// ```
/// let model = floquet::compile("f3 = Delta")?;
/// let deltas: Vec<f64> = (1..100).map(|n| 0.1 * f64::from(n)).collect();
/// let found = model.propagator(&deltas, &[2.0; 99], &Default::default())?;
/// let mut tracker = floquet::Tracker::new(1.0);
/// for (row, &delta) in deltas.iter().enumerate() {
///     assert!((tracker.follow(&found, row, delta)[1] - delta).abs() < 1e-9);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub use floquet_runtime::Tracker;

/// # Example
///
/// ```
/// floquet::floquet_system! { #[pulse] f1 = D; f3 = v*t }
///
/// let sweep = floquet::Solver::new(System { D: 0.04, v: 0.01 })?.pulse(-1e4, &[1e4])?;
/// let landau_zener = (-std::f64::consts::PI * 0.04 * 0.04 / 0.01).exp();
/// assert!((sweep.p_jump()[0] - landau_zener).abs() < 1e-7);
/// # Ok::<(), floquet::Error>(())
/// ```
pub use floquet_runtime::Pulse;
