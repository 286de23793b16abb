//! The option `derivative`: its names, its columns and its warnings.

use super::accuracy::{Cells, Check, Tally};
use super::settings::{Form, Setting};
use super::{Call, Column, Table};
use crate::Derivatives;

pub(super) const DERIVATIVE: Setting = Setting {
    name: "derivative",
    placeholder: "NAMES",
    help: "Add the columns dX_dNAME for these parameters, w or T, and their bound derivative_error",
    form: Form::Names,
};

const BOUND: &str = "derivative_error";
/// A bound is poor if it is this many tolerances of the row's largest derivative, or of 1 if that is
/// more: a derivative amplifies the error of the modes, which is that of `U` over `sin θ`.
const POOR_TOLERANCES: f64 = 1e4;
/// Whatever the tolerance, a derivative with under two digits is poor.
const POOR_FRACTION: f64 = 1e-2;

pub(super) const CHECKS: [Check; 2] = [
    Check {
        what: "a derivative does not exist",
        column: BOUND,
        advice: "the result has a kink or a jump there, as at an exact crossing, or is too near to one for the tolerance to tell, so no number is given; move off it, or lower the tolerance",
        count: |cells, tally| count_rows(cells, tally, |largest, _| largest.is_nan()),
        ..Check::COUNTED
    },
    Check {
        what: "the derivatives have few certain digits",
        column: BOUND,
        advice: "the usual causes are a narrow crossing close by, so move off it or lower the tolerance, and rounding",
        count: |cells, tally| {
            let fraction = POOR_FRACTION.min(POOR_TOLERANCES * tally.tolerance);
            let is_poor = |largest: f64, bound| bound > fraction * largest;
            count_rows(cells, tally, is_poor);
        },
        ..Check::COUNTED
    },
];

/// `counts` is given the largest of 1 and a row's derivatives, or NaN if one is missing, and their bound.
fn count_rows(cells: &Cells, tally: &mut Tally, counts: impl Fn(f64, f64) -> bool) {
    let columns = cells.table.derivative_columns();
    let Some((bound, derivatives)) = columns.split_last() else {
        return;
    };
    let derivatives: Vec<&[f64]> = derivatives.iter().map(|name| cells.reals(name)).collect();
    for (row, &bound) in cells.reals(bound).iter().enumerate() {
        let sizes = derivatives.iter().map(|column| column[row].abs());
        let largest = sizes.chain([1.0]).max_by(f64::total_cmp);
        tally.count(usize::from(largest.is_some_and(|size| counts(size, bound))));
    }
}

/// Those that [`Table::derivative_columns`] names.
pub(super) fn columns(found: &Derivatives) -> Vec<Column> {
    let of = |result| {
        found
            .names()
            .iter()
            .filter_map(move |name| found.column(result, name))
    };
    let columns = found.results().iter().copied().flat_map(of);
    columns.chain([found.error()]).map(Column::real).collect()
}

impl<'a> Call<'a> {
    pub(super) fn derivative_names(&self) -> Vec<&'a str> {
        self.table.derivative_names()
    }
}

impl Table {
    /// As they were written.
    pub(super) fn derivative_names(&self) -> Vec<&str> {
        let names = self.settings.borrow::<Vec<String>>(&DERIVATIVE);
        names.into_iter().flatten().map(String::as_str).collect()
    }

    /// Each result in each name, and then the bound. None unless derivatives are asked for.
    pub(super) fn derivative_columns(&self) -> Vec<String> {
        let names = self.derivative_names();
        let of = |result| names.iter().map(move |name| format!("d{result}_d{name}"));
        let columns = self.command.differentiated.iter().flat_map(of);
        let bound = (!names.is_empty()).then(|| BOUND.to_owned());
        columns.chain(bound).collect()
    }
}
