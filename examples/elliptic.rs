//! An elliptic drive, whose Berry phase shifts the resonances and changes their gaps.

use std::f64::consts::PI;

use floquet::toolkit::phase_resonance;
use floquet::{Error, Solver, floquet_system};

floquet_system! { f1 = v*cos(chi)*sin(w*t); f2 = -v*sin(chi)*cos(w*t); f3 = Delta }

fn main() -> Result<(), Error> {
    println!("The resonance theta0 = 9 pi, for v = 1.8 and Delta = 1\n");
    println!(
        "{:>8} {:>12} {:>12} {:>12} {:>16}",
        "chi/pi", "Berry phase", "T*", "distance", "tunnelling time"
    );
    for chi in [-0.125, -0.0625, 0.0, 0.0625, 0.125] {
        let solver = Solver::new(System {
            v: 1.8,
            chi: chi * PI,
            Delta: 1.0,
        })?;
        let voros = solver.voros(None)?;
        let [dynamical, berry] = [0, 1].map(|k| voros.total().coefficients()[k]);
        let resonance = phase_resonance(&solver, 2.0 * PI * (9.0 * PI - berry) / dynamical)?;
        println!(
            "{chi:>8} {berry:>12.6} {:>12.6} {:>12.6} {:>16.2}",
            resonance.period.value,
            resonance.distance.value,
            PI / resonance.frequency.value,
        );
    }
    Ok(())
}
