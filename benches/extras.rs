//! Times what has no row in `workloads.rs`: gradients beside their values, and long sweeps through one crossing.
//!
//!     cargo bench --bench extras
//!
//! Each line is JSON, for `compare.py`. Times are the least of half a second's calls, on one thread.

use std::error::Error;
use std::time::Instant;

use floquet::{Compiled, Options, Solver, floquet_system};
use serde_json::json;

floquet_system! { struct Qubit; f1 = d; f3 = p + a*cos(w*t) }
floquet_system! { #[pulse] struct Sweep; f1 = D; f3 = v*t }

const SECONDS: f64 = 0.5;
const SIDE: u32 = 256;
const NAMES: [&str; 3] = ["d", "p", "a"];

/// The least seconds for each of two calls, which take turns, and the last answer of the second.
fn least<A, B>(first: impl Fn() -> A, second: impl Fn() -> B) -> ([f64; 2], B) {
    let (start, mut least) = (Instant::now(), [f64::INFINITY; 2]);
    for round in 1.. {
        let clock = Instant::now();
        std::hint::black_box(first());
        let between = clock.elapsed().as_secs_f64();
        let answer = std::hint::black_box(second());
        least = [
            least[0].min(between),
            least[1].min(clock.elapsed().as_secs_f64() - between),
        ];
        if round > 1 && start.elapsed().as_secs_f64() > SECONDS {
            return (least, answer);
        }
    }
    unreachable!("time passes")
}

fn main() -> Result<(), Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    let (model, options) = (Qubit::model(), Options::default());
    let along = |index: u32| f64::from(index % SIDE) / f64::from(SIDE - 1);
    let map = (0..SIDE * SIDE).flat_map(|n| [0.2, 10.0 * along(n) - 5.0, 5.0 * along(n / SIDE)]);
    for (layout, values) in [("point", vec![0.2, 0.65, 1.0]), ("map", map.collect())] {
        for period in [5.0, 1000.0] {
            let periods = vec![period; values.len() / NAMES.len()];
            let (seconds, found) = least(
                || model.spectrum(&values, &periods, &options),
                || model.spectrum_derivatives(&values, &periods, &options, &NAMES),
            );
            let ([value, gradient], work) = (
                seconds.map(|all| all / periods.len() as f64),
                found?.0.work(),
            );
            let work = format!("{work:?}");
            println!(
                "{}",
                json!({"layout": layout, "T": period, "value": value, "gradient": gradient, "work": work})
            );
        }
    }
    for end in [1e3, 1e4, 1e6] {
        let solve = || Solver::new(Sweep { D: 0.04, v: 0.01 })?.pulse(-end, &[end]);
        let ([_, seconds], found) = least(|| (), solve);
        let found = found?;
        println!(
            "{}",
            json!({"end": end, "seconds": seconds, "u": found.u()[0], "error": found.error()[0]})
        );
    }
    Ok(())
}
