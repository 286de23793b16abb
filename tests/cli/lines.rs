//! Lines and rates, against closed forms.

use std::f64::consts::TAU;

use crate::program::{Scratch, table, text};

/// `J_0(1)²`, `J_1(1)²` and `J_2(1)²`.
const BESSEL_SQUARES: [f64; 3] = [0.585527499513664, 0.193644518014459, 0.013202810849495];

#[test]
fn a_longitudinal_drive_has_bessel_weights() {
    for (line, header, size, chosen) in [
        (
            "sidebands a=1",
            "T,mode,k,energy,weight,error",
            "weight",
            ("mode", 0.1),
        ),
        (
            "transitions a=0.5 --operator sp",
            "T,a,b,k,energy,strength,error",
            "strength",
            ("a", 0.2),
        ),
    ] {
        let found = table("f3 = 0.1 + a*cos(w*t)", &format!("{line} w=1"));
        assert_eq!(found.header(), header);
        let [mode, k, energy, size] =
            [chosen.0, "k", "energy", size].map(|name| found.numbers(name));
        for line in -2..=2_i32 {
            let is_it = |&row: &usize| mode[row] == 2.0 && k[row] == f64::from(line);
            let row = (0..k.len()).find(is_it).unwrap();
            assert!((size[row] - BESSEL_SQUARES[line.unsigned_abs() as usize]).abs() < 1e-9);
            assert!((energy[row] - chosen.1 - k[row]).abs() < 1e-9);
        }
    }
}

#[test]
fn rates_warn_once_where_they_are_not_secular() {
    let model = "f3 = 0.1; bath(sx, ohmic(eta, 0))";
    let found = table(model, "rates eta=1e-4,2e-4 w=1");
    assert_eq!(
        found.header(),
        "eta,T,T1,Tphi,T2,rate12,rate21,p1,x,y,z,p_up,error"
    );
    found.assert_near("T1", &[5e4, 2.5e4], 1e-4);
    found.assert_near("z", &[-1.0, -1.0], 1e-9);
    let output = Scratch::new().output(model, "rates eta=1e-4,5,9 w=1 hbar=1,2");
    let message = text(&output.stderr);
    assert!(
        message.lines().count() == 1 && message.contains("fails in 4 of 6 rows"),
        "{message}"
    );
    // A closed command needs no value for what only the losses hold.
    for line in ["spectrum w=1", "spectrum w=1 eta=1"] {
        table(model, line).assert_near("theta", &[0.1 * TAU], 1e-10);
    }
    table("f3 = 0.1; jump(sm/sqrt(T1))", "spectrum T=1").assert_near("theta", &[0.1], 1e-10);
}

#[test]
fn an_operator_needs_the_parameters_that_it_shares_with_the_losses() {
    let (model, line) = ("f3 = 0.2; jump(g*sm)", "transitions w=1 --operator g*sm");
    let output = Scratch::new().output(model, line);
    assert!(text(&output.stderr).contains("`g` of the losses has no value"));
    table(model, &format!("{line} g=0.5")).assert_near("strength", &[0.25], 1e-12);
}
