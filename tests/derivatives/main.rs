//! Derivatives in parameters and in the period, and tracked branches.

#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the other tests of accuracy use the rest")]
#[path = "../accuracy/random/mod.rs"]
mod random;

mod audit;

use std::f64::consts::{PI, TAU};

use floquet::{Method, Options, Solver, Tracker, compile, floquet_system};

/// The derivatives of `results` in `name`, and their bound.
fn slopes<const N: usize>(
    text: &str,
    values: &[f64],
    period: f64,
    name: &str,
    results: [&str; N],
) -> ([f64; N], f64) {
    let (model, options) = (compile(text).unwrap(), Options::default());
    let found = match results[0].starts_with('e') {
        true => {
            model
                .spectrum_derivatives(values, &[period], &options, &[name])
                .unwrap()
                .1
        }
        false => {
            model
                .propagator_derivatives(values, &[period], &options, &[name])
                .unwrap()
                .1
        }
    };
    (
        results.map(|result| found.column(result, name).unwrap()[0]),
        found.error()[0],
    )
}

#[test]
fn the_reference_derivatives_are_met_by_every_method() {
    for row in common::table("derivatives") {
        let (name, results) = (row.text("name"), ["theta", "e2", "u0", "u1", "u2", "u3"]);
        let right = results.map(|result| row.get(&format!("d{result}")));
        let largest = right.iter().fold(0.0, |most, value| value.abs().max(most));
        for method in [Method::Auto, Method::Direct, Method::Leap] {
            let solver = row.solver(Options::default().method(method));
            let energies = solver
                .spectrum_derivatives(&[row.period], &[name])
                .unwrap()
                .1;
            let whole = solver
                .propagator_derivatives(&[row.period], &[name])
                .unwrap()
                .1;
            for (result, right) in results.into_iter().zip(right) {
                let table = if result == "e2" { &energies } else { &whole };
                let (miss, bound) = (
                    (table.column(result, name).unwrap()[0] - right).abs(),
                    table.error()[0],
                );
                assert!(
                    miss <= bound && miss <= 1e-8 * largest,
                    "{row}, d{result}/d{name}, {method}: {miss:e}, bound {bound:e}"
                );
            }
        }
    }
}

#[test]
fn moving_edges_and_kicks_match_closed_forms() {
    // cos θ = cos(a d T) cos(b (1 − d) T).
    let (a, b, d, period) = (1.1, 0.7, 0.3, 2.0);
    let ([du0], bound) = slopes(
        "H = if(mod(t, T) < d*T, a*sx, b*sz)",
        &[d, a, b],
        period,
        "d",
        ["u0"],
    );
    let ((sin_a, cos_a), (sin_b, cos_b)) = (
        f64::sin_cos(a * d * period),
        f64::sin_cos(b * (1.0 - d) * period),
    );
    assert!(
        (du0 - period * (b * cos_a * sin_b - a * sin_a * cos_b)).abs() <= bound && bound < 1e-11
    );

    // U = exp(−i b (T − t0) σz) exp(−i K σx) exp(−i b t0 σz), so u1 + i u2 = sin K exp(i b (T − 2 t0)).
    let (text, values, angle) = (
        "H = b*sz + K*kick(t0)*sx",
        [b, 0.9, 0.6],
        b * (period - 1.2),
    );
    let expected = [
        ("K", f64::cos(0.9) * angle.cos()),
        ("t0", 2.0 * b * f64::sin(0.9) * angle.sin()),
        ("T", -b * f64::sin(0.9) * angle.sin()),
    ];
    for (name, right) in expected {
        let ([du1], bound) = slopes(text, &values, period, name, ["u1"]);
        assert!(
            (du1 - right).abs() <= bound && bound < 1e-11,
            "{name}: {du1}, not {right}"
        );
    }
    let ([de1], bound) = slopes(
        "f0 = 0.1*square(w*t, d) + 0.2*d*kick(0); f3 = 0.3",
        &[d],
        period,
        "d",
        ["e1"],
    );
    assert!((de1 - 0.3).abs() <= bound && bound < 1e-11);
}

#[test]
fn a_factor_under_a_root_that_vanishes_has_a_derivative() {
    // θ is the integral of `f3`.
    let cases = [
        ("sqrt(p*(1 + cos(w*t)))", "p", 8f64.sqrt() / PI),
        ("sqrt(p*(1 + square(w*t)))", "p", 0.5f64.sqrt()),
        ("hypot(p*sin(w*t), 2*p*sin(w*t))", "p", 80f64.sqrt() / PI),
        ("p*sqrt(T - mod(t, T))", "T", 2f64.sqrt()),
    ];
    for (f3, name, right) in cases {
        let ([found], bound) = slopes(&format!("f3 = {f3}"), &[1.0], 2.0, name, ["theta"]);
        assert!(
            (found - right).abs() <= bound && bound < 1e-9,
            "{f3}: {found} ± {bound:e}"
        );
    }
}

