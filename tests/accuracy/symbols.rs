//! Turning points, active pairs and the coefficients of the Voros symbols.

use std::f64::consts::{PI, TAU};

use floquet::num_complex::Complex64;
use floquet::{Options, Solver, VorosSeries};

use crate::common::case;
use crate::sameness::{Elliptic, Linear};

fn assert_starts_with(series: &VorosSeries, expected: [f64; 5]) {
    for (k, expected) in expected.into_iter().enumerate() {
        let (found, error) = (series.coefficients()[k], series.errors()[k]);
        // The expected values have twelve decimals.
        assert!(
            (found - expected).abs() < 1e-12 + error.min(2e-12),
            "k = {k}: {found}, not {expected}"
        );
        assert!(error < 1e-10, "k = {k}: an error of {error}");
    }
}

fn assert_symbols(solver: &Solver, height: f64, beta: [f64; 5], total: [f64; 5]) {
    let voros = solver.voros(None).unwrap();
    assert_starts_with(voros.total(), total);
    assert_eq!(voros.pairs().len(), 2);
    for (pair, place) in voros.pairs().iter().zip([0.0, PI]) {
        assert!(
            (pair.turning_point() - Complex64::new(place, height)).norm() < 1e-12,
            "{pair:?}"
        );
        assert_starts_with(pair.beta(), beta);
    }
}

fn elliptic() -> Solver {
    Solver::new(Elliptic {
        v: 1.8,
        chi: -PI / 8.0,
        Delta: 1.0,
    })
    .unwrap()
}

#[test]
fn the_linear_drive_has_the_known_coefficients() {
    assert_symbols(
        &Solver::new(Linear { v: 1.8, Delta: 1.0 }).unwrap(),
        0.530342598567,
        [
            1.684731047894,
            0.0,
            -1.199306274191e-2,
            0.0,
            9.92927358319e-4,
        ],
        [9.900750205494, 0.0, 0.551101158818, 0.0, 0.294708950011],
    );
}

#[test]
fn the_elliptic_drive_has_the_known_coefficients() {
    assert_symbols(
        &elliptic(),
        0.734418114666,
        [
            2.859190391766,
            0.372506333975,
            8.326350248792e-3,
            -7.499313198552e-3,
            5.29687402168e-4,
        ],
        [
            10.042760295738,
            -0.913849392286,
            0.395502550002,
            -0.064123434820,
            0.066125423555,
        ],
    );
}

#[test]
fn the_cycle_of_s_odd_is_the_same_for_any_constant_vector() {
    const NODES: u32 = 400;
    let solver = elliptic();
    let total = solver.voros(None).unwrap().total().coefficients().to_vec();
    for c2 in [
        Complex64::ZERO,
        Complex64::new(0.1, 0.05),
        Complex64::new(0.0, -7.0),
    ] {
        let equation = solver.scalar_equation([Complex64::ONE, c2], TAU).unwrap();
        let mut cycle = [Complex64::ZERO; 5];
        for node in 0..NODES {
            let terms = equation
                .s_odd((TAU * f64::from(node) / f64::from(NODES)).into(), 4)
                .unwrap();
            for (sum, term) in cycle.iter_mut().zip(terms) {
                *sum += term * TAU / f64::from(NODES);
            }
        }
        for (k, cycle) in cycle.into_iter().enumerate() {
            let mut difference = cycle / Complex64::I - total[k];
            if k == 1 {
                difference -= PI * (difference.re / PI).round();
            }
            assert!(
                difference.norm() < 1e-9,
                "C = (1, {c2}), k = {k}: {cycle}, {}",
                total[k]
            );
        }
    }
}

#[test]
fn the_active_pairs_are_counted() {
    for (name, count) in [
        ("two-pairs-both-active", 2),
        ("two-pairs-one-active", 1),
        ("generic", 4),
        ("two-tone", 14),
        ("circular", 0),
    ] {
        let solver = case(name).solver(Options::default());
        let graph = solver.stokes_graph(None, 0.0).unwrap();
        assert_eq!(
            graph
                .turning_points()
                .iter()
                .filter(|point| point.active)
                .count(),
            count,
            "{name}"
        );
        assert_eq!(solver.voros(None).unwrap().pairs().len(), count, "{name}");
    }
}

/// The loop's `λ` is then purely real or imaginary, to the last bit at some amplitudes.
#[test]
fn the_geometric_phase_of_a_planar_drive_has_a_small_error() {
    for v in crate::evenly(0.01, 3.0, 300) {
        let drive = crate::hamiltonian("f1 = 1; f3 = v*sin(w*t)", &[v]);
        let solver = floquet::Solver::with_options(drive, Options::default().order(2)).unwrap();
        for pair in solver.voros(None).unwrap().pairs() {
            let (phase, error) = (pair.phase().coefficients()[1], pair.phase().errors()[1]);
            // In a plane the geometric phases are multiples of π/2.
            assert!(
                error < 1e-9 && (2.0 * phase).sin().abs() <= 2.0 * error,
                "v = {v}: {pair:?}"
            );
        }
    }
}
