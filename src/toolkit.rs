//! The pieces of exact WKB, one by one, for any model.
//!
//! A [`Solver`](crate::Solver) gives the answers. This module gives what they are made of, in the
//! notation of Fujimori, Kamata, Misumi, Sueishi and Taya, *Exact-WKB Analysis of Two-level Floquet
//! Systems*. `docs/paper.md` maps each of their results to a call.
//!
//! | piece | call | drives |
//! |---|---|---|
//! | lateral and median Borel sums | [`borel_sum`], [`VorosSeries::borel_sum`](crate::VorosSeries::borel_sum) | |
//! | connection matrices, Stokes automorphism | [`AiryCurve`], [`DegenerateCurve`] | |
//! | wave functions `ψ±` | [`WaveFunctions`] | analytic |
//! | dynamical and Berry phases, unfolded quasi-energy | [`adiabatic_series`], [`unfolded`] | analytic |
//! | Voros symbols, DDP formula, monodromies, `G(t)` | [`Cycles`] | trigonometric polynomials |
//! | resonance condition, `Ω(k)` | [`phase_resonance`] | trigonometric polynomials |
//! | walls, and the monodromy on one | [`walls`] | trigonometric polynomials |
//! | time reversal | [`time_reversal`] | all |
//!
//! Throughout, `√Q0 = +iε` on the real axis, so `ψ⁺` is the lower level and comes first in every matrix.
//! `f0` is left out. Times `t` are in the model's units, and positions `s` are `ωt`.
//!
//! # A lateral Borel sum
//!
//! ```
//! use floquet::num_complex::Complex64;
//! use floquet::toolkit::{Side, borel_sum};
//!
//! // Σ n! xⁿ at x = 0.2 has a pole at 5, which leaves an imaginary part of 5π e⁻⁵.
//! let mut terms = vec![Complex64::ONE];
//! for n in 1..20 {
//!     terms.push(terms[n - 1] * 0.2 * n as f64);
//! }
//! let sum = borel_sum(&terms, Side::Above)?;
//! assert!((sum.value.im - 0.105839423963).abs() < 1e-11);
//! # Ok::<(), floquet::Error>(())
//! ```
//!
//! # The Airy connection
//!
//! ```
//! use floquet::toolkit::{AiryCurve, branch_cut};
//!
//! // Once round a turning point, nothing has changed.
//! let [plus, minus] = [AiryCurve::Plus, AiryCurve::Minus].map(AiryCurve::connection);
//! assert_eq!(minus * branch_cut() * minus * plus, floquet::nalgebra::Matrix2::identity());
//! ```
//!
//! # The Landau–Zener connection
//!
//! ```
//! use floquet::toolkit::{DegenerateCurve, Side};
//!
//! let curve = DegenerateCurve::new(std::f64::consts::PI / 1.8)?;
//! let probability = curve.connection(Side::Median)[(0, 1)].norm_sqr();
//! assert!((probability - 0.174587496221).abs() < 1e-12);
//! # Ok::<(), floquet::Error>(())
//! ```
//!
//! # Wave functions
//!
//! ```
//! use floquet::num_complex::Complex64;
//! use floquet::toolkit::{Side, WaveFunctions};
//!
//! let model = floquet::compile("f1 = 1.8*sin(w*t); f3 = 1")?;
//! let solver = floquet::Solver::new(model.with(&[])?)?;
//! let waves = WaveFunctions::new(&solver, [Complex64::ONE; 2], 40.0, 8.0.into())?;
//! let before = waves.at(8.0.into(), Side::Median)?.basis;
//! let after = waves.at(13.0.into(), Side::Median)?.basis;
//! let exact = solver.unitary(40.0, 13.0, 8.0)?.matrix();
//! assert!((after - exact * before).norm() < 1e-8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The Berry phase
//!
//! ```
//! use floquet::toolkit::adiabatic_series;
//!
//! // A cone of half-angle 60° has a solid angle of π.
//! let model = floquet::compile("f1 = sqrt(3)*cos(w*t); f2 = sqrt(3)*sin(w*t); f3 = 1")?;
//! let series = adiabatic_series(&floquet::Solver::new(model.with(&[])?)?, None)?;
//! assert!((series.coefficients()[1] - std::f64::consts::FRAC_PI_2).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The unfolded quasi-energy
//!
//! ```
//! use floquet::toolkit::unfolded;
//!
//! let model = floquet::compile("f1 = 0.5; f3 = 1.5*tanh(3*sin(w*t))")?;
//! let rows = unfolded(&floquet::Solver::new(model.with(&[])?)?, &[1e3, 1e4])?;
//! assert!((rows[1].adiabatic.value - rows[1].exact.value).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The monodromy
//!
//! ```
//! use floquet::toolkit::{Cycles, Side};
//!
//! let model = floquet::compile("f1 = 1.8*sin(w*t); f3 = 1")?;
//! let solver = floquet::Solver::new(model.with(&[])?)?;
//! let cycles = Cycles::new(&solver, 40.0)?;
//! assert_eq!(cycles.pairs().len(), 2);
//!
//! // U(T) = G(0) M G(0)⁻¹.
//! let (g, m) = (cycles.basis(0.0)?.value, cycles.monodromy(Side::Median).value);
//! let exact = solver.propagator(&[40.0])?.unitary(0);
//! assert!((g * m * g.adjoint() - exact).norm() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # A resonance
//!
//! ```
//! use floquet::toolkit::phase_resonance;
//!
//! let model = floquet::compile("f1 = 1.8*sin(w*t); f3 = 1")?;
//! let found = phase_resonance(&floquet::Solver::new(model.with(&[])?)?, 18.0)?;
//! assert_eq!(found.k, 9);
//! assert!((found.period.value - 17.80979).abs() < 1e-5);
//! assert!((std::f64::consts::PI / found.frequency.value - 303.54).abs() < 1e-2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # A wall
//!
//! ```
//! use floquet::toolkit::walls;
//!
//! let model = floquet::compile(
//!     "x = w*t - pi/8
//!      f1 = sinh((0.9 + r)/2)*sin(x) - sinh((0.9 - r)/2)*sin(pi/8)
//!      f3 = cosh((0.9 - r)/2)*cos(pi/8) - cosh((0.9 + r)/2)*cos(x)",
//! )?;
//! let solver = floquet::Solver::new(model.with(&[("r", 1.0)])?)?;
//! let found = walls(&solver, "r", 1.0, 3.0, None)?;
//! assert!((found[0].value().value - 1.717809967381).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Time reversal
//!
//! ```
//! use floquet::toolkit::time_reversal;
//!
//! let model = floquet::compile("f1 = sin(w*t - 1); f2 = cos(w*t - 1)/2; f3 = 1")?;
//! let found = time_reversal(&floquet::Solver::new(model.with(&[])?)?, None)?;
//! assert!(found.is_some_and(|symmetry| (symmetry.centre - 1.0).abs() < 1e-12));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(inline)]
pub use floquet_runtime::toolkit::*;
