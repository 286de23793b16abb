//! The command line of the compiled model whose maps `compare.py` times.

mod models;

fn main() -> std::process::ExitCode {
    floquet::cli::run::<models::Biased>()
}
