//! Collocation on one panel, and its error.
//!
//! The error obeys `e' ≤ −γ e + |defect|`, with `γ` the least rate. The defect is sampled on a grid twice as fine as the
//! nodes. Its rounding is taken entry by entry, so a fast mode that has died adds none to a slow one.

use nalgebra::DMatrix;

use super::basis::{BASIS, NODES, POINTS};
use crate::math::ball::ROUNDING;
use crate::methods::damped::affine::{Affine, Augmented, composed, linear, size};
use crate::methods::damped::map::Map;
use crate::methods::damped::term::{Term, least_rate};
use crate::methods::joint::FieldSeries;

/// The rounding of the defect, over the sizes of its terms, with that of their factor. Modelled: the long accuracy
/// run checks it.
const DEFECT_ROUNDING: f64 = 6.0 * ROUNDING;
/// How far the defect may be above its samples, and the least rate below its own. A polynomial of the nodes' degree is
/// within √2 of its samples.
const SAMPLING: f64 = 2.0;
/// A panel that adds this little error stands, even if rounding would allow less.
const NEGLIGIBLE: f64 = 32.0 * ROUNDING;

type Samples = [Augmented; POINTS];

fn combined(weights: &[f64; NODES], changes: &[Augmented; NODES]) -> Augmented {
    weights
        .iter()
        .zip(changes)
        .map(|(weight, change)| change * *weight)
        .sum()
}

/// `[A | b]` or its derivative at the points of a panel, in a variable that runs from −1 to 1.
#[derive(Clone, Copy)]
pub(super) struct Sampled {
    pub(super) values: Samples,
    /// The error of each entry at any of them.
    pub(super) errors: Augmented,
}

impl Sampled {
    pub(super) fn add(&mut self, term: &Term<'_>, series: &FieldSeries, half: f64, error: f64) {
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

/// `map` continued over a panel, and whether the panel is short enough.
pub(super) fn continued(
    map: &Map,
    own: Sampled,
    slope: Option<&Sampled>,
    half: f64,
) -> (Map, bool) {
    let (panel, start, zero) = (Panel::new(own), map.whole(), Augmented::zeros());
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
