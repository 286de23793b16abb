//! Each command's columns, against the reference tables and closed forms.

use std::f64::consts::{PI, TAU};

use crate::common::{self, Row};
use crate::program::{LINEAR, STATIC, Table, table};

/// Runs `command` on a reference row's model and parameters.
fn run(row: &Row, command: &str, rest: &str) -> Table {
    let values = row.parameters.iter();
    let values: String = values.map(|(name, v)| format!("{name}={v:e} ")).collect();
    let line = format!("{command} {values} hbar={:e} {rest}", row.hbar);
    table(&row.model, &line)
}

#[test]
fn spectrum_folds_and_sorts_the_quasi_energies() {
    let found = table("f0 = 3; f3 = 0.5", "spectrum T=1");
    assert_eq!(found.header(), "T,theta,e1,e2,error,method,energy_error");
    found.assert_near("theta", &[0.5], 1e-10);
    found.assert_near("e1", &[3.5 - TAU], 1e-10);
    found.assert_near("e2", &[2.5], 1e-10);
}

#[test]
fn propagator_gives_u_and_the_effective_hamiltonian() {
    let row = common::case("generic");
    let found = run(&row, "propagator", &format!("T={:e}", row.period));
    assert_eq!(
        found.header(),
        "T,theta,u0,u1,u2,u3,F0,F1,F2,F3,error,method"
    );
    for name in ["theta", "u0", "u1", "u2", "u3"] {
        found.assert_near(name, &[row.get(name)], found.numbers("error")[0]);
    }
    let found = table("f0 = 0.1; f1 = 0.2; f2 = 0.3; f3 = 0.4", "propagator T=2");
    for (name, value) in [("F0", 0.1), ("F1", 0.2), ("F2", 0.3), ("F3", 0.4)] {
        found.assert_near(name, &[value], 1e-10);
    }
}

#[test]
fn options_reach_the_solver() {
    for method in ["wkb", "direct", "leap"] {
        let line = format!("spectrum v=1.8 Delta=1 T=300 --method {method}");
        assert_eq!(table(LINEAR, &line).words("method"), [method]);
    }
    let line = "spectrum v=1.8 Delta=1 T=20 --order 2 --resum none --tolerance 0.1";
    let rough = table(LINEAR, line);
    let error = (rough.numbers("theta")[0] - 0.283_535_960_226_839_6).abs();
    assert!(1e-6 < error && error <= rough.numbers("error")[0]);
}

#[test]
fn voros_names_each_series_and_order() {
    let found = table(LINEAR, "voros v=1.8 Delta=1 --order 2");
    assert_eq!(found.header(), "series,k,coefficient,error");
    let names = ["total", "beta1", "phase1", "beta2", "phase2"];
    assert_eq!(found.words("series"), names.map(|name| [name; 3]).concat());
    assert_eq!(found.words("k"), ["0", "1", "2"].repeat(5));
    // The period's action is 4 E(−v²).
    assert!((found.numbers("coefficient")[0] - 9.900_750_205_494).abs() < 1e-11);
}

#[test]
fn stokes_lists_the_zeros_of_the_splitting() {
    let found = table(LINEAR, "stokes v=1,2 Delta=1");
    assert_eq!(found.header(), "v,re,im,multiplicity,active,crossing");
    let heights = [1.0, 1.0, 0.5, 0.5].map(f64::asinh);
    found.assert_near("im", &heights, 1e-12);
    found.assert_near("re", &[0.0, PI, 0.0, PI], 1e-12);
    found.assert_near("crossing", &[0.0, PI, 0.0, PI], 1e-9);
    assert_eq!(found.words("multiplicity"), ["1"; 4]);
    assert_eq!(found.words("active"), ["true"; 4]);
}

