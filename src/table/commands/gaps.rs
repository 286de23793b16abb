//! `gaps`.

use std::f64::consts::TAU;

use super::accuracy::{Cells, Tally};
use super::*;
use crate::{GapKind, Resonance};

pub(super) const COMMAND: Command = Command {
    name: "gaps",
    about: "Every resonance in the interval LO:HI of T, w or one parameter, with its gap and tunnelling time",
    example: [
        "T=5:400 --plot gaps.png",
        "the resonances between the periods 5 and 400, on a logarithmic axis",
    ],
    columns: &[
        real("T theta"),
        field("kind", Kind::Word("unresolved".len())),
        real("gap log10_gap tunnelling_time error log10_error"),
        METHOD,
        real_if("w", |table| {
            table.searched().is_some_and(|d| d.role == Role::Frequency)
        }),
        real("relative_error"),
    ],
    solve: Solve::Search(search),
    checks: &[AVOIDED, UNRESOLVED, THETA],
    #[cfg(feature = "cli")]
    picture: Picture::Gaps,
    ..USUAL
};

const AVOIDED: Check = Check {
    what: "the relative error of the gap",
    is_measured: true,
    column: "relative_error",
    advice: "rounding limits the precision of a gap that is so small, most of all if the drive is no finite sum of harmonics; raise the tolerance, search shorter periods, or write it as such a sum if it is none",
    blames_method: true,
    count: |cells, tally| count_relative(cells, tally, GapKind::Avoided),
};

const UNRESOLVED: Check = Check {
    what: "a gap is unresolved: its relative error",
    advice: "the gap is below what rounding lets one see, and no symmetry proves a crossing, so it lies between 0 and `gap` + `error`; search shorter periods, or write the drive as a finite sum of harmonics if it is none",
    count: |cells, tally| count_relative(cells, tally, GapKind::Unresolved),
    ..AVOIDED
};

/// The error `error·T/2ħ` of `theta`, in the rows that pass the other checks.
const THETA: Check = Check {
    what: "the error of theta",
    count: |cells, tally| {
        let [period, error, relative] =
            ["T", "error", "relative_error"].map(|name| cells.reals(name));
        for row in 0..period.len() {
            if relative[row] <= tally.tolerance {
                tally.add(error[row] / cells.hbar(row) * period[row] / 2.0);
            }
        }
    },
    ..accuracy::ERROR
};

fn count_relative(cells: &Cells, tally: &mut Tally, kind: GapKind) {
    let (kinds, errors) = (cells.column("kind"), cells.reals("relative_error"));
    let rows = (0..errors.len()).filter(|&row| kinds.word(row) == kind.name());
    rows.for_each(|row| tally.add(errors[row]));
}

fn search(call: &Call, found: Found) -> Result<(), Error> {
    let searched = call.table.searched().expect("the request has an interval");
    let ([low, high], solver) = (searched.values.bounds(), call.solver()?);
    let mut report = |rows: &[Resonance], done| found(columns(call, rows), done);
    match searched.role {
        Role::Period => solver.gaps_with(low, high, &mut report),
        Role::Frequency => solver.gaps_with(TAU / high, TAU / low, &mut report),
        _ => solver.gaps_along_with(
            &searched.name,
            low,
            high,
            call.periods()[0],
            &mut |rows, done| {
                let mut columns =
                    columns(call, &Vec::from_iter(rows.iter().map(|row| row.resonance)));
                columns.insert(0, Column::of(rows, |row| row.value));
                found(columns, done)
            },
        ),
    }
}

fn columns(call: &Call, rows: &[Resonance]) -> Vec<Column> {
    let mut columns = vec![
        Column::of(rows, |row| row.period),
        Column::of(rows, |row| row.theta),
        Column::words(&Vec::from_iter(rows.iter().map(|row| row.kind))),
        Column::of(rows, |row| row.gap),
        Column::of(rows, |row| row.log10_gap),
        Column::of(rows, |row| row.tunnelling_time),
        Column::of(rows, |row| row.error),
        Column::of(rows, |row| row.log10_error),
        Column::words(&Vec::from_iter(rows.iter().map(|row| row.method))),
    ];
    columns.extend(
        call.has("w")
            .then(|| Column::of(rows, |row| TAU / row.period)),
    );
    columns.push(Column::of(rows, |row| row.relative_error));
    columns
}
