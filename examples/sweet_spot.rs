//! A drive that shields a qubit from slow noise in its bias. Writes `sweet_spot.png`, or the file given.

use std::error::Error;
use std::f64::consts::TAU;

use floquet::plot::{Axis, Colour, Figure, Trace};
use floquet::{Compiled, Options, floquet_system};

// The bias has ohmic noise, which relaxes the qubit, and strong slow noise, which dephases it.
floquet_system! {
    H = 1/2*sx + (0.5 + A*cos(w*t))/2*sz;
    bath(sz, ohmic(1e-4, 0.2));
    bath(sz, 1e-2/(1 + (nu/1e-3)^2))
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or("sweet_spot.png".into());
    let amplitudes: Vec<f64> = (0..=500).map(|n| f64::from(n) * 0.004).collect();
    let periods = vec![TAU / 0.9; amplitudes.len()];
    let rates = System::model().rates(&amplitudes, &periods, &Options::default())?;

    let along = |times: &[f64]| amplitudes.iter().copied().zip(times.to_vec());
    Figure::new(Axis::linear("amplitude A/Δ"), Axis::log("lifetime × Δ/ħ"))
        .title("A dynamical sweet spot\nH = Δσx/2 + (ε + A cos ωt) σz/2,  ε = 0.5 Δ,  ħω = 0.9 Δ")
        .trace(Trace::line(along(rates.t1())).label("T1"))
        .trace(Trace::line(along(rates.tphi())).label("Tphi"))
        .trace(
            Trace::dashed(along(rates.t2()))
                .label("T2")
                .colour(Colour::Black),
        )
        .save(&path)?;
    println!("wrote {path}");
    Ok(())
}
