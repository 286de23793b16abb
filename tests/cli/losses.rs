//! Steady states and damped motion, against closed forms.

use crate::program::{Scratch, table, text};

const ATOM: &str = "f1 = a*cos(w*t); f2 = a*sin(w*t); f3 = 1/2; jump(sqrt(g)*sm)";

#[test]
fn steady_solves_the_optical_bloch_equations() {
    let (a, g) = (0.1_f64, 0.2_f64);
    let widths = [0.8, 1.0].map(|w: f64| (1.0 - w).powi(2) + g * g / 4.0 + 2.0 * a * a);
    let (p_up, slopes) = (
        widths.map(|d| a * a / d),
        widths.map(|d| -a * a * g / 2.0 / (d * d)),
    );
    for (times, header) in [
        ("", "w,T,x,y,z,p_up,error,method,"),
        ("t=1", "w,T,t,x,y,z,p_up,error,method,"),
    ] {
        let found = table(
            ATOM,
            &format!("steady a={a} g={g} w=0.8,1 {times} --derivative g"),
        );
        assert_eq!(
            found.header(),
            format!("{header}dx_dg,dy_dg,dz_dg,dp_up_dg,derivative_error")
        );
        found.assert_near("p_up", &p_up, 1e-9);
        found.assert_near("dp_up_dg", &slopes, 1e-8);
    }
}

#[test]
fn a_mixed_state_decays() {
    for (state, z) in [("0,0,0", 0.0), ("0,0,1/2", 0.5)] {
        let found = table(ATOM, &format!("evolve a=0 g=0.5 T=1 t=0,3 --state {state}"));
        found.assert_near("z", &[z, (z + 1.0) * (-1.5_f64).exp() - 1.0], 1e-9);
    }
}

#[test]
fn the_mean_probability_has_derivatives() {
    // It is a²/2(a² + d²).
    let found = table("f1 = a; f3 = d", "average a=0.3 d=0.4 T=1 --derivative d");
    found.assert_near("dprobability_dd", &[-0.09 * 0.4 / 0.0625], 1e-8);
}

#[test]
fn losses_are_checked() {
    for (line, reason) in [
        ("steady a=1 T=1", "`g` has no value"),
        ("evolve a=1 T=1 t=1", "`g` has no value"),
        ("evolve a=1 g=1 T=1 t=1 --state 1,1,0", "longer than 1"),
        ("steady a=1 g=1,0 T=1", "at g=0.0"),
        ("pulse a=1 w=1 t=0:1", "losses are ignored"),
        ("average a=1 T=1", "steady"),
    ] {
        let output = Scratch::new().output(ATOM, line);
        assert!(
            text(&output.stderr).contains(reason),
            "{line}: {}",
            text(&output.stderr)
        );
    }
}
