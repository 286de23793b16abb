//! The columns of a table of results while it is being solved.
//!
//! Each row is written once, by whichever thread solved it, and is held nowhere else. The cells are atomic only so that
//! threads may share them: a relaxed store is a plain one.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

use bytemuck::{Zeroable, zeroed_vec};

use super::jobs::{in_order, segments};
use super::row::{Row, Store};
use crate::{Error, Method, Work};

/// In the order of their discriminants.
const METHODS: [Method; 5] = [
    Method::Auto,
    Method::Wkb,
    Method::Direct,
    Method::Leap,
    Method::Fourier,
];

/// `N` numbers.
type Cell<const N: usize> = [AtomicU64; N];
/// `N` numbers for each row, once all are there.
type Column<const N: usize> = Vec<[f64; N]>;

/// Zeros from the allocator, whose pages are first touched by the thread that writes them.
fn blank<T: Zeroable>(count: usize) -> Vec<T> {
    match count {
        // Asking it for zeros would show in the cost of a fast point.
        1 => vec![T::zeroed()],
        _ => zeroed_vec(count),
    }
}

#[inline(always)]
fn write<const N: usize>(cell: &Cell<N>, values: [f64; N]) {
    for (bits, value) in cell.iter().zip(values) {
        bits.store(value.to_bits(), Relaxed);
    }
}

/// In the same memory.
fn read<const N: usize>(column: Vec<Cell<N>>) -> Column<N> {
    let number = |bits: AtomicU64| f64::from_bits(bits.into_inner());
    column.into_iter().map(|cell| cell.map(number)).collect()
}

/// What every table of results has.
pub(super) struct Common {
    pub(super) periods: Vec<f64>,
    pub(super) theta: Vec<f64>,
    pub(super) error: Vec<f64>,
    pub(super) energy_error: Vec<f64>,
    pub(super) method: Vec<Method>,
    pub(super) work: Work,
}

/// Some consecutive rows. A spectrum has two columns of one number of its own, and a propagator two of four.
pub(crate) struct Segment<'a, const N: usize> {
    periods: &'a [f64],
    hbar: f64,
    /// `θ` and the two errors.
    common: [&'a [Cell<1>]; 3],
    own: [&'a [Cell<N>]; 2],
    method: &'a [AtomicU8],
}

impl<const N: usize> Segment<'_, N> {
    #[inline(always)]
    fn write(&self, place: usize, row: &Row, [first, second]: [[f64; N]; 2]) {
        let energy_error = row.energy_error(self.periods[place], self.hbar);
        write(&self.common[0][place], [row.theta]);
        write(&self.common[1][place], [row.error]);
        write(&self.common[2][place], [energy_error]);
        write(&self.own[0][place], first);
        write(&self.own[1][place], second);
        self.method[place].store(row.method as u8, Relaxed);
    }
}

impl Store for Segment<'_, 1> {
    #[inline(always)]
    fn put(&self, place: usize, row: &Row) {
        let [lower, upper] = row.quasi_energies(self.periods[place], self.hbar);
        self.write(place, row, [[lower], [upper]]);
    }
}

impl Store for Segment<'_, 4> {
    #[inline(always)]
    fn put(&self, place: usize, row: &Row) {
        let field = row.effective_field(self.periods[place], self.hbar);
        self.write(place, row, [row.u.0.map(|part| part + 0.0), field]);
    }
}

/// Fills in the rows of a range, which it counts from 0, and returns the work done.
pub(crate) trait Solve<const N: usize>:
    Fn(Range<usize>, &Segment<'_, N>) -> Result<Work, Error> + Sync
{
}

impl<const N: usize, F> Solve<N> for F where
    F: Fn(Range<usize>, &Segment<'_, N>) -> Result<Work, Error> + Sync
{
}

/// Solves up to `most` rows at a time. Returns the common columns, and the table's own two.
pub(super) fn tabulate<const N: usize>(
    (periods, hbar): (&[f64], f64),
    most: usize,
    solve: impl Solve<N>,
) -> Result<(Common, [Column<N>; 2]), Error> {
    let count = periods.len();
    let (common, own) = (
        [count; 3].map(blank::<Cell<1>>),
        [count; 2].map(blank::<Cell<N>>),
    );
    let method = blank::<AtomicU8>(count);
    let fill = |rows: Range<usize>| {
        let segment = Segment {
            periods: &periods[rows.clone()],
            hbar,
            common: common.each_ref().map(|column| &column[rows.clone()]),
            own: own.each_ref().map(|column| &column[rows.clone()]),
            method: &method[rows.clone()],
        };
        solve(rows, &segment)
    };
    let mut work = Work::default();
    if count <= most {
        work = fill(0..count)?;
    } else {
        for done in in_order(segments(count, most).collect(), fill) {
            work += done?;
        }
    }
    let [theta, error, energy_error] = common.map(|column| read(column).into_flattened());
    let named = |code: AtomicU8| METHODS[usize::from(code.into_inner())];
    let common = Common {
        periods: periods.to_vec(),
        theta,
        error,
        energy_error,
        method: method.into_iter().map(named).collect(),
        work,
    };
    Ok((common, own.map(read)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_method_stands_at_its_discriminant() {
        assert_eq!(METHODS.map(|method| method as u8), [0, 1, 2, 3, 4]);
    }
}
