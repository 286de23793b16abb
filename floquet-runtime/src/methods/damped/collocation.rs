//! Stiff stretches: the map so far, as a polynomial that satisfies the equation at Chebyshev's points.
//!
//! Fast modes die within a few short panels after an edge. The panels then double until the drives' own detail limits
//! them, whatever the rates. The error obeys `e' ≤ −γ e + |defect|`, with `γ` the least rate. The defect is sampled on
//! a grid twice as fine. Its rounding is taken entry by entry, so a fast mode that has died adds none to a slow one.

use std::f64::consts::PI;
use std::sync::LazyLock;

use nalgebra::DMatrix;

use super::affine::{Affine, Augmented, composed, linear, size};
use super::equation::{Equation, FIELD, LOSS, Term, least_rate};
use super::map::Map;
use crate::Error;
use crate::math::ball::ROUNDING;
use crate::methods::joint::{Bounds, FieldSeries, Steps};
use crate::model::evaluator::Evaluator;

/// The degree. The nodes leave out the panel's start, and hold its end, so that the stiffest modes are damped.
const NODES: usize = 16;
/// The nodes, the start and the points between them.
const POINTS: usize = 2 * NODES + 1;
/// The rounding of the defect, over the sizes of its terms, with that of their factor. Modelled: the long accuracy
/// run checks it.
const DEFECT_ROUNDING: f64 = 6.0 * ROUNDING;
/// How far the defect may be above its samples, and the least rate below its own. A polynomial of the nodes' degree is
/// within √2 of its samples.
const SAMPLING: f64 = 2.0;
/// A panel that adds this little error stands, even if rounding would allow less.
const NEGLIGIBLE: f64 = 32.0 * ROUNDING;
/// On a panel of so many radians or decay times, the nodes leave nothing out.
const RESOLVED: f64 = 2.0;
/// A panel that stands is followed by a longer one, and one that fails by a shorter.
const GROWTH: f64 = 2.0;
const SHRINKAGE: f64 = 3.0;
/// So many failures in a row show an edge, after which the panels start afresh.
const EDGE_FAILURES: usize = 3;

type Samples = [Augmented; POINTS];

/// The polynomials that vanish at the start and at all nodes but one.
struct Basis {
    places: [f64; POINTS],
    values: [[f64; NODES]; POINTS],
    slopes: [[f64; NODES]; POINTS],
    integrals: [f64; NODES],
}

static BASIS: LazyLock<Basis> = LazyLock::new(|| {
    let place = |point: usize| (PI * (point as f64 - NODES as f64) / (2 * NODES) as f64).sin();
    // The product over the other nodes, and its derivative.
    let lagrange = |node: usize, x: f64| {
        let others = (0..=NODES)
            .filter(|&other| other != node + 1)
            .map(|other| place(2 * other));
        others.fold((1.0, 0.0), |(value, slope), other| {
            let apart = place(2 * node + 2) - other;
            (
                value * ((x - other) / apart),
                (slope * (x - other) + value) / apart,
            )
        })
    };
    // The weights of Clenshaw and Curtis.
    let integral = |node: usize| {
        let term = |k: usize| {
            let share = if k % (NODES / 2) == 0 { 1.0 } else { 2.0 };
            let angle = PI * (2 * k * (node + 1) % (2 * NODES)) as f64 / NODES as f64;
            share * angle.cos() / (1.0 - (4 * k * k) as f64)
        };
        (0..=NODES / 2).map(term).sum::<f64>() * if node + 1 == NODES { 1.0 } else { 2.0 }
            / NODES as f64
    };
    Basis {
        places: std::array::from_fn(place),
        values: std::array::from_fn(|point| {
            std::array::from_fn(|node| lagrange(node, place(point)).0)
        }),
        slopes: std::array::from_fn(|point| {
            std::array::from_fn(|node| lagrange(node, place(point)).1)
        }),
        integrals: std::array::from_fn(integral),
    }
});

fn combined(weights: &[f64; NODES], changes: &[Augmented; NODES]) -> Augmented {
    weights
        .iter()
        .zip(changes)
        .map(|(weight, change)| change * *weight)
        .sum()
}

/// `[A | b]` or its derivative at the points of a panel, in a variable that runs from −1 to 1.
#[derive(Clone, Copy)]
struct Sampled {
    values: Samples,
    /// The error of each entry at any of them.
    errors: Augmented,
}

