//! Resonances against the oracle.

mod closed_forms;
mod crossings;
mod listing;
mod minima;
mod random;

use floquet::{GapKind, Method, Options};

use crate::common::table;
use crate::{assert_close, solver_with};

#[test]
fn every_reference_resonance_is_found_within_its_bound() {
    for row in table("gaps") {
        let solver = row.solver(Options::default());
        let found = solver.gaps(row.period - 3.0, row.period + 3.0).unwrap();
        let near = |period: f64| (period - row.period).abs() < 1e-6;
        let found: Vec<_> = found.iter().filter(|r| near(r.period)).collect();
        let ([resonance], want) = (&found[..], row.get("gap")) else {
            panic!("{row}: {found:?}");
        };
        if want == 0.0 {
            assert_eq!(resonance.kind, GapKind::Exact, "{row}");
            assert!(resonance.gap <= resonance.error);
        } else {
            assert_eq!(resonance.kind, GapKind::Avoided, "{row}");
            // The table has thirteen digits.
            assert_close(resonance.gap, want, resonance.error + 5e-13 * want);
            assert_close(resonance.gap, want, 1e-6 * want);
        }
    }
}

/// Least gaps from Taylor steps in arbitrary precision, at 30 to 325 digits.
#[rustfmt::skip]
const ORACLE: [(&str, f64, f64); 9] = [
    ("f1 = sin(w*t); f3 = 1 - cos(w*t)", 30.327560315217454, 9.051177877187827e-2),
    ("f1 = 1; f3 = tanh(2*sin(w*t))", 61.530300738192054, 1.254526096629895e-4),
    ("f1 = exp(cos(w*t)); f2 = 0.25*sin(2*w*t); f3 = 1/(2 + sin(w*t))", 21.4187205356064, 1.063817444556153e-2),
    ("f1 = 0.03*sin(w*t); f2 = 0.01*cos(w*t + 1); f3 = 1 + 0.02*cos(2*w*t)", 40.83059531984202, 2.498549310832339e-12),
    ("f1 = 0.001*cos(w*t); f3 = 1 + 0.002*sin(w*t)", 18.849551074505573, 8.018922309195163e-17),
    ("f1 = 1e-20 + sin(w*t); f3 = 1", 4.851325864434627, 6.810852051047524e-21),
    ("f1 = sin(w*t) + 1e-8*cos(16*w*t); f3 = 1", 4.851325864434627, 3.657624828524876e-24),
    ("f1 = 0.5*cos(w*t); f2 = 0.25*sin(w*t) + 0.125*cos(2*w*t); f3 = 2 + 0.25*sin(w*t)", 150.80272084308382, 4.410653618114634e-53),
    ("f1 = 0.001*cos(w*t); f2 = 0.0005*sin(w*t); f3 = 1 + 0.002*sin(w*t)", 301.5927997010402, 2.429653398050807e-244),
];

#[test]
fn hard_drives_keep_the_relative_precision() {
    for (model, period, gap) in ORACLE {
        for method in [Method::Auto, Method::Direct] {
            let solver = solver_with(model, Options::default().method(method));
            let found = solver.gaps(period - 0.1, period + 0.1).unwrap();
            let [resonance] = found[..] else {
                panic!("{model}: {found:?}");
            };
            assert_close(resonance.period, period, 1e-10);
            assert_close(resonance.gap, gap, resonance.error);
            assert!(resonance.error < 1e-9 * gap, "{model}: {resonance:?}");
        }
    }
}

#[test]
fn a_gap_that_nothing_resolves_is_not_called_a_crossing() {
    let model = "f1 = 1; f3 = 0.1 + tanh(2*sin(w*t))";
    let found = solver_with(model, Options::default())
        .gaps(1000.0, 1010.0)
        .unwrap();
    assert!(found.len() > 2);
    for resonance in found {
        assert_eq!(resonance.kind, GapKind::Unresolved);
        assert!(resonance.gap <= resonance.error && resonance.error < 1e-13);
    }
}
