//! The trials of `evolve`, `unitary` and `floquet_basis`.

use std::f64::consts::TAU;

use floquet::State;
use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use referee::{Estimate, Problem, Quaternion, Wide, dot, inverse, product, rotated, unit};

use super::spectra::apart;
use super::trial::{Call, NEGLIGIBLE, Trial};

/// How many times of an evolution are judged.
const TIMES: usize = 5;
/// The share of the period within which the solver may take a jump or a zero of the field to be at `t`.
const SAME_TIME: f64 = 1e-14;
/// The share of the period by which the referee looks ahead for the direction of a vanishing field.
const LOOK_AHEAD: f64 = 1e-9;
/// The rounding of a product of matrices that is formed here, in `f64`.
const PRODUCT_ROUNDING: f64 = 4e-16;

/// The largest distance between the entries of `matrix` and of `e^(−i phase) (u0 − i u·σ)`.
fn entries_apart(matrix: Matrix2<Complex64>, [u0, u1, u2, u3]: Quaternion, phase: Wide) -> f64 {
    let ((sin, cos), columns) = (
        phase.sin_cos(),
        [(u0, -u3), (u2, -u1), (-u2, -u1), (u0, u3)],
    );
    let miss = |(entry, (re, im)): (&Complex64, (Wide, Wide))| {
        ((re * cos + im * sin).distance(entry.re)).hypot((im * cos - re * sin).distance(entry.im))
    };
    let misses = matrix.iter().zip(columns).map(miss);
    misses.max_by(f64::total_cmp).expect("four entries")
}

