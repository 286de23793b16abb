//! The periodic solution from its harmonics, for eight sets of parameters at once.
//!
//! With constant losses, `r = Σ r_k e^(iks)` and the field's rotation `w = Σ w_m e^(ims)`, in the units of `d/ds`,
//!
//! ```text
//! (ik + Γ) r_k − Σ_m w_m × r_(k−m) = b δ_k0          r_(−k) = conj r_k
//! ```
//!
//! Harmonics are eliminated from the highest down. With `ρ` the residual and `γ` the least rate, the error of the mean is
//! at most `‖ρ‖₂/γ`, and that at any time `‖ρ‖₁/γ`, however the harmonics were found.

use std::ops::{Add, Mul, Neg, Sub};

use nalgebra::Vector3;
use num_complex::Complex64;

use super::affine::{Point, linear};
use super::equation::{Drives, Role, least_rate};
use crate::math::TINY;
use crate::math::ball::ROUNDING;
use crate::math::jets::{ComplexBlock, ComplexLanes, Number, Points};
use crate::math::quaternion::{cross, dot};
use crate::math::simd::*;
use crate::model::drive::PHASE_ROUNDING;

/// The highest harmonic of the field that fits the ring of updates.
pub(crate) const MAX_BAND: usize = 4;
/// The rounding of a residual, over the sizes of its terms. Modelled: the long accuracy run checks it.
const RESIDUAL_ROUNDING: f64 = 4.0 * ROUNDING;
/// That of each product with `e^(is)` in the sum of the series.
const WAVE_ROUNDING: f64 = 5.0 * ROUNDING;
/// Bessel functions of the argument `z` fall by `e^L` within `MARGIN + ∛(L² z)` orders past `z`.
const MARGIN: f64 = 2.0;

type Vector<S> = [ComplexLanes<S>; 3];
type Matrix<S> = [Vector<S>; 3];
type Stored = [ComplexBlock; 3];

/// A complex number in each lane.
macro_rules! operator {
    ($kind:ident, $name:ident, |$a:ident $(, $b:ident)?| $value:expr) => {
        impl<S: Simd> $kind for ComplexLanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $name(self $(, $b: Self)?) -> Self {
                let $a = self;
                $value
            }
        }
    };
}
operator!(Add, add, |a, b| a.plus(b));
operator!(Mul, mul, |a, b| a.times(b));
operator!(Sub, sub, |a, b| ComplexLanes {
    re: a.re - b.re,
    im: a.im - b.im
});
operator!(Neg, neg, |a| ComplexLanes {
    re: -a.re,
    im: -a.im
});

/// `[value(0), value(1), value(2)]`, without the closure that a kernel may not have.
macro_rules! three {
    ($index:ident => $value:expr) => {
        [
            {
                let $index = 0;
                $value
            },
            {
                let $index = 1;
                $value
            },
            {
                let $index = 2;
                $value
            },
        ]
    };
}

#[inline(always)]
fn read<S: Simd>(simd: S, vector: &Stored) -> Vector<S> {
    three!(i => vector[i].read(simd))
}

#[inline(always)]
fn write<S: Simd>(vector: Vector<S>) -> Stored {
    three!(i => ComplexBlock::write(vector[i]))
}

#[inline(always)]
fn conjugate<S: Simd>(vector: Vector<S>) -> Vector<S> {
    three!(i => ComplexLanes { re: vector[i].re, im: -vector[i].im })
}

#[inline(always)]
fn transposed<T: Copy>(matrix: [[T; 3]; 3]) -> [[T; 3]; 3] {
    three!(i => three!(j => matrix[j][i]))
}

#[inline(always)]
fn square<S: Simd>(vector: Vector<S>) -> Lanes<S> {
    let [re, im] = [three!(i => vector[i].re), three!(i => vector[i].im)];
    dot(re, re) + dot(im, im)
}

/// What the bound of one lane needs.
#[derive(Clone, Copy, Default)]
struct Doubt {
    /// The least rate.
    rate: f64,
    /// The errors of the equation's matrix, with the rounding of a product with it, and of `b`.
    matrix: f64,
    drift: f64,
}

/// Eight equations, and the memory in which they are solved.
#[derive(Default)]
pub(crate) struct Balance {
    /// The highest harmonic of the field as it is written, or 1.
    band: usize,
    /// `−w_m` for `m` from 0 on.
    turning: [Stored; MAX_BAND + 1],
    rates: [[Block; 3]; 3],
    drift: Stored,
    /// The highest harmonic of each solution.
    highest: Block,
    doubts: [Doubt; LANES],
    /// What elimination has added to the entries among the `band` harmonics that are next, and to their mirror images.
    updates: Vec<[Stored; 3]>,
    mirrored: Vec<[Stored; 3]>,
    /// `r_k = … − Σ_j X_kj r_(k−j)`.
    factors: Vec<[Stored; 3]>,
    /// `r_k` from `k = −band` on.
    harmonics: Vec<Stored>,
    /// `‖ρ‖₂`, `‖r‖₂`, `‖ρ‖₁` and `‖r‖₁`.
    norms: [Block; 4],
}

