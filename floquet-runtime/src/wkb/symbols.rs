//! The Voros symbols of one drive as series in `h`, to one order. None depends on the period.
//!
//! The eigenbasis is carried along the real axis by parallel transport, so the order `k = 1` shows
//! only in the whole period's phase and in the loops round the turning points.

use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;

use num_complex::Complex64;

use super::Geometry;
use super::field::modulus;
use super::path::{PathIntegral, Walker, panel_width};
use super::series::Series;
use crate::ball::ROUNDING;
use crate::drive::Drive;
use crate::local::Local;
use crate::quaternion::{Quaternion, length};
use crate::simd::*;
use crate::workspace::Bench;

/// A real time at which the integrals along the axis are cut.
struct Mark {
    s: f64,
    /// The eigenbasis carried here from the first mark.
    basis: Quaternion,
    /// `∫ρ` from the mark before.
    since_last: Series,
}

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
pub(crate) struct PairSymbols {
    /// `Re ∫ρ` from the foot of its contour to the turning point.
    offset: Series,
    /// `β = −4 Im ∫ρ` on the same way.
    pub(crate) beta: Series,
    /// The asymptotic series of the Stokes phase at `β`.
    pub(crate) stokes_phase: Series,
}

/// The superadiabatic basis at a real time, `(Σ G_k h^k) W`.
pub(crate) struct Frame {
    /// The four parts of the quaternion `G`.
    pub(crate) dressing: [Series; 4],
    pub(crate) basis: Quaternion,
}

pub(crate) struct Symbols {
    pub(crate) order: usize,
    marks: Vec<Mark>,
    /// The geometric phase of one period, in `(−π, π]`.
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
        let mut times: Vec<f64> = stations.map(|station| time_of(geometry, station)).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();

        let mut walker = Walker {
            jets: &mut bench.real,
            work: &mut bench.work,
            drive,
            geometry,
            order,
            gap: Complex64::ONE,
        };
        let start = geometry.field.at(times[0].into())[0].map(|component| component.re);
        let mut basis = Quaternion::eigenbasis(start.map(|component| component / length(start)));
        let mut marks = vec![Mark {
            s: times[0],
            basis,
            since_last: Series::zero(order),
        }];
        for stretch in times.windows(2) {
            let PathIntegral { re, transport, .. } =
                walker.walk(&[stretch[0].into(), stretch[1].into()]);
            basis = (Quaternion(transport.0.map(|part| part.re)) * basis).normalised();
            marks.push(Mark {
                s: stretch[1],
                basis,
                since_last: re,
            });
        }
        let basis_at = |station| marks[place(&marks, time_of(geometry, station))].basis;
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
            marks,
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
            let (contour, order) = (&geometry.pairs[index].contour, self.order);
            let mut walker = Walker {
                jets: &mut bench.complex,
                work: &mut bench.work,
                drive,
                geometry,
                order,
                gap: Complex64::ONE,
            };
            let tail = walker.walk(&contour.tail);
            let circle =
                walker.walk(&contour.circle((PI / panel_width(order).atan()).ceil() as usize));
            // The way back is on the other sheet, and doubles the way there.
            let (mut offset, mut beta) = (tail.re, Series::zero(order));
            offset.add(0.5, &circle.re);
            beta.add(-4.0, &tail.im);
            beta.add(-2.0, &circle.im);

            // Once round, the upper state comes back as λ times the lower, and the lower as −1/λ times
            // the upper. Half the loop is (i/2) log λ.
            let basis = self.marks[place(&self.marks, contour.tail[0].re)].basis;
            let there = tail.transport * Quaternion(basis.0.map(Complex64::from));
            let [w, x, y, z] = there.adjoint().conjugating(circle.transport).0;
            let (down, up) = (y - Complex64::I * x, y + Complex64::I * x);
            let size = modulus(down).max(modulus(up));
            let lambda = if modulus(down) == size {
                down
            } else {
                up.inv()
            };
            let noise = 2.0 * offset.noise[1] + (modulus(w) + modulus(z)) / size;
            let (noise, lambda) = if noise.is_finite() && lambda.is_normal() {
                (noise, lambda)
            } else {
                (f64::INFINITY, Complex64::ONE)
            };
            (offset.value[1], offset.noise[1]) = (-lambda.arg() / 2.0, noise / 2.0);
            if !drive.is_planar() {
                (beta.value[1], beta.noise[1]) = (-2.0 * modulus(lambda).ln(), 2.0 * noise);
            }
            // The tracer's own action is an independent check of the contour.
            let exponent = geometry.pairs[index].exponent;
            if (beta.value[0] - exponent).abs() > 0.01 * exponent {
                (beta.value[0], beta.noise[0]) = (exponent, f64::INFINITY);
            }
            PairSymbols {
                offset,
                beta,
                stokes_phase: beta.stokes_phase(),
            }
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
        let mut phase = Series::zero(self.order);
        if from == to {
            return phase;
        }
        let [first, last] =
            [from, to].map(|station| place(&self.marks, time_of(geometry, station)));
        for mark in &self.marks[first.min(last) + 1..=first.max(last)] {
            phase.add(if first < last { 1.0 } else { -1.0 }, &mark.since_last);
        }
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

fn place(marks: &[Mark], s: f64) -> usize {
    marks.partition_point(|mark| mark.s < s)
}
