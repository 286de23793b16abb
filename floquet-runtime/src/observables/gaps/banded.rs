//! Complex band matrices, solved by elimination with partial pivoting.
//!
//! Rounding stays within the band, so a solution that decays keeps the relative precision of its tail.

use num_complex::Complex64;

/// Stands in for a pivot of zero: far below the rounding of entries of order 1, and far from overflow.
const LEAST_PIVOT: f64 = 1e-30;

/// The factors of a matrix with `band` diagonals on either side of the main one.
pub(super) struct Banded {
    band: usize,
    /// Row `i` holds the columns from `i − band` to `i + 2 band`: pivoting widens the upper part.
    cells: Vec<Complex64>,
    pivots: Vec<usize>,
}

impl Banded {
    fn place(&self, row: usize, column: usize) -> usize {
        3 * self.band * row + self.band + column
    }

    /// Factors the matrix of these entries, which are of order 1 or more. If it is singular, the
    /// solutions are large multiples of its null vectors.
    pub(super) fn new(size: usize, band: usize, entry: impl Fn(usize, usize) -> Complex64) -> Self {
        let mut matrix = Banded {
            band,
            cells: vec![Complex64::ZERO; size * (3 * band + 1)],
            pivots: Vec::with_capacity(size),
        };
        for row in 0..size {
            for column in row.saturating_sub(band)..size.min(row + band + 1) {
                let place = matrix.place(row, column);
                matrix.cells[place] = entry(row, column);
            }
        }
        (0..size).for_each(|column| matrix.eliminate(column, size));
        matrix
    }

    fn eliminate(&mut self, column: usize, size: usize) {
        let rows = column..size.min(column + self.band + 1);
        let height = |row: &usize| self.cells[self.place(*row, column)].l1_norm();
        let highest = rows.clone().max_by(|a, b| height(a).total_cmp(&height(b)));
        let pivot = highest.unwrap_or(column);
        self.pivots.push(pivot);
        let width = (size - column).min(2 * self.band + 1);
        let (own, other) = (self.place(column, column), self.place(pivot, column));
        (0..width).for_each(|offset| self.cells.swap(own + offset, other + offset));
        if self.cells[own].l1_norm() < LEAST_PIVOT {
            self.cells[own] = Complex64::from(LEAST_PIVOT);
        }
        self.cells[own] = self.cells[own].inv();
        for row in rows.skip(1) {
            let start = self.place(row, column);
            let (above, below) = self.cells.split_at_mut(start);
            below[0] *= above[own];
            let factor = below[0];
            if factor != Complex64::ZERO {
                let pairs = below[1..width].iter_mut().zip(&above[own + 1..]);
                pairs.for_each(|(cell, upper)| *cell -= factor * upper);
            }
        }
    }

    pub(super) fn solve(&self, mut vector: Vec<Complex64>) -> Vec<Complex64> {
        let size = vector.len();
        for (column, &pivot) in self.pivots.iter().enumerate() {
            vector.swap(column, pivot);
            let value = vector[column];
            let below = vector.iter_mut().enumerate().skip(column + 1);
            for (row, part) in below.take(self.band) {
                *part -= self.cells[self.place(row, column)] * value;
            }
        }
        for row in (0..size).rev() {
            let own = self.place(row, row);
            let known = vector[row + 1..].iter().take(2 * self.band);
            let sum: Complex64 = known.zip(&self.cells[own + 1..]).map(|(x, a)| x * a).sum();
            vector[row] = (vector[row] - sum) * self.cells[own];
        }
        vector
    }
}
