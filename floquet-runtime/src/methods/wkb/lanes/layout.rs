//! The contours of each set: Gauss panels along the real axis, and an arc under each pair that matters.
//!
//! Round a turning point `c − ib`, time runs as `s = c + b sinh u`. The point and its mirror image are then
//! at `u = ∓iπ/2`, however narrow the crossing, and `ε` is smooth. The arc is the half ellipse `Re u = μ`.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::harmonics::Harmonics;
use super::roots::Roots;
use super::{LANES_ORDER, Set};
use crate::math::simd::*;
use crate::methods::wkb::TIME_RESOLUTION;
use crate::methods::wkb::geometry::LOG_PREFACTOR;

/// No singularity lies inside a panel's Bernstein ellipse of this semi-axis, whose radius is 3.07. Gauss's
/// rule then gives `∫ε` to rounding.
const ELLIPSE: f64 = 1.7;
/// Where no turning point is near, panels keep as clear as of one so many scales deep, so that the highest
/// harmonic is resolved.
const HARMONIC_DEPTH: f64 = 2.0;
/// The most panels in a section. More means a merger, where the series are of no use.
const MOST_PANELS: f64 = 24.0;
/// A pair is apart from the others if they are so many times its depth away. The arc then has `μ = ln 2`.
const LEAST_ISOLATION: f64 = 2.0;
/// An arc reaches at least this share of the way to the next turning point. The higher orders are then small
/// on it, and the aliasing of order 0, which goes as the 24th power, is still below rounding.
const LEAST_REACH: f64 = 0.22;
/// The widest half of a panel across a crossing, in `u`, below and above a `β` of `DIABATIC`. Taking out the Stokes
/// phase cancels most of these integrals, and the more so the smaller `β` is. They are then good to rounding up to
/// order 6, and to 1e-10 of it.
const CROSSING_PANELS: [f64; 2] = [0.55, 0.85];
const DIABATIC: f64 = 2.5;
/// A pair is left out if its amplitude is below this share of the tolerance, and the last term of its Stokes
/// phase is too.
const NEGLIGIBLE: f64 = 0.03;
/// An amplitude whose logarithm is below this is far below rounding, and is counted as that much.
const FAINTEST: f64 = -50.0;
/// The least order at which the terms show a trend.
const LEAST_ORDER: usize = 6;

/// A turning point that time is measured from.
#[derive(Clone, Copy)]
struct Centre {
    time: f64,
    depth: f64,
    /// If the pair matters, the distance to the nearest other turning point.
    isolation: Option<f64>,
    /// A lower bound on the leading coefficient of its `β`.
    exponent: f64,
}

/// A stretch of the real axis on one side of a centre, or one of its equal parts in `u`.
#[derive(Clone, Copy, Default)]
pub(super) struct Panel {
    pub(super) set: usize,
    pub(super) centre: f64,
    /// `b`, negative before the centre.
    pub(super) depth: f64,
    /// `e^|u|` at the two ends of the whole stretch.
    inner: f64,
    pub(super) outer: f64,
    /// The half-width in `u` (for a whole stretch, the most that it may be), and how many of them the middle lies inside the outer end.
    pub(super) half: f64,
    pub(super) offset: f64,
    /// The Bernstein radius to the nearest singularity of `ε ds`, and of any density.
    pub(super) radii: [f64; 2],
    /// Whether it lies between the ends of an arc.
    pub(super) spanned: bool,
}

/// The half ellipse from `s = c − b sinh μ` to `c + b sinh μ`, under the turning point.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) set: usize,
    pub(super) centre: f64,
    pub(super) depth: f64,
    /// `e^μ`.
    pub(super) size: f64,
    /// Its reach over the distance to the nearest other turning point.
    pub(super) closeness: f64,
    pub(super) exponent: f64,
}

#[derive(Default)]
pub(super) struct Layout {
    /// Set by set, in time order.
    pub(super) panels: Vec<Panel>,
    pub(super) arcs: Vec<Arc>,
    /// The `β` from which a pair is left out, and from which the least order is enough.
    thresholds: [f64; 2],
    /// The logarithm of an amplitude that may be left out.
    cutoff: f64,
    least_beta: f64,
    centres: Vec<Centre>,
    sections: Vec<Panel>,
    /// For one block of sections, each singularity's distance in `u` along and across.
    singularities: Vec<[Block; 2]>,
}

