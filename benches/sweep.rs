//! Times one sweep on one thread, preparation included, for `compare.py`.
//!
//!     sweep linear|generic compiled|interpreted START STOP COUNT REPEATS
//!
//! Prints the least time in seconds, then `theta error` for each period.

mod models;

use std::error::Error;
use std::io::Write;
use std::time::Instant;

use floquet::Solver;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, back_end, start, stop, count, repeats] = &arguments[..] else {
        return Err("run benches/compare.py, which calls this program".into());
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    let mut hamiltonian = models::hamiltonian(name);
    if back_end == "interpreted" {
        hamiltonian =
            floquet::compile(hamiltonian.model().source())?.with_values(hamiltonian.values())?;
    }
    let periods = models::evenly(start.parse()?, stop.parse()?, count.parse()?);
    let solve = || Solver::new(hamiltonian.clone())?.spectrum(&periods);
    let mut least = f64::INFINITY;
    for _ in 0..repeats.parse::<u32>()? {
        let clock = Instant::now();
        std::hint::black_box(solve()?);
        least = least.min(clock.elapsed().as_secs_f64());
    }
    let spectrum = solve()?;
    let mut out = std::io::BufWriter::new(std::io::stdout());
    writeln!(out, "{least:e}")?;
    for (theta, error) in spectrum.theta().iter().zip(spectrum.error()) {
        writeln!(out, "{theta:e} {error:e}")?;
    }
    Ok(out.flush()?)
}
