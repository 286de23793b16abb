//! The WKB wave functions of the scalar equation, at complex times.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::borel::resum_from_order_two;
use super::integral::{Node, check_analytic, integrate, match_sheet, panel_edges};
use super::{Approx, FORMULA_ROUNDING, Matrix, Side, median};
use crate::math::jets::{ComplexBlock, Points};
use crate::math::simd::LANES;
use crate::model::options::check_order;
use crate::model::program::Jet;
use crate::toolkit::scalar_equation::singular;
use crate::{Error, ScalarEquation, Solver};

/// The rounding of `√(f·f)` where the field is of order 1: two short formulas, the field and its norm.
const DENSITY_ROUNDING: f64 = 2.0 * FORMULA_ROUNDING;
/// The orders whose quadrature error is added. That of later ones shows in the spread of the Borel sum.
const NOISE_ORDERS: i32 = 4;
/// The longest path, in periods. It bounds the work, and the rounding that adds up along the path.
const MAX_PERIODS: f64 = 16.0;

/// `ψ± = √(g/S_odd) exp(±∫ S_odd dt)`, with `g = ⟨C, HC⟩`, integrated from a point `t0`.
///
/// At `t0` the sheet is `√Q0 = i √(f·f)` with the principal root, so on the real axis `ψ⁺` belongs to the
/// lower level. The series are Borel-summed, and the sums solve the equation within a Stokes region and
/// jump at its edges. With [`Resummation::None`](crate::Resummation) they are cut after the solver's
/// order instead.
#[derive(Clone, Debug)]
pub struct WaveFunctions {
    equation: ScalarEquation,
    origin: Complex64,
    order: usize,
    cut: Option<usize>,
}

/// The two WKB solutions at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Waves {
    /// `ψ⁺` and `ψ⁻`.
    pub psi: [Complex64; 2],
    /// Their time derivatives.
    pub slope: [Complex64; 2],
    /// `G = (Ψ⁺, Ψ⁻)`, their images under [`ScalarEquation::state`]. Within a Stokes region,
    /// `U(t2, t1) = G(t2) G(t1)⁻¹`.
    pub basis: Matrix2<Complex64>,
    /// An *estimate* of the relative error of each `ψ` and of each column of `G`.
    pub relative_error: f64,
}

/// The series at one point. Derivatives are in `s`, and terms are in the solver's units.
struct Jets {
    terms: Vec<Complex64>,
    slopes: Vec<Complex64>,
    lambda: Complex64,
    lambda_slope: Complex64,
}

impl Jets {
    /// `(g/S_0)²` up to a constant. It is the same on both sheets, and its fourth root is the prefactor.
    fn prefactor(&self) -> Complex64 {
        Complex64::cis(4.0 * self.lambda.im) / (self.terms[0] * self.terms[0])
    }
}

impl WaveFunctions {
    /// The solutions for the constant vector `C = c` at `period`, normalised at the time `t0`.
    ///
    /// # Errors
    /// If the drive has a kink or a jump, or `t0` is a turning point or a zero of `g`.
    pub fn new(
        solver: &Solver,
        c: [Complex64; 2],
        period: f64,
        t0: Complex64,
    ) -> Result<WaveFunctions, Error> {
        let equation = solver.scalar_equation(c, period)?;
        let order = median::order(solver).max(2);
        check_order(&*equation.drive.program, order)?;
        check_analytic(&equation.drive)?;
        equation.drive.slowness(period)?;
        equation.s_odd(t0, 2)?;
        Ok(WaveFunctions {
            origin: t0 * equation.omega,
            equation,
            order,
            cut: median::cut(solver),
        })
    }

