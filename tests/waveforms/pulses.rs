//! Single pulses against their tables and closed forms.

use std::f64::consts::PI;

use floquet::{Method, Pulse, Solver, compile, compile_pulse};

use crate::{common, distance};

fn pulse(text: &str, start: f64, times: &[f64]) -> Pulse {
    let drive = compile_pulse(text).unwrap().with(&[]).unwrap();
    Solver::new(drive).unwrap().pulse(start, times).unwrap()
}

#[test]
fn the_reference_pulses_are_met() {
    for row in common::table("pulses") {
        let solver = Solver::new(row.given_to(&compile_pulse(&row.model).unwrap())).unwrap();
        let found = solver.pulse(row.get("start"), &[row.get("stop")]).unwrap();
        let misses = [
            distance(found.u()[0], row.u()),
            (found.p_flip()[0] - row.get("p_flip")).abs(),
            (found.p_jump()[0] - row.get("p_jump")).abs(),
        ];
        let bound = found.error()[0];
        assert!(
            misses.iter().all(|&miss| miss <= bound) && bound <= 1e-10,
            "{}: {misses:?}, bound {bound:e}",
            row.case
        );
    }
}

#[test]
fn rosen_zener_and_demkov_kunike_match_their_closed_forms() {
    for (rabi, detuning, chirp) in [
        (1.3, 0.4, 0.0),
        (3.0, 0.0, 0.0),
        (1.3, 0.4, 0.7),
        (0.5, 1.0, 2.5),
    ] {
        let text = format!("f1 = {rabi}/2*sech(t); f3 = ({detuning} + {chirp}*tanh(t))/2");
        let found = pulse(&text, -50.0, &[50.0]);
        let square: f64 = rabi * rabi - chirp * chirp;
        let wave = if square > 0.0 {
            (PI * square.sqrt()).cos()
        } else {
            (PI * (-square).sqrt()).cosh()
        };
        let right = ((PI * chirp).cosh() - wave) / ((PI * chirp).cosh() + (PI * detuning).cosh());
        assert!(
            (found.p_flip()[0] - right).abs() <= found.error()[0] && found.error()[0] <= 1e-10,
            "{text}"
        );
    }
}

#[test]
fn a_long_sweep_is_leapt_and_costs_little_more() {
    let [short, long] = [1e3, 1e6].map(|end| pulse("f1 = 0.04; f3 = 0.01*t", -end, &[end]));
    assert_eq!(long.method(), [Method::Leap]);
    assert!((long.p_jump()[0] - (-0.16 * PI).exp()).abs() < 1e-8);
    assert!(
        long.work().total() <= 3 * short.work().total(),
        "{:?}, then {:?}",
        short.work(),
        long.work()
    );
}

#[test]
fn times_may_come_in_any_order_and_before_the_start() {
    let times: Vec<f64> = (0..100)
        .map(|n| f64::from(n * 37 % 100) / 10.0 - 3.0)
        .collect();
    let found = pulse("f2 = 3*t^2 + 0.5*kick(2) + kick(7.5)", 1.0, &times);
    for ((t, u), bound) in times.iter().zip(found.u()).zip(found.error()) {
        let angle = t.powi(3) - 1.0 + if *t > 2.0 { 0.5 } else { 0.0 };
        assert!(
            distance(*u, [angle.cos(), 0.0, angle.sin(), 0.0]) <= *bound && *bound < 1e-10,
            "t = {t}"
        );
    }
    assert_eq!(pulse("f1 = 1", 2.0, &[2.0]).u(), [[1.0, 0.0, 0.0, 0.0]]);
}

#[test]
fn mistakes_are_named() {
    let of = |model: floquet::Model| Solver::new(model.with(&[]).unwrap()).unwrap();
    let sweep = of(compile_pulse("f1 = 1/(t - 3)").unwrap());
    let refusals = [
        (sweep.spectrum(&[1.0]).err(), "only `pulse`"),
        (sweep.pulse(0.0, &[4.0]).err(), "near t = 3.0000e0"),
        (sweep.pulse(0.0, &[f64::NAN]).err(), "finite"),
        (
            of(compile("f1 = 1").unwrap()).pulse(0.0, &[1.0]).err(),
            "compile_pulse",
        ),
    ];
    for (error, words) in refusals {
        assert!(
            error
                .as_ref()
                .is_some_and(|error| error.to_string().contains(words)),
            "{error:?}"
        );
    }
}

#[test]
fn levels_at_the_ends_are_those_within_the_pulse() {
    // A field that keeps its direction makes no jump.
    for gate in [
        "sin(pi*t/10)",
        "t*(10 - t)",
        "if(t < 10, 1, -1)",
        "(t > 0)*(t < 10)",
    ] {
        for (start, stop) in [(0.0, 10.0), (10.0, 0.0)] {
            let found = pulse(&format!("f1 = 0.7*{gate}"), start, &[stop]);
            assert!(
                found.p_jump()[0] < 1e-10 && found.error()[0] < 1e-9,
                "{gate}: {found:?}"
            );
        }
    }
}

#[test]
fn kicks_that_a_long_pulse_would_merge_are_refused() {
    let drive = compile_pulse("f1 = 0.7*kick(1); f3 = 0.4*kick(1.001)").unwrap();
    let solver = Solver::new(drive.with(&[]).unwrap()).unwrap();
    let apart = solver.pulse(-1e9, &[1e9]).unwrap().u()[0][2];
    assert!((apart - 0.7f64.sin() * 0.4f64.sin()).abs() < 1e-14);
    let message = solver.pulse(-1e13, &[1e13]).unwrap_err().to_string();
    assert!(
        message.contains("cannot tell the kick at t = 1.0"),
        "{message}"
    );
}

#[test]
fn a_square_wave_of_no_frequency_is_high() {
    let drive = compile_pulse("f3 = 0.5*square(w*t)")
        .unwrap()
        .with(&[("w", 0.0)])
        .unwrap();
    let found = Solver::new(drive).unwrap().pulse(0.0, &[2.0]).unwrap();
    assert!((found.u()[0][3] - 1f64.sin()).abs() < 1e-14);
}
