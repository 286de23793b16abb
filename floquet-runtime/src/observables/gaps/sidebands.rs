//! Small gaps from the sidebands of a Floquet mode, where the series of exact WKB are too poor: few
//! photons, merging turning points, faint harmonics.
//!
//! With `Ψ = e^(−iλs) Σ c_k e^(iks)` and `f·σ = Σ F_j e^(ijs)` the equation is `A c = λ c`, where
//! `(A c)_k = k c_k + x Σ F_j c_(k−j)`. For whole `k` near `θ = 0`, and half-integer `k` near π,
//! `d = 2π|λ|`. The map `(Θc)_k = iσ2 c*_(−k)` reverses the sign of `A`.
//!
//! Let `ψ` be 1 at one site, 0 at its image under `Θ`, and solve `Aψ = 0` at all others. On `ψ` and `Θψ`
//! the matrix is `[[δ, g*], [g, −δ]]`, so `λ = |g|/|ψ|²` where `δ` sweeps through zero. The two vectors
//! meet only in their tails, so `g = ⟨Θψ, Aψ⟩` is a sum of small terms, not a difference of large ones.
//! An error in `A` or a residual of `ψ` moves `g` by its own product with `Θψ`, which gives the bound.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::banded::Banded;
use super::extrema::Minimum;
use super::sine::Sine;
use crate::Solver;
use crate::ball::ROUNDING;
use crate::drive::Drive;

/// Above this `d` the fit is as precise as the two-state picture.
const LARGEST: f64 = 1e-4;
/// Tails below this are lost to underflow.
const SMALLEST: f64 = 1e-300;
/// The most sites, and the most multiplications for one matrix: to meet the tolerance, and to mend a gap
/// whose relative error is above `POOR`. They keep the cost of a resonance bounded.
const MAX_SITES: f64 = 16_384.0;
const WORK: [f64; 2] = [2e5, 8e6];
const POOR: f64 = 1e-7;

/// The matrix `A`. Site `2n + spin` belongs to the `n`-th value of `k`, so `Θ` reverses the order.
struct Ladder {
    sites: usize,
    harmonic: usize,
    /// `x F_j` from `j = −harmonic` up, each entry with a bound on its error.
    waves: Vec<[[(Complex64, f64); 2]; 2]>,
}

