//! The command line, for models compiled by `floquet_system!`.

mod arguments;
mod explain;
mod failure;
mod input;
mod job;
mod mistakes;
mod output;
mod plots;
mod progress;
mod report;
mod request;
mod values;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use crate::table::commands::{self, Need};
use crate::{Compiled, Model};
use failure::Failure;
#[doc(hidden)]
pub use input::read_any;
use job::Job;

/// Runs the process as the `floquet` program for one compiled model: every command, without the
/// MODEL argument.
///
/// The exit status is 0 when done, 2 for bad input and 1 for anything else.
///
/// ```no_run
/// floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }
///
/// fn main() -> std::process::ExitCode {
///     floquet::cli::run::<System>()
/// }
/// ```
pub fn run<System: Compiled>() -> ExitCode {
    run_with::<System>(std::env::args_os().collect())
}

/// [`run`] on these words, the first of which names the program, so that tests need no binary.
#[doc(hidden)]
pub fn run_with<System: Compiled>(words: Vec<OsString>) -> ExitCode {
    exit_code(dispatch(Some(System::model()), words))
}

/// The `floquet` binary, which takes the model as an argument.
#[doc(hidden)]
pub fn run_interpreted() -> ExitCode {
    exit_code(dispatch(None, std::env::args_os().collect()))
}

fn exit_code(outcome: Result<(), Failure>) -> ExitCode {
    outcome.map_or_else(Failure::announce, |()| ExitCode::SUCCESS)
}

fn dispatch(compiled: Option<Model>, words: Vec<OsString>) -> Result<(), Failure> {
    let mut program = arguments::program(compiled.as_ref());
    let matches = program.try_get_matches_from_mut(&words);
    let matches = matches.map_err(|error| mistakes::explain_refusal(error, &words))?;
    let (name, matches) = matches.subcommand().expect("a command is required");
    if name == "completions" {
        return print_completions(compiled.as_ref(), matches);
    }
    let command = commands::find(name);
    let is_pulse = command.is_some_and(|command| command.period == Need::Never);
    let job = Job::new(compiled, matches, is_pulse)?;
    let run = || match command {
        Some(command) => report::run(&job, command),
        None => explain::run(&job),
    };
    let Some(&threads) = matches.get_one::<u16>("threads") else {
        return run();
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.into())
        .build()
        .map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?
        .install(run)
}

fn print_completions(compiled: Option<&Model>, matches: &clap::ArgMatches) -> Result<(), Failure> {
    let shell: clap_complete::Shell = *matches.get_one("shell").expect("the shell is required");
    let mut program = arguments::program(compiled);
    let name = program.get_name().to_owned();
    // Not straight to standard output, where a closed pipe would be a panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, name, &mut script);
    let written = std::io::stdout().write_all(&script);
    written.map_err(|error| Failure::writing(None, &error))
}
