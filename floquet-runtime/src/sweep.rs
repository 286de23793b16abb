//! Many periods of one drive: what can be prepared for ranges of them, then the periods themselves,
//! eight at a time on rayon's threads.

use rayon::prelude::*;

use crate::direct::{Estimate, Goal, Interpolant};
use crate::drive::Drive;
use crate::quaternion::dot;
use crate::results::Row;
use crate::simd::{self, *};
use crate::wkb::{Band, Wkb, acceptable};
use crate::workspace::{Work, Workspace};
use crate::{Error, Method, Options, choice};

/// The exponential type `∫|f| ds · Δx/2` of one interpolant.
const PANEL_TYPE: f64 = 24.0;
/// Below this phase an interpolant's absolute error would spoil `H_eff`, which divides by `T`.
const LEAST_PHASE: f64 = 0.3;

/// What is asked of every point.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) options: &'a Options,
    /// `U` itself is wanted, not only `θ`.
    pub(crate) whole: bool,
    /// The drive is one of many.
    pub(crate) in_map: bool,
}

enum Route {
    Wkb(Box<Band>),
    Interpolated(Interpolant, Method),
    Pointwise,
}

/// Each route, with the slowness from which it is taken, ascending.
type Routes = Vec<(f64, Route)>;

/// How many slownesses fall in a bin, the least and the greatest.
#[derive(Clone, Copy)]
struct Bin(usize, f64, f64);

fn histogram(
    xs: impl Iterator<Item = f64>,
    bins: usize,
    bin_of: impl Fn(f64) -> usize,
) -> Vec<Bin> {
    let mut histogram = vec![Bin(0, f64::INFINITY, 0.0); bins];
    for x in xs {
        if let Some(Bin(count, least, greatest)) = histogram.get_mut(bin_of(x)) {
            *count += 1;
            if x < *least {
                *least = x;
            }
            if x > *greatest {
                *greatest = x;
            }
        }
    }
    histogram.retain(|bin| bin.0 > 0);
    histogram
}

