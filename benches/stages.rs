//! Each stage on its own: `cargo bench --bench stages`.

mod models;

use divan::Bencher;
use floquet::{Method, Options, Solver};
use floquet_runtime::stages::Stages;

const MODELS: [&str; 2] = ["linear", "generic"];

fn main() {
    divan::main();
}

fn solver(model: &str, method: Method) -> Solver {
    Solver::with_options(
        models::hamiltonian(model).unwrap(),
        Options::default().method(method),
    )
    .unwrap()
}

fn stages(model: &str) -> Stages {
    Stages::new(solver(model, Method::Wkb), 300.0).unwrap()
}

#[divan::bench(args = MODELS)]
fn roots(bencher: Bencher, model: &str) {
    let stages = stages(model);
    bencher.bench_local(|| stages.roots().unwrap());
}

#[divan::bench(args = MODELS)]
fn roots_and_stokes_curves(bencher: Bencher, model: &str) {
    let stages = stages(model);
    bencher.bench_local(|| stages.stokes_curves().unwrap());
}

#[divan::bench(args = MODELS, consts = [6, 12])]
fn integrals<const ORDER: usize>(bencher: Bencher, model: &str) {
    let stages = stages(model);
    bencher.bench_local(|| stages.integrals(ORDER).unwrap());
}

#[divan::bench(args = MODELS, consts = [false, true])]
fn approximants<const BOREL: bool>(bencher: Bencher, model: &str) {
    let stages = stages(model);
    bencher.bench_local(|| stages.approximants(BOREL).unwrap());
}

#[divan::bench(args = MODELS)]
fn evaluation_of_64_periods(bencher: Bencher, model: &str) {
    let stages = stages(model);
    bencher.bench_local(|| stages.evaluation());
}

#[divan::bench(args = MODELS)]
fn stepping_through_a_period_of_100(bencher: Bencher, model: &str) {
    let solver = solver(model, Method::Direct);
    bencher.bench_local(|| solver.spectrum(&[100.0]).unwrap());
}

#[divan::bench(args = MODELS)]
fn leaping_over_a_period_of_10_000(bencher: Bencher, model: &str) {
    let solver = solver(model, Method::Leap);
    bencher.bench_local(|| solver.spectrum(&[1e4]).unwrap());
}

/// The whole command for a sweep of 100 000 slow periods, which is mostly the writing of them.
#[divan::bench(args = ["csv", "json", "npy"], sample_count = 20)]
fn output(format: &str) {
    let status = std::process::Command::new(env!("CARGO_BIN_EXE_floquet"))
        .args([
            "spectrum",
            "f1 = 1.8*sin(w*t); f3 = 1",
            "T=500:1500:100000",
            "--threads=1",
        ])
        .arg(format!(
            "--output={}/stages.{format}",
            env!("CARGO_TARGET_TMPDIR")
        ))
        .status();
    assert!(status.unwrap().success());
}