/// The `β` at which the term `(K − 2)!/πβ^(K−1)` of a Stokes phase is `target`.
fn threshold(order: usize, target: f64) -> f64 {
    let factorial: f64 = (1..order - 1).map(|k| k as f64).product();
    (factorial / PI / target).powf(1.0 / (order - 1) as f64)
}

/// `a − b`, folded into `[−π, π]` from up to twice as far.
fn separation(a: f64, b: f64) -> f64 {
    let difference = a - b;
    difference
        - if difference.abs() > PI {
            TAU.copysign(difference)
        } else {
            0.0
        }
}

impl Layout {
    pub(super) fn clear(&mut self, tolerance: f64) {
        let target = NEGLIGIBLE * tolerance;
        self.panels.clear();
        self.arcs.clear();
        self.thresholds = [LANES_ORDER, LEAST_ORDER].map(|order| threshold(order, target));
        (self.cutoff, self.least_beta) = (target.ln(), f64::INFINITY);
    }

    /// The order that the sets laid out so far need.
    pub(super) fn order(&self) -> usize {
        match self.least_beta > self.thresholds[1] {
            true => LEAST_ORDER,
            false => LANES_ORDER,
        }
    }

    /// Lays out the sets from `first` on, whose `roots` are in lanes.
    pub(super) fn add(
        &mut self,
        level: Level,
        harmonics: &Harmonics,
        roots: &Roots,
        sets: &mut [Set],
        first: usize,
    ) {
        self.sections.clear();
        for (lane, set) in sets[first..].iter_mut().take(LANES).enumerate() {
            let start = self.arcs.len();
            set.omitted = self.choose_centres(harmonics, roots, lane, set);
            if set.omitted.is_finite() {
                self.cut_sections(
                    first + lane,
                    harmonics.scale(),
                    set.x,
                    set.mirror.map(|mirror| mirror.0),
                );
            }
            set.arcs = start..self.arcs.len();
        }
        for start in (0..self.sections.len()).step_by(LANES) {
            let indices = super::lanes_from(start, self.sections.len());
            let [counts, halves, radii @ ..] = vectorised!(level, simd => self.measure(simd, indices, harmonics.scale(), roots, first));
            for (lane, section) in self.sections[start..].iter().take(LANES).enumerate() {
                let (set, count) = (&mut sets[section.set], counts.0[lane]);
                if set.panels.is_empty() {
                    set.panels.start = self.panels.len();
                }
                if count <= MOST_PANELS {
                    let (half, radii) = (halves.0[lane], [radii[0].0[lane], radii[1].0[lane]]);
                    for part in 0..count as u32 {
                        let offset = match f64::from(2 * part + 1) {
                            offset if section.depth < 0.0 => offset,
                            offset => 2.0 * count - offset,
                        };
                        self.panels.push(Panel {
                            half,
                            offset,
                            radii,
                            ..*section
                        });
                    }
                } else {
                    set.omitted = f64::INFINITY;
                }
                set.panels.end = self.panels.len();
            }
        }
    }

