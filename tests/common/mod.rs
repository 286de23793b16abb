//! The tables in `tests/reference`. A test binary takes this module in with
//! `#[path = "../common/mod.rs"] mod common;`.

#![allow(dead_code, reason = "each test binary uses a part of it")]

use std::fmt;

use floquet::{Hamiltonian, Options, Solver};

/// One row of a reference table.
#[derive(Clone, Debug)]
pub struct Row {
    /// The name of the model and its parameters, such as `linear`.
    pub case: String,
    /// The model as text.
    pub model: String,
    /// The parameters, without ħ.
    pub parameters: Vec<(String, f64)>,
    pub hbar: f64,
    /// NaN if the table has no column `T`.
    pub period: f64,
    cells: Vec<(String, String)>,
}

/// The rows of `tests/reference/<name>.csv`.
pub fn table(name: &str) -> Vec<Row> {
    let path = format!("{}/tests/reference/{name}.csv", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let mut lines = text.lines().map(cells);
    let header = lines.next().expect("a header");
    assert_eq!(header[..3], ["case", "model", "parameters"]);
    let rows: Vec<Row> = lines.map(|cells| Row::parse(&header, &cells)).collect();
    assert!(!rows.is_empty(), "{path} has no rows");
    rows
}

/// Commas in quotes part nothing.
fn cells(line: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = line.split(|c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    });
    parts.map(|cell| cell.trim_matches('"')).collect()
}

/// The first row of `propagators.csv` that belongs to `case`.
pub fn case(case: &str) -> Row {
    let found = table("propagators")
        .into_iter()
        .find(|row| row.case == case);
    found.unwrap_or_else(|| panic!("no reference case is called {case}"))
}

fn named_number((name, number): (&str, &str)) -> (String, f64) {
    (name.to_owned(), number.parse().expect("a number"))
}

impl Row {
    fn parse(header: &[&str], cells: &[&str]) -> Row {
        assert_eq!(header.len(), cells.len(), "{cells:?}");
        let (hbar, parameters): (Vec<_>, _) = cells[2]
            .split_whitespace()
            .map(|pair| named_number(pair.split_once('=').expect("NAME=VALUE")))
            .partition(|(name, _)| name == "hbar");
        let named = header.iter().zip(cells);
        let period = named.clone().find(|cell| *cell.0 == "T");
        Row {
            case: cells[0].to_owned(),
            model: cells[1].to_owned(),
            parameters,
            hbar: hbar.first().map_or(1.0, |&(_, value)| value),
            period: period.map_or(f64::NAN, |cell| cell.1.parse().expect("a period")),
            cells: named
                .map(|(&name, &cell)| (name.into(), cell.into()))
                .collect(),
        }
    }

    /// The number in a column, such as `theta` or `gap`.
    pub fn get(&self, column: &str) -> f64 {
        self.text(column).parse().expect("a number")
    }

    /// What stands in a column.
    pub fn text(&self, column: &str) -> &str {
        let found = self.cells.iter().find(|(name, _)| name == column);
        &found.unwrap_or_else(|| panic!("no column {column}")).1
    }

    /// `[u0, u1, u2, u3]`.
    pub fn u(&self) -> [f64; 4] {
        ["u0", "u1", "u2", "u3"].map(|column| self.get(column))
    }

    /// The interpreted model with the row's parameters.
    pub fn hamiltonian(&self) -> Hamiltonian {
        self.given_to(&floquet::compile(&self.model).expect("a valid model"))
    }

    /// `model` with the row's parameters.
    pub fn given_to(&self, model: &floquet::Model) -> Hamiltonian {
        let values: Vec<_> = (self.parameters.iter())
            .map(|(name, value)| (name.as_str(), *value))
            .collect();
        model.with(&values).expect("the model's parameters")
    }

    /// A solver with `options` and the row's ħ.
    pub fn solver(&self, options: Options) -> Solver {
        Solver::with_options(self.hamiltonian(), options.hbar(self.hbar)).expect("a valid drive")
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at T = {}", self.case, self.period)
    }
}

/// A solver with the default options, for a model with no parameters.
pub fn solver(text: &str) -> Solver {
    let model = floquet::compile(text).unwrap_or_else(|error| panic!("{error}"));
    Solver::new(model.with(&[]).expect("no parameters")).expect("a valid drive")
}
