//! A circular drive has no turning points, so its adiabatic series is the whole answer.

use std::f64::consts::{PI, TAU};

use floquet::toolkit::unfolded;
use floquet::{Error, Solver, floquet_system};

floquet_system! { f1 = g*cos(w*t); f2 = g*sin(w*t); f3 = Delta }

fn main() -> Result<(), Error> {
    let (g, delta) = (1.25, 1.0);
    let solver = Solver::new(System { g, Delta: delta })?;
    let graph = solver.stokes_graph(None, 0.0)?;
    println!("{} turning points\n", graph.turning_points().len());

    println!(
        "{:>6} {:>18} {:>8} {:>18}",
        "T", "adiabatic series", "error", "rotating frame"
    );
    let periods = [5.0, 10.0, 40.0, 1000.0];
    for (period, row) in periods.into_iter().zip(unfolded(&solver, &periods)?) {
        let exact = f64::hypot(g, delta - TAU / period / 2.0) + PI / period;
        let (energy, error) = (row.adiabatic.value, row.adiabatic.error);
        println!("{period:>6} {energy:>18.14} {error:>8.0e} {exact:>18.14}");
    }
    Ok(())
}
