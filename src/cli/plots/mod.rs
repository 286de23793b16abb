//! What `--plot` draws of a table.

mod gaps;
mod sweep;

use super::failure::{Failure, refuse};
use super::job::Job;
use crate::Error;
use crate::plot::{Axis, Colour, Figure};
use crate::table::commands::Picture;
use crate::table::settings::TOLERANCE;
use crate::table::{Call, Dimension, Points, Role, Rows, Table, Values};
use gaps::GapsPlot;
use sweep::SweepPlot;

pub(super) enum Plot<'a> {
    Sweep(SweepPlot<'a>),
    Gaps(GapsPlot<'a>),
    Point(&'a Table, fn(&Call) -> Result<Figure, Error>),
}

impl<'a> Plot<'a> {
    pub(super) fn new(job: &Job, table: &'a Table) -> Result<Plot<'a>, Failure> {
        Ok(match table.command.picture {
            Picture::Sweep(curves, map) => {
                Plot::Sweep(SweepPlot::new(job.words("show"), table, curves, map)?)
            }
            Picture::Gaps => Plot::Gaps(GapsPlot::new(table)?),
            Picture::Point(draw) => plotted(table, 0).map(|_| Plot::Point(table, draw))?,
            #[allow(unreachable_patterns)]
            _ => refuse!("`{}` has no plot; leave out --plot", table.command.name),
        })
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        match self {
            Plot::Sweep(plot) => plot.add(rows),
            Plot::Gaps(plot) => plot.add(rows),
            Plot::Point(..) => {}
        }
    }

    pub(super) fn figure(self) -> Result<Figure, Error> {
        match self {
            Plot::Sweep(plot) => Ok(plot.figure()),
            Plot::Gaps(plot) => Ok(plot.figure()),
            Plot::Point(table, draw) => draw(&table.call(Points::Run(0..1))),
        }
    }
}

/// The dimensions that a plot must show, if there are no more than `most`.
fn plotted(table: &Table, most: usize) -> Result<Vec<&Dimension>, Failure> {
    let varying: Vec<_> = table.grid.swept().filter(|d| d.values.len() > 1).collect();
    if varying.len() > most {
        let names: Vec<&str> = varying.iter().map(|d| d.name.as_str()).collect();
        refuse!(
            "a plot of `{}` has room for {}, and these are swept: {}; give {} of them a single value, or leave out --plot",
            table.command.name,
            ["no swept name", "one swept name", "two swept names"][most],
            names.join(", "),
            names.len() - most
        );
    }
    Ok(varying)
}

/// The model on one line, and under it the values that do not vary and the options that shape the result.
pub(super) fn title(job: &Job, table: &Table) -> String {
    let uncommented = table
        .model
        .source()
        .lines()
        .filter_map(|line| line.split('#').next());
    let statements = uncommented.flat_map(|line| line.split(';')).map(str::trim);
    let statements: Vec<&str> = statements
        .filter(|statement| !statement.is_empty())
        .collect();
    let fixed = table
        .grid
        .dimensions
        .iter()
        .filter(|d| matches!(d.values, Values::One(_)));
    let settings = table
        .command
        .settings
        .iter()
        .filter(|setting| setting.name != TOLERANCE.name);
    let settings = settings.filter_map(|s| Some(format!("{} {}", s.name, job.word(s.name)?)));
    let fixed: Vec<_> = fixed
        .map(|d| format!("{} = {}", d.name, d.text))
        .chain(settings)
        .collect();
    format!("{}\n{}", statements.join("; "), fixed.join(",  "))
}

impl Dimension {
    /// Whether it is a list so short that a plot can give each value a colour.
    fn is_family(&self) -> bool {
        matches!(&self.values, Values::List(list) if list.len() <= Colour::CYCLE.len())
    }

    /// `name = value` for a legend, to six digits.
    fn equation(&self, index: usize) -> String {
        let rounded = format!("{:.5e}", self.values.at(index));
        let shortest = format!("{:?}", rounded.parse().unwrap_or(f64::NAN));
        format!("{} = {}", self.name, shortest.trim_end_matches(".0"))
    }

    fn axis(&self) -> Axis {
        let noun = match self.role {
            Role::Parameter => "",
            Role::Period => "period ",
            Role::Frequency => "angular frequency ",
            Role::Hbar => "constant ",
            Role::Time => "time ",
        };
        let label = format!("{noun}{}", self.name);
        match self.values {
            Values::Range { log: true, .. } => Axis::log(label),
            _ => Axis::linear(label),
        }
    }
}
