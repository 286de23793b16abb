//! Resonances along a parameter, and those of kicked and switched drives, against closed forms.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use floquet::{Crossing, Error, GapKind, Options, Solver};

use crate::{assert_close, solver};

/// Along the only parameter, `p`.
fn search(model: &str, [low, high]: [f64; 2], period: f64) -> Result<Vec<Crossing>, Error> {
    let hamiltonian = floquet::compile(model)
        .unwrap()
        .with(&[("p", 0.5)])
        .unwrap();
    Solver::new(hamiltonian)?.gaps_along("p", low, high, period)
}

#[track_caller]
fn assert_rows(found: &[Crossing], wanted: &[(f64, f64)]) {
    assert_eq!(found.len(), wanted.len(), "{found:?}");
    for (
        &Crossing {
            value, resonance, ..
        },
        &(place, gap),
    ) in found.iter().zip(wanted)
    {
        assert_close(value, place, 1e-7);
        assert_close(resonance.gap, gap, resonance.error);
        assert_eq!(
            resonance.kind == GapKind::Exact,
            gap == 0.0,
            "{resonance:?}"
        );
        assert!(resonance.error < 1e-10, "{resonance:?}");
    }
}

#[test]
fn a_circular_drive_resonates_at_its_splitting_and_crosses_elsewhere() {
    // The Rabi frequency is `√((p − ħω)² + 0.04)`, with `ħω = 1`, and the levels cross where it is whole.
    let model =
        floquet::compile("g = 0.1*hbar*w; f1 = g*cos(w*t); f2 = g*sin(w*t); f3 = p/2").unwrap();
    for hbar in [1.0, 0.25] {
        let solver = Solver::with_options(
            model.with(&[("p", 9.0)]).unwrap(),
            Options::default().hbar(hbar),
        );
        let found = solver
            .unwrap()
            .gaps_along("p", -0.5, 2.5, TAU * hbar)
            .unwrap();
        let root = 0.96f64.sqrt();
        assert_rows(&found, &[(1.0 - root, 0.0), (1.0, 0.2), (1.0 + root, 0.0)]);
    }
}

#[test]
fn a_parameter_may_move_an_edge() {
    // `θ = 8 (2p − 1)`.
    let wanted = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|n| (0.5 + n * PI / 16.0, 0.0));
    for model in ["f3 = square(w*t, p)", "f3 = if(mod(t, T) < p*T, 1, -1)"] {
        assert_rows(&search(model, [0.0, 1.0], 8.0).unwrap(), &wanted);
    }
    // Two edges meet at `p = 0.5`, where `θ = 0.2 + 2 |p − 0.5|` has a kink.
    let model = "f3 = 0.1 + abs(square(w*t, p) - square(w*t))/2";
    assert_rows(&search(model, [0.31, 0.77], 2.0).unwrap(), &[(0.5, 0.2)]);
}

#[test]
fn a_shift_of_time_has_no_resonance() {
    for drive in [
        "cos(w*t + p)",
        "square(w*t + p)",
        "sawtooth(w*t + p)",
        "kick(p)",
        "cos(w*t); f0 = p",
    ] {
        let found = search(&format!("f1 = 0.4; f3 = 0.3 + {drive}"), [-1.0, 7.0], 5.0);
        assert_rows(&found.unwrap(), &[]);
    }
}

#[test]
fn kinks_narrow_dips_and_the_ends_of_a_range_are_seen() {
    assert_rows(
        &search("f3 = 0.1 + abs(p)", [-0.3, 0.7], 1.0).unwrap(),
        &[(0.0, 0.2)],
    );
    let dip = "f3 = 0.5 - 0.4*exp(-(1e5*(p - 0.3))^2)";
    assert_rows(&search(dip, [0.0, 1.0], 1.0).unwrap(), &[(0.3, 0.2)]);
    let bias = "f1 = 0.1; f3 = p";
    assert_rows(&search(bias, [-1e-6, 1.0], 1.0).unwrap(), &[(0.0, 0.2)]);
    for range in [[0.0, 1.0], [-1.0, 0.0], [0.0, 0.0]] {
        assert_rows(&search(bias, range, 1.0).unwrap(), &[]);
    }
    assert_rows(
        &search("f3 = sqrt(p)", [0.0, 12.0], 1.0).unwrap(),
        &[(PI * PI, 0.0)],
    );
}

