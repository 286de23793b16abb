//! The second-order equation for one projection of the state, from the model's generated code.

use std::f64::consts::TAU;

use nalgebra::Vector2;
use num_complex::Complex64;

use crate::Error;
use crate::dispatch::workspace::Workspace;
use crate::math::jets::{ComplexBlock, LaneJets, Points};
use crate::math::simd::Level;
use crate::model::drive::Drive;
use crate::model::program::{self, Jet, MAX_ORDER};

/// `[−ħ²(d/dt − λ')² + Q0 + ħ Q1 + ħ² Q2] ψ = 0`, which `ψ = c1 Ψ2 − c2 Ψ1` solves for a constant `C`.
///
/// Everything is a function of a complex time `t`, in the model's units. `f0` is left out.
#[derive(Clone)]
pub struct ScalarEquation {
    pub(crate) drive: Drive,
    pub(crate) c: [Complex64; 2],
    pub(crate) omega: f64,
    pub(crate) level: Level,
}

impl std::fmt::Debug for ScalarEquation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ScalarEquation")
            .field("c", &self.c)
            .field("omega", &self.omega)
            .finish_non_exhaustive()
    }
}

impl ScalarEquation {
    pub(crate) fn new(
        drive: Drive,
        c: [Complex64; 2],
        period: f64,
        level: Level,
    ) -> Result<Self, Error> {
        if !(c[0].norm() + c[1].norm()).is_normal() {
            return Err(Error::InvalidArgument(
                "the vector C must be finite and not zero, as (1, 0) is".to_owned(),
            ));
        }
        Ok(ScalarEquation {
            drive,
            c,
            omega: TAU / period,
            level,
        })
    }

    fn at<R>(
        &self,
        t: Complex64,
        order: usize,
        read: impl FnOnce(&mut LaneJets<ComplexBlock>, program::ScalarEquation) -> R,
    ) -> R {
        self.at_block(ComplexBlock::from_lanes(|_| t * self.omega), order, read)
    }

    /// Evaluates the equation at the phases `s` with `order` derivatives, and gives it to `read`.
    pub(crate) fn at_block<R>(
        &self,
        s: ComplexBlock,
        order: usize,
        read: impl FnOnce(&mut LaneJets<ComplexBlock>, program::ScalarEquation) -> R,
    ) -> R {
        let [c1, c2] = self.c;
        let m = [
            c1 * c1 - c2 * c2,
            Complex64::I * (c1 * c1 + c2 * c2),
            -2.0 * c1 * c2,
        ];
        Workspace::borrow(self.level, |workspace| {
            let jets = &mut workspace.evaluator.complex;
            jets.start(s, order);
            let m = m.map(|m| {
                jets.steady(ComplexBlock::from_lanes(|_| {
                    Complex64::I * m / self.drive.hbar
                }))
            });
            let equation = self
                .drive
                .program
                .scalar_equation(jets, &self.drive.constants, m);
            read(jets, equation)
        })
    }

    /// Values in `s`, of which the `k`-th holds `k` derivatives, as values in `t`.
    fn in_time(
        &self,
        t: Complex64,
        jets: &LaneJets<ComplexBlock>,
        terms: &[Jet],
    ) -> Result<Vec<Complex64>, Error> {
        let values: Vec<Complex64> = terms
            .iter()
            .zip(0..)
            .map(|(&jet, k)| jets.value_of(jet).lane(0) * self.omega.powi(k))
            .collect();
        if values.iter().all(|value| value.is_finite()) {
            return Ok(values);
        }
        Err(singular(t))
    }

    /// `λ = ½ log(i⟨C, HC⟩/ħ)`, on the principal branch.
    pub fn lambda(&self, t: Complex64) -> Result<Complex64, Error> {
        self.at(t, 0, |jets, equation| {
            Ok(self.in_time(t, jets, &[equation.lambda])?[0])
        })
    }

    /// `[Q0, Q1, Q2]`.
    pub fn q(&self, t: Complex64) -> Result<[Complex64; 3], Error> {
        let q = self.at(t, 0, |jets, equation| self.in_time(t, jets, &equation.q))?;
        Ok([q[0], q[1], q[2]])
    }

    /// The terms of `S_odd`: entry `k`, up to `order`, multiplies `ħ^(k−1)`.
    ///
    /// They are on the sheet `√Q0 = i √(f·f)` with the principal root, and all change sign on the other.
    pub fn s_odd(&self, t: Complex64, order: usize) -> Result<Vec<Complex64>, Error> {
        crate::model::options::check_order(&*self.drive.program, order)?;
        self.at(t, order, |jets, equation| {
            let terms = self.riccati(jets, equation, order);
            self.in_time(t, jets, &terms[..=order])
        })
    }

    /// The jets of the terms of `S_odd`, in `s`, up to `order`.
    pub(crate) fn riccati(
        &self,
        jets: &mut LaneJets<ComplexBlock>,
        equation: program::ScalarEquation,
        order: usize,
    ) -> [Jet; MAX_ORDER + 1] {
        let i = jets.steady(ComplexBlock::from_lanes(|_| Complex64::I));
        let mut terms = [Jet::ZERO; MAX_ORDER + 1];
        (self.drive.program).s_odd(jets, equation.q, i, &mut terms[..=order]);
        terms
    }

    /// The map back: the state `Ψ = (ψ HC + iħ ψ' C)/⟨C, HC⟩` whose projection has the value `psi` and
    /// the time derivative `slope` at `t`.
    pub fn state(
        &self,
        t: Complex64,
        psi: Complex64,
        slope: Complex64,
    ) -> Result<Vector2<Complex64>, Error> {
        let [f1, f2, f3] = self.at(t, 0, |jets, _| {
            let field = self.drive.program.field(jets, &self.drive.constants);
            field.map(|jet| jets.value_of(jet).lane(0))
        });
        let ([c1, c2], i) = (self.c, Complex64::I);
        let hc = Vector2::new(f3 * c1 + (f1 - i * f2) * c2, (f1 + i * f2) * c1 - f3 * c2);
        let g = c1 * hc[1] - c2 * hc[0];
        let state = hc * (psi / g) + Vector2::new(c1, c2) * (i * self.drive.hbar * slope / g);
        if state.iter().all(|part| part.is_finite()) {
            Ok(state)
        } else {
            Err(singular(t))
        }
    }
}

pub(crate) fn singular(t: Complex64) -> Error {
    Error::InvalidArgument(format!(
        "the scalar equation is singular or past the range of f64 at t = {t}; keep away from turning points and \
         from zeros of <C, HC>, or choose another C"
    ))
}

impl crate::Solver {
    /// `λ`, `Q` and `S_odd` at this period, for the constant vector `C = c`.
    pub fn scalar_equation(&self, c: [Complex64; 2], period: f64) -> Result<ScalarEquation, Error> {
        ScalarEquation::new(
            self.prepared_unkicked(Some(period))?.drive.clone(),
            c,
            period,
            self.level(),
        )
    }
}