#[test]
fn gaps_lists_avoided_and_exact_crossings() {
    let found = table(LINEAR, "gaps v=1.8 Delta=1 T=402:405");
    assert_eq!(
        found.header(),
        "T,theta,kind,gap,log10_gap,tunnelling_time,error,log10_error,method,relative_error"
    );
    let gap = 2.694_772_087_365e-26;
    found.assert_near("T", &[402.723_638_572_015_4, 404.717_373_857_683_9], 1e-9);
    assert_eq!(found.words("kind"), ["exact", "avoided"]);
    found.assert_near("gap", &[0.0, gap], 1e-10 * gap);
    assert_eq!(found.numbers("log10_gap")[0], f64::NEG_INFINITY);
    assert!((found.numbers("log10_gap")[1] - gap.log10()).abs() < 1e-10);
    assert!((found.numbers("tunnelling_time")[1] * gap / TAU - 1.0).abs() < 1e-10);
}

#[test]
fn gaps_runs_over_a_grid_and_over_frequencies() {
    let found = table(STATIC, "gaps a=1:3:41 T=1:7");
    let crossings = (0..41).flat_map(|i| {
        let a = 1.0 + f64::from(i) / 20.0;
        let periods = (1..).map(move |n| f64::from(n) * PI / a);
        periods.take_while(|&t| t < 7.0).map(move |t| (a, t))
    });
    let (values, periods): (Vec<_>, Vec<_>) = crossings.unzip();
    found.assert_near("a", &values, 1e-15);
    found.assert_near("T", &periods, 1e-12);
    table(STATIC, "gaps a=1 w=0.9:2.1").assert_near("T", &[PI, TAU], 1e-12);
}

#[test]
fn a_range_without_a_resonance_is_an_empty_table() {
    let line = "gaps a=1 T=1:2";
    assert_eq!(table(STATIC, line).0.lines().count(), 1);
    assert_eq!(table(STATIC, &format!("{line} --format json")).0, "[\n]\n");
}

#[test]
fn evolve_matches_the_reference() {
    for row in common::table("evolution") {
        let rest = format!("T={:e} t={:e} --tolerance 1e-8", row.period, row.get("t"));
        let found = run(&row, "evolve", &rest);
        assert_eq!(found.header(), "t,x,y,z,p_up,p_excited,error");
        for name in ["x", "y", "z"] {
            found.assert_near(name, &[row.get(name)], 1e-8);
        }
    }
}

#[test]
fn evolve_takes_a_frequency_for_its_exact_value() {
    let found = table("f1=cos(w*t); f3=a", "evolve a=1 w=1e6 t=1000");
    found.assert_near("p_excited", &[0.8832509310443], 1e-11);
}

#[test]
fn evolve_starts_from_each_state() {
    for (state, z) in [("up", 1), ("down", -1), ("ground", -1), ("excited", 1)] {
        let found = table(STATIC, &format!("evolve a=1 T=1 t=5 --state {state}"));
        found.assert_near("z", &[z.into()], 1e-10);
        found.assert_near("p_excited", &[f64::from(1 + z) / 2.0], 1e-10);
    }
    let found = table(STATIC, "evolve t=1,2 a=0.5,1 T=3 --state -sqrt(2),0,0");
    found.assert_near("y", &[1.0, 2.0, 2.0, 4.0].map(|a: f64| -a.sin()), 1e-10);
}

#[test]
fn average_matches_the_reference() {
    for row in common::table("averages") {
        let rest = format!("T={:e} --tolerance 1e-8", row.period);
        let found = run(&row, "average", &rest);
        assert_eq!(found.header(), "T,probability,error");
        found.assert_near("probability", &[row.get("probability")], 1e-8);
    }
}

#[test]
fn explain_writes_text_latex_or_rust() {
    for (format, expected) in [
        ("text", "Q1 = i*v*w*cos(w*t)"),
        ("latex", r"\begin{align*}"),
        ("rust", "pub struct System"),
    ] {
        let found = table(LINEAR, &format!("explain --order 2 --format {format}"));
        assert!(found.0.contains(expected), "{}", found.0);
    }
}