impl Sampled {
    fn add(&mut self, term: &Term<'_>, series: &FieldSeries, half: f64, error: f64) {
        let (series, gain) = (series.terms(), term.gain * half);
        for (value, &x) in self.values.iter_mut().zip(&BASIS.places) {
            let vector = series.map(|terms| {
                gain * terms
                    .iter()
                    .rev()
                    .fold(0.0, |sum, term| sum * x + term.0[0])
            });
            *value += term.role.matrix(vector);
        }
        let errors =
            [0, 1, 2].map(
                |axis| match term.drive.polynomials().map(|field| field[axis]) {
                    Some(constant) if constant.harmonics.is_empty() => {
                        constant.mean().radius / term.drive.unit
                    }
                    _ if series[axis].is_empty() => 0.0,
                    _ => error,
                },
            );
        self.errors += term.role.matrix(errors).abs() * gain;
    }

    /// The error of each entry at a point, with the rounding of a product with it.
    fn doubt(&self, point: usize) -> Augmented {
        self.errors + self.values[point].abs() * DEFECT_ROUNDING
    }
}

/// The solution of `y' = A y + forcing` on a panel.
struct Solution {
    values: Samples,
    integral: Augmented,
    /// What the defect adds to the error, and what its rounding does.
    errors: [f64; 2],
}

/// The equation on one panel.
struct Panel {
    own: Sampled,
    lu: nalgebra::LU<f64, nalgebra::Dyn, nalgebra::Dyn>,
    /// The least rate.
    rate: f64,
}

impl Panel {
    fn new(own: Sampled) -> Panel {
        let matrix = DMatrix::from_fn(3 * NODES, 3 * NODES, |row, column| {
            let (point, node) = (2 * (row / 3) + 2, column / 3);
            let slope = if row % 3 == column % 3 {
                BASIS.slopes[point][node]
            } else {
                0.0
            };
            slope
                - if row / 3 == node {
                    own.values[point][(row % 3, column % 3)]
                } else {
                    0.0
                }
        });
        let rates = own
            .values
            .iter()
            .map(linear)
            .map(|a| least_rate(&(-0.5 * (a + a.transpose()))));
        let rate = rates.fold(f64::INFINITY, f64::min) - size(&own.doubt(NODES));
        Panel {
            own,
            lu: matrix.lu(),
            rate: rate.max(0.0) / SAMPLING,
        }
    }

    /// For how long an error lasts.
    fn memory(&self) -> f64 {
        self.rate.recip().min(2.0)
    }

    /// `forcing` gives its value at a point, and the error of each entry.
    fn solve(&self, start: Augmented, forcing: impl Fn(usize) -> [Augmented; 2]) -> Solution {
        let mut changes = [Augmented::zeros(); NODES];
        let value = |point: usize, changes: &_| start + combined(&BASIS.values[point], changes);
        let defect = |point: usize, changes: &_| {
            linear(&self.own.values[point]) * value(point, changes) + forcing(point)[0]
                - combined(&BASIS.slopes[point], changes)
        };
        // The second pass leaves each entry of the defect at its own rounding.
        for _ in 0..2 {
            let defects: [Augmented; NODES] =
                std::array::from_fn(|node| defect(2 * node + 2, &changes));
            let mut found = DMatrix::from_fn(3 * NODES, 4, |row, column| {
                defects[row / 3][(row % 3, column)]
            });
            self.lu.solve_mut(&mut found);
            for (node, change) in changes.iter_mut().enumerate() {
                *change += found.fixed_view::<3, 4>(3 * node, 0);
            }
        }
        let sizes = changes.map(|change| change.abs());
        let (mut integrals, mut largest) = ([0.0; 2], [0.0f64; 2]);
        for point in 0..POINTS {
            let [values, slopes] = [&BASIS.values, &BASIS.slopes]
                .map(|table| combined(&table[point].map(f64::abs), &sizes));
            let rounding = linear(&self.own.doubt(point)) * (start.abs() + values)
                + forcing(point)[1]
                + slopes * DEFECT_ROUNDING;
            let width =
                (BASIS.places[(point + 1).min(POINTS - 1)] - BASIS.places[point.max(1) - 1]) / 2.0;
            for (kind, part) in [SAMPLING * size(&defect(point, &changes)), size(&rounding)]
                .into_iter()
                .enumerate()
            {
                (integrals[kind], largest[kind]) =
                    (integrals[kind] + width * part, largest[kind].max(part));
            }
        }
        let damped = |kind: usize| largest[kind] * self.memory();
        Solution {
            values: std::array::from_fn(|point| value(point, &changes)),
            integral: start * 2.0 + combined(&BASIS.integrals, &changes),
            // A NaN stays in the integral, and must fail the panel.
            errors: [0, 1].map(|kind| {
                if damped(kind) < integrals[kind] {
                    damped(kind)
                } else {
                    integrals[kind]
                }
            }),
        }
    }

