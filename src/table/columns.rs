//! Results, held by column.

use std::ops::Range;

use super::{Field, Kind};
use crate::Propagator;

pub enum Column {
    /// NaN stands for a number that does not exist.
    Real(Vec<f64>),
    Whole(Vec<i64>),
    Flag(Vec<bool>),
    /// The different words, and for each row the place of its own among them.
    Word(Vec<String>, Vec<u16>),
}

/// The words one after the other, as NumPy holds strings of `length` letters.
pub fn padded_utf32(words: &[String], length: usize) -> Vec<u32> {
    let padded = words
        .iter()
        .map(|word| word.chars().chain(std::iter::repeat('\0')).take(length));
    padded.flatten().map(u32::from).collect()
}

/// The place of `item` in `known`, to which it is added if it is new.
fn place_in<T: PartialEq>(known: &mut Vec<T>, item: T) -> u16 {
    let place = known.iter().position(|other| *other == item);
    place.unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    }) as u16
}

impl Column {
    pub(super) fn real(values: &[f64]) -> Column {
        Column::Real(values.to_vec())
    }

    pub(super) fn of<T>(rows: &[T], part: impl Fn(&T) -> f64) -> Column {
        Column::Real(rows.iter().map(part).collect())
    }

    pub(super) fn whole<T>(rows: &[T], part: impl Fn(&T) -> i64) -> Column {
        Column::Whole(rows.iter().map(part).collect())
    }

    /// One column for each component.
    pub(super) fn components<const N: usize>(vectors: &[[f64; N]]) -> [Column; N] {
        std::array::from_fn(|i| Column::of(vectors, |vector| vector[i]))
    }

    /// Neighbours are mostly alike, so each run is looked up once.
    pub(super) fn words<T: PartialEq + ToString>(items: &[T]) -> Column {
        let (mut known, mut places) = (Vec::new(), Vec::with_capacity(items.len()));
        for run in items.chunk_by(T::eq) {
            places.resize(places.len() + run.len(), place_in(&mut known, &run[0]));
        }
        Column::Word(known.into_iter().map(T::to_string).collect(), places)
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Column::Real(values) => values.len(),
            Column::Whole(values) => values.len(),
            Column::Flag(values) => values.len(),
            Column::Word(_, places) => places.len(),
        }
    }

    /// Empty unless the column is of real numbers.
    pub fn reals(&self) -> &[f64] {
        match self {
            Column::Real(values) => values,
            _ => &[],
        }
    }

    /// Empty unless the column is of whole numbers.
    pub fn wholes(&self) -> &[i64] {
        match self {
            Column::Whole(values) => values,
            _ => &[],
        }
    }

    /// Empty unless the column is of words.
    pub fn word(&self, row: usize) -> &str {
        match self {
            Column::Word(words, places) => &words[usize::from(places[row])],
            _ => "",
        }
    }

    fn append(&mut self, more: Column) {
        match (self, more) {
            (Column::Real(values), Column::Real(more)) => values.extend(more),
            (Column::Whole(values), Column::Whole(more)) => values.extend(more),
            (Column::Flag(values), Column::Flag(more)) => values.extend(more),
            (Column::Word(words, places), Column::Word(others, more)) => {
                let moved: Vec<u16> = others
                    .into_iter()
                    .map(|word| place_in(words, word))
                    .collect();
                places.extend(more.into_iter().map(|place| moved[usize::from(place)]));
            }
            _ => unreachable!("a command's columns keep their types"),
        }
    }

    /// Keeps these rows, in this order.
    pub(super) fn pick(&mut self, rows: &[usize]) {
        fn pick<T: Copy>(values: &mut Vec<T>, rows: &[usize]) {
            *values = rows.iter().map(|&row| values[row]).collect();
        }
        match self {
            Column::Real(values) => pick(values, rows),
            Column::Whole(values) => pick(values, rows),
            Column::Flag(values) => pick(values, rows),
            Column::Word(_, places) => pick(places, rows),
        }
    }
}

/// Points of the grid, by their numbers.
#[derive(Clone)]
pub enum Points {
    Run(Range<usize>),
    Listed(Vec<usize>),
}

impl Points {
    pub(crate) fn len(&self) -> usize {
        match self {
            Points::Run(run) => run.len(),
            Points::Listed(points) => points.len(),
        }
    }

    pub fn at(&self, row: usize) -> usize {
        match self {
            Points::Run(run) => run.start + row,
            Points::Listed(points) => points[row],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(|row| self.at(row))
    }
}

/// Some rows of a table.
pub struct Rows {
    /// The point that each row belongs to.
    pub points: Points,
    pub columns: Vec<Column>,
    /// What `track` follows: the points of each call, and their propagators.
    pub(super) propagators: Vec<(Points, Propagator)>,
}

impl Rows {
    pub fn empty(fields: &[Field]) -> Rows {
        let column = |field: &Field| match field.kind {
            Kind::Real => Column::Real(Vec::new()),
            Kind::Whole => Column::Whole(Vec::new()),
            Kind::Flag => Column::Flag(Vec::new()),
            Kind::Word(_) => Column::Word(Vec::new(), Vec::new()),
        };
        Rows {
            points: Points::Run(0..0),
            columns: fields.iter().map(column).collect(),
            propagators: Vec::new(),
        }
    }

    pub fn append(&mut self, more: Rows) {
        match (&mut self.points, &more.points) {
            (points, _) if points.len() == 0 => return *self = more,
            (Points::Run(run), Points::Run(next)) if run.end == next.start => run.end = next.end,
            (Points::Listed(points), next) => points.extend(next.iter()),
            (points, next) => *points = Points::Listed(points.iter().chain(next.iter()).collect()),
        }
        for (column, more) in self.columns.iter_mut().zip(more.columns) {
            column.append(more);
        }
        self.propagators.extend(more.propagators);
    }
}
