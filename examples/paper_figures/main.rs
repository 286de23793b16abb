//! Draws the numerical figures of the paper into the directory `figures`, or the one given.

mod spectra;

use std::error::Error;
use std::f64::consts::{FRAC_PI_4, PI};
use std::path::PathBuf;

use floquet::plot::{Axis, Figure, Trace};
use floquet::{Solver, State, floquet_system};

floquet_system! { struct Elliptic; f1 = v*cos(chi)*sin(w*t); f2 = -v*sin(chi)*cos(w*t); f3 = 1 }
floquet_system! {
    struct TwoPairs;
    x = w*t - s2/2;
    f1 = v*(sinh((r1 + r2)/2)*sin(x) - sinh((r1 - r2)/2)*sin(s2/2));
    f3 = v*(cosh((r1 - r2)/2)*cos(s2/2) - cosh((r1 + r2)/2)*cos(x))
}

/// The population of the upper level, on and next to the fifth resonance.
fn transitions(solver: &Solver) -> Result<Figure, floquet::Error> {
    let times: Vec<f64> = (0..=3000).map(|n| f64::from(n) / 5.0).collect();
    let population = Axis::linear("population of the upper level").range(0.0, 1.0);
    let mut figure = Figure::new(Axis::linear("t"), population)
        .title("Tunnelling at a resonance\nlinear drive, v = 1.8, Δ = 1");
    for period in [17.5, 17.8, 18.5] {
        let evolution = solver.evolve(period, State::Excited, &times)?;
        let points = times
            .iter()
            .copied()
            .zip(evolution.p_excited().iter().copied());
        figure = figure.trace(
            Trace::line(points)
                .label(format!("T = {period}"))
                .weight(0.7),
        );
    }
    Ok(figure)
}

fn main() -> Result<(), Box<dyn Error>> {
    let directory = PathBuf::from(std::env::args_os().nth(1).unwrap_or("figures".into()));
    std::fs::create_dir_all(&directory)?;

    let elliptic = |v, chi| Solver::new(Elliptic { v, chi });
    let two_pairs = |r2| {
        Solver::new(TwoPairs {
            v: 1.8,
            r1: 0.9,
            s2: FRAC_PI_4,
            r2,
        })
    };
    let graph = |solver: Solver, hbar_phase, title: &str| {
        let graph = solver.stokes_graph(None, hbar_phase);
        graph.map(|graph| Figure::stokes_graph(&graph).title(title))
    };
    let (linear, weak) = (elliptic(1.8, 0.0)?, elliptic(0.25, 0.0)?);
    let figures = [
        (
            "stokes_linear",
            graph(weak.clone(), 0.0, "Linear drive\nv = 0.25, Δ = 1")?,
        ),
        (
            "stokes_split",
            graph(weak, 0.1, "Linear drive, arg ħ = 0.1\nv = 0.25, Δ = 1")?,
        ),
        (
            "stokes_two_active",
            graph(two_pairs(1.4)?, 0.0, "Two active pairs\nr₁ = 0.9, r₂ = 1.4")?,
        ),
        (
            "stokes_one_active",
            graph(two_pairs(2.1)?, 0.0, "Past the wall\nr₁ = 0.9, r₂ = 2.1")?,
        ),
        ("theta_adiabatic", spectra::adiabatic(&linear)?),
        (
            "theta_linear",
            spectra::theta(&linear, 25.0, "Linear drive\nv = 1.8, Δ = 1")?,
        ),
        (
            "theta_elliptic",
            spectra::theta(
                &elliptic(1.8, -PI / 8.0)?,
                25.0,
                "Elliptic drive\nv = 1.8, Δ = 1, χ = −π/8",
            )?,
        ),
        (
            "theta_circular",
            spectra::theta(
                &elliptic(1.8, -PI / 4.0)?,
                25.0,
                "Circular drive\nv = 1.8, Δ = 1, χ = −π/4",
            )?,
        ),
        (
            "theta_one_pair",
            spectra::theta(
                &two_pairs(2.1)?,
                10.0,
                "One active pair\nv = 1.8, r₁ = 0.9, r₂ = 2.1",
            )?,
        ),
        ("effective_f2", spectra::effective(&linear, 2)?),
        ("effective_f3", spectra::effective(&linear, 3)?),
        ("transitions", transitions(&linear)?),
    ];
    for (name, figure) in figures {
        let path = directory.join(name).with_extension("png");
        figure.save(&path)?;
        println!("wrote {}", path.display());
    }
    Ok(())
}
