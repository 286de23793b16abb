//! The referee itself, against the reference tables and closed forms.

use std::f64::consts::{PI, TAU};

use referee::{Problem, Wide, dot, rotated};

use crate::common::{Row, table};

fn with_problem<R>(row: &Row, work: impl FnOnce(Problem) -> R) -> R {
    let parameters: Vec<_> = row
        .parameters
        .iter()
        .map(|(name, x)| (name.as_str(), *x))
        .chain(referee::rounded_numerals(&row.model))
        .collect();
    work(Problem {
        model: &row.model,
        parameters: &parameters,
        hbar: row.hbar,
        period: row.period.into(),
    })
}

fn problem(model: &str, period: f64) -> Problem<'_> {
    Problem {
        model,
        parameters: &[],
        hbar: 1.0,
        period: period.into(),
    }
}

#[test]
fn the_referee_has_the_tables_of_evolutions_and_averages() {
    for row in table("evolution") {
        let u = with_problem(&row, |problem| problem.flow(1e-23).propagator(row.get("t")));
        let bloch = rotated(u.value, [0.0, 0.0, 1.0].map(Wide::from));
        for (found, column) in bloch.into_iter().zip(["x", "y", "z"]) {
            assert!(found.distance(row.get(column)) < 2e-16, "{row}: {found:?}");
        }
    }
    for row in table("averages") {
        let found = with_problem(&row, |problem| problem.average());
        let error = found.value.distance(row.get("probability"));
        assert!(
            error < 1e-16 && found.uncertainty < 1e-13,
            "{row}: {found:?}"
        );
    }
}

#[test]
fn the_referee_has_the_table_of_gaps() {
    for row in table("gaps") {
        let found = with_problem(&row, |problem| {
            problem.least_gap(row.period * (1.0 + 1e-7), 1.0)
        });
        let allowed = 1e-11 * row.get("gap") + found.gap.uncertainty;
        assert!(
            found.converged && found.gap.value.distance(row.get("gap")) <= allowed,
            "{row}: {found:?}"
        );
        assert!(
            found.gap.uncertainty < 1e-18 * row.get("gap") + 1e-25,
            "{row}: {found:?}"
        );
    }
}

/// Along one axis `θ = ∫f dt`, which tests each function, and edges of every kind.
#[test]
fn the_referee_has_the_means_of_closed_forms() {
    let near_tangent = 1.0 + (2.0 * (1.5e-11_f64).sqrt().asin()) * 2.0 / PI;
    let means = [
        ("abs(cos(w*t) + 0.3*cos(3*w*t))", 1.8 / PI),
        ("2 + sign(cos(w*t) - (1 - 3e-11))", near_tangent),
        ("2 + sign(cos(w*t) - 1)", 1.0),
        ("sign(sin(w*t))*sign(sin(w*t + 1e-9))", 1.0 - 2e-9 / PI),
        ("sign(max(sin(64*w*t), 0))", 0.5),
        ("abs(sin(w*t)^3)", 4.0 / (3.0 * PI)),
        (
            "max(max(sin(w*t), 0), max(cos(w*t), 0))",
            (2.0 + 2f64.sqrt()) / TAU,
        ),
        ("1 + min(sin(w*t), cos(w*t))", 1.0 - 2f64.sqrt() / PI),
        ("sqrt(max(sin(w*t), 0))*abs(cos(w*t))", 2.0 / (3.0 * PI)),
        ("abs(sin(w*t))^0.0625*abs(cos(w*t))", 32.0 / (17.0 * PI)),
        ("sqrt(1 + cos(w*t))", 8f64.sqrt() / PI),
        ("1/(3 + sign(sin(w*t)))", 0.375),
        ("1/(2 + sign(cos(w*t) + 0.3333333*cos(3*w*t)))", 2.0 / 3.0),
        ("1/(1.25 + cos(w*t))", 4.0 / 3.0),
        ("log2(5 + 4*cos(w*t))", 2.0),
        ("sech(800*cos(w*t))*abs(sin(w*t))", 1.0 / 800.0),
        (
            "tanh(900*abs(cos(w*t)))*abs(sin(w*t))",
            (2.0 - 2f64.ln() / 450.0) / PI,
        ),
        ("2^cos(w*t)*abs(sin(w*t))", 1.5 / (PI * 2f64.ln())),
        ("sec(cos(w*t))^2*abs(sin(w*t))", 2.0 * 1f64.tan() / PI),
        (
            "cosh(1) - sinh(1) + coth(2)*csch(3)",
            (-1f64).exp() + 1.0 / (2f64.tanh() * 3f64.sinh()),
        ),
        (
            "tan(1)*cot(0.5)*csc(2)/log10(1000)",
            1f64.tan() / (0.5f64.tan() * 2f64.sin() * 3.0),
        ),
        (
            "asin(0.5) + acos(-0.5) - atan(1) + atan2(-1, -1)/3",
            PI / 3.0,
        ),
        ("asinh(0.75) + acosh(1.25) + atanh(0.6)", 8f64.ln()),
        ("hypot(3, 4) + cbrt(-27) + 1e15*(0.1 + 0.2 - 0.3)", 2.0),
    ];
    for (f, mean) in means {
        let flow = problem(&format!("f0 = {f}; f2 = {f}"), 1.0).flow(1e-21);
        let (trace, uncertainty) = (flow.trace_phase().value, flow.whole().uncertainty);
        let error = flow.theta().distance(mean).max(trace.distance(mean));
        assert!(
            error < 1e-15 && uncertainty < 1e-15,
            "{f}: {error:e} ± {uncertainty:e}"
        );
    }
}

