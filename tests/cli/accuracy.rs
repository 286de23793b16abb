//! The columns that bound errors, and the warnings about them and about the model.

use std::f64::consts::{PI, TAU};

use crate::mistakes::warned;
use crate::program::{LINEAR, STATIC, table};

const COMMANDS: [&str; 5] = [
    "spectrum T=5",
    "propagator T=5",
    "average T=5",
    "evolve T=5 t=7",
    "gaps T=17:18",
];

#[test]
fn a_mistake_in_the_model_is_warned_about_by_every_command() {
    let model = "f1 = sin(w*t); f3 = 1 + sin(w*T)";
    for line in COMMANDS
        .into_iter()
        .chain(["voros T=5", "stokes T=5", "explain"])
    {
        warned(model, &format!("{line} --tolerance 1e-6"), &["w*T"]);
    }
}

#[test]
fn every_command_that_has_a_tolerance_says_when_it_is_missed() {
    for line in COMMANDS {
        let line = format!("{line} v=1.8 Delta=1 --tolerance 1e-18");
        warned(
            LINEAR,
            &line,
            &[
                "above the tolerance 1e-18 in 1 of 1 rows",
                "raise the tolerance",
            ],
        );
    }
    let line = "spectrum v=1.8 Delta=1 T=20 --order 2 --resum none";
    warned(LINEAR, line, &["the chosen method"]);
}

#[test]
fn a_missed_tolerance_is_given_the_causes_that_may_apply() {
    for (model, line, cause) in [
        ("f1 = cos(w*t)", "average T=1", "exact crossing"),
        ("f1 = cos(w*t)^16", "evolve T=1 t=0.24", "`p_excited`"),
        ("f1 = sign(sin(w*t)^5); f3 = 1", "spectrum T=1", "odd power"),
    ] {
        warned(model, line, &[cause]);
    }
}

#[test]
fn the_rounding_of_a_large_trace_is_bounded_and_warned_about() {
    let (model, phrases) = ("f0=c; f3=1", ["1 of 2 rows", "large f0", "subtract"]);
    warned(model, "propagator c=1e9,1 T=1000.3", &phrases);
    let found = warned(model, "spectrum c=1e9,1 T=1000.3", &phrases);
    // 1e9 ± 1 modulo 2π/T, with T the float nearest to 1000.3, in 50-digit arithmetic.
    found.assert_near("c", &[1e9, 1.0], 0.0);
    let bound = found.numbers("energy_error")[0];
    for (name, exact) in [
        ("e1", -0.0023855906187994834),
        ("e2", 0.0001607178055646171),
    ] {
        assert!((found.numbers(name)[0] - exact).abs() <= bound && bound < 1e-5);
    }
    // Other units change the size of the energies, and not their accuracy.
    table(model, "spectrum c=1e9 T=1000.3 hbar=1e9,1e12");
    warned(
        model,
        "spectrum c=1 T=1000.3 hbar=1,1e-3 --tolerance 1e-18",
        &["the error is"],
    );
}

#[test]
fn gaps_along_frequencies_have_the_column_w() {
    let found = table(STATIC, "gaps a=1 omega=0.9:2.1");
    assert!(found.header().ends_with(",method,w,relative_error"));
    found.assert_near("w", &[TAU / PI, 1.0], 1e-12);
}

#[test]
fn the_relative_error_of_a_gap_holds_where_the_gap_underflows() {
    let found = table(LINEAR, "gaps v=1.8 Delta=1 T=7500:7510");
    let [gap, error, relative] =
        ["log10_gap", "log10_error", "relative_error"].map(|name| found.numbers(name));
    assert!(found.words("kind").contains(&"avoided"));
    for (row, kind) in found.words("kind").into_iter().enumerate() {
        let expected = if kind == "exact" {
            0.0
        } else {
            10f64.powf(error[row] - gap[row])
        };
        assert!((relative[row] - expected).abs() <= 1e-9 * expected);
    }
}

#[test]
fn a_gap_that_misses_the_relative_tolerance_is_warned_about() {
    let model = "f1=1.8*tanh(2*sin(w*t)); f3=1";
    let found = warned(
        model,
        "gaps T=400:404",
        &["relative error", "harmonics", "shorter periods"],
    );
    assert!(
        found
            .numbers("relative_error")
            .iter()
            .any(|&error| error > 1e-10)
    );
    let found = warned(
        model,
        "gaps T=1500:1504",
        &["unresolved", "rounding", "shorter periods"],
    );
    assert!(found.words("kind").contains(&"unresolved"));
}