impl Task<'_> {
    pub(crate) fn level(&self) -> Level {
        simd::level(self.options.simd_bits)
    }

    /// One period by an integrator.
    pub(crate) fn point(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
    ) -> Result<Row, Error> {
        let (estimate, method) = choice::integrate_period(
            workspace,
            drive,
            x,
            self.options.tolerance,
            self.options.method,
        )?;
        Ok(Row::new(estimate, estimate.u.angle(), method, drive))
    }

    /// Whether a drive with this one slowness needs no more than [`Task::point`].
    pub(crate) fn is_pointwise(&self, drive: &Drive, x: f64) -> bool {
        !self.tries_wkb(drive, x, 1)
    }

    fn tries_wkb(&self, drive: &Drive, longest: f64, count: usize) -> bool {
        match choice::requested(self.options) {
            Method::Auto => choice::tries_wkb(drive, longest, count, self.in_map),
            method => method == Method::Wkb,
        }
    }

    /// Fills in `rows`, one for each period.
    pub(crate) fn sweep(
        &self,
        drive: &Drive,
        wkb: &Wkb,
        periods: &[f64],
        rows: &mut [Row],
    ) -> Result<Work, Error> {
        let mut xs = Vec::with_capacity(periods.len());
        for &period in periods {
            xs.push(drive.slowness(period)?);
        }
        let (routes, mut work) = Workspace::lend(self.level(), |workspace| {
            let routes = self.wkb_routes(workspace, drive, wkb, &xs)?;
            Ok::<_, Error>((
                self.with_interpolants(workspace, drive, routes, &xs)?,
                workspace.bench.work,
            ))
        })?;
        let run = |(xs, rows): (&[f64], &mut [Row])| {
            Workspace::lend(self.level(), |workspace| {
                for (xs, rows) in xs.chunks(LANES).zip(rows.chunks_mut(LANES)) {
                    self.block(workspace, drive, &routes, xs, rows)?;
                }
                Ok(workspace.bench.work)
            })
        };
        // Waking a thread costs as much as a thousand prepared periods.
        let prepared = |(_, route): &(f64, Route)| match route {
            Route::Wkb(band) => band.is_final(),
            other => matches!(other, Route::Interpolated(..)),
        };
        let share = if routes.iter().skip(1).all(prepared) && routes.len() > 1 {
            2048
        } else {
            64
        };
        if xs.len() <= share || rayon::current_num_threads() == 1 {
            work += run((&xs, rows))?;
        } else {
            for done in xs
                .par_chunks(share)
                .zip(rows.par_chunks_mut(share))
                .map(run)
                .collect::<Vec<Result<Work, Error>>>()
            {
                work += done?;
            }
        }
        Ok(work)
    }

    /// Tries exact WKB from the shortest period up, four times to the octave.
    fn wkb_routes(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        wkb: &Wkb,
        xs: &[f64],
    ) -> Result<Routes, Error> {
        let mut routes = vec![(f64::NEG_INFINITY, Route::Pointwise)];
        let Some(&Bin(count, least, greatest)) = histogram(xs.iter().copied(), 1, |_| 0).first()
        else {
            return Ok(routes);
        };
        if !self.tries_wkb(drive, greatest, count) {
            return Ok(routes);
        }
        let quarter_octave = |x: f64| ((x.to_bits() >> 50) - (least.to_bits() >> 50)) as usize;
        let mut good_until = 0.0;
        for Bin(_, x, _) in histogram(
            xs.iter().copied(),
            quarter_octave(greatest) + 1,
            quarter_octave,
        ) {
            if x < good_until {
                continue;
            }
            let band = if choice::requested(self.options) == Method::Wkb {
                Some(Band::forced(
                    workspace,
                    drive,
                    wkb,
                    self.options,
                    x,
                    self.whole,
                )?)
            } else if choice::could_be_adiabatic(drive, x) {
                Band::bounded(
                    workspace,
                    drive,
                    wkb,
                    self.options,
                    x,
                    self.options.tolerance,
                    self.whole,
                )
                .unwrap_or(None)
            } else {
                None
            };
            match band {
                Some(band) => {
                    // A bound that holds here holds further on, but fewer orders and pairs may do there.
                    good_until = if band.bounded { 2.0 * x } else { x };
                    routes.push((x, Route::Wkb(Box::new(band))));
                }
                None if good_until > 0.0 && matches!(routes.last(), Some((_, Route::Wkb(_)))) => {
                    routes.push((x, Route::Pointwise))
                }
                None => {}
            }
        }
        Ok(routes)
    }

    /// Replaces integration by interpolation wherever the periods lie much closer than its nodes.
    fn with_interpolants(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        routes: Routes,
        xs: &[f64],
    ) -> Result<Routes, Error> {
        if xs.len() < 16 {
            return Ok(routes);
        }
        let ends: Vec<f64> = routes
            .iter()
            .skip(1)
            .map(|route| route.0)
            .chain([f64::INFINITY])
            .collect();
        let mut refined = Routes::new();
        for ((start, route), end) in routes.into_iter().zip(ends) {
            let pointwise = matches!(route, Route::Pointwise);
            refined.push((start, route));
            let range = start.max(LEAST_PHASE / drive.action)..end;
            let inside = || xs.iter().copied().filter(|x| range.contains(x));
            let Some(Bin(count, least, greatest)) = pointwise
                .then(|| histogram(inside(), 1, |_| 0).pop())
                .flatten()
            else {
                continue;
            };
            let panels = (drive.action * (greatest - least) / (2.0 * PANEL_TYPE)).floor() + 1.0;
            let per_panel = panels * (1.0 - 1e-12) / (greatest - least).max(f64::MIN_POSITIVE);
            for bin in histogram(inside(), (panels as usize).min(count / 16), |x| {
                ((x - least) * per_panel) as usize
            }) {
                if let Some(route) = self.interpolant(workspace, drive, bin)? {
                    refined.extend([(bin.1, route), (bin.2.next_up(), Route::Pointwise)]);
                }
            }
        }
        refined.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(refined)
    }

    fn interpolant(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        Bin(count, least, greatest): Bin,
    ) -> Result<Option<Route>, Error> {
        let tolerance = self.options.tolerance.min(1e-3);
        if Goal::new(drive, greatest, tolerance).budget
            < 20.0 * drive.floor(greatest, std::f64::consts::TAU) + 1e-12
        {
            return Ok(None);
        }
        let nodes = Interpolant::nodes(drive.action, (least, greatest), tolerance / 4.0);
        if 2 * count < 3 * nodes {
            return Ok(None);
        }
        let (tolerance, mut label) = (
            0.5 * tolerance / Interpolant::lebesgue(nodes),
            Method::Direct,
        );
        let interpolant = Interpolant::new(drive.action, (least, greatest), nodes, |x| {
            let (estimate, method) =
                choice::integrate_period(workspace, drive, x, tolerance, self.options.method)?;
            label = if method == Method::Leap {
                method
            } else {
                label
            };
            Ok(estimate)
        })?;
        Ok(Some(Route::Interpolated(interpolant, label)))
    }

    /// Up to eight periods, which need not share a route.
    fn block(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        routes: &Routes,
        xs: &[f64],
        rows: &mut [Row],
    ) -> Result<(), Error> {
        let (level, forced) = (
            workspace.bench.real.level,
            choice::requested(self.options) == Method::Wkb,
        );
        let (points, mut done) = (Block::padded(xs, |&x| x), [false; LANES]);
        for first in 0..xs.len() {
            if done[first] {
                continue;
            }
            let place = routes.partition_point(|route| route.0 <= xs[first]) - 1;
            let range =
                routes[place].0..routes.get(place + 1).map_or(f64::INFINITY, |route| route.0);
            let ((u, errors), method, unfinished) = match &routes[place].1 {
                Route::Pointwise => {
                    rows[first] = self.point(workspace, drive, xs[first])?;
                    continue;
                }
                Route::Wkb(band) => (
                    band.evaluate(level, &points),
                    Method::Wkb,
                    Some(band).filter(|band| !band.is_final()),
                ),
                Route::Interpolated(interpolant, method) => (
                    (
                        interpolant.evaluate(level, &points),
                        Block::splat(interpolant.error),
                    ),
                    *method,
                    None,
                ),
            };
            let angles = vectorised!(level, simd => {
                let u = u.load(simd);
                Block::store(math::atan2(dot(u.vector(), u.vector()).sqrt(), u.0[0]))
            });
            for lane in (first..xs.len()).filter(|&lane| range.contains(&xs[lane])) {
                let (x, mut estimate, mut theta) = (
                    xs[lane],
                    Estimate {
                        u: u.lane(lane),
                        error: errors.0[lane],
                    },
                    angles.0[lane],
                );
                if let Some(band) = unfinished {
                    estimate = band.finish(workspace, drive, x, estimate)?;
                    theta = estimate.u.angle();
                }
                done[lane] = true;
                workspace.bench.work.evaluations += 1;
                let tolerance = self.options.tolerance;
                rows[lane] = match forced
                    || estimate.error <= tolerance
                    || estimate.error <= acceptable(drive, x, tolerance)
                {
                    true => Row::new(estimate, theta, method, drive),
                    false => self.point(workspace, drive, x)?,
                };
            }
        }
        Ok(())
    }
}
