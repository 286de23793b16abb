//! `floquet explain`, the one command that gives no table.

use std::io::{self, Write};

use super::failure::{Failure, ignoring_closed_pipe, refuse};
use super::job::Job;
use crate::destination::{Destination, extension};
use crate::plot::PlotFile;
use crate::table::{Dimension, Role};
use crate::{Notation, explain};

pub(super) const ABOUT: &str =
    "Q0, Q1, Q2 and the terms of S_odd as formulas, or the generated Rust";
pub(super) const EXAMPLE: [&str; 2] = [
    "--order 3 --format latex",
    "the formulas up to the term in ħ², to paste into a paper",
];

pub(super) fn run(job: &Job) -> Result<(), Failure> {
    check_values(job)?;
    let notation = notation(job)?;
    let text_failure = |error| Failure::writing(job.output(), &error);
    let plot_failure = |error| Failure::writing(job.plot(), &error);
    let plot = job.plot().map(PlotFile::open).transpose();
    let mut plot = plot.map_err(plot_failure)?;
    let output = job.output().map(Destination::open).transpose();
    let mut output = output.map_err(text_failure)?.unwrap_or(Destination::Stdout);

    let order = job.word("order").and_then(|order| order.parse().ok());
    let text = explain(&job.model, notation, order)?;
    if let Some(plot) = &mut plot {
        let order = order.filter(|_| notation != Notation::Rust);
        let formulas = explain(&job.model, Notation::Text, order)?;
        plot.typeset(&formulas).map_err(plot_failure)?;
    }
    let written: io::Result<()> = writeln!(output, "{}", text.trim_end());
    ignoring_closed_pipe(written.and_then(|()| output.commit()).map_err(text_failure))?;
    plot.map_or(Ok(()), PlotFile::commit).map_err(plot_failure)
}

/// Values change no formula, but a stray one may be part of a model that lacks its quotes.
fn check_values(job: &Job) -> Result<(), Failure> {
    for Dimension { name, role, .. } in job.dimensions()? {
        if role == Role::Parameter && !job.model.parameters().contains(&name.as_str()) {
            refuse!(
                "the model has no parameter `{name}`; `explain` needs no values, and the whole model goes in one pair of quotes"
            );
        }
    }
    Ok(())
}

fn notation(job: &Job) -> Result<Notation, Failure> {
    match job.format().or_else(|| extension(job.output()?)).as_deref() {
        None | Some("text" | "txt") => Ok(Notation::Text),
        Some("latex" | "tex") => Ok(Notation::Latex),
        Some("rust" | "rs") => Ok(Notation::Rust),
        Some(other) => refuse!(
            "`explain` writes text, not .{other}; end the name with .txt, .tex or .rs, give --format, or use --plot for a picture"
        ),
    }
}
