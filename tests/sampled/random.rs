//! Random samples inside random formulas, judged by the referee.

#[path = "exact.rs"]
pub mod exact;

use fastrand::Rng;
use floquet::{Error, Interpolation, Method, Options, Solver, State, Waveform};
use referee::{Estimate, Wide, rotated};

use crate::random::ledger::{Comparison, Ledger};
use exact::Exact;

/// The last statement of each is `f3`, to which the referee adds its bias.
const FORMULAS: [&str; 9] = [
    "f1 = wave(t); f3 = 0.75",
    "f1 = 0.25; f3 = wave(t)",
    "f1 = wave(t)*cos(3*w*t); f2 = wave(t)*sin(3*w*t); f3 = 0.5",
    "f1 = cos(2*wave(t)); f2 = sin(2*wave(t)); f3 = 0.25 + cos(w*t)",
    "f1 = abs(wave(t) - 0.125); f2 = 0.5; f3 = wave(t)^2",
    "f1 = sign(wave(t) - 0.125); f3 = 0.5 + sin(w*t)",
    "f1 = max(wave(t), sin(w*t + 1)); f3 = 0.5",
    "f0 = wave(t); f1 = 1/(1 + wave(t)^2); f3 = tanh(wave(t))",
    "f1 = wave(t)*sign(sin(2*w*t)); f2 = sqrt(1 + wave(t)^2); f3 = 0.25",
];

fn draw(rng: &mut Rng) -> Result<(Exact, Waveform), Error> {
    let (count, is_quantised) = (rng.usize(2..10), rng.u8(..3) == 0);
    let interpolation = [
        Interpolation::Linear,
        Interpolation::Hold,
        Interpolation::Spline,
    ][rng.usize(..3)];
    let mut value = || match 3.0 * rng.f64() - 1.5 {
        value if is_quantised => value.round(),
        value => value,
    };
    let mut values: Vec<f64> = (0..count).map(|_| value()).collect();
    let mut times: Vec<f64> = (0..=count).map(|row| row as f64).collect();
    let waveform = if rng.bool() {
        let even = Waveform::even(&values, interpolation)?;
        values.push(values[0]);
        even
    } else {
        values.push(if rng.bool() { values[0] } else { rng.f64() });
        // A spline through samples that nearly coincide swings far beyond them.
        let close = if interpolation == Interpolation::Spline {
            0.3
        } else {
            1e-9
        };
        let unit = 10f64.powi(rng.i32(-9..4));
        times[0] = unit * (20.0 * rng.f64() - 10.0);
        for row in 1..=count {
            let step = [1.0, 1.0, 1.0, close, f64::from(row == 2)][rng.usize(..5)];
            times[row] = times[row - 1] + unit * step * (0.3 + rng.f64());
        }
        Waveform::timed(&times, &values, interpolation)?
    };
    let exact = Exact {
        model: FORMULAS[rng.usize(..FORMULAS.len())].to_owned(),
        times,
        values,
        interpolation,
    };
    Ok((exact, waveform))
}

fn compare(found: &[f64], truth: &[Wide], bound: f64, uncertainty: f64) -> Comparison {
    let squares = (truth.iter().zip(found)).map(|(truth, &found)| truth.distance(found).powi(2));
    Comparison {
        error: squares.sum::<f64>().sqrt(),
        bound,
        uncertainty,
    }
}

fn judge(seed: u64, ledger: &mut Ledger) -> Result<(), Box<dyn std::error::Error>> {
    let mut rng = Rng::with_seed(seed);
    let (exact, waveform) = draw(&mut rng)?;
    let period = 10f64.powf(3.0 - 5.0 * rng.f64().powi(2));
    let method = [Method::Auto, Method::Direct, Method::Leap][rng.usize(..3)];
    let options = (Options::default().method(method)).tolerance(10f64.powi(-rng.i32(5..16)));
    let model = floquet::compile(&exact.model)?.with_waveform("wave", &waveform)?;
    let solver = Solver::with_options(model.with(&[])?, options)?;
    let mut enter = |command, method, found: Comparison| {
        if !ledger.enter([command, method, "sampled"], found) {
            let fault = format!("seed {seed}: {command} at T = {period}: {found:?} for {exact:?}");
            ledger.faults.push(fault);
        }
    };

    let (found, whole) = (
        solver.propagator(&[period])?,
        exact.propagator(period, period, 0.0),
    );
    let used = if found.method()[0] == Method::Leap {
        "leap"
    } else {
        "direct"
    };
    enter(
        "propagator",
        used,
        compare(
            &found.u()[0],
            &whole.value,
            found.error()[0],
            whole.uncertainty,
        ),
    );
    if rng.bool() {
        let time = period * (1.0 + rng.f64());
        let (found, rest) = (
            solver.evolve(period, State::Up, &[time])?,
            exact.propagator(period, time - period, 0.0),
        );
        let bloch = rotated(
            rest.value,
            rotated(whole.value, [0.0, 0.0, 1.0].map(Wide::from)),
        );
        let uncertainty = 2.0 * (rest.uncertainty + whole.uncertainty);
        for axis in 0..3 {
            let own = &found.bloch()[0][axis..=axis];
            enter(
                "evolve",
                "any",
                compare(own, &bloch[axis..], found.error()[0], uncertainty),
            );
        }
    } else if period < 30.0 {
        let (found, Estimate { value, uncertainty }) =
            (solver.average(&[period])?, exact.average(period));
        enter(
            "average",
            "any",
            compare(
                found.probability(),
                &[value.into()],
                found.error()[0],
                uncertainty,
            ),
        );
    }
    Ok(())
}

pub fn audit(seed: u64) -> Ledger {
    let mut ledger = Ledger::default();
    if let Err(error) = judge(seed, &mut ledger) {
        ledger.faults.push(format!("seed {seed}: {error}"));
    }
    ledger
}
