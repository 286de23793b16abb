//! Follows the Stokes graph along one parameter, and brackets each change of activity.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Wall;
use crate::{Error, Solver, StokesGraph, TurningPoint};

/// The steps of the scan. Each traces a Stokes graph, and must move a turning point less than their spacing.
const STEPS: u32 = 64;
/// Bisections of one step. With the 6 bits of [`STEPS`] they exhaust the 53 bits of the parameter.
const MAX_BISECTIONS: usize = 48;
/// A bracket ends when its turning points move less than this: `Re ∫ε ds` is then linear across it to
/// 1e-12, and its change still far above rounding.
const BRACKET_MOVEMENT: f64 = 1e-6;

/// `a − b`, with the real part folded into `[−π, π]`.
pub(super) fn separation(a: Complex64, b: Complex64) -> Complex64 {
    a - b - TAU * ((a.re - b.re) / TAU).round()
}

/// A Hamiltonian as a function of one of its parameters.
#[derive(Clone, Debug)]
pub(super) struct Family {
    solver: Solver,
    parameter: usize,
    pub(super) period: Option<f64>,
}

/// The Stokes graph at one value of the parameter.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) value: f64,
    pub(super) graph: StokesGraph,
}

impl Sample {
    /// The turning points off the real axis.
    pub(super) fn points(&self) -> impl Iterator<Item = TurningPoint> {
        let points = self.graph.turning_points().iter().copied();
        points.filter(|point| point.position.im > 0.0)
    }

    pub(super) fn nearest(&self, s: Complex64) -> Option<TurningPoint> {
        let distance = |point: &TurningPoint| separation(point.position, s).norm();
        self.points()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// How far the turning points are from those of `other`.
    fn movement(&self, other: &Sample) -> f64 {
        let distance = |point: TurningPoint| {
            let nearest = other.nearest(point.position);
            nearest.map_or(f64::MAX, |p| separation(p.position, point.position).norm())
        };
        self.points().map(distance).fold(0.0, f64::max)
    }
}

impl Family {
    pub(super) fn new(solver: &Solver, name: &str, period: Option<f64>) -> Result<Family, Error> {
        let names = solver.hamiltonian.model.parameters();
        let parameter = names.iter().position(|known| *known == name);
        let parameter = parameter.ok_or_else(|| {
            Error::Parameters(format!(
                "the model has no parameter `{name}`; choose one of [{}]",
                names.join(", ")
            ))
        })?;
        Ok(Family {
            solver: solver.clone(),
            parameter,
            period,
        })
    }

    pub(super) fn solver(&self, value: f64) -> Result<Solver, Error> {
        let mut hamiltonian = self.solver.hamiltonian.clone();
        hamiltonian.values[self.parameter] = value;
        Solver::with_options(hamiltonian, self.solver.options)
    }

    pub(super) fn sample(&self, value: f64) -> Result<Sample, Error> {
        let graph = self.solver(value)?.stokes_graph(self.period, 0.0)?;
        Ok(Sample { value, graph })
    }

    pub(super) fn scan(&self, low: f64, high: f64) -> Result<Vec<Wall>, Error> {
        let (mut walls, mut before) = (Vec::new(), None::<Sample>);
        for step in 0..=STEPS {
            let after = match self.sample(low + (high - low) * f64::from(step) / f64::from(STEPS)) {
                // A field that vanishes altogether has no graph.
                Err(Error::LevelsTouch { .. }) => continue,
                sample => sample?,
            };
            for before in before.iter() {
                for point in before.points() {
                    let Some((active, inactive, point)) = self.bracket(before, &after, point)?
                    else {
                        continue;
                    };
                    let wall = self.refine(&active, &inactive, point)?;
                    walls.extend(wall.filter(|wall| (low..=high).contains(&wall.value.value)));
                }
            }
            before = Some(after);
        }
        Ok(walls)
    }

    /// Two close samples, with `point` active in the first only, and its position there.
    fn bracket(
        &self,
        before: &Sample,
        after: &Sample,
        mut point: TurningPoint,
    ) -> Result<Option<(Sample, Sample, Complex64)>, Error> {
        let changed = |sample: &Sample, point: TurningPoint| {
            let moved = sample.nearest(point.position);
            moved.filter(|moved| moved.active != point.active)
        };
        if changed(after, point).is_none() {
            return Ok(None);
        }
        let (mut before, mut after) = (before.clone(), after.clone());
        for _ in 0..MAX_BISECTIONS {
            if before.movement(&after) < BRACKET_MOVEMENT {
                break;
            }
            let middle = self.sample(before.value.midpoint(after.value))?;
            match middle.nearest(point.position) {
                Some(moved) if moved.active == point.active => (before, point) = (middle, moved),
                _ => after = middle,
            }
        }
        Ok(changed(&after, point).map(|moved| match point.active {
            true => (before, after, point.position),
            false => (after, before, moved.position),
        }))
    }
}
