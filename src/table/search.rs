//! Running a search, in which one point may give millions of rows.
//!
//! The first point's rows are handed on as they are found. While points turn out to give few, more
//! and more of them are searched side by side.

use std::ops::ControlFlow::{Break, Continue};

use rayon::prelude::*;

use super::chunks::{HAMILTONIANS, MOST_CHUNK};
use super::commands::Solve;
use super::{Points, Rows, Sink, Table};
use crate::Error;

impl Table {
    pub(super) fn search<E: From<Error>>(&self, sink: Sink<E>) -> Result<(), E> {
        let (len, mut start, mut width) = (self.grid.len, 0, 1);
        while start < len {
            let points = start..len.min(start + width);
            let mut most_rows = 0;
            if points.len() == 1 {
                self.search_point(start, &mut |rows, done| {
                    most_rows += rows.points.len();
                    sink(rows, (start as f64 + done) / len as f64)
                })?;
            } else {
                let each = points.clone().into_par_iter();
                let tables: Vec<_> = each.map(|point| self.whole_search(point)).collect();
                for (point, rows) in points.clone().zip(tables) {
                    let rows = rows?;
                    most_rows = most_rows.max(rows.points.len());
                    sink(rows, (point + 1) as f64 / len as f64)?;
                }
            }
            let fitting = MOST_CHUNK / most_rows.max(1);
            (start, width) = (points.end, fitting.clamp(1, HAMILTONIANS.min(2 * width)));
        }
        Ok(())
    }

    fn whole_search(&self, point: usize) -> Result<Rows, Error> {
        let mut all = Rows::empty(&self.fields);
        self.search_point::<Error>(point, &mut |rows, _| {
            all.append(rows);
            Ok(())
        })?;
        Ok(all)
    }

    fn search_point<E: From<Error>>(&self, point: usize, sink: Sink<E>) -> Result<(), E> {
        let Solve::Search(search) = self.command.solve else {
            unreachable!("the command is a search");
        };
        let (call, mut taken) = (self.call(Points::Run(point..point + 1)), Ok(()));
        let searched = search(&call, &mut |columns, done| {
            taken = sink(call.rows(columns), done);
            taken.as_ref().map_or(Break(()), |()| Continue(()))
        });
        taken?;
        Ok(searched.map_err(|error| self.blame(point, error))?)
    }
}
