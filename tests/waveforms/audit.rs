//! Random kicked drives and pulses against the referee, for the tests and for the long run.

use floquet::{Method, Options, Solver};
use referee::{Problem, Quaternion, Wide, dot, inverse, product, rotated, unit};

use crate::random::cases::Generator;
use crate::random::drives::Drive;
use crate::random::ledger::{Comparison, Ledger};
use crate::random::trial::{NEGLIGIBLE, guarded};

fn options(random: &mut Generator, hbar: f64) -> Options {
    let (method, tolerance) = (
        random.pick(&[Method::Auto, Method::Direct, Method::Leap]),
        random.decades(-14.0, -4.0),
    );
    Options::default()
        .method(method)
        .tolerance(tolerance)
        .hbar(hbar)
}

fn judge(
    ledger: &mut Ledger,
    key: [&'static str; 3],
    [error, bound, uncertainty]: [f64; 3],
) -> Result<(), String> {
    let found = Comparison {
        error,
        bound,
        uncertainty,
    };
    match ledger.enter(key, found) {
        true => Ok(()),
        false => Err(format!("{key:?}: {found:?}")),
    }
}

fn distance(found: [f64; 4], right: Quaternion) -> f64 {
    (0..4)
        .map(|part| right[part].distance(found[part]).powi(2))
        .sum::<f64>()
        .sqrt()
}

/// Up to three kicks, laid over any other drive.
pub fn kicks(seed: u64) -> Ledger {
    let mut random = Generator::new(seed);
    let mut drive = if random.rng.bool() {
        random.waveform_drive()
    } else {
        random.drive()
    };
    while drive.text.contains("H =") {
        drive = random.waveform_drive();
    }
    let plain = drive.clone();
    let mut kicks: Vec<(f64, [f64; 3])> = Vec::new();
    let mut terms = [const { String::new() }; 3];
    for (index, share) in [0.0, 0.25, random.between(0.3, 1.0)]
        .into_iter()
        .enumerate()
    {
        if index < 2 && random.rng.bool() {
            continue;
        }
        let (time, mut strength) = (share * drive.period, [0.0; 3]);
        for axis in [random.rng.usize(..3), random.rng.usize(..3)] {
            strength[axis] = drive.hbar * random.signed(-2.0, 1.0);
        }
        for (axis, term) in terms
            .iter_mut()
            .enumerate()
            .filter(|own| strength[own.0] != 0.0)
        {
            *term += &format!("K{index}{axis}*kick({}) + ", ["0", "T/4", "t0"][index]);
            drive
                .values
                .push((format!("K{index}{axis}"), strength[axis]));
        }
        drive
            .values
            .extend((index == 2).then(|| ("t0".to_owned(), time)));
        kicks.push((time, strength));
    }
    for (axis, term) in (1..).zip(terms) {
        let start = format!("f{axis} = ");
        drive.text = match drive.text.contains(&start) {
            true => drive.text.replace(&start, &(start.clone() + &term)),
            false => format!("{}; {start}{term}0", drive.text),
        };
    }
    guarded(seed, &drive, || {
        let model = floquet::compile(&drive.text).map_err(|error| error.to_string())?;
        let (parameters, options) = (drive.values_for(&model), options(&mut random, drive.hbar));
        let problem = Problem {
            model: &plain.components,
            parameters: &parameters,
            hbar: drive.hbar,
            period: drive.period.into(),
        };
        let mut flow = problem.flow(NEGLIGIBLE);
        // Each kick is moved to t = 0, through the propagator without kicks.
        let mut until = |end: f64| {
            let (mut moved, mut uncertainty) =
                ([Wide::ONE, Wide::ZERO, Wide::ZERO, Wide::ZERO], 0.0);
            for &(time, strength) in kicks.iter().filter(|kick| kick.0 < end) {
                let turn = strength.map(|part| Wide::from(part) / drive.hbar);
                let ((sin, cos), [x, y, z]) = (dot(&turn, &unit(turn)).sin_cos(), unit(turn));
                let before = flow.propagator(time);
                let kick = product(
                    inverse(before.value),
                    product([cos, x * sin, y * sin, z * sin], before.value),
                );
                (moved, uncertainty) =
                    (product(kick, moved), uncertainty + 2.0 * before.uncertainty);
            }
            let free = flow.propagator(end);
            (product(free.value, moved), uncertainty + free.uncertainty)
        };
        let mut run = || {
            let solver = Solver::with_options(model.with(&parameters)?, options)?;
            let time = random.between(0.0, drive.period);
            Ok((
                solver.propagator(&[drive.period])?,
                time,
                solver.evolve(drive.period, floquet::State::Up, &[time])?,
            ))
        };
        let (whole, time, motion) =
            run().map_err(|error: floquet::Error| format!("refused: {error}"))?;
        let (mut ledger, key) = (Ledger::default(), |command| {
            [command, options.method.name(), "kicked"]
        });
        let (right, uncertainty) = until(drive.period);
        judge(
            &mut ledger,
            key("propagator"),
            [distance(whole.u()[0], right), whole.error()[0], uncertainty],
        )?;
        let (right, uncertainty) = until(time);
        let bloch = rotated(right, [Wide::ZERO, Wide::ZERO, Wide::ONE]);
        let miss = (0..3).fold(0.0, |most, axis| {
            bloch[axis].distance(motion.bloch()[0][axis]).max(most)
        });
        judge(
            &mut ledger,
            key("evolve"),
            [miss, motion.error()[0], 2.0 * uncertainty],
        )?;
        Ok(ledger)
    })
}

/// Shapes in `@`, the time from the middle of the pulse in widths.
const SHAPES: [&str; 12] = [
    "1",
    "@",
    "@^2/4",
    "tanh(@)",
    "sech(@)",
    "exp(-@^2)",
    "1/(1 + @^2)",
    "abs(@)",
    "sign(@ - 1)",
    "exp(-@^2/9)*cos(7*@ + 1)",
    "sin(@^2/8)",
    "max(1 - @^2, 0)",
];

/// A sum of shapes in each of two or three components, at a few times.
pub fn pulse(seed: u64) -> Ledger {
    let mut random = Generator::new(seed);
    // Sixteenths, so that differences of times are exact.
    let mut times = [(); 3].map(|()| f64::from(random.rng.i32(-200..200)) / 16.0);
    let (start, width) = (
        times[0].min(times[1]).min(times[2]) - 0.5,
        random.pick(&[0.25, 1.0, 1.0, 4.0]),
    );
    let size = random.decades(-1.0, 1.3);
    let (mut values, mut statements) = (
        vec![("c".to_owned(), random.between(-3.0, 3.0))],
        Vec::new(),
    );
    for axis in [1, 3, 2].into_iter().take(random.rng.usize(2..4)) {
        let term = |index| {
            values.push((format!("a{axis}{index}"), size * random.signed(-1.5, 0.0)));
            format!("a{axis}{index}*{}", random.pick(&SHAPES))
        };
        statements.push(format!("f{axis} = {}", [0, 1].map(term).join(" + ")));
    }
    let written = |time: &str| {
        statements
            .join("; ")
            .replace('@', &format!("(({time} - c)/{width})"))
    };
    let drive = Drive {
        kind: "pulse",
        is_polynomial: false,
        text: written("t"),
        components: written(&format!("t + ({start})")),
        values,
        hbar: random.pick(&[1.0, 1.0, 0.6]),
        // The referee's period goes on past the last time, so that it does not wrap round there.
        period: times[0].max(times[1]).max(times[2]) - start + 0.25,
    };
    times.rotate_left(random.rng.usize(..3));
    guarded(seed, &drive, || {
        let model = floquet::compile_pulse(&drive.text).map_err(|error| error.to_string())?;
        let (parameters, options) = (drive.values_for(&model), options(&mut random, drive.hbar));
        let solver = model
            .with(&parameters)
            .and_then(|own| Solver::with_options(own, options));
        let found = solver.and_then(|solver| solver.pulse(start, &times));
        let found = found.map_err(|error| format!("refused from {start} to {times:?}: {error}"))?;
        let problem = Problem {
            model: &drive.components,
            parameters: &parameters,
            hbar: drive.hbar,
            period: drive.period.into(),
        };
        let (mut flow, mut ledger) = (problem.flow(NEGLIGIBLE), Ledger::default());
        for (row, time) in times.into_iter().enumerate() {
            let (u, bound, key) = (
                flow.propagator(time - start),
                found.error()[row],
                ["pulse", options.method.name(), "pulse"],
            );
            let flip =
                (u.value[1] * u.value[1] + u.value[2] * u.value[2]).distance(found.p_flip()[row]);
            judge(
                &mut ledger,
                key,
                [
                    distance(found.u()[row], u.value).max(flip),
                    bound,
                    u.uncertainty,
                ],
            )?;
            if let Some((first, last)) = flow.direction(0.0).zip(flow.direction(time - start)) {
                let jump = (Wide::ONE - dot(&rotated(u.value, first.value), &last.value)) * 0.5;
                let uncertainty = u.uncertainty + first.uncertainty + last.uncertainty;
                judge(
                    &mut ledger,
                    key,
                    [jump.distance(found.p_jump()[row]), bound, uncertainty],
                )?;
            }
        }
        Ok(ledger)
    })
}