    /// The solutions at `t`, continued along the straight line from `t0` and summed on `side`.
    ///
    /// The sides differ only on a Stokes curve, or after one is crossed. [`Side::Median`] is then the
    /// mean of the two lateral solutions.
    ///
    /// # Errors
    /// If the line meets a turning point or a zero of `g`, or is longer than 16 periods; if a solution
    /// overflows.
    pub fn at(&self, t: Complex64, side: Side) -> Result<Waves, Error> {
        let (omega, displacement) = (self.equation.omega, t * self.equation.omega - self.origin);
        if !t.is_finite() {
            return Err(singular(t));
        }
        if displacement.norm() > MAX_PERIODS * TAU {
            return Err(Error::Limit(format!(
                "t = {t} is more than {MAX_PERIODS} periods from t0; normalise nearer to it"
            )));
        }
        let [start, mut end, ..] =
            self.jets(|lane| self.origin + displacement * lane.min(1) as f64);
        let integral = integrate(&self.breaks(displacement), start.terms[0], |u| {
            let mut jets = self
                .jets(|lane| self.origin + displacement * u[lane])
                .into_iter();
            u.map(|_| jets.next().expect("one for each lane"))
                .map(|jets| Node {
                    tracked: jets.prefactor(),
                    rounding: DENSITY_ROUNDING * (1.0 + jets.terms[0].norm().recip()),
                    terms: jets.terms,
                    speed: displacement,
                })
        });
        let integral = integral.map_err(|u| singular((self.origin + displacement * u) / omega))?;
        let principal = end.terms[0];
        match_sheet(&mut end.terms, integral.sheet);
        if end.terms[0] != principal {
            end.slopes.iter_mut().for_each(|slope| *slope = -*slope);
        }

        // √(g/S_0), continued from its principal value at t0.
        let (hbar, unit) = (self.equation.drive.hbar, self.equation.drive.unit);
        let x = unit / hbar / omega;
        let mut phase =
            (Complex64::cis(2.0 * start.lambda.im) / (Complex64::I * start.terms[0])).arg() / 2.0;
        let mut last = start.prefactor();
        for next in integral.tracked.iter().copied().chain([end.prefactor()]) {
            (phase, last) = (phase + (next / last).arg() / 4.0, next);
        }
        let size = end.lambda.re.exp() * hbar / (unit * end.terms[0].norm()).sqrt();
        let prefactor = Complex64::from_polar(size, phase);

        let at_h = |terms: &[Complex64]| -> Vec<Complex64> {
            let powers = terms.iter().zip(0..);
            powers.map(|(term, k)| term * x.powi(1 - k)).collect()
        };
        let exponent: Vec<_> = integral.terms.iter().map(|term| term.value).collect();
        let series = [at_h(&exponent), at_h(&end.terms), at_h(&end.slopes)];
        let noise = integral.terms.iter().zip(0..NOISE_ORDERS);
        let noise: f64 = noise.map(|(term, k)| term.error * x.powi(1 - k)).sum();
        let lateral = |side| {
            let [exponent, density, slope] = series.each_ref().map(|terms| self.sum(terms, side));
            let common = prefactor / (density.value / series[1][0]).sqrt();
            let prefactor_rate = end.lambda_slope - slope.value / (2.0 * density.value);
            let psi = [1.0, -1.0].map(|sign| common * (sign * exponent.value).exp());
            let rates = [
                prefactor_rate + density.value,
                prefactor_rate - density.value,
            ];
            let size = density.value.norm();
            let rate_error =
                density.error * (1.0 + slope.value.norm() / (size * size)) + slope.error / size;
            let error = exponent.error + noise + density.error / size;
            (
                psi,
                [0, 1].map(|n| psi[n] * rates[n] * omega),
                error,
                rate_error * omega,
            )
        };
        let (psi, slope, error, rate_error) = match side {
            Side::Median => {
                let (a, b) = (lateral(Side::Above), lateral(Side::Below));
                let mean =
                    |a: [Complex64; 2], b: [Complex64; 2]| [0, 1].map(|n| (a[n] + b[n]) / 2.0);
                (mean(a.0, b.0), mean(a.1, b.1), a.2.max(b.2), a.3.max(b.3))
            }
            _ => lateral(side),
        };
        let state = |psi, slope| self.equation.state(t, psi, slope);
        let columns = [state(psi[0], slope[0])?, state(psi[1], slope[1])?];
        // Next to a zero of g the map back magnifies the error of the derivative.
        let gain = state(Complex64::ZERO, Complex64::ONE)?.norm();
        let gain = [0, 1].map(|n| gain * psi[n].norm() / columns[n].norm());
        Ok(Waves {
            psi,
            slope,
            basis: Matrix::from_columns(&columns),
            relative_error: Approx::new((), error + rate_error * gain[0].max(gain[1])).error,
        })
    }

    fn sum(&self, terms: &[Complex64], side: Side) -> Approx<Complex64> {
        let finite = terms.iter().take_while(|term| term.is_finite()).count();
        let whole = resum_from_order_two(&terms[..finite.max(1)], side);
        self.cut.map_or(whole, |order| {
            let value: Complex64 = terms[..=order].iter().sum();
            Approx::new(value, whole.error + (value - whole.value).norm())
        })
    }

    /// Cuts the line wherever its real part enters another panel of the period.
    fn breaks(&self, displacement: Complex64) -> Vec<f64> {
        let edges = panel_edges(&self.equation.drive);
        let here = (self.origin.re / TAU).floor();
        let reach = (displacement.re.abs() / TAU).ceil() as i32;
        let copies = (-reach..=reach).flat_map(|turn| {
            let shift = TAU * (here + f64::from(turn)) - self.origin.re;
            edges[1..]
                .iter()
                .map(move |edge| (edge + shift) / displacement.re)
        });
        let inner = copies.filter(|&u| u > 0.0 && u < 1.0);
        let mut breaks: Vec<f64> = inner.chain([0.0, 1.0]).collect();
        breaks.sort_by(f64::total_cmp);
        breaks
    }

    fn jets(&self, s: impl Fn(usize) -> Complex64) -> [Jets; LANES] {
        let (equation, order) = (&self.equation, self.order);
        equation.at_block(ComplexBlock::from_lanes(s), order + 1, |jets, scalar| {
            let terms = equation.riccati(jets, scalar, order);
            std::array::from_fn(|lane| {
                let taylor = |jet: Jet, n: usize| {
                    let block = jets.terms(jet).get(n);
                    block.map_or(Complex64::ZERO, |block| block.lane(lane))
                };
                let series = |n: usize| {
                    let orders = terms[..=order].iter().zip(0..);
                    let scaled =
                        orders.map(|(&jet, k)| taylor(jet, n) * equation.drive.unit.powi(k - 1));
                    scaled.collect()
                };
                Jets {
                    terms: series(0),
                    slopes: series(1),
                    lambda: taylor(scalar.lambda, 0),
                    lambda_slope: taylor(scalar.lambda, 1),
                }
            })
        })
    }
}
