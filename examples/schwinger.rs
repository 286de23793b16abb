//! The pairs that a Sauter pulse `E/cosh²(t/τ)` draws from the vacuum, by their momentum along the
//! field, beside the closed form. Writes `schwinger.png`, or the file given.

use std::error::Error;
use std::f64::consts::PI;

use floquet::plot::{Axis, Colour, Figure, Trace};
use floquet::{Solver, floquet_system};

// One mode of the Dirac field, in units of the mass and of the critical field.
floquet_system! { #[pulse] f1 = 1; f3 = p + E*tau*tanh(t/tau) }

const FIELD: f64 = 0.5;
/// The field at so many `τ` from its peak is 2e-17 of it.
const REACH: f64 = 20.0;

fn closed_form(p: f64, tau: f64) -> f64 {
    let [before, after] = [-1.0, 1.0].map(|side| PI * tau * (p + side * FIELD * tau).hypot(1.0));
    ((2.0 * PI * FIELD * tau * tau).cosh() - (after - before).cosh())
        / (2.0 * before.sinh() * after.sinh())
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or("schwinger.png".into());
    let momenta = |count: i32| (-count..=count).map(move |n| 4.0 * f64::from(n) / f64::from(count));
    let mut figure = Figure::new(Axis::linear("momentum p/m"), Axis::linear("pairs per mode"))
        .title(
            "Schwinger pairs from a Sauter pulse\neE = m²/2.  Dots: solved.  Lines: closed form",
        );
    let mut worst = 0f64;
    for (tau, colour) in [
        (2.0, Colour::Blue),
        (4.0, Colour::Red),
        (8.0, Colour::Green),
    ] {
        let mut solved = Vec::new();
        for p in momenta(24) {
            let solver = Solver::new(System { p, E: FIELD, tau })?;
            let pairs = solver.pulse(-REACH * tau, &[REACH * tau])?.p_jump()[0];
            worst = worst.max((pairs - closed_form(p, tau)).abs());
            solved.push((p, pairs));
        }
        let exact = Trace::line(momenta(200).map(|p| (p, closed_form(p, tau))));
        figure = figure
            .trace(exact.colour(colour).label(format!("mτ = {tau}")))
            .trace(Trace::dots(solved).colour(colour));
    }
    figure.save(&path)?;
    println!("wrote {path}; the largest difference from the closed form is {worst:.0e}");
    Ok(())
}
