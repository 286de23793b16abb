//! What a command is handed: some points of the grid, as the arguments of the library.

use super::settings::Setting;
use super::{Column, Points, Role, Rows, Table};
use crate::{Error, Model, Options, Solver};

pub struct Call<'a> {
    pub(super) table: &'a Table,
    /// At least one, all with the same ħ.
    points: Points,
    pub(super) model: &'a Model,
    pub(super) options: Options,
}

impl Table {
    pub fn call(&self, points: Points) -> Call<'_> {
        Call {
            options: self.options.hbar(self.grid.hbar(points.at(0))),
            model: &self.model,
            table: self,
            points,
        }
    }
}

impl Call<'_> {
    /// A row for each point, in the model's order. What only the losses hold is 0 unless it was given.
    pub(super) fn parameters(&self) -> Vec<f64> {
        let width = self.table.parameters.len();
        let mut rows = vec![0.0; width * self.points.len()];
        for (column, &place) in self.table.parameters.iter().enumerate() {
            let Some(place) = place else { continue };
            let values = self.table.grid.dimensions[place].along(&self.points);
            (rows.chunks_exact_mut(width).zip(values)).for_each(|(row, value)| row[column] = value);
        }
        rows
    }

    pub(super) fn periods(&self) -> Vec<f64> {
        let given = self.table.grid.period().expect("the request has periods");
        let values = given.along(&self.points).into_iter();
        values.map(|value| given.period(value)).collect()
    }

    pub(super) fn times(&self) -> Vec<f64> {
        let given = self.table.grid.find(Role::Time);
        given.expect("the request has times").along(&self.points)
    }

    /// The period of the first point, if one was given.
    pub(super) fn period(&self) -> Option<f64> {
        let given = self.table.grid.period()?;
        Some(given.period(given.at(self.points.at(0))))
    }

    /// The frequency of the first point, if that was given rather than its period.
    pub(super) fn frequency(&self) -> Option<f64> {
        Some(self.table.grid.find(Role::Frequency)?.at(self.points.at(0)))
    }

    /// The solver of the first point.
    pub(super) fn solver(&self) -> Result<Solver, Error> {
        let value = |place: usize| self.table.grid.dimensions[place].at(self.points.at(0));
        let places = self
            .model
            .parameters()
            .into_iter()
            .zip(&self.table.parameters);
        let given =
            Vec::from_iter(places.filter_map(|(name, place)| Some((name, value((*place)?)))));
        Solver::with_options(self.model.with(&given)?, self.options)
    }

    /// The value of one of the command's options, if it was given.
    pub(super) fn setting<T: Clone + 'static>(&self, setting: &Setting) -> Option<T> {
        self.table.settings.get(setting)
    }

    /// Whether the request has this one of the command's columns.
    pub(super) fn has(&self, column: &str) -> bool {
        self.table.place(column).is_some()
    }

    /// The request's `columns`, with the point of each row.
    pub(super) fn rows(&self, columns: Vec<Column>) -> Rows {
        assert!(columns.len() >= self.table.fields.len());
        let points = match self.table.command.has_row_per_point() {
            true => self.points.clone(),
            false => Points::Listed(vec![self.points.at(0); columns[0].len()]),
        };
        Rows {
            points,
            columns,
            propagators: Vec::new(),
        }
    }
}
