//! The trial of each command.

use std::f64::consts::TAU;

use floquet::num_complex::Complex64;
use floquet::{Error, GapKind, compile_operator};
use referee::{Estimate, Problem, Wide, dot};

use super::truth::{Matrix, Modes, Motion, REACH, matrix};
use super::{NEGLIGIBLE, Trial};

/// The referee takes some thirty solutions for `gaps`, so it is spared drives that need more steps than this.
/// An edge counts for three.
const MOST_STEPS: usize = 60;
/// The points of its scan, and the depth in `θ` of a dip that must be listed.
const SCAN: (usize, f64) = (12, 1e-7);

fn pauli(axis: usize) -> Matrix {
    matrix(std::array::from_fn(|part| f64::from(part == axis))) * Complex64::I
}

/// An operator as text, and at each share of the period.
struct Operator {
    text: String,
    at: Box<dyn Fn(f64) -> Matrix>,
    jumps: bool,
}

impl Trial {
    /// Lines that fall slowly are asked for less.
    fn tolerance(&mut self, jumps: bool) -> f64 {
        match self.is_polynomial {
            _ if jumps || !self.kicks.is_empty() => self.random.decades(-2.5, -2.0),
            true => self.random.decades(-15.0, -3.0),
            false => self.random.decades(-8.0, -3.0),
        }
    }

    fn operator(&mut self, is_hermitian: bool) -> Operator {
        let [first, second] = [(); 2].map(|()| self.random.rng.usize(1..4));
        let names = ["s0", "sx", "sy", "sz"];
        let (factor, shape): (&str, fn(f64) -> Complex64) =
            match self.random.rng.u32(..if is_hermitian { 5 } else { 6 }) {
                0..2 => ("0.5", |_| 0.5.into()),
                2 => ("cos(2*w*t + 1)", |s| (2.0 * s + 1.0).cos().into()),
                3 => ("exp(sin(w*t))/2", |s| (s.sin().exp() / 2.0).into()),
                4 => ("sign(sin(w*t))/2", |s| (s.sin().signum() / 2.0).into()),
                _ => ("exp(i*w*t)", Complex64::cis),
            };
        let (trace, shift) = if is_hermitian {
            ("", Complex64::ZERO)
        } else {
            (" + i*s0/4", Complex64::I / 4.0)
        };
        Operator {
            text: format!("{} + {factor}*{}{trace}", names[first], names[second]),
            at: Box::new(move |share| {
                pauli(first) + pauli(second) * shape(TAU * share) + Matrix::identity() * shift
            }),
            jumps: factor.starts_with("sign"),
        }
    }

    /// `found` is a listed weight and its bound. One that is not listed must be below the tolerance.
    fn judge_line(
        &mut self,
        command: &'static str,
        found: Option<[f64; 2]>,
        [weight, doubt, tolerance]: [f64; 3],
    ) {
        let uncertainty = doubt * (2.0 * weight.sqrt() + doubt);
        match found {
            Some([found, bound]) => self.judge(
                command,
                [(found - weight).abs(), bound, uncertainty],
                &weight,
            ),
            None if weight > 2.0 * tolerance + uncertainty => {
                self.fault(format!("{command}: no line of weight {weight:e}"))
            }
            None => {}
        }
    }

    pub fn sidebands(&mut self, modes: &Modes) -> Result<(), Error> {
        let tolerance = self.tolerance(false);
        let found = self.solver("", tolerance)?.sidebands(self.period)?;
        for (k, weights) in (-REACH..).zip(modes.lines(|_, modes| modes).0) {
            for mode in 0..2 {
                let line = found
                    .iter()
                    .find(|line| (line.mode, line.k) == (mode + 1, modes.folds[mode] - k));
                let truth = [weights.column(mode).sum(), modes.uncertainty, tolerance];
                self.judge_line(
                    "sidebands",
                    line.map(|line| [line.weight, line.error]),
                    truth,
                );
            }
        }
        Ok(())
    }

