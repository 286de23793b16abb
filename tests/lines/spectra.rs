//! Spectra of baths that have a feature exactly on a line, and drives that a parameter switches off.

use std::f64::consts::TAU;

use crate::{assert_close, solver};

/// `1/Tphi`, which is `(S(1) + S(−1))/2`, and its relative error.
fn dephasing(spectrum: &str) -> (f64, f64) {
    let found = solver(&format!("f3 = 0.2; bath(cos(w*t)*sz, {spectrum})"))
        .rates(&[TAU])
        .unwrap();
    (found.tphi()[0].recip(), found.error()[0])
}

#[test]
fn a_narrow_peak_on_a_line_is_within_the_bound() {
    for width in [1e-6, 1e-9, 1e-12, 1e-14] {
        let (rate, error) = dephasing(&format!("1/({width:e}^2 + (nu - w)^2)"));
        let right = (1.0 / (width * width) + 1.0 / (width * width + 4.0)) / 2.0;
        assert_close(rate, right, error * right);
        assert!(
            error < 1e-12 + 1e-27 / (width * width),
            "{width}: {error:e}"
        );
    }
}

#[test]
fn a_removable_singularity_on_a_line_takes_its_limit() {
    let (rate, error) = dephasing("(nu - w)/(1 - exp(-(nu - w)/0.5))");
    let right = (0.5 + 2.0 / 4f64.exp_m1()) / 2.0;
    assert_close(rate, right, error * right);
    assert!(error < 1e-7, "{error:e}");
}

#[test]
fn a_rate_whose_lines_are_cut_short_is_not_given_as_zero() {
    let rate = |cut_off: f64| {
        let model =
            format!("f1 = 0.3; f3 = kick(0); bath(sx, ohmic(1e-3, 0.1)*exp(-abs(nu)/{cut_off}))");
        solver(&model).rates(&[TAU]).unwrap().rate21()[0]
    };
    assert!(rate(1e6) > rate(1e2));
}

#[test]
fn a_drive_that_is_switched_off_has_the_static_modes_on_resonance() {
    for wave in ["square(w*t)", "tanh(sin(w*t))", "kick(0)"] {
        let model = floquet::compile(&format!(
            "f1 = 0.3; f3 = 0.4 + A*{wave}; bath(sz, ohmic(1e-3, 0))"
        ))
        .unwrap();
        let found = model.rates(&[0.0], &[TAU], &Default::default()).unwrap();
        // The splitting is 1, and the bath's operator has 0.6 across the field.
        assert_close(found.t1()[0], 1e3 / 0.36, 1e-6);
        assert!(found.error()[0] < 1e-9, "{wave}: {found:?}");
    }
}

#[test]
fn a_step_on_a_line_may_have_either_value_however_it_is_written() {
    for step in [
        "sign(nu - 0.5)",
        "abs(nu - 0.5)/(nu - 0.5)",
        "2/pi*atan(1/(nu - 0.5))",
    ] {
        // The splitting is just above 0.5.
        let found = solver(&format!("f3 = 0.25; f1 = 1e-9; bath(sy, 2 + {step})"))
            .rates(&[TAU / 2.0])
            .unwrap();
        assert_close(found.rate21()[0], 3.0, 3.0 * found.error()[0]);
    }
}
