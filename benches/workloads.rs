//! Times the library on one thread, at the default tolerance, preparation included.
//!
//!     cargo bench --bench workloads -- [--list] [--text] [--json] [--seconds=S] [ROW | FILTER]...
//!
//! A row is named `sweep|point|map|scattered/MODEL/CALL/T[-T][/POINTS]`, and need not be one of those
//! listed. Any other word picks the listed rows whose names hold it. Each row is repeated for a second,
//! and keeps its least time. `--text` times the interpreter; `--json` adds answers, for `compare.py`.

mod models;

use std::collections::BTreeMap;
use std::error::Error;
use std::time::Instant;

use floquet::{Average, Hamiltonian, Method, Options, Propagator, Solver, Spectrum, Work};
use serde_json::json;

/// Each row, with its goal for heyoka's time over ours.
const ROWS: [(&str, u32); 22] = [
    ("sweep/linear/spectrum/0.5-20", 20),
    ("sweep/linear/spectrum/50-150", 200),
    ("sweep/linear/spectrum/500-1500", 4000),
    ("sweep/generic/spectrum/50-150", 200),
    ("sweep/linear/propagator/500-1500", 1000),
    ("sweep/linear/average/500-1500", 1000),
    ("point/linear/spectrum/5", 2),
    ("point/linear/spectrum/30", 2),
    ("point/linear/spectrum/200", 10),
    ("point/linear/spectrum/1000", 50),
    ("map/biased/spectrum/5", 25),
    ("map/biased/spectrum/100", 40),
    ("map/biased/spectrum/1000", 200),
    ("scattered/biased/spectrum/5", 8),
    ("scattered/biased/spectrum/1000", 150),
    ("map/biased/average/5", 20),
    ("map/biased/average/100", 20),
    ("map/biased/average/1000", 100),
    ("map/lattice/spectrum/5", 5),
    ("map/lattice/spectrum/1000", 20),
    ("map/square/spectrum/5", 5),
    ("map/square/spectrum/1000", 500),
];
/// One in so many of a map's answers is printed. A prime, so that the sample reaches every column.
const MAP_STRIDE: usize = 61;

struct Workload {
    hamiltonian: Hamiltonian,
    call: String,
    periods: Vec<f64>,
    /// `p, a` for each point; empty if all points have the Hamiltonian's own values.
    parameters: Vec<f64>,
}

enum Answer {
    Spectrum(Spectrum),
    Propagator(Propagator),
    Average(Average),
}

impl Workload {
    fn named(name: &str) -> Option<Workload> {
        let parts: Vec<&str> = name.split('/').collect();
        let [
            layout,
            model,
            call @ ("spectrum" | "propagator" | "average"),
            range,
            ref size @ ..,
        ] = parts[..]
        else {
            return None;
        };
        let count = match (size, layout) {
            ([count], _) => count.parse().ok().filter(|&count| count > 0)?,
            ([], "point") => 1,
            ([], "sweep") => 4096,
            ([], _) => 256 * 256,
            _ => return None,
        };
        let reach = if model == "lattice" { 3.0 } else { 5.0 };
        let place = |x: f64, y: f64| [reach * (2.0 * x - 1.0), reach * y];
        let parameters: Vec<f64> = match (layout, model) {
            ("point" | "sweep", _) => Vec::new(),
            (_, "linear" | "generic") => return None,
            ("map", _) => {
                let side = models::evenly(0.0, 1.0, usize::isqrt(count));
                let line = |&y| side.iter().flat_map(move |&x| place(x, y));
                side.iter().flat_map(line).collect()
            }
            ("scattered", _) => {
                let mut random = fastrand::Rng::with_seed(1);
                (0..count)
                    .flat_map(|_| place(random.f64(), random.f64()))
                    .collect()
            }
            _ => return None,
        };
        let count = if parameters.is_empty() {
            count
        } else {
            parameters.len() / 2
        };
        let (start, stop) = range.split_once('-').unwrap_or((range, range));
        Some(Workload {
            hamiltonian: models::hamiltonian(model)?,
            call: call.to_owned(),
            periods: models::evenly(start.parse().ok()?, stop.parse().ok()?, count),
            parameters,
        })
    }

    fn solve(&self) -> Result<Answer, floquet::Error> {
        let (values, periods, options) = (&self.parameters, &self.periods, &Options::default());
        let (model, solver) = (self.hamiltonian.model(), || {
            Solver::new(self.hamiltonian.clone())
        });
        Ok(match (self.call.as_str(), values.is_empty()) {
            ("spectrum", true) => Answer::Spectrum(solver()?.spectrum(periods)?),
            ("spectrum", false) => Answer::Spectrum(model.spectrum(values, periods, options)?),
            ("propagator", true) => Answer::Propagator(solver()?.propagator(periods)?),
            ("propagator", false) => {
                Answer::Propagator(model.propagator(values, periods, options)?)
            }
            (_, true) => Answer::Average(solver()?.average(periods)?),
            (_, false) => Answer::Average(model.average(values, periods, options)?),
        })
    }

