//! `U` on a panel, as a Chebyshev series in `t = (place − centre)/half` with its derivatives.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::Method;
use crate::dispatch::row::Row;
use crate::math::ball::ROUNDING;
use crate::math::chebyshev::{Nodes, lebesgue};
use crate::math::quaternion::{Quaternion, length};

/// The nodes of a panel. More would cost more in each evaluation than they save in solutions.
pub(super) const NODES: usize = 64;
/// How far `∫|f| dt/ħ` may grow over a panel. `U` is entire in `T`, of half this exponential type in
/// `t`, which puts the truncation error below 1e-17.
pub(super) const PHASE: f64 = 52.0;
/// The least half-width of a panel, relative to its [`Panel::magnitude`]. Its nodes are then only just distinct numbers.
const LEAST_WIDTH: f64 = 1e-13;
/// How many of the last coefficients show the truncation error. Symmetry can make every other one zero.
const TAIL: usize = 6;
/// Coefficients of an entire `U` that have sunk to the noise fall at least as `2^−k`, and so sum to twice the first.
const TAIL_SUM: f64 = 2.0;
/// Nodes are at most 1.3 radians of phase apart, where an arc is within a tenth of its chord.
const ARC_PER_CHORD: f64 = 1.1;
/// The roundings in a node's place `t` and in its distance from the panel's start.
const NODE_ROUNDINGS: f64 = 4.0;
/// The rounding of a sum of `NODES` terms, in units of their total size: twice `√NODES`.
const SUM_ROUNDINGS: f64 = 16.0;

static CHEBYSHEV: LazyLock<Nodes> = LazyLock::new(|| Nodes::new(NODES));

type Series = [Quaternion; NODES];

/// A stretch of the axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub(super) start: f64,
    pub(super) end: f64,
    /// The period, unless the panel runs along it.
    pub(super) fixed_period: Option<f64>,
    /// Places nearer to zero than this are resolved no more finely than it is.
    pub(super) least_magnitude: f64,
}

impl Panel {
    pub(super) fn between(self, start: f64, end: f64) -> Panel {
        Panel { start, end, ..self }
    }

    pub(super) fn half(self) -> f64 {
        (self.end - self.start) / 2.0
    }

    pub(super) fn place(self, t: f64) -> f64 {
        self.half().mul_add(t + 1.0, self.start)
    }

    /// The size of its places, which sets their rounding.
    fn magnitude(self) -> f64 {
        self.end.max(-self.start)
    }

    /// `T` and `dT/dt` in a common unit. They are all that the shape of the gap `d/T` depends on, besides `U`.
    pub(super) fn relative_period(self, t: f64) -> [f64; 2] {
        match self.fixed_period {
            Some(_) => [1.0, 0.0],
            None => [self.place(t) / self.end, self.half() / self.end],
        }
    }

    pub(super) fn is_narrowest(self) -> bool {
        self.half() < LEAST_WIDTH * self.magnitude().max(self.least_magnitude)
    }

    pub(super) fn halves(self) -> [Panel; 2] {
        let middle = self.place(0.0);
        [
            self.between(self.start, middle),
            self.between(middle, self.end),
        ]
    }

    pub(super) fn nodes(self) -> impl Iterator<Item = f64> {
        CHEBYSHEV.iter().map(move |t| self.place(t))
    }
}

pub(super) struct Fit {
    pub(super) panel: Panel,
    /// For each `k`, the coefficients of `U` and of `dU/dt`.
    series: [[f64; 8]; NODES],
    /// Bounds on the second and the third derivative of the vector part `u`.
    pub(super) vector_derivatives: [f64; 2],
    /// The same for `u0`.
    pub(super) scalar_derivatives: [f64; 2],
    /// A bound on the distance from the true `U`.
    pub(super) error: f64,
    /// Whether the last coefficients are no more than noise.
    pub(super) converged: bool,
    methods: [Method; NODES],
}

