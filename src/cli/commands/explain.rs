//! `floquet explain`.

use std::io::{self, Write};

use super::{Command, Needs};
use crate::cli::arguments::{choice, option};
use crate::cli::failure::{Failure, refuse};
use crate::cli::grid::{Dimension, Role};
use crate::cli::job::Job;
use crate::destination::{Destination, extension};
use crate::plot::PlotFile;
use crate::{Notation, explain};

pub(super) const COMMAND: Command = Command {
    name: "explain",
    about: "Q0, Q1, Q2 and the terms of S_odd as formulas, or the generated Rust",
    example: "--order 3 --format latex",
    example_gives: "the formulas up to the term in ħ², to paste into a paper",
    needs: Needs::Nothing,
    columns: &[],
    options: || {
        let help = "How to write [default: by the extension of --output, else text]";
        let format = option("format", "FORMAT", help);
        vec![choice(format, &["text", "latex", "rust"])]
    },
    ignores: &["tolerance", "method", "resum", "threads"],
    run,
};

fn run(job: &Job) -> Result<(), Failure> {
    check_values(job)?;
    let notation = notation(job)?;
    let text_failure = |error| Failure::writing(job.output(), &error);
    let plot_failure = |error| Failure::writing(job.plot(), &error);
    let plot = job.plot().map(PlotFile::open).transpose();
    let mut plot = plot.map_err(plot_failure)?;
    let output = job.output().map(Destination::open).transpose();
    let mut output = output.map_err(text_failure)?.unwrap_or(Destination::Stdout);

    let text = explain(&job.model, notation, job.options.order)?;
    if let Some(plot) = &mut plot {
        let order = job.options.order.filter(|_| notation != Notation::Rust);
        let formulas = explain(&job.model, Notation::Text, order)?;
        plot.typeset(&formulas).map_err(plot_failure)?;
    }
    let written: io::Result<()> = writeln!(output, "{}", text.trim_end());
    match written.and_then(|()| output.commit()).map_err(text_failure) {
        Err(Failure::ClosedPipe) => {}
        outcome => outcome?,
    }
    plot.map_or(Ok(()), PlotFile::commit).map_err(plot_failure)
}

/// Values change no formula, but a stray one may be part of a model that lacks its quotes.
fn check_values(job: &Job) -> Result<(), Failure> {
    for word in job.words("values") {
        let Dimension { name, role, .. } = Dimension::parse(word)?;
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
