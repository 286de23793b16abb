//! Derivatives of random drives against differences of the referee's propagators, for the tests and the long run.

use floquet::{Method, Options};
use referee::{Problem, Wide, dot};

use crate::random::cases::Generator;
use crate::random::drives::Drive;
use crate::random::ledger::{Comparison, Ledger};
use crate::random::trial::{SEEDS_PER_WALL, guarded};

/// The relative step of the differences, and what a step of the referee may then leave out.
const STEP: f64 = 1.0 / (1u64 << 38) as f64;
const NEGLIGIBLE: f64 = 1e-26;
/// The error of the finer difference, over its distance from the coarser. At a tangent zero differences converge only
/// as the root of the step, which makes it `1/(√2 − 1)`.
const EXTRAPOLATION: f64 = 2.5;
/// Enough for lanes to pay, and too few to be interpolated.
const SLOW_ROWS: usize = 15;
/// Differences that move by this share as the step doubles say nothing of their limit.
const UNSETTLED: f64 = 0.01;
const RESULTS: [&str; 9] = ["theta", "u0", "u1", "u2", "u3", "F0", "F1", "F2", "F3"];

/// [`RESULTS`], and the uncertainty of each.
fn results(problem: Problem<'_>) -> ([Wide; 9], [f64; 9]) {
    let flow = problem.flow(NEGLIGIBLE);
    let (whole, theta, trace) = (flow.whole(), flow.theta(), flow.trace_phase());
    let ([w, x, y, z], rate) = (whole.value, Wide::from(problem.hbar) / problem.period);
    let sine = dot(&[x, y, z], &[x, y, z]).sqrt();
    let [a, b, c] = [x, y, z].map(|part| part * theta * rate / sine);
    let mut doubts = [whole.uncertainty; 9];
    doubts[5..].fill(4.0 * rate.high * whole.uncertainty / sine.high);
    doubts[5] = rate.high * trace.uncertainty;
    ([theta, w, x, y, z, trace.value * rate, a, b, c], doubts)
}

/// Of the propagator, on any drive.
pub fn audit(seed: u64) -> Ledger {
    let mut random = Generator::new(seed);
    let drive = if random.one_in(3) {
        random.waveform_drive()
    } else {
        random.drive()
    };
    judge(seed, random, &drive, false)
}

/// Of the spectrum or the average, on a polynomial that is slow enough for exact WKB.
pub fn audit_slow(seed: u64) -> Ledger {
    let mut random = Generator::new(seed);
    random.shared_wall = Some(seed / SEEDS_PER_WALL);
    let mut drive = std::iter::repeat_with(|| random.drive())
        .find(|drive| drive.is_polynomial && (drive.kind == "hard" || seed.is_multiple_of(3)))
        .expect("an endless search");
    let model = floquet::compile(&drive.text).expect("a valid model");
    let problem = Problem {
        model: &drive.components,
        parameters: &drive.values_for(&model),
        hbar: drive.hbar,
        period: drive.period.into(),
    };
    let period = drive.period * random.decades(2.0, 4.0) / problem.flow(1e-6).phase();
    if period.is_normal() && !model.holds_period() {
        drive.period = period;
    }
    match seed % 4 {
        0 => guarded(seed, &drive, || judge_average(random, &drive)),
        _ => judge(seed, random, &drive, true),
    }
}

/// `average` is a derivative too, in a bias.
fn judge_average(mut random: Generator, drive: &Drive) -> Result<Ledger, String> {
    let model = floquet::compile(&drive.text).map_err(|error| error.to_string())?;
    let (parameters, tolerance) = (drive.values_for(&model), random.decades(-11.0, -3.0));
    let given = model.with(&parameters).map_err(|error| error.to_string())?;
    let options = Options::default()
        .hbar(drive.hbar)
        .tolerance(random.pick(&[1e-10, tolerance]));
    let found = model.average(
        &given.values().repeat(SLOW_ROWS),
        &[drive.period; SLOW_ROWS],
        &options,
    );
    let (found, mut ledger) = (
        found.map_err(|error| format!("refused: {error}"))?,
        Ledger::default(),
    );
    if found.work().steps > 0 {
        return Ok(ledger);
    }
    let right = Problem {
        model: &drive.components,
        parameters: &parameters,
        hbar: drive.hbar,
        period: drive.period.into(),
    }
    .average();
    let comparison = Comparison {
        error: right.value.distance(found.probability()[0]),
        bound: found.error()[0],
        uncertainty: right.uncertainty,
    };
    let holds = ledger.enter(["average", "wkb", drive.kind], comparison);
    holds
        .then_some(ledger)
        .ok_or_else(|| format!("average: {comparison:?}, {options:?}"))
}

