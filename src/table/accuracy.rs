//! Counting the rows that miss the tolerance, for one warning of each kind at the end.

use super::{Column, Role, Rows, Table, derivatives};
use crate::{Method, Resummation};

/// Near a multiple zero, rounding hides the sign over a stretch of time, and so the place of the jump.
const BLURRED_SIGN: &str =
    "; `sign` of an odd power also blurs its jump, so write sign(x) for sign(x^3)";

/// One way in which rows can miss the tolerance.
pub(super) struct Check {
    /// The subject of "… is above the tolerance" or, unless it `is_measured`, a clause of its own.
    pub(super) what: &'static str,
    pub(super) is_measured: bool,
    /// The column that shows it.
    pub(super) column: &'static str,
    /// Why, and what to do.
    pub(super) advice: &'static str,
    /// Whether the error is that of the propagator, which a method other than `auto` or a blurred
    /// `sign` may raise.
    pub(super) blames_method: bool,
    /// Gives the tally the dimensionless error of each row that it concerns.
    pub(super) count: fn(&Cells, &mut Tally),
}

impl Check {
    /// For what is true of a row or not, and has no size.
    pub(super) const COUNTED: Check = Check {
        is_measured: false,
        blames_method: false,
        ..ERROR
    };
}

/// For a dimensionless column `error`.
pub(super) const ERROR: Check = Check {
    what: "the error",
    is_measured: true,
    column: "error",
    advice: "the usual cause is rounding, so raise the tolerance",
    blames_method: true,
    count: |cells, tally| {
        cells
            .reals("error")
            .iter()
            .for_each(|&error| tally.add(error))
    },
};

/// For `energy_error`, in the rows that pass [`ERROR`].
pub(super) const ENERGY_ERROR: Check = Check {
    what: "the error of the energies, in units of hbar/T,",
    column: "energy_error",
    advice: "the cause is the rounding of a large f0, so subtract its constant from the model and add it to the results",
    blames_method: false,
    count: |cells, tally| {
        if cells.table.place("energy_error").is_none() {
            return;
        }
        let [period, error, energy_error] =
            ["T", "error", "energy_error"].map(|name| cells.reals(name));
        for row in 0..period.len() {
            if error[row] <= tally.tolerance {
                tally.add(energy_error[row] / cells.hbar(row) * period[row]);
            }
        }
    },
    ..ERROR
};

/// Rows, with their columns by name.
pub(super) struct Cells<'a> {
    pub(super) table: &'a Table,
    rows: &'a Rows,
    /// Unless it is swept.
    hbar: Option<f64>,
}

impl Cells<'_> {
    pub(super) fn column(&self, name: &str) -> &Column {
        &self.rows.columns[self.table.place(name).expect("the command has the column")]
    }

    pub(super) fn reals(&self, name: &str) -> &[f64] {
        self.column(name).reals()
    }

    /// The column that a command may add for its checks alone.
    pub(super) fn flags(&self) -> &[bool] {
        match self.rows.columns.get(self.table.fields.len()) {
            Some(Column::Flag(flags)) => flags,
            _ => &[],
        }
    }

    pub(super) fn hbar(&self, row: usize) -> f64 {
        self.hbar
            .unwrap_or_else(|| self.table.grid.hbar(self.rows.points.at(row)))
    }
}

pub(super) struct Tally {
    check: &'static Check,
    pub(super) tolerance: f64,
    misses: usize,
    largest: f64,
}

impl Tally {
    pub(super) fn count(&mut self, rows: usize) {
        self.misses += rows;
    }

    pub(super) fn add(&mut self, error: f64) {
        if error > self.tolerance {
            self.misses += 1;
            self.largest = self.largest.max(error);
        }
    }
}

impl Table {
    pub(super) fn tallies(&self) -> Vec<Tally> {
        let tally = |check| Tally {
            check,
            tolerance: self.options.tolerance,
            misses: 0,
            largest: 0.0,
        };
        let checks = self.command.checks.iter().chain(&derivatives::CHECKS);
        checks.map(tally).collect()
    }

    pub(super) fn tally(&self, rows: &Rows, tallies: &mut [Tally]) {
        let (table, fixed) = (self, self.grid.swept().all(|d| d.role != Role::Hbar));
        let hbar = fixed.then(|| self.grid.hbar(0));
        for tally in tallies {
            (tally.check.count)(&Cells { table, rows, hbar }, tally);
        }
    }

    pub(super) fn warning(&self, tally: &Tally, count: usize) -> Option<String> {
        let (check, options) = (tally.check, self.options);
        let forced = (options.method, options.resummation) != (Method::Auto, Resummation::Auto);
        let advice = match forced && check.blames_method {
            true => {
                "the chosen method does no better there, so leave `method` and `resum` at auto, or raise the tolerance"
            }
            false => check.advice,
        };
        let source = self.model.source();
        let has_sign = ["sign", "sgn"].iter().any(|name| source.contains(name));
        let other_cause = if has_sign && check.blames_method {
            BLURRED_SIGN
        } else {
            ""
        };
        let (at, rows) = self.front_end.pick(("in", "rows"), ("at", "points"));
        let Check { what, column, .. } = check;
        (tally.misses > 0).then(|| {
            let place = format!("{at} {} of {count} {rows}", tally.misses);
            let finding = match check.is_measured {
                true => format!(
                    "is above the tolerance {:e} {place}, and reaches {:.1e}",
                    tally.tolerance, tally.largest
                ),
                false => place,
            };
            format!("{what} {finding}; {advice}{other_cause}; see the column `{column}`")
        })
    }
}
