//! `steady`, damped `evolve`, and the derivatives of `steady` and `average`, on random models.

#[path = "cases.rs"]
mod cases;
#[path = "lindblad.rs"]
mod lindblad;

use fastrand::Rng;
use floquet::{Derivatives, Method, Options, Solver, State};
use referee::Wide;

use self::cases::{Case, NAMES, PERIOD};
use self::lindblad::{Vector, after, apply, fixed_point};
use crate::random::ledger::{Comparison, Ledger};

/// The referee's error in a period, for each unit of the equation's size.
const UNCERTAINTY: f64 = 1e-30;
/// The relative step of its central differences.
const STEP: f64 = 1e-12;

struct Truth {
    mean: Vector,
    steady: Vector,
    evolved: Vector,
    /// The long-time mean probability, if there are no losses.
    probability: Wide,
    /// One over the relative change of a parameter within which the results may change altogether.
    variation: f64,
    uncertainty: f64,
}

fn truth(case: &Case, values: [Wide; 8], times: [f64; 2], start: [f64; 3]) -> Truth {
    // Both times are at one place in their periods, or the second is not used.
    let [cycles, later] = times.map(|time| Wide::from(time) / values[PERIOD]);
    let (master, s) = (
        case.master(values),
        (cycles - cycles.floor()) * Wide::PI * 2.0,
    );
    let [part, whole] = master.passages(s);
    let (sin, cos) = if case.rotates {
        s.sin_cos()
    } else {
        (Wide::ZERO, Wide::ONE)
    };
    let at_time = |r| {
        let [x, y, z] = apply(&part.map, r);
        [cos * x - sin * y, sin * x + cos * y, z]
    };
    let (fixed, mut condition) = fixed_point(&whole.map);
    let mut mean = apply(&whole.integral, fixed).map(|part| part / (Wide::PI * 2.0));
    if case.rotates {
        mean[..2].fill(Wide::ZERO);
    }
    let (mut evolved, mut power, turns) =
        (start.map(Wide::from), whole.map, later.floor().high as u64);
    for bit in 0..u64::BITS - turns.leading_zeros() {
        evolved = if turns >> bit & 1 == 1 {
            apply(&power, evolved)
        } else {
            evolved
        };
        power = after(&power, &power);
    }
    let axis = [(2, 1), (0, 2), (1, 0)].map(|(i, j)| whole.map[i][j] - whole.map[j][i]);
    let (along, square) = (
        apply(&whole.integral, axis)[2] / (Wide::PI * 2.0),
        referee::dot(&axis, &axis),
    );
    let resonance = 4.0 / square.high.sqrt();
    if case.jumps.is_empty() {
        condition = resonance;
    }
    Truth {
        mean,
        steady: at_time(fixed),
        evolved: at_time(evolved),
        probability: (Wide::ONE - along * along / square) / 2.0,
        variation: (1.0 + condition.min(resonance)) * master.size(),
        uncertainty: UNCERTAINTY * master.size() * (1.0 + condition),
    }
}

fn solver(case: &Case, options: Options) -> Result<Solver, Box<dyn std::error::Error>> {
    let model = floquet::compile(&case.text())?;
    let given = NAMES
        .into_iter()
        .zip(case.values)
        .filter(|pair| model.parameters().contains(&pair.0));
    Ok(Solver::with_options(
        model.with(&Vec::from_iter(given))?,
        options.hbar(case.hbar),
    )?)
}

