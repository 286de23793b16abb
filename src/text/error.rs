//! Why a model was refused.

use floquet_codegen::Diagnostic;

/// Why a model was refused. It displays each fault, in the order of the text, as the message, its
/// place, and the line with carets. The methods describe the first fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{report}")]
pub struct ModelError {
    message: String,
    position: Option<(usize, usize)>,
    report: String,
}

impl ModelError {
    pub(super) fn new(message: String) -> ModelError {
        ModelError {
            report: message.clone(),
            message,
            position: None,
        }
    }

    /// `faults` is not empty.
    pub(super) fn at(faults: &[Diagnostic], text: &str) -> ModelError {
        let reports: Vec<String> = faults.iter().map(|fault| fault.render(text)).collect();
        let first = &faults[0];
        ModelError {
            message: first.message.clone(),
            position: (first.span.end > 0).then(|| first.position(text)),
            report: reports.join("\n\n"),
        }
    }

    /// The cause and the fix, on one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line of the offending text, counted from 1, if the fault has a place.
    pub fn line(&self) -> Option<usize> {
        self.position.map(|(line, _)| line)
    }

    /// The column of the offending text, in characters counted from 1, if the fault has a place.
    pub fn column(&self) -> Option<usize> {
        self.position.map(|(_, column)| column)
    }
}
