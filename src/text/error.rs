//! Why a model was refused.

use floquet_codegen::Diagnostic;

/// Why a model was refused. It displays as the message, its place, and the line with carets.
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

    pub(super) fn at(fault: &Diagnostic, text: &str) -> ModelError {
        if fault.span.end == 0 {
            return ModelError::new(fault.message.clone());
        }
        ModelError {
            message: fault.message.clone(),
            position: Some(fault.position(text)),
            report: fault.render(text),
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