#[test]
fn kicks_open_gaps_and_keep_only_the_symmetries_that_they_share() {
    // `cos θ = cos K cos p`, so the least `d` is the smaller of the two angles.
    let top = search("f3 = p; f1 = 0.3*kick(0)", [1.0, 7.0], 1.0).unwrap();
    assert_rows(&top, &[(PI, 0.6), (TAU, 0.6)]);
    let strength = search("f3 = 0.3; f1 = p*kick(0.4)", [1.0, 7.0], 1.0).unwrap();
    assert_rows(&strength, &[(PI, 0.6), (TAU, 0.6)]);
    let faint = solver("f3 = 1; f1 = 1e-20*kick(0)").gaps(1.0, 7.0).unwrap();
    assert_eq!(
        Vec::from_iter(faint.iter().map(|row| row.kind)),
        [GapKind::Unresolved; 2]
    );
    for (model, period) in [
        ("f3 = 1 + 0.3*kick(1)", PI - 0.3),
        ("f3 = 1 + 0.25*T*kick(0)", PI / 1.25),
    ] {
        let found = solver(model).gaps(1.5, 4.0).unwrap();
        assert_eq!((found.len(), found[0].kind), (1, GapKind::Exact));
        assert_close(found[0].period, period, 1e-12);
    }
    // Opposite kicks have the generalised parity: `sin(θ/2) = cos K sin(p/2)`, up to a sign.
    let parity = search(
        "f3 = p; f1 = 0.3*(kick(0) - kick(T/2))",
        [FRAC_PI_2, 7.0],
        1.0,
    )
    .unwrap();
    assert_rows(&parity, &[(PI, 1.2), (TAU, 0.0)]);
    let uneven = search("f3 = p; f1 = 1e-20*(kick(0) - kick(T/3))", [4.0, 7.0], 1.0).unwrap();
    assert_eq!(uneven[0].resonance.kind, GapKind::Unresolved);
}

#[test]
fn ramps_and_choices_cross_only_with_a_symmetry() {
    let crossings = |drive: &str| {
        let found = solver(&format!("f3 = 1; f1 = {drive}"))
            .gaps(2.0, 13.0)
            .unwrap();
        found
            .iter()
            .filter(|row| row.kind == GapKind::Exact)
            .count()
    };
    for drive in ["0.3*triangle(w*t)", "0.3*square(w*t + 1)"] {
        assert_eq!(crossings(drive), 2, "{drive}");
    }
    for drive in [
        "1e-20*sawtooth(w*t)",
        "1e-20*square(w*t, 0.3)",
        "if(cos(w*t) > 0.1, 1e-20, -1e-20)",
    ] {
        assert_eq!(crossings(drive), 0, "{drive}");
    }
}

#[test]
fn bad_ranges_are_refused() {
    for (model, range, cause) in [
        ("f3 = p", [2.0, 1.0], "the lower first"),
        ("f3 = p", [0.0, f64::NAN], "finite"),
        ("f3 = p", [0.0, 1e9], "narrow the range"),
        (
            "f1 = 1 + cos(p); f2 = sin(p); f3 = cos(w*t)",
            [0.0, 1e10],
            "narrow the range",
        ),
        ("f3 = sqrt(p)", [-1.0, 1.0], "at p = -1"),
        ("f3 = 1/p", [-1.0, 1.1], "p = "),
    ] {
        let message = search(model, range, 1.0).unwrap_err().to_string();
        assert!(message.contains(cause), "{model}: {message}");
    }
    for (name, cause) in [("T", "use `gaps`"), ("q", "no parameter `q`")] {
        let message = solver("f3 = 1")
            .gaps_along(name, 1.0, 2.0, 1.0)
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_detuning_that_turns_back_short_of_resonance_keeps_its_gap() {
    // The coupling is far below the least detuning, so the gap is twice the mean of f3.
    for (model, gap) in [
        ("f1 = 1e-20; f3 = 4e-15 + p^2 + cos(w*t)", 8e-15),
        ("f1 = 0; f3 = 1e-15 + (p - 0.1)^2 + cos(w*t)", 2e-15),
        ("f1 = 1e-30; f3 = 3e-14 + p^2 + cos(w*t)", 6e-14),
    ] {
        let found = search(model, [-0.3, 0.4], 6.25).unwrap();
        assert_eq!(found.len(), 1, "{model}: {found:?}");
        assert_close(found[0].resonance.gap, gap, found[0].resonance.error);
    }
}

#[test]
fn a_plane_that_swings_round_proves_no_crossing() {
    for wave in ["cos", "square"] {
        for (across, is_exact) in [(0.0, true), (1e-14, false), (1e-30, false)] {
            let model = format!("f1 = p; f2 = {across:e}; f3 = {wave}(w*t)");
            let found = search(&model, [-0.2, 0.25], 5.0).unwrap();
            let kinds =
                Vec::from_iter(found.iter().map(|row| row.resonance.kind == GapKind::Exact));
            assert_eq!(kinds, [is_exact], "{model}");
        }
    }
}
