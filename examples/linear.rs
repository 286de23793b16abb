//! The paper's model, `H = v sin(ωt) σ1 + Δ σ3`, from a fast drive to a very slow one.

use floquet::{Error, Solver, floquet_system};

floquet_system! { f1 = v*sin(w*t); f3 = Delta }

fn main() -> Result<(), Error> {
    let solver = Solver::new(System { v: 1.8, Delta: 1.0 })?;
    let spectrum = solver.spectrum(&[1.0, 5.0, 17.8, 40.0, 1e3, 1e5])?;

    println!("H = 1.8 sin(wt) sx + sz, with quasi-energies -e and +e\n");
    println!(
        "{:>8} {:>16} {:>18} {:>8}  method",
        "T", "theta", "e", "error"
    );
    for row in 0..spectrum.len() {
        println!(
            "{:>8} {:>16.12} {:>18.10e} {:>8.0e}  {}",
            spectrum.periods()[row],
            spectrum.theta()[row],
            spectrum.e2()[row],
            spectrum.error()[row],
            spectrum.method()[row],
        );
    }
    Ok(())
}
