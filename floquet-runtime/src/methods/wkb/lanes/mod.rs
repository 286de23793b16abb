//! `θ`, and its derivatives, by exact WKB for many parameter sets at once, eight to a vector.
//!
//! It serves the usual slow drive: each turning point is either too remote to matter, or forms with its
//! mirror image a pair that lies well apart from all others. Then no Stokes curve has to be traced.
//!
//! 1. `roots`: the turning points of each set, and a lower bound on the exponent `β` of each.
//! 2. `layout`: Gauss panels along the real axis, and an arc under each pair that matters.
//! 3. `integrals`: the generated densities on the `nodes` of those. Each lane is a panel of any set.
//! 4. `symbols`: the Voros symbols, the sums of their `series` with the Stokes phases taken out, and the monodromy.
//! 5. `slopes`: its derivatives, if any are wanted, from integrals of the `bloch` vector.
//!
//! A set near a wall or a merger of turning points gets an infinite or a large error, and no other
//! set is the worse for it.

mod arc_rule;
mod bloch;
mod harmonics;
mod integrals;
mod layout;
mod nodes;
mod roots;
mod series;
mod slopes;
mod symbols;

use std::cell::LazyCell;
use std::f64::consts::TAU;
use std::ops::Range;

use self::bloch::SLOPE_ORDER;
use self::harmonics::Harmonics;
use self::integrals::Integrals;
use self::layout::Layout;
use self::roots::Roots;
pub(crate) use self::slopes::PointSlope;
use self::slopes::Slopes;
use self::symbols::{Kind, Symbols};
use crate::math::simd::{Block, LANES};
use crate::methods::strip::{self, Point};
use crate::model::drive::variation::Variation;
use crate::model::drive::{Drive, Symmetry};
use crate::model::evaluator::Evaluator;
use crate::model::program::{Ball, Fourier, Program};

/// The order of the series. It meets 1e-10 once each `β` that is not a crossing's own exceeds 90.
pub(crate) const LANES_ORDER: usize = 8;

/// What derivatives are taken in.
#[derive(Clone, Copy)]
pub(crate) enum Variables<'a> {
    Named(&'a [Variation]),
    /// A constant added to `f3`, in the solver's units. The model must have an `f3`.
    Bias,
}

impl Variables<'_> {
    pub(crate) const NONE: Variables<'static> = Variables::Named(&[]);

    pub(crate) fn count(self) -> usize {
        match self {
            Variables::Named(variations) => variations.len(),
            Variables::Bias => 1,
        }
    }
}

/// One parameter set at one period.
#[derive(Clone, Debug)]
struct Set {
    x: f64,
    /// The drive's rounding floor, the error of its field, and the sum of its amplitudes.
    floor: f64,
    field_error: f64,
    swing: f64,
    /// A time about which the field is its own mirror image, and its signs there, if only the half period
    /// from then on is integrated.
    mirror: Option<(f64, [f64; 3])>,
    /// The amplitudes of the pairs left out. Infinite if the set cannot be served.
    omitted: f64,
    /// Its places in [`Layout::panels`] and [`Layout::arcs`].
    panels: Range<usize>,
    arcs: Range<usize>,
}

/// The amplitudes of one field in each set, in the solver's units.
#[derive(Default)]
struct Tables {
    values: Vec<f64>,
    /// A bound on the field in each set.
    peaks: Vec<f64>,
    /// Those of eight sets, lane by lane.
    gathered: Vec<Block>,
}

impl Tables {
    fn clear(&mut self) {
        self.values.clear();
        self.peaks.clear();
    }

    fn push(&mut self, drive: &Drive) {
        let scale = drive.unit.recip();
        self.values
            .extend(drive.constants.iter().map(|ball| ball.mid * scale));
        self.peaks.push(drive.peak);
    }

    fn gather(&mut self, indices: [usize; LANES]) -> &[Block] {
        let width = self.values.len() / self.peaks.len();
        self.gathered.resize(width, Block::ZERO);
        for (lane, index) in indices.into_iter().enumerate() {
            for (block, value) in self.gathered.iter_mut().zip(&self.values[index * width..]) {
                block.0[lane] = *value;
            }
        }
        &self.gathered
    }
}

/// The sets that wait to be solved, with their fields and the derivatives of those.
#[derive(Default)]
struct Sets {
    sets: Vec<Set>,
    field: Tables,
    slopes: Vec<Tables>,
}

impl Sets {
    fn block(&self, indices: [usize; LANES], value: impl Fn(&Set) -> f64) -> Block {
        Block(indices.map(|index| value(&self.sets[index])))
    }
}

/// The indices from `first` on, with the last below `end` repeated to fill the lanes.
fn lanes_from(first: usize, end: usize) -> [usize; LANES] {
    std::array::from_fn(|lane| (first + lane).min(end - 1))
}

