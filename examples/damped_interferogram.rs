//! The steady state of a driven qubit that relaxes and dephases. Writes `damped_interferogram.png`,
//! or the file given.

use std::error::Error;

use floquet::plot::{Axis, Figure};
use floquet::{Compiled, Options, floquet_system};

// Energies are in units of ħω, and rates in units of ω.
floquet_system! {
    H = 0.3/2*sx + (eps + A*cos(w*t))/2*sz;
    jump(sqrt(0.005)*sm);
    jump(sqrt(0.01)*sz)
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1);
    let path = path.unwrap_or("damped_interferogram.png".into());
    let biases: Vec<f64> = (0..=640).map(|n| f64::from(n) / 80.0).collect();
    let amplitudes: Vec<f64> = (0..=300).map(|n| f64::from(n) * 0.04).collect();
    let line = |&bias: &f64| {
        amplitudes
            .iter()
            .flat_map(move |&amplitude| [bias, amplitude])
    };
    let parameters: Vec<f64> = biases.iter().flat_map(line).collect();
    let periods = vec![std::f64::consts::TAU; biases.len() * amplitudes.len()];
    let options = Options::default().tolerance(1e-6);
    let steady = System::model().steady(&parameters, &periods, &options)?;

    let bar = Axis::linear("population of the upper state").range(0.0, 0.5);
    Figure::new(Axis::linear("bias ε/ħω"), Axis::linear("amplitude A/ħω"))
        .title("Damped flux qubit\nΔ = 0.3 ħω,  relaxation 0.005 ω,  pure dephasing 0.02 ω")
        .heat_map(bar, &biases, &amplitudes, steady.p_up())
        .save(&path)?;
    println!("wrote {path}");
    Ok(())
}