    /// Moves a map and its integral to the panel's end. `more` is an error that arises on the way.
    fn advance(
        &self,
        [map, integral]: [Affine; 2],
        found: &Solution,
        half: f64,
        more: f64,
    ) -> [Affine; 2] {
        let end = found.values[POINTS - 1];
        let added =
            found.errors[0] + found.errors[1] + more + DEFECT_ROUNDING * (map.size() + size(&end));
        let of_integral = half * (self.memory() * map.error + 2.0 * added);
        [
            Affine::new(end, (-2.0 * self.rate).exp() * map.error + added),
            integral + Affine::new(found.integral * half, of_integral),
        ]
    }
}

impl Solution {
    fn stands(&self) -> bool {
        let scale = size(&self.values[POINTS - 1]).max(1.0);
        self.errors[0] <= self.errors[1].max(NEGLIGIBLE * scale)
    }
}

/// What one walk keeps from panel to panel.
#[derive(Default)]
pub(super) struct Collocation {
    series: FieldSeries,
    /// The width to try next.
    width: f64,
    panels: usize,
}

impl Collocation {
    /// Continues `map` over a stretch within one cell of every drive. `turns` is one over the longest half-panel.
    pub(super) fn cross(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        map: &mut Map,
        (first, last): (f64, f64),
        (turns, most): (f64, usize),
    ) -> Result<(), Error> {
        let speeds = equation.speeds(Some(first));
        let (resolved, mut start, mut failures) =
            (RESOLVED / (speeds[FIELD] + speeds[LOSS]), first, 0);
        while start < last {
            self.panels += 1;
            if self.panels > most {
                return Err(equation.too_costly());
            }
            self.width = self.width.max(resolved).min(2.0 / turns);
            let end = (start + self.width).max(start.next_up()).min(last);
            let [own, slope] = self.sample(evaluator, equation, first, (start, end));
            let (found, stands) = continued(
                map,
                &Panel::new(own),
                equation.is_varied.then_some(&slope),
                (end - start) / 2.0,
            );
            if stands || self.width <= resolved {
                self.width = self.width.max(GROWTH * (end - start));
                (*map, start, failures) = (found, end, 0);
            } else {
                failures += 1;
                self.width = if failures < EDGE_FAILURES {
                    (end - start) / SHRINKAGE
                } else {
                    0.0
                };
            }
        }
        Ok(())
    }

    /// The equation and its derivative on a panel of the stretch that starts at `first`.
    fn sample(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        first: f64,
        (start, end): (f64, f64),
    ) -> [Sampled; 2] {
        let (half, zero) = ((end - start) / 2.0, Augmented::zeros());
        let mut sampled = [Sampled {
            values: [zero; POINTS],
            errors: zero,
        }; 2];
        for term in &equation.terms {
            let (bounds, mut steps) = (Bounds::at(term.drive, first), Steps::default());
            let (order, left_out) =
                bounds.truncation(half, ROUNDING * bounds.peak() / NODES as f64);
            steps.push(first, start + half, half, order);
            steps.start(evaluator);
            steps.expand(evaluator, term.drive, &mut self.series);
            let error = bounds.field_error() + (order + 2) as f64 * left_out;
            sampled[usize::from(term.is_slope)].add(term, &self.series, half, error);
        }
        evaluator.work.nodes += POINTS as u64;
        sampled
    }
}

/// `map` continued over a panel, and whether the panel is short enough.
fn continued(map: &Map, panel: &Panel, slope: Option<&Sampled>, half: f64) -> (Map, bool) {
    let (start, zero) = (map.whole(), Augmented::zeros());
    let drift =
        |point| [panel.own.values[point], panel.own.doubt(point)].map(|all| composed(&all, &zero));
    let found = panel.solve(start.matrix, drift);
    let [rest, integral] = panel.advance([start, map.integral], &found, half, 0.0);
    let mut stands = found.stands();
    let slopes = slope.map(|slope| {
        let before = map.slopes.unwrap_or_default();
        let change = panel.solve(before[0].matrix, |point| {
            let value = found.values[point];
            [
                composed(&slope.values[point], &value),
                composed(&slope.doubt(point), &value.abs()),
            ]
        });
        stands &= change.stands();
        let strength = slope.values.iter().map(size).fold(0.0, f64::max);
        panel.advance(
            before,
            &change,
            half,
            strength * panel.memory() * (start.error + rest.error),
        )
    });
    (
        Map {
            turn: None,
            rest,
            integral,
            slopes,
        },
        stands,
    )
}
