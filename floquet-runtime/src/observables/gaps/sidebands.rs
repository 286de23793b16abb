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
//!
//! With `R` the inverse of `A` on the other sites, the next order in `λ` adds `λ²|Rψ|²` to `|ψ|²`, and takes
//! `λ²⟨Θψ, Rψ⟩` from `g`. Odd orders cancel, or only move `δ`.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::axis::Axis;
use super::banded::Banded;
use super::extrema::Minimum;
use super::sine::Sine;
use crate::math::ball::ROUNDING;
use crate::math::fourier::Wave;
use crate::model::drive::Drive;

/// Above this `d` the terms in `λ⁴` that are left out are larger than the error of the fit.
const MAX_DISTANCE: f64 = 1e-2;
/// Tails below this are lost to underflow.
const UNDERFLOW: f64 = 1e-300;
/// A smaller `d` would not keep ten digits above `UNDERFLOW`.
const LEAST_DISTANCE: f64 = 1e10 * UNDERFLOW;
/// The most sites, and the most multiplications for one matrix: to meet the tolerance, and to mend a gap
/// whose relative error is above `POOR`. They keep a resonance's cost to about 1 ms and 50 ms.
const MAX_SITES: f64 = 16_384.0;
const MAX_WORK: [f64; 2] = [2e5, 8e6];
const POOR: f64 = 1e-7;
/// The multiplications for each site besides the elimination: the solutions and the sums of the bound.
const WORK_PER_SITE: f64 = 40.0;
/// The relative error that rounding leaves, for each unit of `x |f|`. Tuned on the linear drive.
const ROUNDING_PER_SIDEBAND: f64 = 1e-13;
/// The sidebands kept past the highest level: a few, and this many widths of the Airy function as which a
/// mode dies there. It is only a first guess, which is doubled until the truncation is below rounding.
const MARGIN: [f64; 2] = [4.0, 8.0];
/// The bound is of first order in the errors. This factor covers the higher orders up to `MAX_RELATIVE_ERROR`.
const SAFETY: f64 = 2.0;
const MAX_RELATIVE_ERROR: f64 = 1e-3;
/// The roundings in an entry (the slowness, its scaling, its sum with `k`) and in its product with `ψ`.
const ENTRY_ROUNDINGS: usize = 12;
/// The roundings of `|g|/|ψ|²`, besides one for each site.
const QUOTIENT_ROUNDINGS: usize = 8;

/// The matrix `A`. Site `2n + spin` belongs to the `n`-th value of `k`, so `Θ` reverses the order.
struct FloquetMatrix {
    sites: usize,
    harmonic: usize,
    /// `x F_j` from `j = −harmonic` up, each entry with a bound on its error.
    waves: Vec<[[(Complex64, f64); 2]; 2]>,
}