fn norm(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

impl Ladder {
    fn new(drive: &Drive, period: f64, sites: usize) -> Option<Ladder> {
        let (harmonic, x) = (drive.harmonic as usize, drive.slowness(period).ok()?);
        let scaled = |amplitude: f64| amplitude / drive.unit * x;
        let mut vectors = vec![[(Complex64::ZERO, 0.0); 3]; 2 * harmonic + 1];
        for (axis, component) in drive.polynomials()?.iter().enumerate() {
            let Some((mean, rest)) = component.amplitudes.split_first() else {
                continue;
            };
            vectors[harmonic][axis] = (scaled(mean.mid).into(), scaled(mean.radius));
            for (&n, [a, b]) in component.harmonics.iter().zip(rest.as_chunks::<2>().0) {
                let wave = Complex64::new(scaled(a.mid), -scaled(b.mid)) / 2.0;
                let radius = scaled(a.radius + b.radius) / 2.0;
                match harmonic.checked_sub(n as usize) {
                    Some(below) => {
                        vectors[below][axis] = (wave.conj(), radius);
                        vectors[2 * harmonic - below][axis] = (wave, radius);
                    }
                    // A harmonic that only rounding has cancelled could open a gap of its own.
                    None if a.radius + b.radius > 0.0 => return None,
                    None => {}
                }
            }
        }
        // The entries are rounded, and so is the sum along a row.
        let rounding = (4 * harmonic + 12) as f64 * ROUNDING;
        let pauli = |[(f1, e1), (f2, e2), (f3, e3)]: [(Complex64, f64); 3]| {
            let across = e1 + e2 + rounding * (f1.l1_norm() + f2.l1_norm());
            let (along, turned) = (e3 + rounding * f3.l1_norm(), Complex64::I * f2);
            [
                [(f3, along), (f1 - turned, across)],
                [(f1 + turned, across), (-f3, along)],
            ]
        };
        Some(Ladder {
            sites,
            harmonic,
            waves: vectors.into_iter().map(pauli).collect(),
        })
    }

    /// The columns in which a row is not zero.
    fn columns(&self, row: usize) -> Range<usize> {
        let first = 2 * (row / 2).saturating_sub(self.harmonic);
        first..self.sites.min(2 * (row / 2 + self.harmonic + 1))
    }

    /// An entry, and a bound on its error.
    fn entry(&self, row: usize, column: usize) -> (Complex64, f64) {
        let j = (self.harmonic + row / 2).wrapping_sub(column / 2);
        let wave = self.waves.get(j).map(|wave| wave[row % 2][column % 2]);
        let (value, error) = wave.unwrap_or_default();
        if row != column {
            return (value, error);
        }
        let k = (row / 2) as f64 - (self.sites - 2) as f64 / 4.0;
        let rounding = (4 * self.harmonic + 12) as f64 * ROUNDING;
        (value + k, error + rounding * k.abs())
    }

    /// The factors of `A`, with the `pinned` sites cut loose from the rest.
    fn factors(&self, pinned: &[usize]) -> Banded {
        Banded::new(self.sites, 2 * self.harmonic + 1, |row, column| {
            match pinned.contains(&row) || pinned.contains(&column) {
                true => f64::from(row == column).into(),
                false => self.entry(row, column).0,
            }
        })
    }

    /// The site that, with its image, holds most of the two resonant modes. One step of inverse
    /// iteration finds a mixture of them, and every mixture gives the same site.
    fn summit(&self) -> usize {
        let scatter = (0..self.sites).map(|site| Complex64::cis((site * site) as f64));
        let mode = self.factors(&[]).solve(scatter.collect());
        let weight = |site: &usize| mode[*site].norm_sqr() + mode[self.sites - 1 - site].norm_sqr();
        let summit = (0..self.sites / 2).max_by(|a, b| weight(a).total_cmp(&weight(b)));
        summit.unwrap_or(0)
    }

    /// `sin(2π|g|/|ψ|²)`, and whether the ends of the ladder add to its error more than rounding does.
    fn coupling(&self, site: usize) -> Option<(Sine, bool)> {
        let (sites, image) = (self.sites, self.sites - 1 - site);
        let factors = self.factors(&[site, image]);
        let solve = |mut source: Vec<Complex64>| {
            (source[site], source[image]) = (Complex64::ZERO, Complex64::ZERO);
            factors.solve(source)
        };
        let mut mode = solve((0..sites).map(|row| -self.entry(row, site).0).collect());
        // How ψ moves with λ.
        let drift = solve(mode.clone());
        mode[site] = Complex64::ONE;
        // The conjugate of Θψ.
        let partner = |row: usize| mode[sites - 1 - row] * [1.0, -1.0][row % 2];

        let (mut coupling, mut curvature) = (Complex64::ZERO, 0.0);
        let (mut rounding, mut stretch) = (0.0, 0.0);
        for (row, drift) in drift.iter().map(Complex64::l1_norm).enumerate() {
            let (mut residual, mut doubt) = (Complex64::ZERO, 0.0);
            for column in self.columns(row) {
                let (value, error) = self.entry(row, column);
                residual += value * mode[column];
                doubt += error * mode[column].l1_norm();
            }
            if row != site && row != image {
                doubt += residual.l1_norm();
            }
            coupling += partner(row) * residual;
            rounding += partner(row).l1_norm() * doubt;
            curvature += partner(row).l1_norm() * drift;
            stretch += drift * doubt;
        }
        // Past an end the modes are smaller than on its last rungs, which are all that reach there.
        let rim = 2 * self.harmonic;
        let [low, high] = [&mode[..rim], &mode[sites - rim..]]
            .map(|part| part.iter().map(Complex64::l1_norm).sum::<f64>());
        let truncation = sites as f64 * (2.0 * low * high + coupling.norm() * (low + high).powi(2));

        let weight = norm(&mode).powi(2);
        let lambda = coupling.norm() / weight;
        let relative = 2.0 * stretch / weight
            + (lambda * norm(&drift)).powi(2)
            + (sites + 8) as f64 * ROUNDING;
        let absolute = (rounding + truncation + lambda * lambda * curvature) / weight;
        let sine = Sine {
            scale: 0.0,
            value: (TAU * lambda).sin(),
            error: 2.0 * TAU * (absolute + lambda * relative) + SMALLEST,
        };
        let short = truncation > rounding + SMALLEST;
        (relative < 1e-3 && sine.error.is_finite()).then_some((sine, short))
    }
}

/// `sin d` at the minimum, if `known` misses the tolerance and can be bettered at a bounded cost.
pub(super) fn sharpen(solver: &Solver, minimum: &Minimum, known: Sine) -> Option<Sine> {
    let [value, error] = known.plain();
    if known.meets(solver.options.tolerance)
        || minimum.distance > LARGEST
        || value + error < 1e10 * SMALLEST
    {
        return None;
    }
    let drive = &solver.prepared(Some(minimum.period)).ok()?.drive;
    let (harmonic, x) = (
        f64::from(drive.harmonic),
        drive.slowness(minimum.period).ok()?,
    );
    // Rounding grows with the ladder, and on a long one leaves nothing to gain.
    let attainable = 1e-13 * x * drive.peak;
    if !drive.cells.is_empty() || drive.harmonic == 0 || known.meets(attainable) {
        return None;
    }
    let budget = WORK[usize::from(!known.meets(POOR))];
    let most = MAX_SITES.min(budget / ((2.0 * harmonic + 1.0).powi(2) + 40.0));
    // Past the highest level a mode dies as an Airy function does.
    let mut margin = 2.0 * harmonic + 4.0 + 8.0 * (x * drive.swing * harmonic * harmonic).cbrt();
    let mut found = None;
    while 4.0 * (x * drive.peak + margin) <= most {
        let reach = (x * drive.peak + margin) as usize;
        let sites = 4 * reach + if minimum.near_pi { 0 } else { 2 };
        let ladder = Ladder::new(drive, minimum.period, sites)?;
        let site = ladder.summit();
        let (sine, short) = ladder.coupling(site)?;
        found = Some((sine, sites, site));
        if !short {
            break;
        }
        margin *= 2.0;
    }
    let (sine, sites, site) = found?;
    sine.at_minimum(minimum, known, |period| {
        let drive = &solver.prepared(Some(period)).ok()?.drive;
        let ladder = Ladder::new(drive, period, sites).filter(|l| 2 * l.harmonic < sites)?;
        Some(ladder.coupling(site)?.0)
    })
}