    pub fn transitions(&mut self, modes: &Modes) -> Result<(), Error> {
        let Operator { text, at, jumps } = self.operator(false);
        let (tolerance, operator) = (
            self.tolerance(jumps),
            compile_operator(&text).expect("a valid operator"),
        );
        let found = self
            .solver("", tolerance)?
            .transitions(self.period, &operator)?;
        for (k, strengths) in (-REACH..).zip(
            modes
                .lines(|share, modes| modes.adjoint() * at(share) * modes)
                .0,
        ) {
            for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let wanted = (a + 1, b + 1, k + modes.folds[a] - modes.folds[b]);
                let line = found.iter().find(|line| (line.a, line.b, line.k) == wanted);
                let truth = [strengths[(a, b)], 4.0 * modes.uncertainty, tolerance];
                self.judge_line(
                    "transitions",
                    line.map(|line| [line.strength, line.error]),
                    truth,
                );
            }
        }
        Ok(())
    }

    /// The spectrum is white, whose tail Parseval's identity gives, with an ohmic part that ends within `REACH`.
    pub fn rates(&mut self, modes: &Modes) -> Result<(), Error> {
        let Operator { text, at, jumps } = self.operator(true);
        let (white, warmth) = (
            self.random.pick(&[0.0, 0.0, 0.25]),
            self.random.pick(&[0.0, 0.0625, 2.0]),
        );
        let bath = format!("bath({text}, {white}*w + ohmic(1, {warmth}*hbar*w)*exp(-(nu/w/3)^2))");
        let tolerance = self.tolerance(jumps);
        let found = self.solver(&bath, tolerance)?.rates(&[self.period])?;
        let spectrum = |nu: f64| match nu {
            0.0 => warmth,
            _ => nu / -(-nu / warmth).exp_m1() * (-(nu / 3.0).powi(2)).exp(),
        };
        let (lines, squares) = modes.lines(|share, modes| modes.adjoint() * at(share) * modes);
        let doubt = 4.0 * modes.uncertainty;
        // A traceless operator has `X_11 − X_22 = 2 X_11`.
        let [rate12, rate21, dephasing] =
            [((0, 1), 1.0), ((1, 0), 1.0), ((0, 0), 2.0)].map(|((a, b), factor)| {
                let terms = (-REACH..).zip(&lines).map(|(k, line)| {
                    (
                        spectrum(modes.turns[a] - modes.turns[b] + k as f64),
                        line[(a, b)],
                    )
                });
                let terms = terms.chain([(white, squares[(a, b)])]);
                let sum = terms.fold([0.0; 2], |[sum, uncertainty], (spectrum, weight)| {
                    [
                        sum + spectrum * weight,
                        uncertainty + spectrum * doubt * (2.0 * weight.sqrt() + doubt),
                    ]
                });
                sum.map(|part| part * factor * TAU / self.period)
            });
        let (bound, detail) = (found.error()[0], (&bath, &found));
        for (rate, [truth, uncertainty]) in [
            (found.rate12()[0], rate12),
            (found.rate21()[0], rate21),
            (found.tphi()[0].recip(), dephasing),
        ] {
            let unit = if rate == 0.0 {
                found.t2()[0].recip()
            } else {
                truth
            };
            if unit > 0.0 {
                self.judge(
                    "rates",
                    [(rate - truth).abs() / unit, bound, uncertainty / unit],
                    &(truth, detail),
                );
            }
        }
        let relaxation = rate12[0] + rate21[0];
        let mean = modes
            .nodes
            .iter()
            .map(|(_, weight, modes)| weight * (modes.adjoint() * pauli(3) * modes)[(0, 0)].re);
        let z = (rate21[0] - rate12[0]) / relaxation * mean.sum::<f64>();
        if !found.p1()[0].is_nan() {
            let uncertainty = 2.0 * (rate12[1] + rate21[1]) / relaxation + doubt;
            self.judge(
                "rates",
                [(found.bloch()[0][2] - z).abs(), bound, uncertainty],
                &(z, detail),
            );
        }
        Ok(())
    }

    /// `d/T`, in units of the trial's own period, where the parameter `name` or else the period is `place`.
    fn gap(&self, name: Option<&str>, place: Wide, negligible: f64) -> Estimate<Wide> {
        let mut values = self.named();
        values.retain(|given| Some(given.0) != name);
        values.extend([("upper", place.high), ("lower", place.low)]);
        let model = name.map_or(String::new(), |name| format!("{name} = upper + lower; "))
            + &self.components;
        let period = if name.is_some() {
            self.period
        } else {
            place.high
        };
        let problem = Problem {
            model: &model,
            period: period.into(),
            ..self.problem(&values)
        };
        let motion = Motion::new(problem, &self.kicks, negligible);
        let Estimate {
            value: u,
            uncertainty,
        } = motion.whole();
        let square = dot(&u[1..], &u[1..]);
        let root = square.high.sqrt().max(f64::MIN_POSITIVE);
        let sine = (square / root + root) * 0.5;
        // `d` to the precision of an `f64`, and smooth beyond it.
        let angle = sine.high.atan2(u[0].high.abs());
        let (sin, cos) = Wide::from(angle).sin_cos();
        let distance = Wide::from(angle) + sine * cos - u[0] * u[0].high.signum() * sin;
        // The period is taken as an `f64`.
        let rounding = if name.is_some() {
            0.0
        } else {
            2e-16 * motion.flow.phase()
        };
        let value = distance * self.period / period;
        Estimate {
            value,
            uncertainty: uncertainty + rounding,
        }
    }

    /// The least of that near `start`, by parabolas through its square. Over `scale` it changes by about 1.
    fn least(&self, name: Option<&str>, start: f64, scale: f64) -> Estimate<f64> {
        let at = |place: Wide| self.gap(name, place, 1e-28);
        let mut place = Wide::from(start);
        let mut here = at(place);
        for _ in 0..4 {
            let (size, noise) = (here.value.high, here.uncertainty);
            if size <= noise {
                return Estimate {
                    value: size,
                    uncertainty: noise,
                };
            }
            let step = scale * size.max(noise.sqrt()).clamp(1e-13, 1e-6);
            let [before, after] = [-step, step].map(|step| at(place + step).value);
            let [before, middle, after] = [before, here.value, after].map(|value| value * value);
            let (slope, bend) = (
                (after - before).high / 2.0,
                (after + before - middle * 2.0).high,
            );
            let fall = slope * slope / bend / size;
            if bend <= 0.0 || (slope / bend * step).abs() > 1e-3 * scale {
                break;
            } else if fall <= noise + 1e-18 * size {
                return Estimate {
                    value: size,
                    uncertainty: noise + fall + 1e-16 * size,
                };
            }
            place = place - slope / bend * step;
            here = at(place);
        }
        Estimate {
            value: here.value.high,
            uncertainty: f64::INFINITY,
        }
    }

    /// Along one of the parameters, or for half the kicked drives along the period.
    pub fn gaps(&mut self) -> Result<(), Error> {
        let solver = self.solver("", 1e-10)?;
        let names = solver.hamiltonian().model().parameters();
        let along_period = names.is_empty() || (!self.kicks.is_empty() && self.random.one_in(2));
        let name = (!along_period).then(|| self.random.pick(&names));
        let own = self.named().into_iter().find(|given| Some(given.0) == name);
        let middle = own.map_or(self.period, |given| given.1);
        let flow = self.problem(&self.named()).flow(1e-12);
        // Other parameters than amplitudes may have to stay close to their values.
        let is_amplitude = name.is_none_or(|name| self.kind == "hard" || name.starts_with('a'));
        let scale = middle.abs() / flow.phase().max(if is_amplitude { 4.0 } else { 40.0 });
        let (low, high) = (middle - 3.5 * scale, middle + 3.5 * scale);
        if flow.steps() + 3 * flow.edges().len() > MOST_STEPS || scale == 0.0 {
            return Ok(());
        }
        let found = match name {
            Some(name) => solver
                .gaps_along(name, low, high, self.period)
                .map(|rows| Vec::from_iter(rows.iter().map(|row| (row.value, row.resonance)))),
            None => solver
                .gaps(low, high)
                .map(|rows| Vec::from_iter(rows.iter().map(|row| (row.period, *row)))),
        };
        let found = match found {
            // Such a parameter may leave its domain, or be the argument of a fast oscillation.
            Err(Error::InvalidDrive(_) | Error::Limit(_)) if !is_amplitude => return Ok(()),
            other => other?,
        };
        let energy = 2.0 * self.hbar / self.period;
        for (place, row) in found.iter().take(2) {
            let least = self.least(name, *place, scale / found.len() as f64);
            let (error, uncertainty) = ((least.value - row.gap / energy).abs(), least.uncertainty);
            // An unfinished descent shows only that the minimum is no higher.
            let uncertainty = if least.value * energy < row.gap - 2.0 * row.error {
                uncertainty.min(error / 2.0)
            } else {
                uncertainty
            };
            let (command, bound) = match (row.kind, name) {
                (GapKind::Exact, _) => ("gaps along a parameter, exact", uncertainty),
                (_, Some(_)) => ("gaps along a parameter", row.error / energy),
                (_, None) => ("gaps", row.error / energy),
            };
            self.judge(
                command,
                [error, bound, uncertainty],
                &(name, place, row, least),
            );
        }
        let places = (0..SCAN.0).map(|n| low + (high - low) * n as f64 / (SCAN.0 - 1) as f64);
        let scan =
            Vec::from_iter(places.map(|place| (place, self.gap(name, place.into(), NEGLIGIBLE))));
        let clear = SCAN.1 + 1e3 * solver.spectrum(&[self.period])?.error()[0];
        for window in scan.windows(3) {
            let [(before, left), (_, middle), (after, right)] = [window[0], window[1], window[2]];
            let depth = left.value.high.min(right.value.high) - middle.value.high;
            let is_listed = found.iter().any(|row| (before..=after).contains(&row.0));
            if !is_listed
                && depth > clear + left.uncertainty + middle.uncertainty + right.uncertainty
            {
                self.fault(format!(
                    "gaps: no row for the minimum between {name:?} = {before} and {after}"
                ));
            }
        }
        Ok(())
    }
}