fn norm(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// The relative rounding of an entry, and of the sum along a row, which has four terms for each harmonic.
fn row_rounding(harmonic: usize) -> f64 {
    (4 * harmonic + ENTRY_ROUNDINGS) as f64 * ROUNDING
}

impl FloquetMatrix {
    fn new(drive: &Drive, period: f64, sites: usize) -> Option<FloquetMatrix> {
        let (harmonic, x) = (drive.harmonic as usize, drive.slowness(period).ok()?);
        let scaled = |amplitude: f64| amplitude / drive.unit * x;
        let mut vectors = vec![[(Complex64::ZERO, 0.0); 3]; 2 * harmonic + 1];
        for (axis, component) in drive.polynomials()?.iter().enumerate() {
            let mean = component.mean();
            vectors[harmonic][axis] = (scaled(mean.mid).into(), scaled(mean.radius));
            for Wave { n, cos: a, sin: b } in component.waves() {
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
        let rounding = row_rounding(harmonic);
        let pauli = |[(f1, e1), (f2, e2), (f3, e3)]: [(Complex64, f64); 3]| {
            let across = e1 + e2 + rounding * (f1.l1_norm() + f2.l1_norm());
            let (along, turned) = (e3 + rounding * f3.l1_norm(), Complex64::I * f2);
            [
                [(f3, along), (f1 - turned, across)],
                [(f1 + turned, across), (-f3, along)],
            ]
        };
        Some(FloquetMatrix {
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
        (value + k, error + row_rounding(self.harmonic) * k.abs())
    }

    /// The factors of `A`, with the `pinned` sites decoupled from the rest.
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
    fn dominant_site(&self) -> usize {
        let generic = (0..self.sites).map(|site| Complex64::cis((site * site) as f64));
        let mode = self.factors(&[]).solve(generic.collect());
        let weight = |site: &usize| mode[*site].norm_sqr() + mode[self.sites - 1 - site].norm_sqr();
        let site = (0..self.sites / 2).max_by(|a, b| weight(a).total_cmp(&weight(b)));
        site.unwrap_or(0)
    }

    /// `sin 2πλ` at `δ = 0`, and whether its finite size adds to its error more than rounding does.
    fn coupling(&self, site: usize) -> Option<(Sine, bool)> {
        let (sites, image) = (self.sites, self.sites - 1 - site);
        let factors = self.factors(&[site, image]);
        let solve = |mut source: Vec<Complex64>| {
            (source[site], source[image]) = (Complex64::ZERO, Complex64::ZERO);
            factors.solve(source)
        };
        let mut mode = solve((0..sites).map(|row| -self.entry(row, site).0).collect());
        // `Rψ` and `R²ψ`: the first two orders of `ψ` in `λ`.
        let first = solve(mode.clone());
        let second = solve(first.clone());
        mode[site] = Complex64::ONE;
        // The conjugate of Θψ.
        let partner = |row: usize| mode[sites - 1 - row] * [1.0, -1.0][row % 2];

        // The terms of `g` in `λ⁰` and `λ²`, a bound on that in `λ⁴`, and the errors from rounding.
        let (mut coupling, mut quadratic, mut quartic) = (Complex64::ZERO, Complex64::ZERO, 0.0);
        let (mut rounding, mut quadratic_rounding, mut weight_rounding) = (0.0, 0.0, 0.0);
        for row in 0..sites {
            let (mut residual, mut residual_error) = (Complex64::ZERO, 0.0);
            for column in self.columns(row) {
                let (value, error) = self.entry(row, column);
                residual += value * mode[column];
                residual_error += error * mode[column].l1_norm();
            }
            if row != site && row != image {
                residual_error += residual.l1_norm();
            }
            coupling += partner(row) * residual;
            rounding += partner(row).l1_norm() * residual_error;
            quadratic += partner(row) * first[row];
            quartic += first[sites - 1 - row].l1_norm() * second[row].l1_norm();
            // Either factor of `⟨Θψ, Rψ⟩` has an error, and so has `R`.
            quadratic_rounding += 3.0 * second[sites - 1 - row].l1_norm() * residual_error;
            weight_rounding += 2.0 * first[row].l1_norm() * residual_error;
        }
        // Past an end the modes are smaller than on its last sites, which are all that reach there.
        let edge = 2 * self.harmonic;
        let [low, high] = [&mode[..edge], &mode[sites - edge..]]
            .map(|part| part.iter().map(Complex64::l1_norm).sum::<f64>());
        let truncation = sites as f64 * (2.0 * low * high + coupling.norm() * (low + high).powi(2));

        let weight = norm(&mode).powi(2);
        let square = (coupling.norm() / weight).powi(2);
        let added_weight = square * norm(&first).powi(2);
        let lambda = (coupling - square * quadratic).norm() / (weight + added_weight);
        // `square` is itself off by twice the relative size of the corrections, and these are known to
        // the relative error of `ψ`.
        let correction = added_weight / weight + square.sqrt() * quadratic.norm() / weight;
        let relative = weight_rounding / weight
            + (square * norm(&second)).powi(2)
            + 2.0 * correction * (correction + weight_rounding)
            + (sites + QUOTIENT_ROUNDINGS) as f64 * ROUNDING;
        let absolute =
            (rounding + truncation + square * (quadratic_rounding + square * quartic)) / weight;
        let sine = Sine {
            scale: 0.0,
            value: (TAU * lambda).sin(),
            error: SAFETY * TAU * (absolute + lambda * relative) + UNDERFLOW,
        };
        let short = truncation > rounding + UNDERFLOW;
        (relative < MAX_RELATIVE_ERROR && sine.error.is_finite()).then_some((sine, short))
    }
}

/// `sin d` at the minimum, if `known` misses the tolerance and can be bettered at a bounded cost.
pub(super) fn refine(axis: Axis<'_>, minimum: &Minimum, known: Sine) -> Option<Sine> {
    let [value, error] = known.plain();
    if known.meets(axis.solver.options.tolerance)
        || minimum.distance > MAX_DISTANCE
        || value + error < LEAST_DISTANCE
    {
        return None;
    }
    let drive = &axis.prepared(minimum.place).ok()?.drive;
    let (harmonic, x) = (
        f64::from(drive.harmonic),
        drive.slowness(minimum.period).ok()?,
    );
    // Rounding grows with the matrix, and on a large one leaves nothing to gain.
    let attainable = ROUNDING_PER_SIDEBAND * x * drive.peak;
    if !drive.cells.is_empty() || drive.harmonic == 0 || known.meets(attainable) {
        return None;
    }
    let budget = MAX_WORK[usize::from(!known.meets(POOR))];
    let most = MAX_SITES.min(budget / ((2.0 * harmonic + 1.0).powi(2) + WORK_PER_SITE));
    let mut margin =
        2.0 * harmonic + MARGIN[0] + MARGIN[1] * (x * drive.swing * harmonic * harmonic).cbrt();
    let mut found = None;
    // Each `|k|` has four sites: two signs and two spins.
    while 4.0 * (x * drive.peak + margin) <= most {
        let reach = (x * drive.peak + margin) as usize;
        let sites = 4 * reach + if minimum.near_pi { 0 } else { 2 };
        let matrix = FloquetMatrix::new(drive, minimum.period, sites)?;
        let site = matrix.dominant_site();
        let (sine, short) = matrix.coupling(site)?;
        found = Some((sine, sites, site));
        if !short {
            break;
        }
        margin *= 2.0;
    }
    let (sine, sites, site) = found?;
    sine.at_minimum(minimum, known, |place| {
        let drive = &axis.prepared(place).ok()?.drive;
        let matrix = FloquetMatrix::new(drive, axis.period(place), sites)
            .filter(|l| 2 * l.harmonic < sites)?;
        Some(matrix.coupling(site)?.0)
    })
}
