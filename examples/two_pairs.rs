//! Two pairs of turning points, at `±i r1` and `s2 ± i r2`. Past a wall in `r2` the second stops counting.

use std::f64::consts::FRAC_PI_4;

use floquet::toolkit::{Cycles, walls};
use floquet::{Error, Solver, floquet_system};

floquet_system! {
    x = w*t - s2/2;
    f1 = v*(sinh((r1 + r2)/2)*sin(x) - sinh((r1 - r2)/2)*sin(s2/2));
    f3 = v*(cosh((r1 - r2)/2)*cos(s2/2) - cosh((r1 + r2)/2)*cos(x))
}

fn solver(r2: f64) -> Result<Solver, Error> {
    Solver::new(System {
        v: 1.8,
        r1: 0.9,
        s2: FRAC_PI_4,
        r2,
    })
}

fn main() -> Result<(), Error> {
    let period = 14.0;
    let report = |r2: f64, pairs: &str, cosine: f64| {
        let exact = solver(r2)?.spectrum(&[period])?.theta()[0].cos();
        println!("{r2:>14.12} {pairs:>13} {cosine:>14.9} {exact:>14.9}");
        Ok::<(), Error>(())
    };
    println!("cos(theta) at T = {period}\n");
    println!(
        "{:>14} {:>13} {:>14} {:>14}",
        "r2", "active pairs", "monodromy", "solver"
    );
    for r2 in [1.4, 2.1] {
        let cycles = Cycles::new(&solver(r2)?, period)?;
        report(
            r2,
            &cycles.pairs().len().to_string(),
            cycles.theta().value.cos(),
        )?;
    }
    for wall in walls(&solver(1.4)?, "r2", 1.4, 2.1, None)? {
        let cosine = wall.monodromy(period)?.value.trace().re / 2.0;
        report(wall.value().value, "on the wall", cosine)?;
    }
    Ok(())
}