/// The method, with its scratch memory.
#[derive(Default)]
pub(crate) struct LaneWkb {
    sets: Sets,
    /// The symmetry of the last drive without variables, and its mirror.
    last: (Symmetry, Option<(f64, [f64; 3])>),
    roots: Roots,
    layout: Layout,
    /// A hundred KiB, which most threads never need.
    integrals: LazyCell<Box<Integrals>>,
    symbols: Symbols,
    slopes: Slopes,
    results: Vec<Point>,
    changes: Vec<PointSlope>,
}

impl LaneWkb {
    /// Forgets the sets added so far.
    pub(crate) fn clear(&mut self) {
        self.sets.sets.clear();
        self.sets.field.clear();
        self.sets.slopes.iter_mut().for_each(Tables::clear);
    }

    /// Adds a trigonometric polynomial at the slowness `x`. All that are added must be of one model, with the same
    /// variables.
    pub(crate) fn push(&mut self, drive: &Drive, variables: Variables<'_>, x: f64) {
        self.sets.field.push(drive);
        self.sets
            .slopes
            .resize_with(variables.count(), Tables::default);
        let fields = || [drive.polynomials()].into_iter();
        let mirror = match variables {
            Variables::Named([]) => {
                if !drive.symmetry.has_terms_of(&self.last.0) {
                    self.last = (drive.symmetry, Symmetry::mirror(fields()));
                }
                self.last.1
            }
            Variables::Named(variations) => {
                let slopes = variations.iter().map(|variation| &variation.drive);
                (self.sets.slopes.iter_mut().zip(slopes.clone()))
                    .for_each(|(tables, slope)| tables.push(slope));
                Symmetry::mirror(fields().chain(slopes.map(Drive::polynomials)))
            }
            Variables::Bias => {
                let (one, tables) = ([Ball::exact(1.0)], &mut self.sets.slopes[0]);
                tables.values.push(1.0);
                tables.peaks.push(1.0);
                let bias = [&[][..], &[], &one].map(|amplitudes| Fourier {
                    harmonics: &[],
                    amplitudes,
                });
                Symmetry::mirror(fields().chain([Some(bias)]))
            }
        };
        self.sets.sets.push(Set {
            x,
            floor: drive.floor(x, TAU),
            field_error: drive.field_error,
            swing: drive.swing,
            mirror,
            omitted: 0.0,
            panels: 0..0,
            arcs: 0..0,
        });
    }

    /// For each eight sets in turn, a matrix similar to `U(T)`, its angle and its error, from the series
    /// to [`LANES_ORDER`], or to a lower one where that is sure to meet `tolerance`. And for each eight
    /// the derivatives of that matrix, as if each variation had its set's slowness and no error.
    pub(crate) fn solve(
        &mut self,
        evaluator: &mut Evaluator,
        (program, variables): (&dyn Program, Variables<'_>),
        tolerance: f64,
    ) -> (&[Point], &[PointSlope]) {
        let (level, count) = (evaluator.real.level, self.sets.sets.len());
        let harmonics = Harmonics::of(program);
        let slopes = match variables {
            Variables::Named(variations) => Vec::from_iter(
                variations
                    .iter()
                    .map(|own| Harmonics::of(&*own.drive.program)),
            ),
            Variables::Bias => vec![Harmonics::bias()],
        };
        self.layout.clear(tolerance);
        for first in (0..count).step_by(LANES) {
            let amplitudes = self.sets.field.gather(lanes_from(first, count));
            let iterations = self.roots.find(level, &harmonics, amplitudes);
            evaluator.work.probes +=
                (iterations * self.roots.points.len() * LANES.min(count - first)) as u64;
            self.layout
                .add(level, &harmonics, &self.roots, &mut self.sets.sets, first);
        }
        let (order, fields) = (self.layout.order(), (&harmonics, &slopes[..]));
        (self.integrals).compute(
            evaluator,
            (program, fields),
            &mut self.sets,
            &self.layout,
            order,
        );
        self.results.clear();
        self.changes.clear();
        for first in (0..count).step_by(LANES) {
            let (indices, sums) = (
                lanes_from(first, count),
                (&self.integrals.value, Kind::Values),
            );
            (self.symbols).collect(&harmonics, &self.sets, indices, &self.layout, sums, order);
            let point = self.symbols.monodromy(level, order);
            if !slopes.is_empty() {
                self.slopes.prepare(level, &self.symbols);
            }
            for (tables, sums) in self.sets.slopes.iter().zip(&self.integrals.slopes) {
                let (sums, peaks) = (
                    (sums, Kind::Slopes),
                    Block(indices.map(|set| tables.peaks[set])),
                );
                (self.slopes.symbols).collect(
                    &harmonics,
                    &self.sets,
                    indices,
                    &self.layout,
                    sums,
                    SLOPE_ORDER,
                );
                self.changes.push(
                    self.slopes
                        .of_monodromy(level, &self.symbols, &point, peaks),
                );
            }
            self.results.push(point);
        }
        strip::find_angles(level, &mut self.results);
        evaluator.work.evaluations += count as u64;
        (&self.results, &self.changes)
    }
}
