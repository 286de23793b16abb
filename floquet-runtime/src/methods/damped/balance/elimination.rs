//! Solves the banded equations of harmonic balance from the highest harmonic down, and measures the residual.

use super::lanes::{Matrix, Stored, Vector, conjugate, cross, dot, read, three, transposed, write};
use super::{MAX_BAND, Sum};
use crate::math::jets::{ComplexLanes, Number, Points};
use crate::math::simd::*;

const CYCLES: [(usize, usize, usize); 3] = [(0, 1, 2), (1, 2, 0), (2, 0, 1)];

/// The highest harmonic of the field.
#[derive(Clone, Copy)]
struct Band(usize);

impl Band {
    /// Rows and columns of the updates are counted modulo this.
    #[inline(always)]
    fn ring(self) -> usize {
        self.0.next_power_of_two()
    }

    /// Where the update of an entry is kept.
    #[inline(always)]
    fn slot(self, row: isize, column: isize) -> usize {
        let ring = self.ring();
        (row as usize & (ring - 1)) * ring + (column as usize & (ring - 1))
    }

    /// How many lower harmonics are left within the band of `k`, and where their factors are kept.
    #[inline(always)]
    fn below(self, k: isize) -> (isize, usize) {
        let above_lowest = (k + self.0 as isize - 1) as usize;
        (above_lowest.min(self.0) as isize, above_lowest * self.0)
    }
}

/// Eight equations, and the memory in which they are solved.
#[derive(Default)]
pub(super) struct Elimination {
    /// The highest harmonic of the field as it is written, or 1.
    pub(super) band: usize,
    /// `−w_m` for `m` from 0 on.
    pub(super) turning: [Stored; MAX_BAND + 1],
    /// Which components of each the model has.
    pub(super) driven: [[bool; 3]; MAX_BAND + 1],
    /// `K` and `b`.
    pub(super) losses: [[Block; 3]; 3],
    pub(super) drift: Stored,
    /// The highest harmonic of each solution.
    pub(super) highest: Block,
    /// `−K − w_0 ×`.
    diagonal: [[Block; 3]; 3],
    /// What elimination has added to the entries among the `band` harmonics that are next, and to their mirror images.
    updates: Vec<[Stored; 3]>,
    mirrored: Vec<[Stored; 3]>,
    /// `r_k = … − Σ_j X_kj r_(k−j)`.
    factors: Vec<[Stored; 3]>,
    /// `r_k` from `k = −band` on.
    pub(super) harmonics: Vec<Stored>,
    /// The norms of each component of `ρ_k`, of `r_k` and of `k r_k`.
    pub(super) norms: [[Block; 3]; 3],
}

impl Elimination {
    pub(super) fn solve(&mut self, level: Level, sum: Sum) {
        let (top, band) = (
            self.highest.0.into_iter().fold(0.0, f64::max) as usize,
            self.band,
        );
        self.updates.clear();
        self.updates
            .resize(Band(band).ring().pow(2), Default::default());
        self.factors.resize(
            self.factors.len().max((top + band) * band),
            Default::default(),
        );
        self.harmonics.clear();
        self.harmonics.resize(top + 3 * band + 1, Stored::default());
        self.harmonics[band] = self.drift;
        // With a constant band of 1, as most drives have, the loops over the band vanish.
        match band {
            1 => vectorised!(level, simd => self.run(simd, Band(1), top, sum)),
            _ => vectorised!(level, simd => self.run(simd, Band(band), top, sum)),
        }
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, band: Band, top: usize, sum: Sum) {
        self.set_diagonal(simd);
        for k in (1 - band.0 as isize..=top as isize).rev() {
            self.eliminate(simd, band, k);
            self.mirror(band, k);
        }
        self.substitute(simd, band, top);
        self.measure(simd, band, sum);
    }

