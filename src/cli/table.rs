//! Results, held by column.

use std::borrow::Cow;

use crate::Method;

/// A column's type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Real,
    Whole,
    Flag,
    /// ASCII, of at most this length.
    Word(usize),
}

/// NaN stands for a real number that does not exist.
#[derive(Debug)]
pub(super) enum Column {
    Real(Vec<f64>),
    Whole(Vec<usize>),
    Flag(Vec<bool>),
    Word(Vec<Cow<'static, str>>),
}

impl Column {
    pub(super) fn real(values: &[f64]) -> Column {
        Column::Real(values.to_vec())
    }

    /// One column for each component.
    pub(super) fn components<const N: usize>(vectors: &[[f64; N]]) -> [Column; N] {
        std::array::from_fn(|i| Column::Real(vectors.iter().map(|vector| vector[i]).collect()))
    }

    pub(super) fn methods(methods: impl IntoIterator<Item = Method>) -> Column {
        Column::Word(
            methods
                .into_iter()
                .map(|method| method.name().into())
                .collect(),
        )
    }

    /// Empty unless the column is of real numbers.
    pub(super) fn reals(&self) -> &[f64] {
        match self {
            Column::Real(values) => values,
            _ => &[],
        }
    }

    fn append(&mut self, more: Column) {
        match (self, more) {
            (Column::Real(values), Column::Real(more)) => values.extend(more),
            (Column::Whole(values), Column::Whole(more)) => values.extend(more),
            (Column::Flag(values), Column::Flag(more)) => values.extend(more),
            (Column::Word(values), Column::Word(more)) => values.extend(more),
            _ => unreachable!("a command's columns keep their types"),
        }
    }

    fn pick(&self, rows: &[usize]) -> Column {
        match self {
            Column::Real(values) => Column::Real(pick(values, rows)),
            Column::Whole(values) => Column::Whole(pick(values, rows)),
            Column::Flag(values) => Column::Flag(pick(values, rows)),
            Column::Word(values) => Column::Word(pick(values, rows)),
        }
    }
}

fn pick<T: Clone>(values: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| values[row].clone()).collect()
}

/// Some rows of a command's own columns.
#[derive(Debug)]
pub(super) struct Rows {
    /// The point of the grid that each row belongs to.
    pub(super) points: Vec<usize>,
    pub(super) columns: Vec<Column>,
}

impl Rows {
    /// All the parts' rows, in the grid's order. There must be a part.
    pub(super) fn merge(parts: Vec<Rows>) -> Rows {
        let mut parts = parts.into_iter();
        let mut all = parts.next().expect("there is a part");
        for part in parts {
            all.points.extend(part.points);
            for (column, more) in all.columns.iter_mut().zip(part.columns) {
                column.append(more);
            }
        }
        if all.points.is_sorted() {
            return all;
        }
        let mut order: Vec<usize> = (0..all.points.len()).collect();
        order.sort_by_key(|&row| all.points[row]);
        Rows {
            points: pick(&all.points, &order),
            columns: all
                .columns
                .iter()
                .map(|column| column.pick(&order))
                .collect(),
        }
    }
}
