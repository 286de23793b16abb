//! The Landau–Zener–Stückelberg interferogram of a flux qubit. Writes `flux_qubit.png`, or the file given.

use std::error::Error;

use floquet::plot::{Axis, Figure};
use floquet::{Compiled, Options, floquet_system};

floquet_system! { H = Delta/2*sx + (eps + A*cos(w*t))/2*sz }

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).unwrap_or("flux_qubit.png".into());
    // Energies are in units of ħω.
    let biases: Vec<f64> = (-240..=240).map(|n| f64::from(n) / 30.0).collect();
    let amplitudes: Vec<f64> = (0..=200).map(|n| f64::from(n) * 0.06).collect();
    let mut parameters = Vec::new();
    for &bias in &biases {
        for &amplitude in &amplitudes {
            parameters.extend([0.5, bias, amplitude]);
        }
    }
    let periods = vec![std::f64::consts::TAU; biases.len() * amplitudes.len()];
    let options = Options::default().tolerance(1e-6);
    let average = System::model().average(&parameters, &periods, &options)?;

    let bar = Axis::linear("mean transition probability").range(0.0, 0.5);
    Figure::new(Axis::linear("bias ε/ħω"), Axis::linear("amplitude A/ħω"))
        .title("Flux qubit\nH = Δσx/2 + (ε + A cos ωt) σz/2,  Δ = ħω/2")
        .heat_map(bar, &biases, &amplitudes, average.probability())
        .save(&path)?;
    println!("wrote {path}");
    Ok(())
}