    /// Fills `centres` in time order. Returns the amplitudes of the pairs left out.
    fn choose_centres(
        &mut self,
        harmonics: &Harmonics,
        roots: &Roots,
        lane: usize,
        set: &mut Set,
    ) -> f64 {
        let (scale, mut omitted, mut least_beta) = (harmonics.scale(), 0.0, f64::INFINITY);
        let points = || {
            roots
                .points
                .iter()
                .map(|point| [point.time, point.depth, point.exponent].map(|block| block.0[lane]))
                .enumerate()
        };
        self.centres.clear();
        for (index, [time, depth, exponent]) in points() {
            let (mut nearest, mut is_centre) = (scale * scale, depth < scale);
            for (other, [other_time, other_depth, _]) in points().filter(|other| other.0 != index) {
                let apart = separation(time, other_time);
                nearest = nearest.min(apart * apart + (depth - other_depth).powi(2));
                is_centre &= apart.abs() > depth || (depth, index) < (other_depth, other);
            }
            let beta = exponent * set.x;
            // The geometric order can add as much as the field grows on the way to the turning point.
            let log_amplitude = LOG_PREFACTOR + harmonics.degree as f64 * depth - beta / 2.0;
            let is_negligible = log_amplitude < self.cutoff;
            let has_arc = nearest > (LEAST_ISOLATION * depth).powi(2)
                && !(is_negligible && beta > self.thresholds[0]);
            if !has_arc {
                omitted += match log_amplitude {
                    ..FAINTEST => FAINTEST.exp(),
                    _ if is_negligible => log_amplitude.exp(),
                    _ => f64::INFINITY,
                };
            }
            if is_centre {
                let isolation = has_arc.then(|| nearest.sqrt());
                self.centres.push(Centre {
                    time,
                    depth,
                    isolation,
                    exponent,
                });
            }
            least_beta = least_beta.min(beta);
        }
        if roots.found.0[lane] == 0.0 || omitted == f64::INFINITY {
            return f64::INFINITY;
        }
        set.mirror = set
            .mirror
            .filter(|mirror| harmonics.normal.is_some() && self.keep_half(mirror.0));
        if self.centres.is_empty() {
            let time = set.mirror.map_or(0.0, |mirror| mirror.0);
            self.centres.push(Centre {
                time,
                depth: scale,
                isolation: None,
                exponent: 0.0,
            });
        }
        self.centres
            .sort_unstable_by(|a, b| a.time.total_cmp(&b.time));
        self.least_beta = self.least_beta.min(least_beta);
        // Rounding may have put a root's mirror image on the other side of the cutoff.
        omitted * if set.mirror.is_some() { 2.0 } else { 1.0 }
    }

    /// Keeps the centres in the half period after `mirror`, unless an arc would lie across one of its ends.
    fn keep_half(&mut self, mirror: f64) -> bool {
        let at_end = |centre: &Centre| {
            let after = separation(centre.time, mirror).abs();
            [0.0, PI]
                .into_iter()
                .find(|end| 2.0 * (after - end).abs() <= centre.depth)
        };
        if self
            .centres
            .iter()
            .any(|centre| centre.isolation.is_some() && at_end(centre).is_some())
        {
            return false;
        }
        self.centres.retain_mut(|centre| {
            let after = at_end(centre).unwrap_or(separation(centre.time, mirror));
            centre.time = mirror + after;
            after >= 0.0
        });
        true
    }

    /// Gives each centre the time up to half-way to its neighbours, cut at the ends of its arc, and where
    /// the harmonics take over from the crossing in setting the pace.
    fn cut_sections(&mut self, set: usize, scale: f64, x: f64, mirror: Option<f64>) {
        let last = self.centres.len() - 1;
        let (earliest, latest) = (self.centres[0].time, self.centres[last].time);
        let outermost = match mirror {
            Some(mirror) => [2.0 * (earliest - mirror), 2.0 * ((mirror + PI) - latest)],
            None => [(earliest - latest) + TAU; 2],
        };
        for (
            index,
            &Centre {
                time,
                depth,
                isolation,
                exponent,
            },
        ) in self.centres.iter().enumerate()
        {
            let before = if index == 0 {
                outermost[0]
            } else {
                time - self.centres[index - 1].time
            };
            let after = if index == last {
                outermost[1]
            } else {
                self.centres[index + 1].time - time
            };
            let exponential =
                |distance: f64| distance / depth + ((distance / depth).powi(2) + 1.0).sqrt();
            let ends = [before, after].map(|distance| exponential(distance / 2.0));
            let (mut size, widest) = (1.0, CROSSING_PANELS[usize::from(exponent * x > DIABATIC)]);
            if let Some(isolation) = isolation {
                // Half-way in u between the pair and the next turning point, or wider.
                let limit = 2.0 * isolation / depth;
                size = limit
                    .sqrt()
                    .max(LEAST_REACH * limit)
                    .min(ends[0])
                    .min(ends[1]);
                let closeness = (size + size.recip()) / limit;
                self.arcs.push(Arc {
                    set,
                    centre: time,
                    depth,
                    size,
                    closeness,
                    exponent,
                });
            }
            for (side, distance, end) in [(-1.0, before, ends[0]), (1.0, after, ends[1])] {
                let middle = if distance > 4.0 * scale {
                    exponential(scale).max(size)
                } else {
                    end
                };
                let cuts = [1.0, size, middle, end];
                for step in 0..3 {
                    let part = if side < 0.0 { 2 - step } else { step };
                    let (inner, outer) = (cuts[part], cuts[part + 1]);
                    if inner < outer {
                        self.sections.push(Panel {
                            set,
                            centre: time,
                            depth: side * depth,
                            inner,
                            outer,
                            spanned: part == 0,
                            half: if part == 0 { widest } else { f64::INFINITY },
                            ..Panel::default()
                        });
                    }
                }
            }
        }
    }

