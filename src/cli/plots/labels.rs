//! The words on a plot, and its size.

use crate::cli::failure::{Failure, warn};
use crate::cli::job::Job;
use crate::plot::{Axis, Figure, Size, missing_letter};
use crate::table::settings::{Form, TOLERANCE};
use crate::table::{Table, Values};

/// Columns that share an axis, what it calls them, and whether it is logarithmic.
const QUANTITIES: [(&str, &str, bool); 7] = [
    ("e1 e2", "quasi-energy", false),
    ("e1 e2 b1 b2", "unfolded quasi-energy", false),
    ("F0 F1 F2 F3", "effective Hamiltonian", false),
    ("x y z", "Bloch vector", false),
    ("p_up p_excited p_flip p_jump p1", "probability", false),
    ("T1 Tphi T2", "lifetime", true),
    ("rate12 rate21", "rate", true),
];

/// What the options say of a figure, or else its defaults.
pub(super) struct Page<'a> {
    title: String,
    labels: [Option<&'a str>; 2],
    size: Size,
}

impl<'a> Page<'a> {
    pub(super) fn new(job: &Job<'a>, table: &Table) -> Result<Page<'a>, Failure> {
        warn(["title", "xlabel", "ylabel"].into_iter().filter_map(|name| {
            let letter = missing_letter(job.word(name)?)?;
            Some(format!(
                "the font has no `{letter}`, so --{name} shows a box there; write Latin, Greek or Cyrillic letters, or plot from Python"
            ))
        }));
        Ok(Page {
            title: (job.word("title")).map_or_else(|| title(job, table), str::to_owned),
            labels: ["xlabel", "ylabel"].map(|name| job.word(name)),
            size: job.word("size").map_or(Ok(Size::default()), str::parse)?,
        })
    }

    pub(super) fn apply(self, figure: Figure) -> Figure {
        figure.title(self.title).labels(self.labels).size(self.size)
    }
}

pub(super) fn value_axis(names: &[&str]) -> Axis {
    let among = |group: &str| {
        names
            .iter()
            .all(|name| group.split(' ').any(|n| n == *name))
    };
    let listed = names.join(", ");
    match (names, QUANTITIES.iter().find(|quantity| among(quantity.0))) {
        (["theta"], _) => Axis::angle("quasi-energy phase θ"),
        (["probability"], _) => Axis::linear("mean transition probability"),
        _ if among("error energy_error derivative_error") => Axis::log("error bound"),
        (_, Some((_, noun, true))) => Axis::log(format!("{noun} {listed}")),
        (_, Some((_, noun, false))) => Axis::linear(format!("{noun} {listed}")),
        (_, None) => Axis::linear(listed),
    }
}

/// The model on one line, and under it the values that do not vary and the options that shape the result.
fn title(job: &Job, table: &Table) -> String {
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
    let settings = table.command.settings.iter().filter(|setting| {
        setting.name != TOLERANCE.name && !matches!(setting.form, Form::Flag | Form::Names)
    });
    let settings = settings.filter_map(|s| Some(format!("{} {}", s.name, job.word(s.name)?)));
    let fixed: Vec<_> = fixed
        .map(|d| format!("{} = {}", d.name, d.text))
        .chain(settings)
        .collect();
    format!("{}\n{}", statements.join("; "), fixed.join(",  "))
}
