//! The Voros symbols of one drive as series in `h`, to one order. None depends on the period.
//!
//! The eigenbasis is carried along the real axis by parallel transport, so the order `k = 1` shows
//! only in the whole period's phase and in the loops round the turning points.

use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;

use num_complex::Complex64;

use super::axis::Axis;
use super::densities::Form;
use super::path::{PathIntegrator, panel_width};
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::wkb::geometry::field::modulus;
use crate::methods::wkb::geometry::{Geometry, Pair};
use crate::methods::wkb::series::Series;
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::model::local::Local;

/// Ten times the error of a coarsely traced `β`. An integral further off went round the wrong turning points.
const TRACER_ERROR: f64 = 0.01;
/// Order `k` of a frame has a relative error of `k²` times this: `k` orders of sums of `k` products.
const FRAME_ROUNDING: f64 = 4.0 * ROUNDING;
/// The share of a harmonic's largest possible term that counts as noise in the last order of a frame. The
/// sum multiplies it by 2 or more. Empirical; the long accuracy run's faint harmonics check it.
const FLAT_POINT_SHARE: f64 = 1.0 / 8.0;

/// A place on the real axis that phases are measured to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Endpoint {
    Base,
    /// `s = 0`.
    Origin,
    /// The base point one period later.
    End,
    /// The turning point of a pair, by its place in [`Geometry::pairs`].
    Pair(usize),
}

/// The series of one active pair.
#[derive(Clone)]
pub(crate) struct PairSymbols {
    /// `Re ∫ρ` from the foot of its contour to the turning point.
    offset: Series,
    /// `β = −4 Im ∫ρ` on the same way.
    pub(crate) beta: Series,
    /// The asymptotic series of the Stokes phase at `β`.
    pub(crate) stokes_phase: Series,
    /// The transport from the foot, once round the turning point and back, and its relative error.
    circuit: (Quaternion<Complex64>, f64),
}

impl PairSymbols {
    /// Integrates round the turning point. The order `k = 1` is left to [`PairSymbols::place`].
    fn integrate(
        evaluator: &mut Evaluator,
        drive: &Drive,
        geometry: &Geometry,
        pair: &Pair,
        (form, order): (Form, usize),
    ) -> PairSymbols {
        let mut integrator = PathIntegrator::new(
            &mut evaluator.complex,
            &mut evaluator.work,
            drive,
            geometry,
            (form, order),
        );
        let sides = (PI / panel_width(order).atan()).ceil() as usize;
        let tail = integrator.integrate(&pair.contour.tail);
        let circle = integrator.integrate(&pair.contour.circle(sides));
        // The way back is on the other sheet, and doubles the way there.
        let (mut offset, mut beta) = (tail.re, Series::zero(order));
        offset.add(0.5, &circle.re);
        beta.add(-4.0, &tail.im);
        beta.add(-2.0, &circle.im);
        // The tracer's own action is an independent check of the contour.
        if (beta.value[0] - pair.exponent).abs() > TRACER_ERROR * pair.exponent {
            (beta.value[0], beta.noise[0]) = (pair.exponent, f64::INFINITY);
        }
        let circuit = tail.transport.adjoint().conjugating(circle.transport);
        PairSymbols {
            offset,
            beta,
            stokes_phase: Series::zero(order),
            circuit: (circuit, 2.0 * offset.noise[1]),
        }
    }

    /// Sets the geometric phase for the eigenbasis at the foot. Returns `k = 1` of `β`, and its noise.
    ///
    /// Once round, the upper state comes back as λ times the lower, and the lower as −1/λ times the
    /// upper. Half the loop is (i/2) log λ.
    fn place(&mut self, basis: Quaternion) -> (f64, f64) {
        let basis = Quaternion(basis.0.map(Complex64::from));
        let [w, x, y, z] = basis.adjoint().conjugating(self.circuit.0).0;
        let (down, up) = (y - Complex64::I * x, y + Complex64::I * x);
        let size = modulus(down).max(modulus(up));
        let lambda = if modulus(down) == size {
            down
        } else {
            up.inv()
        };
        let noise = self.circuit.1 + (modulus(w) + modulus(z)) / size;
        let (noise, lambda) = if noise.is_finite() && lambda.norm_sqr().is_normal() {
            (noise, lambda)
        } else {
            (f64::INFINITY, Complex64::ONE)
        };
        (self.offset.value[1], self.offset.noise[1]) = (-lambda.arg() / 2.0, noise / 2.0);
        (-2.0 * modulus(lambda).ln(), 2.0 * noise)
    }
}

/// The superadiabatic basis at a real time, `(Σ G_k h^k) W`.
pub(crate) struct Frame {
    /// The four parts of the quaternion `G`.
    pub(crate) dressing: [Series; 4],
    pub(crate) basis: Quaternion,
}