/// The values are from arbitrary precision.
#[test]
fn the_referee_finds_every_edge() {
    let thetas = [
        ("sign(cos(w*t) + 0.3*cos(3*w*t))", 1.0500638418967),
        ("sign(0.15*sin(w*t) - sin(9*w*t))", 3.10640193254),
        ("sqrt(max(sin(w*t), 0))", 1.1031911647738),
        ("max(max(sin(w*t), 0), max(cos(w*t), 0))", 0.5751320568988),
        ("tanh(sign(sin(w*t)))", 0.002813495806024),
    ];
    for (f, theta) in thetas {
        let found = referee::solve(&format!("f1 = {f}; f3 = 1"), &[], 1.0, 10.0).theta;
        assert!((found - theta).abs() < 1e-11, "{f}: {found}");
    }
}

#[test]
fn the_referee_takes_the_field_just_after_a_zero_or_an_edge() {
    let directions = [
        ("f1 = cos(w*t)^16", 0.25, [1.0, 0.0, 0.0]),
        ("f1 = 1e-9; f3 = sin(w*t)", 1e6, [1.0, 0.0, 0.0]),
        ("f1 = 3*sin(w*t); f3 = 2*sin(2*w*t)", -0.5, [-0.6, 0.0, 0.8]),
        (
            "f1 = 1; f3 = min(0.2, abs(cos(w*t) + 0.3333333*cos(3*w*t)))",
            0.75,
            [1.0, 0.0, 0.0],
        ),
        ("f2 = sign(sin(w*t))", 0.5, [0.0, -1.0, 0.0]),
        ("f2 = sign(sin(w*t))", 0.5_f64.next_down(), [0.0, 1.0, 0.0]),
    ];
    for (model, time, direction) in directions {
        let found = problem(model, 1.0)
            .flow(1e-21)
            .direction(time)
            .expect(model);
        let along = dot(&found.value, &direction.map(Wide::from));
        assert!(
            along.distance(1.0) < 1e-15 && found.uncertainty < 1e-5,
            "{model}: {found:?}"
        );
    }
    assert!(
        problem("f1 = max(sin(w*t), 0)", 1.0)
            .flow(1e-21)
            .direction(0.5)
            .is_none()
    );
}

/// The three zeros that merge are placed only to the cube root of the rounding.
#[test]
fn the_referee_owns_to_what_it_cannot_resolve() {
    let flow = problem("f1 = 1 + sign(3*sin(w*t) - sin(3*w*t))", 1.0).flow(1e-21);
    let uncertainty = flow.whole().uncertainty;
    assert!((1e-13..1e-9).contains(&uncertainty) && flow.theta().distance(1.0) <= uncertainty);
}

#[test]
fn the_referee_sees_a_narrow_pulse_of_a_saturated_argument() {
    let model = "f2 = sech(25*(tanh(1.4*sin(2*w*t - 1.356)) - 0.41*(sin(w*t) - 0.11*cos(2*w*t))))";
    let field = |s: f64| {
        let level =
            (1.4 * (2.0 * s - 1.356).sin()).tanh() - 0.41 * (s.sin() - 0.11 * (2.0 * s).cos());
        (25.0 * level).cosh().recip()
    };
    // The field keeps its axis, so θ is its integral, on which the trapezoidal rule converges exponentially.
    let area: f64 = (0..8192).map(|n| field(TAU * f64::from(n) / 8192.0)).sum();
    let theta = problem(model, 1.0).flow(1e-20).theta();
    assert!(theta.distance(area / 8192.0) < 1e-14, "{theta:?}");
}
