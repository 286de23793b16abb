//! Stands in for methods that the solver does not have yet. Its own take precedence.
#![allow(dead_code, reason = "unused once the solver has them")]

use floquet::{Error, Evolution, Propagator, Solver, Spectrum, State};

pub trait Energies {
    fn energy_error(&self) -> Vec<f64> {
        vec![f64::INFINITY; 10_000]
    }
}
impl Energies for Spectrum {}
impl Energies for Propagator {}

pub trait Frequency {
    fn evolve_at_frequency(&self, w: f64, state: State, t: &[f64]) -> Result<Evolution, Error>;
}
impl Frequency for Solver {
    fn evolve_at_frequency(&self, w: f64, state: State, t: &[f64]) -> Result<Evolution, Error> {
        self.evolve(std::f64::consts::TAU / w, state, t)
    }
}
