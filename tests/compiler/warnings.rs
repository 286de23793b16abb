//! Valid models that are probably mistyped get a warning, and all others none.

#![deny(warnings)]

use floquet::{Compiled, compile, floquet_system};

/// One warning, which says how `text` was `read` and what was probably `meant`.
#[track_caller]
fn warns(text: &str, read: &str, meant: &str) {
    let model = compile(text).unwrap();
    let found = model.warnings();
    assert!(
        matches!(found[..], [only] if only.contains(read) && only.contains(meant)),
        "{text}: {found:#?}"
    );
}

#[test]
fn one_frequency_under_two_spellings() {
    for (a, b) in [("omega", "w"), ("w", "omega"), ("ω", "w"), ("omega", "ω")] {
        let read = format!("`{a}` and `{b}` are both read as the frequency of the drive");
        warns(&format!("H = {a}/2*sz + A*cos({b}*t)*sx"), &read, "`w0`");
    }
}

#[test]
fn the_period_in_place_of_the_time() {
    for wave in [
        "sin(w*T)",
        "cos(2*T*omega + phi)",
        "sin(2*pi*f*T)",
        "cos(Omega*T)",
        "sin(w*time)",
        "cos(w)",
    ] {
        warns(
            &format!("f1 = v*{wave}; f3 = 1"),
            &format!("`{wave}` is read as a constant"),
            "write `t`",
        );
    }
    warns("f1 = cos(w*t); f2 = sin(w*T)", "`T` is the period", "`w*t`");
    warns(
        "x = w*T; f1 = sin(x)",
        "`sin(x)` is read as a constant",
        "`w*t`",
    );
    warns(
        "V = exp(-1j*w*T)*sp; H = V + conj(V)",
        "a constant",
        "`w*t`",
    );
}

#[test]
fn a_component_in_place_of_a_frequency() {
    warns(
        "f0=5; f3=f0/2",
        "`f0` is read as a component",
        "frequency, rename it",
    );
    warns(
        "f0 = nu; x = 2*pi*f0; f3 = x/2; f1 = cos(w*t)",
        "`f0*s0`",
        "`nu0`",
    );
    warns("f1=5; f3=cos(f1*w*t)", "`f1*sx`", "`nu1`");
    warns("f2 = 3; x = f2*w*t; f3 = sin(x)", "`f2*sy`", "`nu2`");
    warns("f1 = 5; f3 = 2pi*f1", "`f1*sx`", "`nu1`");
}

#[test]
fn a_phase_run_together_into_one_name() {
    for name in [
        "Ωt", "Omegat", "Wt", "w0t", "omega_t", "ω_dt", "νt", "ft", "wT", "iwt",
    ] {
        warns(
            &format!("f1 = sin({name}); f3 = cos(w*t)"),
            &format!("`{name}` is read as one parameter"),
            "`w*t`",
        );
    }
    warns(
        "f1 = vsinwt",
        "`vsinwt` is read as one parameter",
        "`sin(w*t)`",
    );
    warns(
        "f1 = exp(im*phi)",
        "`im` is read as a real parameter",
        "`i`",
    );
}

#[test]
fn a_missing_value_leads_to_the_cause() {
    let model = compile("f1 = v*sin(Ωt)").unwrap();
    for values in [&[("v", 1.0)][..], &[("v", 1.0), ("Ω", 2.0)]] {
        let error = model.with(values).unwrap_err().to_string();
        assert!(
            error.contains("`Ωt` is read as one parameter") && error.contains("`w*t`"),
            "{error}"
        );
    }
    assert!(
        model
            .with(&[("Ωt", 1.0)])
            .unwrap_err()
            .to_string()
            .contains("v=1")
    );
    assert!(model.with(&[("v", 1.0), ("Ωt", 2.0)]).is_ok());
}

#[test]
fn clean_models_are_quiet() {
    let mut models = vec![
        "H = omega/2*sz + A*cos(omega*t)*sx",
        "H = omega0/2*sz + Omega*cos(w*t)*sx",
        "f1 = sin(w*(t - T/4)) + cos(2*pi*t/T) + cos(A*T*sin(w*t))",
        "f1 = cos(w*t)*cos(w*t0) + sin(E*T)",
        "f1 = cos(w*t)*exp(-((w-1)/0.0003)^2)*exp(-T/tau)",
        "f1 = cos(tilt) + sin(shift + offset + weight + dt); f3 = w*T",
        "f1 = a; f2 = f1; f0 = 2*f1; f3 = f1*cos(w*t)/pi",
        "f1 = sin(w*t); f2 = cos(f1); f0 = cos(w*t); f3 = f0",
        "f0 = 5; H = f0/2*sz",
        "f3 = f0/2",
        "f0 = 5; f3 = 1",
        "H = (re + i*im)*sp + (re - i*im)*sm + exp(i*j)*sp + exp(-i*j)*sm",
    ];
    let tables = [
        include_str!("../reference/averages.csv"),
        include_str!("../reference/everyday.csv"),
        include_str!("../reference/evolution.csv"),
        include_str!("../reference/propagators.csv"),
    ];
    let rows = tables.iter().flat_map(|table| table.lines().skip(1));
    models.extend(rows.filter_map(|row| row.split(',').nth(1)));
    models.dedup();
    for text in models {
        assert_eq!(compile(text).unwrap().warnings(), [""; 0], "{text}");
    }
}

#[test]
fn the_macro_gives_the_same_warnings_and_the_compiler_none() {
    floquet_system! { #[order(0)] f0 = 5; f1 = sin(w*T); f3 = f0*omega }
    floquet_system! { #[order(0)] struct Commented; "f1 = sin(w* # \"a\" // $\nT)" }
    for (model, count) in [(System::model(), 3), (Commented::model(), 1)] {
        assert_eq!(model.warnings().len(), count);
        assert_eq!(
            model.warnings(),
            compile(model.source()).unwrap().warnings()
        );
    }
}
