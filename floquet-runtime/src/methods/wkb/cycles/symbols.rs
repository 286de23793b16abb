//! The Voros symbols of one drive as series in `h`, to one order. None depends on the period.
//!
//! The eigenbasis is carried along the real axis by parallel transport, so the order `k = 1` shows
//! only in the whole period's phase and in the loops round the turning points.

use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;

use num_complex::Complex64;

use super::axis::Axis;
use super::path::{Walker, panel_width};
use crate::dispatch::workspace::Bench;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::wkb::geometry::field::modulus;
use crate::methods::wkb::geometry::{Geometry, Pair};
use crate::methods::wkb::series::Series;
use crate::model::drive::Drive;
use crate::model::local::Local;

/// A place on the real axis that phases are measured to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Station {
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
        bench: &mut Bench,
        drive: &Drive,
        geometry: &Geometry,
        pair: &Pair,
        order: usize,
    ) -> PairSymbols {
        let mut walker = Walker {
            jets: &mut bench.complex,
            work: &mut bench.work,
            drive,
            geometry,
            order,
            gap: Complex64::ONE,
        };
        let sides = (PI / panel_width(order).atan()).ceil() as usize;
        let tail = walker.walk(&pair.contour.tail);
        let circle = walker.walk(&pair.contour.circle(sides));
        // The way back is on the other sheet, and doubles the way there.
        let (mut offset, mut beta) = (tail.re, Series::zero(order));
        offset.add(0.5, &circle.re);
        beta.add(-4.0, &tail.im);
        beta.add(-2.0, &circle.im);
        // The tracer's own action is an independent check of the contour.
        if (beta.value[0] - pair.exponent).abs() > 0.01 * pair.exponent {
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

pub(crate) struct Symbols {
    pub(crate) order: usize,
    axis: Axis,
    /// The geometric phase of one period, in `[−π, π]`.
    berry: f64,
    /// At the base point and at the origin.
    pub(crate) frames: [Frame; 2],
    /// Found when first needed: a slow drive needs few.
    pairs: Vec<OnceLock<PairSymbols>>,
}

fn time_of(geometry: &Geometry, station: Station) -> f64 {
    match station {
        Station::Base => geometry.base,
        Station::Origin => 0.0,
        Station::End => geometry.base + TAU,
        Station::Pair(index) => geometry.pairs[index].contour.tail[0].re,
    }
}

impl Symbols {
    /// Integrates along the real axis. `order` is at least 1.
    pub(crate) fn new(
        bench: &mut Bench,
        drive: &Drive,
        geometry: &Geometry,
        order: usize,
    ) -> Symbols {
        let stations = [Station::Base, Station::Origin, Station::End]
            .into_iter()
            .chain((0..geometry.pairs.len()).map(Station::Pair));
        let times = stations.map(|station| time_of(geometry, station)).collect();
        let axis = Axis::new(bench, drive, geometry, order, times);
        let basis_at = |station| axis.basis(time_of(geometry, station));
        let holonomy = basis_at(Station::Base).adjoint() * basis_at(Station::End);
        let berry = match holonomy.0[3].atan2(holonomy.0[0]) {
            angle if drive.is_planar() => (angle / PI).round().abs() * PI,
            angle => angle,
        };

        let (level, mut terms) = (bench.real.level, Vec::new());
        let local = Local::at(
            &mut bench.real,
            drive,
            Block::padded(&[geometry.base, 0.0], |&s| s),
            order,
        );
        vectorised!(level, simd => local.dressing(simd, &mut terms));
        let frames = [(0, Station::Base), (1, Station::Origin)].map(|(lane, station)| {
            let mut dressing = [Series::zero(order + 1); 4];
            for (k, term) in terms.iter().map(|term| term.lane(lane)).enumerate() {
                let slip = ROUNDING * (4 * k * k) as f64
                    + drive.fuzz * (2 * k) as f64 / local.density(0).0[lane];
                let noise = term.norm_squared().sqrt() * slip;
                for (series, part) in dressing.iter_mut().zip(term.0) {
                    (series.value[k + 1], series.noise[k + 1]) = if noise.is_finite() {
                        (part, noise)
                    } else {
                        (0.0, f64::INFINITY)
                    };
                }
            }
            // Every order computed may vanish at a flat point of the drive, and say nothing of the next.
            dressing[0].noise[order + 1] +=
                geometry.field.ripple(order, local.density(0).0[lane]) / 8.0;
            Frame {
                dressing,
                basis: basis_at(station),
            }
        });
        let pairs = geometry.pairs.iter().map(|_| OnceLock::new()).collect();
        Symbols {
            order,
            axis,
            berry,
            frames,
            pairs,
        }
    }

    /// The series of pair `index`, whose loop is integrated on first use.
    pub(crate) fn pair(
        &self,
        bench: &mut Bench,
        drive: &Drive,
        geometry: &Geometry,
        index: usize,
    ) -> &PairSymbols {
        self.pairs[index].get_or_init(|| {
            let pair = &geometry.pairs[index];
            let basis = self.axis.basis(time_of(geometry, Station::Pair(index)));
            let original =
                (geometry.pairs.iter()).position(|other| Some(other.root) == pair.original);
            if let Some((original, signs)) = original.zip(drive.symmetry.half_turn()) {
                let mut image = self.pair(bench, drive, geometry, original).clone();
                image.circuit.0 = image.circuit.0.with_signs(signs.map(Complex64::from));
                image.place(basis);
                return image;
            }
            let mut symbols = PairSymbols::integrate(bench, drive, geometry, pair, self.order);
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

    /// `Re ∫ρ` from one station to another. Pairs among them must be known. Only from the base to the
    /// end does it include the geometric phase of the period.
    pub(crate) fn phase(&self, geometry: &Geometry, from: Station, to: Station) -> Series {
        if from == to {
            return Series::zero(self.order);
        }
        let mut phase = (self.axis).integral(time_of(geometry, from), time_of(geometry, to));
        for (station, sign) in [(from, -1.0), (to, 1.0)] {
            if let Station::Pair(index) = station {
                phase.add(sign, &self.known(index).offset);
            }
        }
        if (from, to) == (Station::Base, Station::End) {
            phase.value[1] = self.berry;
        }
        phase
    }
}
