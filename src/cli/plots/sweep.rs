//! Which columns of a sweep are drawn, and whether as curves or as a heat map.

use super::across::plotted;
use super::curves::Curves;
use super::labels::value_axis;
use super::map::Map;
use crate::cli::failure::{Failure, refuse};
use crate::plot::{Axis, Figure};
use crate::table::{Kind, Rows, Table};

pub(in crate::cli) struct SweepPlot<'a> {
    /// The axis of the values.
    axis: Axis,
    content: Content<'a>,
}

enum Content<'a> {
    Curves(Curves<'a>),
    Map(Map<'a>),
}

impl<'a> SweepPlot<'a> {
    /// Draws the columns `shown`, or by default `curves` along one name and `map` over two.
    pub(super) fn new(
        shown: Vec<&str>,
        table: &'a Table,
        curves: &[&str],
        map: &str,
    ) -> Result<SweepPlot<'a>, Failure> {
        let mut axes = plotted(table, 2)?;
        let names = match (shown.len(), axes.len()) {
            (_, 0) => refuse!(
                "a plot needs a name that is swept; give a range, as in {}",
                table.place("t").map_or("T=5:40:500", |_| "t=0:40:500")
            ),
            (0, 1) if table.place("b1").is_some() => vec!["b1", "b2"],
            (0, 1) => curves.to_vec(),
            (0, _) => vec![map],
            (2.., 2) => {
                refuse!("with two swept names a plot shows one column; give --show one name")
            }
            _ => shown,
        };
        let columns = names.iter().map(|name| locate(table, name));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let first = axes.remove(0);
        let content = match axes.pop() {
            None => Content::Curves(Curves::new(table, first, columns, None)),
            Some(last) => match (first.family(), last.family()) {
                (None, None) => Content::Map(Map::new([first, last], columns[0])),
                (None, family) => Content::Curves(Curves::new(table, first, columns, family)),
                (family, _) => Content::Curves(Curves::new(table, last, columns, family)),
            },
        };
        let axis = value_axis(&names);
        Ok(SweepPlot { axis, content })
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        match &mut self.content {
            Content::Curves(curves) => curves.add(rows),
            Content::Map(map) => map.add(rows),
        }
    }

    pub(super) fn figure(self) -> Figure {
        match self.content {
            Content::Curves(curves) => curves.figure(self.axis),
            Content::Map(map) => map.figure(self.axis),
        }
    }
}

fn locate(table: &Table, name: &str) -> Result<usize, Failure> {
    let Some(place) = table
        .place(name)
        .filter(|&place| table.fields[place].kind == Kind::Real)
    else {
        let real = table.fields.iter().filter(|field| field.kind == Kind::Real);
        let names: Vec<&str> = real.map(|field| field.name).collect();
        refuse!(
            "--show cannot draw `{name}`; choose from {}",
            names.join(", ")
        );
    };
    Ok(place)
}
