//! Seeded random drives: the list against a dense scan, and each gap against the referee.

use std::f64::consts::PI;

use super::minima::assert_least;
use crate::solver;

const POINTS: u32 = 3000;

fn component(rng: &mut fastrand::Rng, polynomial: bool) -> String {
    let size = [1.0, 1.0, 0.1, 0.001][rng.usize(..4)] * (0.2 + rng.f64());
    let wave = format!("cos({}*w*t + {:.2})", rng.u32(1..4), 6.0 * rng.f64());
    let wave = match rng.u32(..if polynomial { 3 } else { 6 }) {
        0 | 1 => wave,
        2 => format!("{wave}/(0.5 + w)"),
        3 => format!("tanh(2*{wave})"),
        4 => format!("exp({wave})"),
        _ => format!("abs({wave} + 0.3)"),
    };
    let mean = f64::from(rng.bool()) * rng.f64();
    format!("{mean:.3} + {size:.6}*{wave}")
}

#[test]
fn random_drives_have_the_minima_of_a_scan_and_the_gaps_of_the_referee() {
    let mut checked = 0;
    for seed in 0..8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let [a, b, c] = [0; 3].map(|_| component(&mut rng, seed % 4 != 3));
        let model = format!("f1 = {a}; f2 = {b}; f3 = 0.3 + {c}");
        let (solver, start) = (solver(&model), 0.5 + 80.0 * rng.f64().powi(2));
        let step = 12.0 / f64::from(POINTS);
        let periods: Vec<f64> = (0..=POINTS).map(|n| start + step * f64::from(n)).collect();
        let gap = |(&theta, period): (&f64, &f64)| 2.0 * theta.min(PI - theta) / period;
        let spectrum = solver.spectrum(&periods).unwrap();
        let gaps: Vec<f64> = spectrum.theta().iter().zip(&periods).map(gap).collect();
        let found = solver.gaps(start, start + 12.0).unwrap();
        for (period, gaps) in periods[1..].iter().zip(gaps.windows(3)) {
            let is_listed = found.iter().any(|r| (r.period - period).abs() <= step);
            assert!(
                is_listed || gaps[1] > gaps[0].min(gaps[2]) - 1e-10,
                "{model}: {period}"
            );
        }
        for resonance in &found {
            assert_least(&model, resonance, 1.0);
        }
        checked += found.len();
    }
    assert!(checked > 20);
}
