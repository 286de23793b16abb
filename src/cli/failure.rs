//! Why a run ends early, and the exit status for it.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::{Error, ModelError};

#[derive(Debug)]
pub(super) enum Failure {
    /// A wrong command or option, or a call for help.
    Usage(clap::Error),
    Input(String),
    /// The reader has seen enough.
    ClosedPipe,
    Other(String),
}

/// Ends the function with a [`Failure::Input`], formatted as by `format!`.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::cli::failure::Failure::Input(format!($($message)+)))
    };
}
pub(super) use refuse;

impl Failure {
    /// A failure to write to a file or, with none, to standard output.
    pub(super) fn writing(path: Option<&Path>, error: &io::Error) -> Failure {
        let place = path.map_or("standard output".into(), Path::to_string_lossy);
        let message = format!("cannot write to {place}: {error}");
        match error.kind() {
            ErrorKind::BrokenPipe => Failure::ClosedPipe,
            ErrorKind::InvalidInput
            | ErrorKind::InvalidFilename
            | ErrorKind::IsADirectory
            | ErrorKind::NotADirectory
            | ErrorKind::NotFound => Failure::Input(message),
            _ => Failure::Other(message),
        }
    }

    pub(super) fn announce(self) -> ExitCode {
        let (status, message) = match self {
            Failure::Usage(error) => {
                let _ = error.print();
                return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
            }
            Failure::ClosedPipe => return ExitCode::SUCCESS,
            Failure::Input(message) => (2, message),
            Failure::Other(message) => (1, message),
        };
        tell("error", message);
        ExitCode::from(status)
    }
}

pub(super) fn ignoring_closed_pipe(outcome: Result<(), Failure>) -> Result<(), Failure> {
    match outcome {
        Err(Failure::ClosedPipe) => Ok(()),
        outcome => outcome,
    }
}

pub(super) fn warn(messages: impl IntoIterator<Item: Display>) {
    messages
        .into_iter()
        .for_each(|message| tell("warning", message));
}

/// Unlike `eprintln!`, does not panic when standard error is closed.
fn tell(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Input(error.to_string())
    }
}

impl From<ModelError> for Failure {
    fn from(error: ModelError) -> Failure {
        Failure::Input(error.to_string())
    }
}
