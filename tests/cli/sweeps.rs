//! Derivatives, tracked branches, gaps along a parameter and pulses, against closed forms.

use std::f64::consts::PI;

use crate::program::{STATIC, Scratch, Table, table, text};

/// Its quasi-energies are `w/2 ± √((d − w/2)² + a²)`, up to whole zones.
const CIRCULAR: &str = "f1 = a*cos(w*t); f2 = a*sin(w*t); f3 = d";

#[test]
fn derivatives_follow_the_released_columns() {
    let found = table(
        STATIC,
        "spectrum a=0.5,1 T=2 --derivative a --derivative omega",
    );
    let derivatives = "dtheta_da,dtheta_domega,de1_da,de1_domega,de2_da,de2_domega";
    assert_eq!(
        found.header(),
        format!("a,T,theta,e1,e2,error,method,{derivatives},derivative_error")
    );
    found.assert_near("dtheta_da", &[2.0, 2.0], 1e-9);
    found.assert_near("dtheta_domega", &[-1.0 / PI, -2.0 / PI], 1e-9);
    found.assert_near("de1_da", &[-1.0, -1.0], 1e-9);
    let found = table(STATIC, "propagator a=0.5 T=2 --derivative T,a");
    found.assert_near("du3_dT", &[0.5 * 1f64.cos()], 1e-9);
    found.assert_near("dF3_da", &[1.0], 1e-9);
}

#[test]
fn a_kink_has_an_empty_cell_and_one_warning() {
    let output = Scratch::new().output(STATIC, "spectrum a=-1,0,1 T=2 --derivative a");
    let (found, message) = (Table(text(&output.stdout).to_owned()), text(&output.stderr));
    let is_empty: Vec<_> = found
        .words("dtheta_da")
        .iter()
        .map(|cell| cell.is_empty())
        .collect();
    assert_eq!(is_empty, [false, true, false]);
    assert!(
        message.lines().count() == 1 && message.contains("does not exist in 1 of 3 rows"),
        "{message}"
    );
}

#[test]
fn branches_go_through_ten_zones_and_across_chunks() {
    let line = "spectrum w=1 d=0.7,0.8 a=0.1:10.5:4500 --track --tolerance 1e-8";
    let found = table(CIRCULAR, &format!("{line} --threads 1"));
    assert_eq!(found.0, table(CIRCULAR, &format!("{line} --threads 3")).0);
    let [d, a, e1, e2, b1, b2] = ["d", "a", "e1", "e2", "b1", "b2"].map(|name| found.numbers(name));
    let rabi = |row: usize| (d[row] - 0.5).hypot(a[row]);
    for row in 0..a.len() {
        let first = row - row % 4500;
        let rise = rabi(row) - rabi(first);
        assert!(
            (b1[row] - e1[first] - rise).abs() < 1e-7 && (b2[row] - e2[first] + rise).abs() < 1e-7,
            "{row}"
        );
    }
}

#[test]
fn gaps_are_found_along_a_parameter() {
    // The drive resonates where `d = w/2`, with the gap `2a`.
    let found = table(CIRCULAR, "gaps a=0.01,0.02 d=0.3:0.7 w=1");
    assert!(
        found.header().starts_with("a,d,T,theta,kind,gap,")
            && found.header().ends_with("method,relative_error")
    );
    found.assert_near("d", &[0.5, 0.5], 1e-7);
    found.assert_near("gap", &[0.02, 0.04], 1e-10);
    let found = table(&CIRCULAR.replace('d', "gap"), "gaps a=0.01 gap=0.3:0.7 w=1");
    found.assert_near("param_gap", &[0.5], 1e-7);
}

#[test]
fn a_pulse_runs_from_its_first_time() {
    let model = "f1 = w*t + T";
    let flip = |from: f64, t: f64| ((t * t - from * from) + 0.5 * (t - from)).sin().powi(2);
    let found = table(model, "pulse w=2 T=0.5 t=-1:2");
    assert_eq!(found.header(), "t,u0,u1,u2,u3,p_flip,p_jump,error,method");
    found.assert_near("p_flip", &[flip(-1.0, 2.0)], 1e-10);
    let found = table(model, "pulse t=1:3:3 w=2,2 T=0.5");
    let expected = [1.0, 1.0, 2.0, 2.0, 3.0, 3.0].map(|t| flip(1.0, t));
    found.assert_near("p_flip", &expected, 1e-10);
    table(model, "pulse w=2 T=0.5 t=3 --start 0").assert_near("p_flip", &[flip(0.0, 3.0)], 1e-10);
}
