//! Gaps down to 1e-300 and past it, each with a relative error bound.

use floquet::{Error, GapKind, Solver, floquet_system};

floquet_system! { f1 = v*sin(w*t); f3 = Delta }

fn main() -> Result<(), Error> {
    let solver = Solver::new(System { v: 1.8, Delta: 1.0 })?;
    println!(
        "{:>14} {:>18} {:>16} {:>10}",
        "T", "gap", "log10 gap", "rel. error"
    );
    for start in [16.0, 100.0, 400.0, 1200.0, 2500.0, 5100.0, 1e5] {
        let resonances = solver.gaps(start, start + 5.0)?;
        // Every other resonance of this drive is an exact crossing.
        let avoided = resonances.iter().find(|r| r.kind == GapKind::Avoided);
        if let Some(found) = avoided {
            let exponent = found.log10_gap.floor();
            let gap = format!("{:.9}e{exponent}", 10f64.powf(found.log10_gap - exponent));
            println!(
                "{:>14.6} {gap:>18} {:>16.8} {:>10.0e}",
                found.period, found.log10_gap, found.relative_error
            );
        }
    }
    Ok(())
}
