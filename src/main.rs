//! The `floquet` program.

fn main() -> std::process::ExitCode {
    floquet::cli::run_interpreted()
}
