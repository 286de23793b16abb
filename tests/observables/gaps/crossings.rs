//! `Exact` is said where a symmetry holds, and nowhere else.

use floquet::{GapKind, Resonance, Solver, compile};

use super::minima::assert_least;
use crate::{assert_close, solver};

fn crossings(found: &[Resonance]) -> usize {
    found.iter().filter(|r| r.kind == GapKind::Exact).count()
}

#[test]
fn a_faint_drive_opens_gaps_within_their_bounds() {
    let found = solver("f1 = 1e-9*exp(cos(w*t)); f3 = 1")
        .gaps(21.0, 26.0)
        .unwrap();
    assert_eq!((found.len(), crossings(&found)), (2, 0));
    // 2e-9 I_n(1), for n = 7 and 8.
    for (resonance, gap) in found.iter().zip([3.198_436e-15, 1.992_125e-16]) {
        assert_close(resonance.gap, gap, resonance.error);
        assert_eq!(
            resonance.relative_error >= 1.0,
            resonance.kind == GapKind::Unresolved
        );
    }
}

#[test]
fn a_symmetry_that_is_barely_broken_proves_nothing() {
    for model in [
        "f1 = 1e-30*abs(sin(w*t/2)); f3 = 1",
        "f1 = 1e-9*exp(cos(w*t)); f2 = 1e-9*sin(w*t); f3 = 1",
        "f1 = tanh(sin(w*t)) + 1e-20*exp(cos(w*t)); f3 = 1",
        "f1 = tanh(sin(w*t) + 1e-18); f3 = 1",
        "f1 = tanh(sin(w*t)) + 1e-12*exp(1e6*(cos(w*t - 1) - 1)); f3 = 1",
        "f1 = sign(sin(w*t) + 1e-17); f3 = 1",
        "f1 = 1 + 1e-18*exp(sin(w*t)); f3 = 1",
        "f1 = sin(w*t) + 1e-307; f3 = 1",
        "f1 = 1 + sin(w*t); f3 = 1 - 1.0000000000000002*sin(w*t)",
        // The shift by half a period is a reflection.
        "f1 = 1; f2 = 1e-307*cos(w*t); f3 = 1 + 0.5*cos(2*w*t)",
        "f1 = 1; f2 = 1e-30*tanh(cos(w*t)); f3 = 1 + 0.5*cos(2*w*t)",
        "f1 = 1e-30*cos(w*t)*exp(cos(w*t))*w; f3 = 1",
    ] {
        let found = solver(model).gaps(20.0, 40.0).unwrap();
        assert!(found.len() > 2, "{model}");
        assert_eq!(crossings(&found), 0, "{model}");
    }
}

/// It keeps the crossings of the generalised parity, and loses the others.
#[test]
fn an_ellipse_one_rounding_from_a_circle_is_no_circle() {
    let model = compile("f1 = cos(w*t); f2 = b*sin(w*t); f3 = 0.5").unwrap();
    let [circle, ellipse] = [1.0, 1f64.next_up()].map(|b| {
        let solver = Solver::new(model.with(&[("b", b)]).unwrap()).unwrap();
        solver.gaps(10.0, 40.0).unwrap()
    });
    assert!(circle.len() > 8 && crossings(&circle) == circle.len());
    assert_eq!(ellipse.len(), circle.len());
    assert!(
        ellipse
            .iter()
            .all(|r| (r.kind == GapKind::Exact) == (r.theta < 1.0))
    );
}

#[test]
fn symmetries_are_recognised_in_any_frame() {
    for model in [
        "f1 = tanh(2*sin(w*t)); f3 = 1",
        "f1 = 1 + sign(sin(w*t)); f3 = 1 - sign(sin(w*t))",
        "f1 = 0.6*exp(cos(w*t)); f2 = 0.8*exp(cos(w*t))",
        "f1 = exp(sin(w*t)) - exp(-sin(w*t)); f3 = 1 + abs(cos(w*t))",
        "f1 = sign(cos(w*t)); f2 = sign(sin(w*t)); f3 = 0.4",
        "f1 = cos(w*t + sin(3*w*t)); f2 = sin(w*t + sin(3*w*t)); f3 = 0.4",
        "f1 = cos(w*t) + 0.3*cos(4*w*t); f2 = sin(w*t) - 0.3*sin(4*w*t); f3 = 0.4",
        "f1 = cos(0.3)*sin(w*t) + sin(0.3); f3 = cos(0.3) - sin(0.3)*sin(w*t)",
        "f1 = cos(w*t + 0.3); f2 = cos(w*t + 0.3 + pi/2); f3 = 0.4",
        "f1 = 1 + cos(1.2/w*sin(w*t)); f2 = sin(1.2/w*sin(w*t))",
        "f1 = w; f3 = 1",
    ] {
        let found = solver(model).gaps(5.0, 16.0).unwrap();
        assert!(crossings(&found) > 0, "{model}: {found:?}");
        for resonance in found {
            assert_ne!(resonance.kind, GapKind::Unresolved, "{model}");
            if !model.contains("sign") && !model.contains("abs") {
                assert_least(model, &resonance, 1.0);
            }
        }
    }
}
