//! The stages of exact WKB one at a time, for the benchmarks. No promise of stability.

use std::hint::black_box;
use std::sync::Arc;

use crate::dispatch::workspace::Workspace;
use crate::dispatch::{band::Band, choice::Task};
use crate::math::simd::Block;
use crate::methods::strip::{BLOCKS, Point};
use crate::methods::wkb::cycles::densities::Form;
use crate::methods::wkb::cycles::symbols::Symbols;
use crate::methods::wkb::sums::plan::{Plan, Request, Subtraction};
use crate::methods::wkb::sums::sum::Summation;
use crate::methods::wkb::{Geometry, locate};
use crate::solver::Prepared;
use crate::{Error, Method, Solver, Work};

/// One solver at one period. Each stage finds the earlier ones prepared from its second call on.
pub struct Stages {
    solver: Solver,
    prepared: Arc<Prepared>,
    x: f64,
    band: Band,
}

impl Stages {
    /// Prepares every stage once.
    pub fn new(solver: Solver, period: f64) -> Result<Stages, Error> {
        let prepared = solver.prepared(Some(period))?;
        let (drive, x) = (&prepared.drive, prepared.drive.slowness(period)?);
        let options = &solver.options.method(Method::Wkb);
        let task = Task {
            options,
            whole: false,
            in_map: false,
        };
        let band = Workspace::borrow(solver.level(), |workspace| {
            task.band(workspace, drive, &prepared.wkb, x)
        })?
        .expect("exact WKB was asked for");
        Ok(Stages {
            solver,
            prepared,
            x,
            band,
        })
    }

    /// The turning points.
    pub fn roots(&self) -> Result<(), Error> {
        locate(&self.prepared.drive, &mut Work::default()).map(|found| drop(black_box(found)))
    }

    /// The turning points again, their Stokes curves, and the contours.
    pub fn stokes_curves(&self) -> Result<(), Error> {
        Geometry::of(&self.prepared.drive, &mut Work::default()).map(|found| drop(black_box(found)))
    }

    /// Every cycle integral, to `order`.
    pub fn integrals(&self, order: usize) -> Result<(), Error> {
        let Prepared { drive, wkb } = &*self.prepared;
        Workspace::borrow(self.solver.level(), |Workspace { evaluator, .. }| {
            let geometry = wkb.geometry(evaluator, drive)?;
            let symbols = Symbols::new(
                evaluator,
                drive,
                geometry,
                (Form::for_cycles(drive, order), order),
            );
            for pair in 0..geometry.pairs.len() {
                black_box(symbols.pair(evaluator, drive, geometry, pair));
            }
            Ok(())
        })
    }

    /// The sums of all the series, truncated or by Borel–Padé.
    pub fn approximants(&self, borel: bool) -> Result<(), Error> {
        let Prepared { drive, wkb } = &*self.prepared;
        let request = Request {
            x: self.x,
            cutoff: f64::NEG_INFINITY,
            summation: if borel {
                Summation::Borel
            } else {
                Summation::Optimal
            },
            subtraction: Subtraction::WhereBetter,
        };
        Workspace::borrow(self.solver.level(), |Workspace { evaluator, .. }| {
            let (geometry, symbols) = wkb.cycles(evaluator, drive, self.solver.order())?;
            black_box(Plan::new(evaluator, drive, geometry, symbols, request));
            Ok(())
        })
    }

    /// The monodromy at 64 periods.
    pub fn evaluation(&self) {
        let mut points = [Point {
            x: Block::splat(black_box(self.x)),
            ..Point::default()
        }; BLOCKS];
        Workspace::borrow(self.solver.level(), |workspace| {
            self.band.evaluate(workspace, &mut points)
        });
        black_box(&points);
    }
}