/// The size of the equations of one set of parameters.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) band: usize,
    pub(crate) highest: f64,
}

impl Balance {
    /// Puts an equation in `lane`, if its field is a polynomial, its losses are constant and damp every mode, and its
    /// shape is `accepted`. All lanes must be of one model.
    pub(crate) fn load(
        &mut self,
        lane: usize,
        drives: &Drives,
        tolerance: f64,
        accepted: impl Fn(Shape) -> bool,
    ) -> Option<()> {
        let field = drives
            .field()
            .polynomials()
            .filter(|_| !drives.field().is_kicked())?;
        let band = field
            .iter()
            .filter_map(|f| f.harmonics.last())
            .fold(1, |band, &n| band.max(n as usize));
        (band <= MAX_BAND).then_some(())?;
        let (mut constants, mut doubt, mut turning, mut swing) =
            ([[0.0; 3]; 5], Doubt::default(), 0.0, 0.0);
        for (term, constant) in drives.terms().zip(&mut constants) {
            let (drive, own) = (term.drive, term.drive.polynomials()?);
            (term.role == Role::Field || drive.harmonic == 0).then_some(())?;
            *constant = own.map(|f| f.mean().mid * (term.gain / drive.unit));
            let error =
                term.speed(drive.field_error + (PHASE_ROUNDING + RESIDUAL_ROUNDING) * drive.peak);
            *if term.role == Role::Drift {
                &mut doubt.drift
            } else {
                &mut doubt.matrix
            } += error;
            if matches!(term.role, Role::Field | Role::Precession) {
                (turning, swing) = (
                    turning + term.speed(drive.peak),
                    swing + term.speed(drive.swing),
                );
            }
        }
        let [mean, decay, mixing, precession, drift] = constants;
        let rates = -linear(&(Role::Decay.matrix(decay) + Role::Mixing.matrix(mixing)));
        doubt.rate = least_rate(&rates);
        let (width, fall) = (
            band as f64,
            (swing / (tolerance * doubt.rate))
                .ln()
                .clamp(1.0, -ROUNDING.ln()),
        );
        let highest = match swing > 0.0 {
            true => (turning + width * (MARGIN + (fall * fall * swing / width).cbrt())).ceil(),
            false => width,
        };
        doubt.matrix += RESIDUAL_ROUNDING * highest;
        (doubt.rate > doubt.matrix && accepted(Shape { band, highest })).then_some(())?;

        (self.band, self.highest.0[lane], self.doubts[lane]) = (band, highest, doubt);
        let factor = Role::Field.factor(drives.period, drives.field().hbar) / 2.0;
        for axis in 0..3 {
            self.turning[0][axis].re.0[lane] = -(mean[axis] + precession[axis]);
            for wave in field[axis].waves() {
                let own = &mut self.turning[wave.n as usize][axis];
                (own.re.0[lane], own.im.0[lane]) = (-wave.cos.mid * factor, wave.sin.mid * factor);
            }
            (0..3).for_each(|column| self.rates[axis][column].0[lane] = rates[(axis, column)]);
            self.drift[axis].re.0[lane] = drift[axis];
        }
        Some(())
    }

    /// Solves the first `count` lanes, each as it would be alone. Returns the number of harmonics that they have.
    pub(crate) fn solve(&mut self, level: Level, count: usize) -> u64 {
        self.highest.0[count..].fill(0.0);
        let (top, band) = (
            self.highest.0.into_iter().fold(0.0, f64::max) as usize,
            self.band,
        );
        self.updates.clear();
        self.updates.resize(MAX_BAND * MAX_BAND, Default::default());
        self.factors.resize(
            self.factors.len().max((top + band) * band),
            Default::default(),
        );
        self.harmonics.clear();
        self.harmonics.resize(top + 3 * band + 1, Stored::default());
        self.harmonics[band] = self.drift;
        vectorised!(level, simd => {
            for k in (1 - band as isize..=top as isize).rev() {
                self.eliminate(simd, k);
                self.mirror(k);
            }
            self.substitute(simd, top);
            self.measure(simd, top);
        });
        self.highest.0.iter().sum::<f64>() as u64
    }

