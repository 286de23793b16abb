//! A command line's values, file of points and waveforms, as a table.

use std::path::Path;

use super::failure::{Failure, refuse, warn};
use super::input::points::{self, Wanted};
use super::input::samples;
use super::job::Job;
use crate::table::commands::{Command, Need};
use crate::table::{Dimension, FrontEnd, Grid, Table};
use crate::{Model, Waveform};

pub(super) fn table(job: &Job, command: &'static Command) -> Result<Table, Failure> {
    let (model, mut dimensions) = (with_waveforms(job)?, job.dimensions()?);
    if let Some(Dimension { name, .. }) = dimensions
        .iter()
        .find(|d| model.waveforms().contains(&d.name.as_str()))
    {
        refuse!(
            "`{name}(t)` takes samples, and no value; put them in a file, and write {name}=@FILE"
        );
    }
    if let Some(path) = job.points() {
        let stored = read_points(path, command, &model, &dimensions)?;
        dimensions.splice(..0, stored);
    }
    let given = |name: &str| job.word(name).map(|_| job.words(name).join(","));
    let table = Table::new(
        command,
        model,
        Grid::product(dimensions)?,
        given,
        FrontEnd::Shell,
    )?;
    warn(table.warnings());
    Ok(table)
}

fn with_waveforms(job: &Job) -> Result<Model, Failure> {
    let (mut model, files) = (job.model.clone(), job.waveforms());
    let interpolation = job.word("interpolate").map(str::parse).transpose()?;
    if files.is_empty() && interpolation.is_some() {
        warn(["--interpolate is ignored: it applies to samples, given as in wave=@FILE"]);
    }
    for (place, (name, path)) in files.iter().enumerate() {
        if files[..place].iter().any(|other| other.0 == *name) {
            refuse!("`{name}` is given twice; give it once");
        } else if !model.waveforms().contains(&name.as_str()) {
            refuse!(
                "`{name}=@…` gives samples, but the model has no `{name}(t)`; to read the values of parameters from a file, use --points FILE"
            );
        }
        let interpolation = interpolation.unwrap_or_default();
        let waveform = samples::read(path, |samples| match samples {
            (Some(times), values) => Waveform::timed(&times, &values, interpolation),
            (None, values) => Waveform::even(&values, interpolation),
        })?;
        model = model.with_waveform(name, &waveform)?;
    }
    Ok(model)
}

fn read_points(
    path: &Path,
    command: &Command,
    model: &Model,
    others: &[Dimension],
) -> Result<Vec<Dimension>, Failure> {
    let (has_period, parameters) = (command.period != Need::Never, model.parameters());
    let reserved = [
        ("T", has_period),
        ("w", has_period),
        ("t", command.times != Need::Never),
        ("hbar", true),
    ];
    let reserved = reserved
        .iter()
        .filter_map(|&(name, is_taken)| is_taken.then_some(name));
    let usual = |d: &Dimension| Dimension::usual_name_among(&d.name, &parameters);
    let given: Vec<String> = others.iter().map(usual).collect();
    let wanted = Wanted {
        known: parameters.iter().copied().chain(reserved).collect(),
        given: given.iter().map(String::as_str).collect(),
        has_period,
    };
    let stored = points::read(path, &wanted)?;
    if let Some(name) = stored.iter().map(usual).find(|name| given.contains(name)) {
        refuse!(
            "`{name}` is given both in `{}` and on the command line; give it once",
            path.display()
        );
    }
    Ok(stored)
}