/// The four parts of `G` to `order`, at the base point and at the origin.
pub(crate) fn dressings(
    evaluator: &mut Evaluator,
    drive: &Drive,
    geometry: &Geometry,
    order: usize,
) -> [[Series; 4]; 2] {
    let (level, mut terms) = (evaluator.real.level, Vec::new());
    let local = Local::at(
        &mut evaluator.real,
        drive,
        Block::padded(&[geometry.base, 0.0], |&s| s),
        order,
    );
    vectorised!(level, simd => local.dressing(simd, &mut terms));
    [0, 1].map(|lane| {
        let mut dressing = [Series::zero(order + 1); 4];
        for (k, term) in terms.iter().map(|term| term.lane(lane)).enumerate() {
            let rounding_error = FRAME_ROUNDING * (k * k) as f64
                + drive.field_error * (2 * k) as f64 / local.density(0).0[lane];
            let noise = term.norm_squared().sqrt() * rounding_error;
            for (series, part) in dressing.iter_mut().zip(term.0) {
                (series.value[k + 1], series.noise[k + 1]) = if noise.is_finite() {
                    (part, noise)
                } else {
                    (0.0, f64::INFINITY)
                };
            }
        }
        // Every order computed may vanish at a flat point of the drive, and say nothing of the next.
        dressing[0].noise[order + 1] += geometry
            .field
            .first_order_frame(order, local.density(0).0[lane])
            * FLAT_POINT_SHARE;
        dressing
    })
}

pub(crate) struct Symbols {
    pub(crate) order: usize,
    form: Form,
    axis: Axis,
    /// The geometric phase of one period, in `[−π, π]`.
    berry: f64,
    /// At the base point and at the origin.
    pub(crate) frames: [Frame; 2],
    /// Found when first needed: a slow drive needs few.
    pairs: Vec<OnceLock<PairSymbols>>,
}

fn time_of(geometry: &Geometry, endpoint: Endpoint) -> f64 {
    match endpoint {
        Endpoint::Base => geometry.base,
        Endpoint::Origin => 0.0,
        Endpoint::End => geometry.base + TAU,
        Endpoint::Pair(index) => geometry.pairs[index].contour.tail[0].re,
    }
}

impl Symbols {
    /// Integrates along the real axis. `order` is at least 1.
    pub(crate) fn new(
        evaluator: &mut Evaluator,
        drive: &Drive,
        geometry: &Geometry,
        (form, order): (Form, usize),
    ) -> Symbols {
        let endpoints = [Endpoint::Base, Endpoint::Origin, Endpoint::End]
            .into_iter()
            .chain((0..geometry.pairs.len()).map(Endpoint::Pair));
        let times = endpoints
            .map(|endpoint| time_of(geometry, endpoint))
            .collect();
        let axis = Axis::new(evaluator, drive, geometry, (form, order), times);
        let basis_at = |endpoint| axis.basis(time_of(geometry, endpoint));
        let holonomy = basis_at(Endpoint::Base).adjoint() * basis_at(Endpoint::End);
        let berry = match holonomy.0[3].atan2(holonomy.0[0]) {
            angle if drive.is_planar() => (angle / PI).round().abs() * PI,
            angle => angle,
        };

        let [base, origin] = dressings(evaluator, drive, geometry, order);
        let frames =
            [(base, Endpoint::Base), (origin, Endpoint::Origin)].map(|(dressing, endpoint)| {
                Frame {
                    dressing,
                    basis: basis_at(endpoint),
                }
            });
        let pairs = geometry.pairs.iter().map(|_| OnceLock::new()).collect();
        Symbols {
            order,
            form,
            axis,
            berry,
            frames,
            pairs,
        }
    }

    /// The series of pair `index`, whose loop is integrated on first use.
    pub(crate) fn pair(
        &self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        geometry: &Geometry,
        index: usize,
    ) -> &PairSymbols {
        self.pairs[index].get_or_init(|| {
            let pair = &geometry.pairs[index];
            let basis = self.axis.basis(time_of(geometry, Endpoint::Pair(index)));
            let original =
                (geometry.pairs.iter()).position(|other| Some(other.root) == pair.original);
            if let Some((original, signs)) = original.zip(drive.symmetry.half_turn()) {
                let mut image = self.pair(evaluator, drive, geometry, original).clone();
                image.circuit.0 = image.circuit.0.with_signs(signs.map(Complex64::from));
                image.place(basis);
                return image;
            }
            let mut symbols =
                PairSymbols::integrate(evaluator, drive, geometry, pair, (self.form, self.order));
            let geometric = symbols.place(basis);
            if !drive.is_planar() {
                (symbols.beta.value[1], symbols.beta.noise[1]) = geometric;
            }
            symbols.stokes_phase = symbols.beta.stokes_phase();
            symbols
        })
    }

    /// The series of a pair that [`Symbols::pair`] has been asked for.
    pub(crate) fn known(&self, index: usize) -> &PairSymbols {
        self.pairs[index]
            .get()
            .expect("the pair's loop was integrated first")
    }

    /// `Re ∫ρ` from one endpoint to another. Pairs among them must be known. Only from the base to the
    /// end does it include the geometric phase of the period. In the short form, only sums of phases in
    /// which the base point and the origin cancel have a meaning.
    pub(crate) fn phase(&self, geometry: &Geometry, from: Endpoint, to: Endpoint) -> Series {
        if from == to {
            return Series::zero(self.order);
        }
        let mut phase = (self.axis).integral(time_of(geometry, from), time_of(geometry, to));
        for (endpoint, sign) in [(from, -1.0), (to, 1.0)] {
            if let Endpoint::Pair(index) = endpoint {
                phase.add(sign, &self.known(index).offset);
            }
        }
        if (from, to) == (Endpoint::Base, Endpoint::End) {
            phase.value[1] = self.berry;
        }
        phase
    }
}
