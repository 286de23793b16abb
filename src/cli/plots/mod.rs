//! What `--plot` draws of a table.

mod across;
mod curves;
mod gaps;
mod labels;
mod lines;
mod map;
mod sweep;

use super::failure::Failure;
use super::job::Job;
use crate::Error;
use crate::plot::Figure;
use crate::table::commands::Picture;
use crate::table::{Call, Points, Rows, Table};
use across::plotted;
use gaps::GapsPlot;
use labels::Page;
use lines::LinesPlot;
use sweep::SweepPlot;

pub(super) struct Plot<'a> {
    page: Page<'a>,
    content: Content<'a>,
}

enum Content<'a> {
    Sweep(Box<SweepPlot<'a>>),
    Lines(LinesPlot<'a>),
    Gaps(GapsPlot<'a>),
    Point(&'a Table, fn(&Call) -> Result<Figure, Error>),
}

impl<'a> Plot<'a> {
    pub(super) fn new(job: &Job<'a>, table: &'a Table) -> Result<Plot<'a>, Failure> {
        let content = match table.command.picture {
            Picture::Sweep(curves, map) => {
                Content::Sweep(SweepPlot::new(job.words("show"), table, curves, map)?.into())
            }
            Picture::Lines(size) => Content::Lines(LinesPlot::new(table, size)?),
            Picture::Gaps => Content::Gaps(GapsPlot::new(table)?),
            Picture::Point(draw) => plotted(table, 0).map(|_| Content::Point(table, draw))?,
        };
        let page = Page::new(job, table)?;
        Ok(Plot { page, content })
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        match &mut self.content {
            Content::Sweep(plot) => plot.add(rows),
            Content::Lines(plot) => plot.add(rows),
            Content::Gaps(plot) => plot.add(rows),
            Content::Point(..) => {}
        }
    }

    pub(super) fn figure(self) -> Result<Figure, Error> {
        Ok(self.page.apply(match self.content {
            Content::Sweep(plot) => plot.figure(),
            Content::Lines(plot) => plot.figure(),
            Content::Gaps(plot) => plot.figure(),
            Content::Point(table, draw) => draw(&table.call(Points::Run(0..1)))?,
        }))
    }
}