    /// The least seconds per point among the calls that start within `budget` seconds.
    fn time(&self, budget: f64) -> Result<(f64, Answer), floquet::Error> {
        let (start, mut least) = (Instant::now(), f64::INFINITY);
        loop {
            let clock = Instant::now();
            let answer = std::hint::black_box(self.solve()?);
            least = least.min(clock.elapsed().as_secs_f64());
            if start.elapsed().as_secs_f64() >= budget {
                return Ok((least / self.periods.len() as f64, answer));
            }
        }
    }

    /// `T, p, a`, the bound and the values, for each point of a sweep or some points of a map.
    fn sample(&self, answer: &Answer) -> Vec<Vec<f64>> {
        let stride = if self.parameters.is_empty() {
            1
        } else {
            MAP_STRIDE
        };
        let row = |n: usize| {
            let point = self.parameters.get(2 * n..2 * n + 2);
            let point = point.unwrap_or(&self.hamiltonian.values()[..2]);
            let values = match answer {
                Answer::Spectrum(spectrum) => &spectrum.theta()[n..=n],
                Answer::Propagator(propagator) => &propagator.u()[n],
                Answer::Average(average) => &average.probability()[n..=n],
            };
            [&[self.periods[n]], point, &[answer.record().0[n]], values].concat()
        };
        (0..self.periods.len()).step_by(stride).map(row).collect()
    }
}

impl Answer {
    /// The bounds, the methods and the work. An average names no methods.
    fn record(&self) -> (&[f64], &[Method], Work) {
        match self {
            Answer::Spectrum(rows) => (rows.error(), rows.method(), rows.work()),
            Answer::Propagator(rows) => (rows.error(), rows.method(), rows.work()),
            Answer::Average(rows) => (rows.error(), &[], rows.work()),
        }
    }
}

fn shares(methods: &[Method]) -> String {
    let mut shares = BTreeMap::new();
    for method in methods {
        *shares.entry(method.name()).or_insert(0.0) += 100.0 / methods.len() as f64;
    }
    let shares = shares
        .iter()
        .map(|(name, share)| format!("{name} {share:.0}%"));
    shares.collect::<Vec<_>>().join(", ")
}

fn chosen(word: &str) -> Result<Vec<&str>, String> {
    let listed = ROWS
        .iter()
        .map(|row| row.0)
        .filter(|name| name.contains(word));
    match (Workload::named(word), listed.collect::<Vec<_>>()) {
        (Some(_), _) => Ok(vec![word]),
        (None, names) if names.is_empty() => Err(format!("no row is named `{word}`; see --list")),
        (None, names) => Ok(names),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut list, mut text, mut as_json, mut budget) = (false, false, false, 1.0);
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut names = Vec::new();
    for argument in &arguments {
        match argument.split_once('=').unwrap_or((argument, "")) {
            ("--bench", _) => {} // Cargo adds it.
            ("--list", _) => list = true,
            ("--text", _) => text = true,
            ("--json", _) => as_json = true,
            ("--seconds", seconds) => budget = seconds.parse()?,
            _ => names.extend(chosen(argument)?),
        }
    }
    if names.is_empty() {
        names = chosen("")?;
    }
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    for name in names {
        if list {
            let goal = ROWS.iter().find(|row| row.0 == name).map_or(0, |row| row.1);
            println!("{name:34} {goal}");
            continue;
        }
        let mut work = Workload::named(name).ok_or("a listed row has a malformed name")?;
        if text {
            let model = floquet::compile(work.hamiltonian.model().source())?;
            work.hamiltonian = model.with_values(work.hamiltonian.values())?;
        }
        let (seconds, answer) = work.time(budget)?;
        let (bounds, methods, counts) = answer.record();
        let (bound, methods) = (bounds.iter().copied().fold(0.0, f64::max), shares(methods));
        if as_json {
            let sample = work.sample(&answer);
            println!(
                "{}",
                json!({"seconds": seconds, "bound": bound, "methods": methods, "sample": sample})
            );
        } else {
            println!(
                "{name:34} {:10.1} ns  bound {bound:.0e}  {methods}  {counts:?}",
                seconds * 1e9
            );
        }
    }
    Ok(())
}
