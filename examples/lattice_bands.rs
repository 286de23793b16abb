//! The Floquet bands of a dimerised chain in a laser field. Writes `lattice_bands.png`, or the file given.

use std::error::Error;
use std::f64::consts::{PI, TAU};

use floquet::plot::{Axis, Colour, Figure, Trace};
use floquet::{Compiled, Options, floquet_system};

floquet_system! { x = k + A*sin(w*t); f1 = J1 + J2*cos(x); f2 = J2*sin(x) }

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args()
        .nth(1)
        .unwrap_or("lattice_bands.png".into());
    let omega = 2.4;
    let momenta: Vec<f64> = (-400..=400).map(|n| PI * f64::from(n) / 400.0).collect();
    let periods = vec![TAU / omega; momenta.len()];

    let zone = Axis::linear("quasi-energy / ħω").range(-0.5, 0.5);
    let mut figure = Figure::new(Axis::angle("momentum k"), zone)
        .title("Driven Su–Schrieffer–Heeger chain\nJ₁ = 1,  J₂ = 0.7,  ħω = 2.4");
    for (amplitude, colour) in [(0.0, Colour::Grey), (0.5, Colour::Blue), (1.7, Colour::Red)] {
        let rows = momenta.iter().flat_map(|&k| [k, amplitude, 1.0, 0.7]);
        let parameters: Vec<f64> = rows.collect();
        let spectrum = System::model().spectrum(&parameters, &periods, &Options::default())?;
        let band = |energies: &[f64]| {
            let points = momenta.iter().zip(energies).map(|(&k, e)| (k, e / omega));
            Trace::line(points).colour(colour)
        };
        figure = figure
            .trace(band(spectrum.e1()))
            .trace(band(spectrum.e2()).label(format!("A = {amplitude}")));
    }
    figure.save(&path)?;
    println!("wrote {path}");
    Ok(())
}