    /// For eight sections: the number of panels, their half-width, and their two Bernstein radii.
    #[inline(always)]
    fn measure<S: Simd>(
        &mut self,
        simd: S,
        indices: [usize; LANES],
        scale: f64,
        roots: &Roots,
        first: usize,
    ) -> [Block; 4] {
        let sections = indices.map(|index| &self.sections[index]);
        let [centre, depth, inner, outer] = [
            Block(sections.map(|section| section.centre)).load(simd),
            Block(sections.map(|section| section.depth)).load(simd),
            Block(sections.map(|section| section.inner)).load(simd),
            Block(sections.map(|section| section.outer)).load(simd),
        ];
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let (start, length) = (math::ln(inner), math::ln(outer / inner));
        let reach = (outer - one / outer) * 0.5;
        let middle = (reach + (inner - one / inner) * 0.5) * depth * 0.5;
        self.singularities.clear();
        let across = math::atan2(
            one * (HARMONIC_DEPTH * scale),
            (outer + one / outer) * depth.abs() * 0.5,
        );
        self.singularities.push([Block::ZERO, Block::store(across)]);
        for point in &roots.points {
            let time = Block(sections.map(|section| point.time.0[section.set - first])).load(simd)
                - centre;
            let height = Block(sections.map(|section| point.depth.0[section.set - first]))
                .load(simd)
                / depth.abs();
            // The image nearest to the section; of the centre itself, the next one.
            let nearest = time - ((time - middle) * (1.0 / TAU)).round_ties_even() * TAU;
            let is_own = height.simd_eq(1.0)
                & (time - (time * (1.0 / TAU)).round_ties_even() * TAU)
                    .abs()
                    .simd_lt(TIME_RESOLUTION);
            let along = is_own.select(one * TAU / depth.abs(), nearest / depth);
            // asinh z has cosh Re = (|z + i| + |z − i|)/2, and sin Im = Im z/cosh Re.
            let [far, near] = [height + 1.0, height - 1.0];
            let cosh = ((along.mul_add(along, far * far).sqrt()
                + along.mul_add(along, near * near).sqrt())
                * 0.5)
                .max(1.0);
            let real = math::ln(cosh + (cosh * cosh - 1.0).sqrt()).copysign(along) - start;
            let across = math::atan2(height, (cosh * cosh - height * height).max(0.0).sqrt());
            self.singularities.push([
                Block::store((real - length).max(-real)),
                Block::store(across),
            ]);
        }
        self.singularities
            .push([Block::store(start), Block::splat(FRAC_PI_2)]);

        // The ellipse's points have distances from the panel's ends that add up to its major axis.
        let mut widest = Block(sections.map(|section| section.half))
            .load(simd)
            .min(length);
        for [along, across] in &self.singularities {
            let (along, across) = (along.load(simd), across.load(simd));
            let beyond = along
                .mul_add(along, across * across)
                .sqrt()
                .mul_add(ELLIPSE, along)
                / (ELLIPSE * ELLIPSE - 1.0);
            widest = widest.min(
                along
                    .simd_ge(0.0)
                    .select(beyond, across / (ELLIPSE * ELLIPSE - 1.0).sqrt()),
            );
        }
        let count = -(length / widest * -0.5).floor();
        let (half, mut axes) = (length * 0.5 / count, [zero + f64::INFINITY; 2]);
        for [along, across] in &self.singularities {
            let (along, square) = (along.load(simd), across.load(simd) * across.load(simd));
            let near = along.simd_ge(0.0).select(along, -half);
            let far = near + half + half;
            let axis = (near.mul_add(near, square).sqrt() + far.mul_add(far, square).sqrt()) * 0.5;
            // The last is the centre's own, where ε ds is regular.
            axes = [axes[1], axes[1].min(axis)];
        }
        let [smooth, any] = [axes[0] / half, axes[1] / half];
        [
            Block::store(count),
            Block::store(half),
            Block::store(smooth + (smooth * smooth - 1.0).sqrt()),
            Block::store(any + (any * any - 1.0).sqrt()),
        ]
    }
}
