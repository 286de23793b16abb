//! One sweep through an avoided crossing, `H = v t σ1 + Δ σ3`: its connection matrices and its
//! transition probability.

use std::f64::consts::{PI, TAU};

use floquet::toolkit::{Cycles, DegenerateCurve, Side};
use floquet::{Error, Solver, floquet_system};

floquet_system! { f1 = A*sin(w*t); f3 = Delta }

fn main() -> Result<(), Error> {
    let (v, delta) = (1.8, 1.0);
    let curve = DegenerateCurve::new(PI * delta * delta / v)?;
    for (name, side) in [
        ("T0+", Side::Above),
        ("T0-", Side::Below),
        ("R", Side::Median),
    ] {
        let matrix = curve.connection(side).map(|entry| entry.re);
        println!("{name:<4}= {:.6?}", matrix.transpose().data.0);
    }

    // A wide, slow drive makes that sweep twice a period.
    println!("\n{:>10} {:>16}", "amplitude", "probability");
    for amplitude in [1e1, 1e3, 1e5] {
        let solver = Solver::new(System {
            A: amplitude,
            Delta: delta,
        })?;
        let cycles = Cycles::new(&solver, TAU * amplitude / v)?;
        println!(
            "{amplitude:>10} {:>16.10}",
            -cycles.pairs()[0].curve().symbol()
        );
    }
    println!("{:>10} {:>16.10}", "infinite", -curve.symbol());
    Ok(())
}