fn judge(seed: u64, mut random: Generator, drive: &Drive, is_slow: bool) -> Ledger {
    guarded(seed, drive, || {
        let model = floquet::compile(&drive.text).map_err(|error| error.to_string())?;
        let parameters = drive.values_for(&model);
        let mut names: Vec<&str> = parameters
            .iter()
            .filter(|own| own.1 != 0.0)
            .map(|own| own.0)
            .chain(["T"])
            .collect();
        random.rng.shuffle(&mut names);
        names.truncate(3);
        let method = random.pick(&[Method::Auto, Method::Auto, Method::Direct, Method::Leap]);
        let method = if is_slow { Method::Auto } else { method };
        let tolerance = random.decades(-14.0, -3.0);
        let options = Options::default()
            .method(method)
            .hbar(drive.hbar)
            .tolerance(random.pick(&[1e-10, tolerance]));
        // The point stands alone, or among enough others for them to share their work.
        let (count, along) = (
            random.pick(&[1, 1, 1, 300]),
            random.rng.usize(..=parameters.len()),
        );
        let count = if is_slow {
            SLOW_ROWS
        } else if drive.is_polynomial && drive.period * 1e-2 < 1.0 {
            count
        } else {
            1
        };
        let given = model.with(&parameters).map_err(|error| error.to_string())?;
        let moved = |row: usize, column: usize, value: f64| {
            value * (1.0 + f64::from(column == along) * row as f64 * 1e-4)
        };
        let rows = (0..count).flat_map(|row| {
            (0..)
                .zip(given.values())
                .map(move |(column, &value)| moved(row, column, value))
        });
        let periods: Vec<f64> = (0..count)
            .map(|row| moved(row, parameters.len(), drive.period))
            .collect();
        let rows: Vec<f64> = rows.collect();
        let solve = |count: usize| {
            let (rows, periods) = (&rows[..count * given.values().len()], &periods[..count]);
            match is_slow {
                true => (model.spectrum_derivatives(rows, periods, &options, &names))
                    .map(|(own, slopes)| (own.theta()[0], own.error()[0], own.method()[0], slopes)),
                false => (model.propagator_derivatives(rows, periods, &options, &names))
                    .map(|(own, slopes)| (own.theta()[0], own.error()[0], own.method()[0], slopes)),
            }
        };
        let found = solve(count).or_else(|_| solve(1));
        let (theta, error, used, slopes) = found.map_err(|error| format!("refused: {error}"))?;
        if is_slow && used != Method::Wkb {
            return Ok(Ledger::default());
        }

        let name = names[0];
        let value = parameters
            .iter()
            .find(|own| own.0 == name)
            .map_or(drive.period, |own| own.1);
        let step = STEP * value.abs().log2().floor().exp2();
        let difference = |step: f64| {
            let [low, high] = [-step, step].map(|shift| {
                let shifted =
                    |&(own, value): &(_, f64)| (own, value + if own == name { shift } else { 0.0 });
                results(Problem {
                    model: &drive.components,
                    parameters: &parameters.iter().map(shifted).collect::<Vec<_>>(),
                    hbar: drive.hbar,
                    period: Wide::from(drive.period) + if name == "T" { shift } else { 0.0 },
                })
            });
            let each = |n: usize| {
                (
                    (high.0[n] - low.0[n]) / (2.0 * step),
                    (high.1[n] + low.1[n]) / step,
                )
            };
            std::array::from_fn::<_, 9, _>(each)
        };
        let ([mut fine, mut coarse], mut ledger) =
            ([step, 2.0 * step].map(difference), Ledger::default());
        // Edges may be born within a step, which a much shorter one then avoids.
        let is_unsettled = |(a, b): (&(Wide, f64), (Wide, f64))| {
            (a.0 - b.0).high.abs() > UNSETTLED * a.0.high.abs() + a.1 + b.1
        };
        if fine.iter().zip(coarse).any(is_unsettled) {
            [fine, coarse] = [1.0, 2.0].map(|n| difference(n * step * (f64::EPSILON / STEP)));
        }
        for ((result, (right, noise)), (other, _)) in RESULTS.into_iter().zip(fine).zip(coarse) {
            let Some(&[found, ..]) = slopes.column(result, name) else {
                continue;
            };
            let comparison = Comparison {
                error: right.distance(found),
                bound: slopes.error()[0],
                uncertainty: noise + EXTRAPOLATION * (right - other).high.abs(),
            };
            let is_clear =
                drive.kind == "hard" && drive.is_polynomial && theta.sin() > 10.0 * error;
            let holds = match found.is_nan() {
                true => !is_clear,
                false => ledger.enter(
                    [
                        "derivatives",
                        if is_slow { "wkb" } else { method.name() },
                        drive.kind,
                    ],
                    comparison,
                ),
            };
            if !holds {
                return Err(format!(
                    "d{result}/d{name} = {found:e}, not {:e}: {comparison:?}, {options:?}, {count} rows, {names:?}",
                    right.high
                ));
            }
        }
        Ok(ledger)
    })
}