fn derivative(series: &Series) -> Series {
    let mut slope = [Quaternion::default(); NODES];
    for k in (1..NODES).rev() {
        let above = slope.get(k + 1).copied().unwrap_or_default();
        slope[k - 1] = above + series[k].scaled(2.0 * k as f64);
    }
    slope[0] = slope[0].scaled(0.5);
    slope
}

impl Fit {
    /// From the rows at the panel's nodes. `U` is entire unless the drive changes along the panel.
    pub(super) fn new(panel: Panel, rows: &[Row], is_entire: bool) -> Fit {
        let series = CHEBYSHEV.fit(rows.iter().map(|row| row.u.0));
        let series: Series = std::array::from_fn(|k| Quaternion(series[k]));
        let first = derivative(&series);
        let second = derivative(&first);
        let third = derivative(&second);
        let vector_bound = |series: &Series| series.iter().map(|c| length(c.vector())).sum();
        let scalar_bound = |series: &Series| series.iter().map(|c| c.0[0].abs()).sum();

        // A node's place is rounded, and U moves with it.
        let steps = CHEBYSHEV.iter().zip(CHEBYSHEV.iter().skip(1));
        let chords = (rows.windows(2).zip(steps))
            .map(|(rows, (from, to))| rows[0].u.distance(rows[1].u) / (to - from));
        let speed = ARC_PER_CHORD * chords.fold(0.0, f64::max);
        let noise = rows.iter().map(|row| row.error).fold(0.0, f64::max)
            + ROUNDING
                * (speed * (panel.magnitude() / panel.half() + NODE_ROUNDINGS) + SUM_ROUNDINGS);
        let sizes = series.map(|c| c.norm_squared().sqrt());
        let tail = sizes[NODES - TAIL..].iter().copied().fold(0.0, f64::max);
        let converged = tail <= noise;
        // Next to a kink or a branch point the coefficients fall only as a power, even below the noise.
        let truncation = tail
            * if converged && is_entire {
                TAIL_SUM
            } else {
                NODES as f64
            };
        let rounding = SUM_ROUNDINGS * ROUNDING * sizes.iter().sum::<f64>();
        Fit {
            panel,
            series: std::array::from_fn(|k| {
                std::array::from_fn(|part| [series[k], first[k]][part / 4].0[part % 4])
            }),
            vector_derivatives: [vector_bound(&second), vector_bound(&third)],
            scalar_derivatives: [scalar_bound(&second), scalar_bound(&third)],
            error: lebesgue(NODES) * noise + truncation + rounding,
            converged,
            methods: std::array::from_fn(|node| rows[node].method),
        }
    }

    /// Checks the fit against the rows at the panel's ends, as a kink may lie past the outermost node.
    pub(super) fn check_ends(&mut self, ends: &[Row]) {
        for (t, row) in [-1.0, 1.0].into_iter().zip(ends) {
            let miss = self.at(t)[0].distance(row.u);
            if miss > self.error + row.error {
                (self.error, self.converged) = (miss + row.error, false);
            }
        }
    }

    /// `U` and `dU/dt`, by Clenshaw's recurrence.
    pub(super) fn at(&self, t: f64) -> [Quaternion; 2] {
        let (mut near, mut far) = ([0.0; 8], [0.0; 8]);
        for coefficient in self.series.iter().rev() {
            let next = std::array::from_fn(|i| 2.0 * t * near[i] + (coefficient[i] - far[i]));
            (near, far) = (next, near);
        }
        [0, 4].map(|first| {
            Quaternion(std::array::from_fn(|i| {
                near[first + i] - t * far[first + i]
            }))
        })
    }

    /// A bound on the error of `dU/dt`, by the inequalities of Bernstein and Markov.
    pub(super) fn slope_error(&self, t: f64) -> f64 {
        let n = NODES as f64;
        self.error * n / (1.0 - t * t).max(1.0 / (n * n)).sqrt()
    }

    /// The method of the nearest node.
    pub(super) fn method(&self, t: f64) -> Method {
        let node = (-t).clamp(-1.0, 1.0).acos() / PI * NODES as f64;
        self.methods[(node as usize).min(NODES - 1)]
    }
}