    #[inline(always)]
    fn set_diagonal<S: Simd>(&mut self, simd: S) {
        let mut entry = three!(i => three!(j => -self.losses[i][j].load(simd)));
        for (i, j, k) in CYCLES {
            let mean = self.turning[0][i].re.load(simd);
            (entry[k][j], entry[j][k]) = (entry[k][j] + mean, entry[j][k] - mean);
        }
        self.diagonal = three!(i => three!(j => Block::store(entry[i][j])));
    }

    /// Adds `v × wave` to the sum for each vector `v`, where `wave` is a multiple of `w_±m`.
    /// Most drives lie along one axis, and cost a third.
    #[inline(always)]
    fn turn<S: Simd, const N: usize>(
        &self,
        (m, wave): (usize, Vector<S>),
        vectors: &[Vector<S>; N],
        sums: &mut [Vector<S>; N],
    ) {
        three!(i => if self.driven[m][i] {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            for (sum, vector) in sums.iter_mut().zip(vectors) {
                sum[j] = sum[j].plus_product(vector[k], wave[i]);
                sum[k] = sum[k].plus_product(vector[j], -wave[i]);
            }
        });
    }

    /// `v × wave` for each row `v`.
    #[inline(always)]
    fn turned<S: Simd>(&self, simd: S, wave: (usize, Vector<S>), rows: &Matrix<S>) -> Matrix<S> {
        let mut sums = [[ComplexLanes::real(Lanes::splat(simd, 0.0)); 3]; 3];
        self.turn(wave, rows, &mut sums);
        sums
    }

    /// `−w_m`.
    #[inline(always)]
    fn wave<S: Simd>(&self, simd: S, m: isize) -> Vector<S> {
        let wave = read(simd, &self.turning[m.unsigned_abs()]);
        if m < 0 { conjugate(wave) } else { wave }
    }

