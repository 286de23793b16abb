//! Four crossings a period. At each resonance their amplitudes interfere, and set the gap.

use floquet::toolkit::{Cycles, phase_resonance};
use floquet::{Error, Solver, floquet_system};

floquet_system! { f1 = a*sin(2*w*t) + b*cos(w*t) + c; f3 = Delta }

fn main() -> Result<(), Error> {
    let solver = Solver::new(System {
        a: 3.0,
        b: 0.8,
        c: 0.3,
        Delta: 1.0,
    })?;
    println!(
        "{:>10} {:>12} {:>12}   at T = 150",
        "crossing", "beta", "phase"
    );
    for pair in Cycles::new(&solver, 150.0)?.pairs() {
        let (beta, phase) = (pair.beta.value, pair.phase.value);
        println!("{:>10.6} {beta:>12.6} {phase:>12.6}", pair.crossing);
    }

    println!(
        "\n{:>4} {:>12} {:>14} {:>14} {:>14}",
        "k", "T*", "|X1|", "distance", "Omega(k)"
    );
    for least in solver.gaps(150.0, 158.0)? {
        let resonance = phase_resonance(&solver, least.period)?;
        let period = resonance.period.value;
        let first_order = Cycles::new(&solver, period)?.expansion().x1[(0, 1)].norm();
        println!(
            "{:>4} {period:>12.6} {first_order:>14.6e} {:>14.6e} {:>14.6e}",
            resonance.k, resonance.distance.value, resonance.frequency.value,
        );
    }
    Ok(())
}