impl Trial<'_> {
    /// Anywhere in the period, or at or near an edge or a simple fraction, where fields vanish.
    fn time_in_period(&mut self) -> f64 {
        let (period, edges, random) = (self.drive.period, self.flow.edges(), &mut self.random);
        let parts = random.pick(&[1, 2, 4, 4, 8, 12]);
        let special = match random.rng.u32(..3) {
            0 => return period * random.rng.f64(),
            1 if !edges.is_empty() => random.pick(&edges),
            _ => period * f64::from(random.rng.u32(..=parts)) / f64::from(parts),
        };
        special + period * random.signed(-16.0, -1.5) * f64::from(random.rng.bool())
    }

    fn time(&mut self) -> f64 {
        let far = self.random.signed(0.0, 7.0).round();
        let turns = self.random.pick(&[0.0, 0.0, 0.0, -1.0, 1.0, far, far]);
        self.time_in_period() + turns * self.drive.period
    }

    pub fn evolve(&mut self) {
        let (options, period) = (self.any_options(), self.drive.period);
        // Many times share their work, so some calls have more than are judged.
        let count = if self.random.one_in(30) {
            self.random.rng.usize(32..200)
        } else {
            TIMES
        };
        let times: Vec<f64> = (0..count).map(|_| self.time()).collect();
        let frequency = self.random.one_in(6).then_some(TAU / period);
        let mut at_frequency = frequency.map(|w| {
            let period = Wide::PI * 2.0 / w;
            Problem {
                period,
                ..self.problem
            }
            .flow(NEGLIGIBLE)
        });
        let flow = at_frequency.as_mut().unwrap_or(&mut self.flow);
        let exact = |vector: [f64; 3]| Estimate {
            value: unit(vector.map(Wide::from)),
            uncertainty: 0.0,
        };
        let vector = [(); 3].map(|()| self.random.between(-2.0, 2.0));
        // The referee looks a little past t = 0, and would take a field that is zero up to an edge for one that is not.
        let is_clear = !flow
            .edges()
            .iter()
            .any(|&edge| 0.0 < edge && edge < LOOK_AHEAD * period);
        let (state, start) = match (
            self.random.rng.u32(..7),
            flow.direction(0.0).filter(|_| is_clear),
        ) {
            (0..2, Some(field)) => {
                let value = field.value.map(|part| -part);
                (State::Ground, Estimate { value, ..field })
            }
            (2, Some(field)) => (State::Excited, field),
            (3, _) => (State::Up, exact([0.0, 0.0, 1.0])),
            (4, _) => (State::Down, exact([0.0, 0.0, -1.0])),
            _ => (State::Bloch(vector), exact(vector)),
        };
        let later = |time: f64| (time + SAME_TIME * period).next_up();
        let truths: Vec<_> = (times[..TIMES].iter())
            .map(|&time| {
                let [at, after, next] =
                    [time, later(time), later(later(time))].map(|time| flow.direction(time));
                // The direction just past a jump is uncertain by what it turns in as long again.
                let after = after.zip(next).map(|(field, next)| Estimate {
                    uncertainty: field.uncertainty
                        + 2.0 * apart(&field.value, &next.value.map(|part| part.high)),
                    ..field
                });
                // The next jump may follow within that time.
                let soon =
                    flow.direction(time.next_up().next_up())
                        .zip(after)
                        .map(|(field, after)| Estimate {
                            uncertainty: after.uncertainty.max(field.uncertainty),
                            ..field
                        });
                (flow.propagator(time), [at, after, soon])
            })
            .collect();
        let line = &|trial: &Trial| {
            let mut arguments = trial.arguments(&trial.alone());
            if let Some(w) = frequency {
                arguments = arguments.replace(&format!(" T={period:?}"), &format!(" w={w:?}"));
            }
            let rest = format!("t={times:?} --state={state:?}")
                .to_lowercase()
                .replace(", ", ",");
            let rest = rest.replace("bloch", "").replace(['(', ')', '[', ']'], "");
            format!("evolve {arguments} {rest}")
        };
        let call = &Call { options, line };
        let found = self.solver(options).and_then(|solver| match frequency {
            Some(w) => solver.evolve_at_frequency(w, state, &times),
            None => solver.evolve(period, state, &times),
        });
        let Some(found) = self.answer(call, found) else {
            return;
        };
        let faults = self.ledger.faults.len();
        for (row, (u, fields)) in truths.into_iter().enumerate() {
            let ([x, y, z], bound) = (rotated(u.value, start.value), found.error()[row]);
            let answer = [&found.bloch()[row][..], &[found.p_up()[row]]].concat();
            let error = apart(&[x, y, z, (z + 1.0) * 0.5], &answer);
            let uncertainty = 2.0 * u.uncertainty + start.uncertainty;
            let detail = || format!("row {row} has {:?}", [x.high, y.high, z.high]);
            self.judge(call, "evolve", [error, bound, uncertainty], detail);
            let [at, after, soon] = fields.map(|field| {
                let (excited, uncertainty) =
                    field.map_or((Wide::from(0.5), f64::INFINITY), |field| {
                        (
                            (dot(&field.value, &[x, y, z]) + 1.0) * 0.5,
                            uncertainty + field.uncertainty,
                        )
                    });
                (
                    excited,
                    excited.distance(found.p_excited()[row]),
                    uncertainty,
                )
            });
            let after = if after.1 > bound && soon.1 <= bound {
                soon
            } else {
                after
            };
            // The manual counts a time within rounding of a jump or a zero as lying on it.
            let (excited, error, uncertainty) = if at.1 > bound && after.1 < at.1 {
                after
            } else {
                at
            };
            let detail = || format!("row {row} has {:?}", excited.high);
            self.judge(call, "p_excited", [error, bound, uncertainty], detail);
        }
        self.ledger.faults.truncate(faults + 1);
    }

    pub fn unitary(&mut self) {
        let (options, t2, t1) = (self.any_options(), self.time(), self.time());
        let line = &|trial: &Trial| {
            format!(
                "(library) unitary {} t2={t2:?} t1={t1:?}",
                trial.arguments(&trial.alone())
            )
        };
        let call = &Call { options, line };
        let found =
            (self.solver(options)).and_then(|solver| solver.unitary(self.drive.period, t2, t1));
        let Some(found) = self.answer(call, found) else {
            return;
        };
        let [to, from] = [t2, t1].map(|time| self.flow.propagator(time));
        let u = product(to.value, inverse(from.value));
        let error = entries_apart(found.matrix(), u, 0.0.into());
        let sizes = [error, found.error(), to.uncertainty + from.uncertainty];
        self.judge(call, "unitary", sizes, || {
            format!("u = {:?}", u.map(|part| part.high))
        });
    }

    pub fn floquet_basis(&mut self) {
        let (options, period) = (self.any_options(), self.drive.period);
        let time = self.time_in_period().clamp(0.0, period.next_down());
        let line = &|trial: &Trial| {
            format!(
                "(library) floquet_basis {} t={time:?}",
                trial.arguments(&trial.alone())
            )
        };
        let call = &Call { options, line };
        let found = self.solver(options).and_then(|solver| {
            let basis = solver.floquet_basis(period)?;
            Ok((basis.modes(0.0)?, basis.states(time)?, basis))
        });
        let Some((modes, states, basis)) = self.answer(call, found) else {
            return;
        };
        let (u, trace) = (
            self.flow.propagator(time),
            self.flow.trace_phase_until(time),
        );
        let (whole, bound) = (self.flow.whole(), basis.error());
        let uncertainty = u.uncertainty + trace.uncertainty + self.flow.trace_phase().uncertainty;
        // The Bloch vector of a mode lies along the axis of U(T), and moves twice as far as the mode.
        let (cross, axis) = (modes[(0, 0)].conj() * modes[(1, 0)], &whole.value[1..]);
        let bloch = [
            2.0 * cross.re,
            2.0 * cross.im,
            modes[(0, 0)].norm_sqr() - modes[(1, 0)].norm_sqr(),
        ];
        let sine =
            dot(axis, &bloch.map(Wide::from)).high.signum() * self.flow.theta().sin_cos().0.high;
        let errors = [
            (
                "the quasi-energies",
                self.phase_error(basis.quasi_energies()),
            ),
            (
                "U(t, 0)",
                entries_apart(states * modes.adjoint(), u.value, trace.value),
            ),
            (
                "the modes",
                apart(axis, &bloch.map(|part| part * sine)) / 4.0,
            ),
        ];
        let (what, error) = errors
            .into_iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .expect("three");
        let sizes = [error - PRODUCT_ROUNDING, bound, uncertainty];
        self.judge(call, "floquet_basis", sizes, || format!("in {what}"));
    }
}