    /// An entry beside the diagonal, as it now stands. One on the band's rim is never updated.
    #[inline(always)]
    fn entry<S: Simd>(&self, simd: S, shape: Band, row: isize, column: isize) -> Matrix<S> {
        let (wave, update) = (
            self.wave(simd, row - column),
            &self.updates[shape.slot(row, column)],
        );
        let mut entry = three!(i => read(simd, &update[i]));
        for (i, j, k) in CYCLES {
            (entry[k][j], entry[j][k]) = (entry[k][j] + wave[i], entry[j][k] - wave[i]);
        }
        entry
    }

    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, shape: Band, k: isize) {
        let (band, (reach, first), zero) =
            (shape.0 as isize, shape.below(k), Lanes::splat(simd, 0.0));
        let update = &self.updates[shape.slot(k, k)];
        let mut pivot = three!(i => read(simd, &update[i]));
        for (i, row) in pivot.iter_mut().enumerate() {
            row[i].im += zero + k as f64;
            for (entry, rate) in row.iter_mut().zip(&self.diagonal[i]) {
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
        // The inverse is `scale · adjugate`. Scaling what it multiplies takes fewer products.
        let adjugate = transposed(columns);
        for j in 1..=reach {
            let factor = if j == band {
                let wave = self.wave(simd, band);
                self.turned(
                    simd,
                    (shape.0, three!(i => wave[i].times(scale))),
                    &adjugate,
                )
            } else {
                let entry = transposed(self.entry(simd, shape, k, k - j));
                three!(i => three!(n => dot(adjugate[i], entry[n]).times(scale)))
            };
            self.factors[first + j as usize - 1] = three!(i => write(factor[i]));
        }
        if k <= 0 {
            let own = read(simd, &self.harmonics[(k + band) as usize]);
            let own = three!(i => dot(adjugate[i], own).times(scale));
            self.harmonics[(k + band) as usize] = write(own);
            for i in 1..=reach {
                let (entry, lower) = (
                    self.entry(simd, shape, k - i, k),
                    &mut self.harmonics[(k - i + band) as usize],
                );
                *lower = write(three!(n => lower[n].read(simd) - dot(entry[n], own)));
            }
        }
        // The last row takes the slots of row `k`, and the last column those of column `k`, so both come last.
        for i in 1..=reach {
            let entry = if i == band {
                adjugate
            } else {
                self.entry(simd, shape, k - i, k)
            };
            for j in 1..=reach {
                let factor = &self.factors[first + j as usize - 1];
                let factor = transposed(three!(n => read(simd, &factor[n])));
                let mut change = if i == band {
                    transposed(self.turned(simd, (shape.0, self.wave(simd, -band)), &factor))
                } else {
                    three!(m => three!(n => -dot(entry[m], factor[n])))
                };
                let slot = shape.slot(k - i, k - j);
                let update = &mut self.updates[slot];
                if i < band && j < band {
                    change = three!(m => three!(n => change[m][n] + update[m][n].read(simd)));
                }
                *update = three!(n => write(change[n]));
            }
        }
    }

    /// The harmonics from `−band` down need no elimination: it would add the conjugates of what those from `band` up did.
    #[inline(always)]
    fn mirror(&mut self, shape: Band, k: isize) {
        let band = shape.0 as isize;
        if k == band {
            self.mirrored.clone_from(&self.updates);
        }
        for (row, column) in (0..band * band * isize::from(k == 1)).map(|n| (n / band, n % band)) {
            let (image, slot) = (
                self.mirrored[shape.slot(row, column)].as_flattened(),
                shape.slot(-row, -column),
            );
            for (own, image) in self.updates[slot].as_flattened_mut().iter_mut().zip(image) {
                for lane in 0..LANES {
                    own.re.0[lane] += image.re.0[lane];
                    own.im.0[lane] -= image.im.0[lane];
                }
            }
        }
    }

    /// Finds the harmonics from the lowest up, and makes the solution real.
    #[inline(always)]
    fn substitute<S: Simd>(&mut self, simd: S, shape: Band, top: usize) {
        let band = shape.0;
        for place in 1..=top + band {
            let (reach, first) = shape.below(place as isize - band as isize);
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
    fn measure<S: Simd>(&mut self, simd: S, Band(band): Band, sum: Sum) {
        let zero = Lanes::splat(simd, 0.0);
        let mut norms = [[zero; 3]; 3];
        for (k, near) in self.harmonics.windows(2 * band + 1).enumerate() {
            let (own, wave) = (read(simd, &near[band]), zero + k as f64);
            let slope = three!(i => ComplexLanes { re: -own[i].im * wave, im: own[i].re * wave });
            // `−w × r = −(r × −w)`.
            let mut turned = [[ComplexLanes::real(zero); 3]];
            for m in 1..=band {
                let wave = self.wave(simd, m as isize);
                self.turn((m, wave), &[read(simd, &near[band - m])], &mut turned);
                self.turn(
                    (m, conjugate(wave)),
                    &[read(simd, &near[band + m])],
                    &mut turned,
                );
            }
            let mut residual = three!(i => slope[i] - turned[0][i]);
            for (sum, row) in residual.iter_mut().zip(&self.diagonal) {
                for (entry, part) in row.iter().zip(own) {
                    *sum = sum.plus_scaled(entry.load(simd), part);
                }
            }
            if k == 0 {
                residual = three!(i => residual[i] - self.drift[i].read(simd));
            }
            let copies = if k == 0 { 1.0 } else { 2.0 };
            for (norms, vector) in norms.iter_mut().zip([residual, own, slope]) {
                for (norm, ComplexLanes { re, im }) in norms.iter_mut().zip(vector) {
                    let square = re.mul_add(re, im * im);
                    let term = if sum == Sum::Mean {
                        square
                    } else {
                        square.sqrt()
                    };
                    *norm = term.mul_add(copies, *norm);
                }
            }
        }
        self.norms = three!(n => three!(i => Block::store(match sum {
            Sum::Mean => norms[n][i].sqrt(),
            Sum::Whole => norms[n][i],
        })));
    }
}