#[test]
fn a_kink_gives_no_number() {
    let kinks = [
        ("f3 = p", PI / 2.0, "theta"),
        ("f3 = 1 + abs(p)", 0.0, "theta"),
        ("f3 = 1 + max(p*sin(w*t), 0)", 0.0, "theta"),
        ("f3 = 1; f1 = square(w*t, p)", 0.0, "theta"),
        ("f3 = 1; f1 = square(w*t + p)", 0.0, "u1"),
        ("f3 = 0.1 + atan2(p, -1)", 0.0, "theta"),
        ("f3 = 1 + sqrt(p)", 0.0, "u0"),
    ];
    for (text, value, result) in kinks {
        assert!(
            slopes(text, &[value], 2.0, "p", [result]).0[0].is_nan(),
            "{text}"
        );
    }
    // What has no kink beside it is still given.
    let ([du3], bound) = slopes("f3 = p", &[PI / 2.0], 2.0, "p", ["u3"]);
    assert!((du3 + 2.0).abs() <= bound);
    let ([dtheta], bound) = slopes("f3 = 1; f1 = square(w*t + p)", &[0.0], 2.0, "p", ["theta"]);
    assert!(dtheta.abs() <= bound && bound < 1e-10);
}

#[test]
fn the_work_stays_flat_in_the_period() {
    floquet_system! { f1 = Delta/2; f3 = (eps + A*cos(w*t))/2 }
    let solver = Solver::new(System {
        Delta: 0.4,
        eps: 1.3,
        A: 2.0,
    })
    .unwrap();
    let work = |period| {
        solver
            .spectrum_derivatives(&[period], &["Delta", "eps", "w"])
            .unwrap()
            .0
            .work()
            .total()
    };
    assert!(
        work(1e7) <= 2 * work(1e3),
        "{}, then {}",
        work(1e3),
        work(1e7)
    );
    let refused = solver.spectrum_derivatives(&[1.0], &["delta"]).unwrap_err();
    assert!(refused.to_string().contains("Delta, eps, A, w, T"));
}

#[test]
fn exact_wkb_gives_the_derivatives_of_a_slow_map() {
    let mut rng = fastrand::Rng::with_seed(4);
    let values =
        Vec::from_iter((0..200).flat_map(|_| [0.2, 6.0 * rng.f64() - 3.0, 3.0 * rng.f64()]));
    for text in [
        "f1 = d; f3 = p + a*cos(w*t)",
        // The field has a mirror symmetry that one derivative lacks.
        "f1 = 0.2 + (d - 0.2)*sin(w*t); f3 = p + a*cos(w*t)",
        "f0 = d*p; f1 = d*sin(w*t); f3 = p + a*cos(w*t) + 0.3*sin(2*w*t)",
        "f1 = 0.15 + d/2*cos(w*t); f2 = d*sin(w*t + 1); f3 = p + a*cos(w*t)",
    ] {
        let (model, names) = (compile(text).unwrap(), ["d", "a", "w"]);
        let solve = |options| {
            model
                .spectrum_derivatives(&values, &[2000.0; 200], &options, &names)
                .unwrap()
        };
        let (found, slopes) = solve(Options::default());
        let leapt = solve(Options::default().method(Method::Leap).tolerance(1e-13)).1;
        let served = found
            .method()
            .iter()
            .filter(|&&method| method == Method::Wkb);
        assert!(served.count() > 120, "{text}");
        for (result, name) in ["theta", "e1"]
            .into_iter()
            .flat_map(|result| names.map(|name| (result, name)))
        {
            let [own, other] = [&slopes, &leapt].map(|table| table.column(result, name).unwrap());
            for row in 0..200 {
                let bound = slopes.error()[row] + leapt.error()[row];
                assert!(
                    (own[row] - other[row]).abs() <= bound,
                    "{text}, {name}, row {row}"
                );
            }
        }
    }
}

#[test]
fn tracked_branches_of_the_circular_drive_follow_its_closed_form_through_ten_zones() {
    let model = compile("f1 = A*cos(w*t); f2 = A*sin(w*t); f3 = 0.3").unwrap();
    let amplitudes: Vec<f64> = (0..600).map(|n| 0.05 + 0.02 * f64::from(n)).collect();
    let found = model
        .propagator(&amplitudes, &[TAU; 600], &Options::default())
        .unwrap();
    let mut tracker = Tracker::new(1.0);
    for (row, amplitude) in amplitudes.iter().enumerate() {
        // In the rotating frame the energies are ±√(A² + (0.3 − ω/2)²), from ∓ω/2.
        let rabi = amplitude.hypot(0.2);
        let [b1, b2] = tracker.follow(&found, row, *amplitude);
        assert!(
            (b1 - (rabi - 0.5)).abs() < 1e-9 && (b2 + (rabi - 0.5)).abs() < 1e-9,
            "A = {amplitude}"
        );
    }
}

#[test]
fn random_derivatives_keep_their_bounds() {
    let ledger = (0..60)
        .flat_map(|seed| [audit::audit(seed), audit::audit_slow(seed)])
        .fold(Default::default(), random::ledger::Ledger::merged);
    ledger.assert_clean(200);
}
