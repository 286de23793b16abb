//! The trials of `spectrum`, `propagator` and `average`, alone and in company, and of `voros`.

use floquet::Method;
use referee::{Problem, Wide};

use super::company::{FEWEST_ROWS, Rows, SCATTERED};
use super::trial::{Call, NEGLIGIBLE, Trial};

const MOST_ROWS: f64 = 5000.0;
/// A drive that takes the referee so many steps is also solved among up to so many rows.
const SLOW_STEPS: usize = 20;
const SLOW_ROWS: f64 = 24.0;
/// One in so many of the drives that take it fewer steps than this is solved among up to the most rows.
const DENSE_ONE_IN: u32 = 8;
const DENSE_STEPS: usize = 100;

/// The largest distance, or NaN if there is one.
pub fn apart(truth: &[Wide], answer: &[f64]) -> f64 {
    let distances = truth.iter().zip(answer).map(|(a, &b)| a.distance(b));
    distances.max_by(f64::total_cmp).expect("some numbers")
}

impl Trial<'_> {
    pub fn spectra(&mut self) {
        let forced = self
            .random
            .pick(&[Method::Wkb, Method::Direct, Method::Leap]);
        for method in [Method::Auto, forced] {
            self.spectrum_or_propagator(method, &self.alone());
        }
        if self.random.one_in(7) {
            let method = self.any_options().method;
            let rows = self.affordable_company(method, 1.0);
            self.spectrum_or_propagator(method, &rows);
        }
        // Exact WKB in lanes serves slow polynomial drives that come several at a time.
        if self.drive.is_polynomial && self.flow.steps() > SLOW_STEPS {
            let rows = self.company(SLOW_ROWS);
            self.spectrum_or_propagator(Method::Auto, &rows);
        }
        // Direct steps in lanes serve scattered rows of the others, from 128 on.
        if self.drive.is_polynomial && self.flow.steps() <= SLOW_STEPS && self.random.rng.bool() {
            let rows = self.company_of(130.0, SCATTERED);
            let method = self.random.pick(&[Method::Auto, Method::Direct]);
            self.spectrum_or_propagator(method, &rows);
        }
        // Interpolation serves dense maps.
        if self.random.one_in(DENSE_ONE_IN) && self.flow.steps() < DENSE_STEPS {
            let rows = self.company(MOST_ROWS);
            self.spectrum_or_propagator(Method::Auto, &rows);
        }
    }

    /// As many rows as a random budget pays for, if each costs `factor` times a row of `spectrum`.
    /// The costs are rough microseconds, from a profile of the long run.
    fn affordable_company(&mut self, method: Method, factor: f64) -> Rows {
        let preparation = match method {
            _ if !self.drive.is_polynomial => 40.0 * self.flow.steps() as f64,
            Method::Wkb => 2000.0,
            _ => 10.0,
        };
        let steps = self.flow.steps() as f64 * if method == Method::Direct { 4.0 } else { 1.0 };
        let budget = match self.random.rng.u32(..100) {
            0 => 1e6,
            1..12 => 1e5,
            _ => 5e3,
        };
        self.company((budget / (preparation + factor * steps)).clamp(FEWEST_ROWS, MOST_ROWS))
    }

    pub fn spectrum_or_propagator(&mut self, method: Method, rows: &Rows) {
        let (options, whole) = (self.options(method), self.random.rng.bool());
        let command = if whole { "propagator" } else { "spectrum" };
        let line = &|trial: &Trial| format!("{command} {}", trial.arguments(rows));
        let (call, own) = (&Call { options, line }, rows.own);
        let (model, u, theta) = (
            self.hamiltonian.model(),
            self.flow.whole(),
            self.flow.theta(),
        );
        let (trace, rate) = (
            self.flow.trace_phase(),
            Wide::from(options.hbar) / self.drive.period,
        );
        let (error, bound, energy_error, energy_bound, is_interpolated);
        if whole {
            let found = match rows.is_map {
                true => model.propagator(&rows.values, &rows.periods, &options),
                false => (self.solver(options)).and_then(|solver| solver.propagator(&rows.periods)),
            };
            let Some(found) = self.answer(call, found) else {
                return;
            };
            let answer = [&found.u()[own][..], &[found.theta()[own]]].concat();
            error = apart(&[&u.value[..], &[theta]].concat(), &answer);
            energy_error = (trace.value * rate).distance(found.f()[own][0]);
            (bound, energy_bound) = (found.error()[own], found.energy_error()[own]);
            is_interpolated = rows.are_read_off(found.work()) && found.method()[own] != Method::Wkb;
        } else {
            let found = match rows.is_map {
                true => model.spectrum(&rows.values, &rows.periods, &options),
                false => (self.solver(options)).and_then(|solver| solver.spectrum(&rows.periods)),
            };
            let Some(found) = self.answer(call, found) else {
                return;
            };
            error = theta.distance(found.theta()[own]);
            energy_error = self.phase_error([found.e1()[own], found.e2()[own]]) * rate.high;
            (bound, energy_bound) = (found.error()[own], found.energy_error()[own]);
            is_interpolated = rows.are_read_off(found.work()) && found.method()[own] != Method::Wkb;
        }
        let name = match rows.name {
            "alone" => command,
            "sweep" => "θ or U in a sweep",
            _ if is_interpolated => "θ or U, interpolated",
            _ => "θ or U in a map",
        };
        let place = || format!("row {own} ({})", rows.name);
        let detail = || format!("{} has θ = {:?}", place(), theta.high);
        self.judge(call, name, [error, bound, u.uncertainty], detail);
        // A wrong θ makes the energies wrong, and is one fault.
        if error <= bound {
            let uncertainty = (u.uncertainty + trace.uncertainty) * rate.high;
            let detail = || format!("{} has F0 = {:?}", place(), (trace.value * rate).high);
            self.judge(
                call,
                "energies",
                [energy_error, energy_bound, uncertainty],
                detail,
            );
        }
    }

    /// How far `e T/ħ` are from `F0 T/ħ ∓ θ`, in either order and modulo 2π.
    pub fn phase_error(&self, energies: [f64; 2]) -> f64 {
        let (trace, theta) = (self.flow.trace_phase().value, self.flow.theta());
        let miss = |energy: f64, theta: Wide| {
            let phase = Wide::from(energy) * self.drive.period / self.drive.hbar;
            let turns = (phase - trace - theta) / (Wide::PI * 2.0);
            ((turns - (turns + 0.5).floor()) * Wide::PI * 2.0)
                .high
                .abs()
        };
        let worse = |theta: Wide| {
            let misses = [miss(energies[0], theta), miss(energies[1], -theta)];
            misses.into_iter().max_by(f64::total_cmp).expect("two")
        };
        worse(theta).min(worse(-theta))
    }

    /// Only the first coefficient of the whole period's series, `∮|f| d(ωt)`, has a cheap check.
    pub fn voros(&mut self) {
        if self.drive.kind != "hard" {
            return;
        }
        let line = &|trial: &Trial| format!("voros {}", trial.arguments(&trial.alone()));
        let options = self.options(Method::Wkb);
        let call = &Call { options, line };
        let found = self.solver(options).and_then(|solver| solver.voros(None));
        let Some(found) = self.answer(call, found) else {
            return;
        };
        let components = &self.drive.components;
        let present = ["f1", "f2", "f3"]
            .into_iter()
            .filter(|f| components.contains(f));
        let squares: Vec<_> = present.map(|f| format!("{f}^2")).collect();
        let problem = Problem {
            model: &format!("{components}; f0 = sqrt({})", squares.join(" + ")),
            period: Wide::PI * 2.0,
            ..self.problem
        };
        let (action, total) = (problem.flow(NEGLIGIBLE).trace_phase(), found.total());
        let truth = action.value * options.hbar;
        let error = truth.distance(total.coefficients()[0]);
        let sizes = [error, total.errors()[0], action.uncertainty * options.hbar];
        self.judge(call, "voros", sizes, || {
            format!("total has c0 = {:?}", truth.high)
        });
    }

    pub fn average(&mut self) {
        let options = self.any_options();
        let rows = &match self.random.rng.bool() {
            true if options.method != Method::Wkb && self.flow.steps() < DENSE_STEPS => {
                self.company(MOST_ROWS / 4.0)
            }
            true => self.affordable_company(options.method, 3.0),
            false => self.alone(),
        };
        let line = &|trial: &Trial| format!("average {}", trial.arguments(rows));
        let (call, own) = (&Call { options, line }, rows.own);
        let found = match rows.is_map {
            true => (self.hamiltonian.model()).average(&rows.values, &rows.periods, &options),
            false => (self.solver(options)).and_then(|solver| solver.average(&rows.periods)),
        };
        let Some(found) = self.answer(call, found) else {
            return;
        };
        let truth = self.problem.average();
        let error = truth.value.distance(found.probability()[own]);
        let detail = || format!("row {own} ({}) has {:?}", rows.name, truth.value.high);
        self.judge(
            call,
            if rows.are_read_off(found.work()) && options.method != Method::Wkb {
                "average, interpolated"
            } else {
                "average"
            },
            [error, found.error()[own], truth.uncertainty],
            detail,
        );
    }
}