fn judge(
    case: &Case,
    rng: &mut Rng,
    ledger: &mut Ledger,
) -> Result<(), Box<dyn std::error::Error>> {
    let options = Options::default().tolerance([1e-4, 1e-8, 1e-10, 1e-14][rng.usize(..4)]);
    let (auto, direct) = (
        solver(case, options)?,
        solver(case, options.method(Method::Direct))?,
    );
    let (period, values) = (case.values[PERIOD], case.values.map(Wide::from));
    let time = period * (10f64.powf(11.0 * rng.f64().powi(2)).floor() - 1.0 + rng.f64());
    let start = [0; 3].map(|_| 1.15 * (rng.f64() - 0.5));
    let mut enter =
        |command, method: Method, found: &[f64], truth: &[Wide], bound: f64, uncertainty: f64| {
            let error = truth
                .iter()
                .zip(found)
                .map(|(truth, &found)| truth.distance(found))
                .fold(0.0, f64::max);
            let key = [command, method.name(), case.kind];
            if !ledger.enter(
                key,
                Comparison {
                    error,
                    bound,
                    uncertainty,
                },
            ) || found.iter().any(|found| found.is_nan())
            {
                let text = case.text();
                let values = (case.values, case.hbar, time, options.tolerance);
                ledger.faults.push(format!(
                    "{key:?}: {found:?} is off by {error:e} > {bound:e} in {text} {values:?}"
                ));
            }
        };

    let exact = truth(case, values, [time; 2], start);
    for solver in [&auto, &direct] {
        let (mean, at) = (
            solver.steady(&[period])?,
            solver.steady_at(period, &[time])?,
        );
        enter(
            "steady",
            mean.method()[0],
            &mean.bloch()[0],
            &exact.mean,
            mean.error()[0],
            exact.uncertainty,
        );
        enter(
            "steady at t",
            at.method()[0],
            &at.bloch()[0],
            &exact.steady,
            at.error()[0],
            exact.uncertainty,
        );
    }
    let others = (0..rng.usize(..3).pow(8)).map(|_| period * rng.f64());
    let motion = auto.evolve(
        period,
        State::Bloch(start),
        &Vec::from_iter([time].into_iter().chain(others)),
    )?;
    enter(
        "damped evolve",
        Method::Direct,
        &motion.bloch()[0],
        &exact.evolved,
        motion.error()[0],
        exact.uncertainty,
    );

    // The derivative in one name, of the steady state or else of the mean without losses.
    let closed = rng.usize(..3) == 0;
    let mut case = case.clone();
    case.jumps.retain(|_| !closed);
    let solver = self::solver(&case, options)?;
    let names = [solver.hamiltonian().model().parameters(), vec!["T"]].concat();
    let name = names[rng.usize(..names.len())];
    let (index, time) = (
        NAMES.iter().position(|own| *own == name).unwrap(),
        time % (3.0 * period),
    );
    let step = STEP * case.values[index];
    let [above, below] = [step, -step].map(|step| {
        let mut values = values;
        values[index] = values[index] + step;
        truth(&case, values, [time, 0.0], start)
    });
    let mut compare = |command, found: Derivatives, above_below: [&[Wide]; 2]| {
        let slopes = above_below[0]
            .iter()
            .zip(above_below[1])
            .map(|(&a, &b)| (a - b) / (2.0 * step));
        let slopes = Vec::from_iter(slopes);
        let size = slopes.iter().map(|slope| slope.high.abs()).sum::<f64>();
        let uncertainty =
            above.uncertainty / step + size * (STEP * above.variation).powi(2).min(1.0);
        let columns = found
            .results()
            .iter()
            .map(|result| found.column(result, name).unwrap()[0]);
        enter(
            command,
            Method::Direct,
            &Vec::from_iter(columns),
            &slopes,
            found.error()[0],
            uncertainty,
        );
    };
    if closed {
        let found = solver.average_derivatives(&[period], &[name])?;
        compare(
            "average derivative",
            found,
            [&[above.probability], &[below.probability]],
        );
    } else {
        compare(
            "steady derivative",
            solver.steady_derivatives(period, None, &[name])?,
            [&above.mean, &below.mean],
        );
        let found = solver.steady_derivatives(period, Some(&[time]), &[name])?;
        compare(
            "steady derivative at t",
            found,
            [&above.steady, &below.steady],
        );
    }
    Ok(())
}

/// One random model.
pub fn audit(seed: u64) -> Ledger {
    let (mut rng, mut ledger) = (Rng::with_seed(seed), Ledger::default());
    let case = Case::draw(&mut rng);
    if let Err(error) = judge(&case, &mut rng, &mut ledger) {
        ledger
            .faults
            .push(format!("{error}: {} {:?}", case.text(), case.values));
    }
    (ledger.faults.iter_mut()).for_each(|fault| *fault = format!("losses, seed {seed}: {fault}"));
    ledger
}