    /// Where the update of an entry is kept.
    #[inline(always)]
    fn slot(row: isize, column: isize) -> usize {
        (row.rem_euclid(MAX_BAND as isize) * MAX_BAND as isize
            + column.rem_euclid(MAX_BAND as isize)) as usize
    }

    /// `−w_m`.
    #[inline(always)]
    fn wave<S: Simd>(&self, simd: S, m: isize) -> Vector<S> {
        let wave = read(simd, &self.turning[m.unsigned_abs()]);
        if m < 0 { conjugate(wave) } else { wave }
    }

    /// An entry within the band, as it now stands, without `ik + Γ`. One on the band's rim is never updated.
    #[inline(always)]
    fn entry<S: Simd>(&self, simd: S, row: isize, column: isize) -> Matrix<S> {
        let (wave, update) = (
            self.wave(simd, row - column),
            &self.updates[Balance::slot(row, column)],
        );
        let mut entry = three!(i => read(simd, &update[i]));
        for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            (entry[k][j], entry[j][k]) = (entry[k][j] + wave[i], entry[j][k] - wave[i]);
        }
        entry
    }

    /// How many lower harmonics are left within the band of `k`, and where their factors are kept.
    #[inline(always)]
    fn below(&self, k: isize) -> (isize, usize) {
        let above_lowest = k + self.band as isize - 1;
        (
            above_lowest.min(self.band as isize),
            above_lowest as usize * self.band,
        )
    }

    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, k: isize) {
        let (band, (reach, first), zero) =
            (self.band as isize, self.below(k), Lanes::splat(simd, 0.0));
        let mut pivot = self.entry(simd, k, k);
        for (i, row) in pivot.iter_mut().enumerate() {
            row[i].im += zero + k as f64;
            for (entry, rate) in row.iter_mut().zip(&self.rates[i]) {
                entry.re += rate.load(simd);
            }
        }
        let columns = three!(i => cross(pivot[(i + 1) % 3], pivot[(i + 2) % 3]));
        let (scale, is_kept) = (
            dot(pivot[0], columns[0]).inverse(),
            self.highest.load(simd).simd_ge(k as f64),
        );
        let scale = ComplexLanes {
            re: is_kept.select(scale.re, zero),
            im: is_kept.select(scale.im, zero),
        };
        let inverse = three!(i => three!(j => columns[j][i] * scale));
        for j in 1..=reach {
            let factor = if j == band {
                let wave = self.wave(simd, band);
                three!(i => cross(inverse[i], wave))
            } else {
                let entry = transposed(self.entry(simd, k, k - j));
                three!(i => three!(n => dot(inverse[i], entry[n])))
            };
            self.factors[first + j as usize - 1] = three!(i => write(factor[i]));
        }
        if k <= 0 {
            let own = read(simd, &self.harmonics[(k + band) as usize]);
            let own = three!(i => dot(inverse[i], own));
            self.harmonics[(k + band) as usize] = write(own);
            for i in 1..=reach {
                let (entry, lower) = (
                    self.entry(simd, k - i, k),
                    &mut self.harmonics[(k - i + band) as usize],
                );
                *lower = write(three!(n => lower[n].read(simd) - dot(entry[n], own)));
            }
        }
        // The last row takes the slots of row `k`, and the last column those of column `k`, so both come last.
        for i in 1..=reach {
            let entry = if i == band {
                inverse
            } else {
                self.entry(simd, k - i, k)
            };
            for j in 1..=reach {
                let factor = &self.factors[first + j as usize - 1];
                let factor = transposed(three!(n => read(simd, &factor[n])));
                let mut change = if i == band {
                    let wave = self.wave(simd, -band);
                    transposed(three!(n => cross(factor[n], wave)))
                } else {
                    three!(m => three!(n => -dot(entry[m], factor[n])))
                };
                let update = &mut self.updates[Balance::slot(k - i, k - j)];
                if i < band && j < band {
                    change = three!(m => three!(n => change[m][n] + update[m][n].read(simd)));
                }
                *update = three!(n => write(change[n]));
            }
        }
    }

    /// The harmonics from `−band` down need no elimination: it would add the conjugates of what those from `band` up did.
    #[inline(always)]
    fn mirror(&mut self, k: isize) {
        let band = self.band as isize;
        if k == band {
            self.mirrored.clone_from(&self.updates);
        }
        for (row, column) in (0..band * band * isize::from(k == 1)).map(|n| (n / band, n % band)) {
            let image = self.mirrored[Balance::slot(row, column)].as_flattened();
            for (own, image) in self.updates[Balance::slot(-row, -column)]
                .as_flattened_mut()
                .iter_mut()
                .zip(image)
            {
                for lane in 0..LANES {
                    own.re.0[lane] += image.re.0[lane];
                    own.im.0[lane] -= image.im.0[lane];
                }
            }
        }
    }

    /// Finds the harmonics from the lowest up, and makes the solution real.
    #[inline(always)]
    fn substitute<S: Simd>(&mut self, simd: S, top: usize) {
        let band = self.band;
        for place in 1..=top + band {
            let (reach, first) = self.below(place as isize - band as isize);
            let mut own = read(simd, &self.harmonics[place]);
            for j in 0..reach as usize {
                let (factor, lower) = (
                    &self.factors[first + j],
                    read(simd, &self.harmonics[place - 1 - j]),
                );
                own = three!(i => own[i] - dot(read(simd, &factor[i]), lower));
            }
            self.harmonics[place] = write(own);
        }
        for k in 1..=band {
            self.harmonics[band - k] = write(conjugate(read(simd, &self.harmonics[band + k])));
        }
        for part in &mut self.harmonics[band] {
            part.im = Block::ZERO;
        }
    }

    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, top: usize) {
        let (band, zero) = (self.band, Lanes::splat(simd, 0.0));
        let mut norms = [zero + TINY; 4];
        for (k, near) in self
            .harmonics
            .windows(2 * band + 1)
            .enumerate()
            .take(top + band + 1)
        {
            let (own, wave) = (read(simd, &near[band]), zero + k as f64);
            let mut residual =
                three!(i => ComplexLanes { re: -own[i].im * wave, im: own[i].re * wave });
            for (sum, rates) in residual.iter_mut().zip(&self.rates) {
                for (rate, part) in rates.iter().zip(own) {
                    *sum = sum.plus_scaled(rate.load(simd), part);
                }
            }
            for (place, other) in near.iter().enumerate() {
                let turned = cross(
                    self.wave(simd, band as isize - place as isize),
                    read(simd, other),
                );
                residual = three!(i => residual[i] + turned[i]);
            }
            if k == 0 {
                residual = three!(i => residual[i] - self.drift[i].read(simd));
            }
            let copies = if k == 0 { 1.0 } else { 2.0 };
            for (kind, square) in [square(residual), square(own)].into_iter().enumerate() {
                norms[kind] = square.mul_add(copies, norms[kind]);
                norms[2 + kind] = square.sqrt().mul_add(copies, norms[2 + kind]);
            }
        }
        self.norms = [
            Block::store(norms[0].sqrt()),
            Block::store(norms[1].sqrt()),
            Block::store(norms[2]),
            Block::store(norms[3]),
        ];
    }

    /// The error, from the norms that start at `first`.
    fn error(&self, lane: usize, first: usize) -> f64 {
        let (
            Doubt {
                rate,
                matrix,
                drift,
            },
            norms,
        ) = (self.doubts[lane], &self.norms[first..]);
        (norms[0].0[lane] + matrix * norms[1].0[lane] + drift + TINY.sqrt()) / (rate - matrix)
    }

    pub(crate) fn mean(&self, lane: usize) -> Point {
        let vector = self.harmonics[self.band].map(|part| part.re.0[lane]).into();
        Point {
            vector,
            error: self.error(lane, 0),
        }
        .in_ball()
    }

    pub(crate) fn series(&self, lane: usize) -> Periodic {
        let own = &self.harmonics[self.band..][..=self.highest.0[lane] as usize];
        let harmonics: Vec<Vector3<Complex64>> = own
            .iter()
            .map(|own| own.map(|part| part.lane(lane)).into())
            .collect();
        let speed: f64 = harmonics
            .iter()
            .enumerate()
            .map(|(k, own)| 2.0 * k as f64 * own.norm())
            .sum();
        let error = self.error(lane, 2) + WAVE_ROUNDING * (speed + self.norms[3].0[lane]);
        Periodic {
            harmonics,
            speed,
            error,
        }
    }
}

/// A periodic solution.
pub(crate) struct Periodic {
    /// `r_k` from `k = 0` on.
    harmonics: Vec<Vector3<Complex64>>,
    /// A bound on the series' derivative, and one on its error.
    speed: f64,
    error: f64,
}

impl Periodic {
    /// At a time that is within `doubt` of `s`.
    pub(crate) fn at(&self, s: f64, doubt: f64) -> Point {
        let wave = Complex64::cis(s);
        let sum = (self.harmonics[1..].iter().rev())
            .fold(Vector3::zeros(), |sum: Vector3<Complex64>, own| {
                (sum + own) * wave
            });
        let vector = self.harmonics[0].zip_map(&sum, |mean, sum| mean.re + 2.0 * sum.re);
        Point {
            vector,
            error: self.error + self.speed * doubt,
        }
        .in_ball()
    }
}
