//! Cuts the period of a drive that is not a trigonometric polynomial into cells.
//!
//! Ball arithmetic proves the drive analytic and bounded on a disc round each smooth cell, so no
//! pulse or edge can hide between samples. What is left (breakpoints, branch points) is narrowed
//! down to rough cells too thin to matter.

use std::f64::consts::TAU;

use super::{Drive, Symmetry, power_of_two};
use crate::Error;
use crate::ball::ROUNDING;
use crate::jets::BallJets;
use crate::program::{Ball, Jet, Jets};

/// The radius of a smooth cell's disc, in half-widths of the cell.
pub(crate) const DISC: f64 = 4.0;
const MAX_PROBES: usize = 400_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// The field at the centre.
    pub(crate) centre: [f64; 3],
    /// A bound on `|f|` in the cell.
    pub(crate) peak: f64,
    /// A bound on `|f − centre|`: on the disc if the cell is smooth, in the cell if it is rough.
    pub(crate) swing: f64,
    pub(crate) rough: bool,
}

#[derive(Clone, Copy)]
struct Enclosure {
    centre: [f64; 3],
    swing: f64,
    kinked: bool,
}

struct Surveyor<'a> {
    /// The three components, or the trace.
    evaluate: &'a dyn Fn(&mut dyn Jets) -> [Jet; 3],
    jets: BallJets,
    /// The largest `|f|` met so far.
    size: f64,
    probes: usize,
    cells: Vec<Cell>,
}

fn refusal(s: f64) -> Error {
    Error::InvalidDrive(format!(
        "the drive is infinite or complex near w*t = {s:.6}; keep denominators away from zero, and the \
         arguments of `sqrt` and `log` positive, at every time"
    ))
}

impl<'a> Surveyor<'a> {
    /// The cells of `[0, 2π]`, in the user's units.
    fn run(evaluate: &'a dyn Fn(&mut dyn Jets) -> [Jet; 3]) -> Result<Self, Error> {
        let mut surveyor = Surveyor {
            evaluate,
            jets: BallJets::default(),
            size: 0.0,
            probes: 0,
            cells: Vec::new(),
        };
        for sample in 0..8 {
            surveyor.enclose((f64::from(sample) + 0.3) * TAU / 8.0, 0.0, false)?;
        }
        surveyor.find_kinks(0.0, TAU)?;
        let mut start = 0.0;
        for kink in std::mem::take(&mut surveyor.cells) {
            surveyor.resolve(start, kink.start)?;
            surveyor.cells.push(kink);
            start = kink.end;
        }
        surveyor.resolve(start, TAU)?;
        Ok(surveyor)
    }

    fn enclose(&mut self, mid: f64, radius: f64, frozen: bool) -> Result<Enclosure, Error> {
        self.probes += 1;
        if self.probes > MAX_PROBES {
            return Err(Error::Limit(format!(
                "the drive has too many edges or oscillations to resolve (still at w*t = {mid:.6} after \
                 {MAX_PROBES} looks); smooth it, or lower its modulation"
            )));
        }
        self.jets.start(Ball { mid, radius }, frozen);
        let balls = (self.evaluate)(&mut self.jets).map(|jet| self.jets.ball(jet));
        let centre = balls.map(|ball| ball.mid);
        if !centre.iter().all(|value| value.abs() < 1e305) {
            return Err(refusal(mid));
        }
        self.size = self.size.max(magnitude(centre));
        let swing = balls.iter().map(|ball| ball.radius).sum::<f64>();
        Ok(Enclosure {
            centre,
            swing: if swing.is_nan() { f64::INFINITY } else { swing },
            kinked: self.jets.kinked,
        })
    }

    /// Records a rough cell if it cannot be halved, or adds less than rounding does.
    fn settles(&mut self, start: f64, end: f64, inside: Enclosure) -> Result<bool, Error> {
        let Enclosure { centre, swing, .. } = inside;
        let thinnest = end - start <= 2.0 * f64::EPSILON * end.max(0.25);
        if !thinnest && swing * (end - start) > ROUNDING * self.size / 8.0 {
            return Ok(false);
        }
        if swing > 1e3 * self.size.max(f64::MIN_POSITIVE) {
            return Err(refusal(start));
        }
        self.cells.push(Cell {
            start,
            end,
            centre,
            peak: magnitude(centre) + swing,
            swing,
            rough: true,
        });
        Ok(true)
    }

    fn find_kinks(&mut self, start: f64, end: f64) -> Result<(), Error> {
        let (mid, half) = ((start + end) / 2.0, (end - start) / 2.0);
        let inside = self.enclose(mid, half + ROUNDING * end, false)?;
        if (!inside.kinked && inside.swing.is_finite()) || self.settles(start, end, inside)? {
            return Ok(());
        }
        // Where rounding hides the sign of an argument throughout, halving would never end.
        if half < 1e-7 && inside.swing.is_finite() {
            let mut hidden = true;
            for s in [start, mid, end] {
                hidden = hidden && self.enclose(s, 0.0, false)?.kinked;
            }
            if hidden {
                let Enclosure { centre, swing, .. } = inside;
                self.cells.push(Cell {
                    start,
                    end,
                    centre,
                    peak: magnitude(centre) + swing,
                    swing,
                    rough: true,
                });
                return Ok(());
            }
        }
        self.find_kinks(start, mid)?;
        self.find_kinks(mid, end)
    }

    fn resolve(&mut self, start: f64, end: f64) -> Result<(), Error> {
        if end <= start {
            return Ok(());
        }
        let (mid, half) = ((start + end) / 2.0, (end - start) / 2.0);
        let disc = self.enclose(mid, DISC * half, true)?;
        let smooth = !disc.kinked && disc.swing <= 4.0 * self.size;
        if smooth || half < 1e-6 {
            let inside = self.enclose(mid, half, true)?;
            if smooth {
                let peak = magnitude(inside.centre) + inside.swing;
                self.cells.push(Cell {
                    start,
                    end,
                    centre: disc.centre,
                    peak,
                    swing: disc.swing,
                    rough: false,
                });
                return Ok(());
            }
            if self.settles(start, end, inside)? {
                return Ok(());
            }
        }
        self.resolve(start, mid)?;
        self.resolve(mid, end)
    }
}

/// `|v|` in the user's units, where squares may overflow.
fn magnitude(v: [f64; 3]) -> f64 {
    v[0].hypot(v[1]).hypot(v[2])
}

/// Fills in the cells and the sizes of `drive`.
pub(super) fn survey(drive: &mut Drive) -> Result<(), Error> {
    let field = |jets: &mut dyn Jets| drive.program.field(jets, &drive.constants);
    let mut surveyor = Surveyor::run(&field)?;
    let mut cells = std::mem::take(&mut surveyor.cells);
    let unit = power_of_two(cells.iter().fold(0.0, |peak, cell| cell.peak.max(peak)));
    let (mut peak, mut action, mut fuzz) = (0.0f64, 0.0, 0.0);
    surveyor.probes = 0;
    for cell in &mut cells {
        cell.centre = cell.centre.map(|value| value / unit);
        (cell.peak, cell.swing) = (cell.peak / unit, cell.swing / unit);
        let width = cell.end - cell.start;
        peak = peak.max(cell.peak);
        action += width * cell.peak;
        fuzz += width
            * match cell.rough {
                true => cell.swing,
                false => {
                    surveyor
                        .enclose(cell.start + 0.45 * width, 0.0, true)?
                        .swing
                        / unit
                }
            };
    }
    let mut symmetry = Symmetry::default();
    symmetry.planar = field(&mut surveyor.jets).contains(&Jet::ZERO);
    (drive.unit, drive.peak, drive.action, drive.fuzz) = (unit, peak, action, fuzz / TAU);
    (drive.harmonic, drive.swing, drive.symmetry, drive.cells) = (0, 0.0, symmetry, cells);
    Ok(())
}

/// The cells of `f0`, in the user's units.
pub(super) fn of_trace(drive: &Drive) -> Result<Vec<Cell>, Error> {
    let trace = |jets: &mut dyn Jets| {
        [
            drive.program.trace(jets, &drive.constants),
            Jet::ZERO,
            Jet::ZERO,
        ]
    };
    Ok(Surveyor::run(&trace)?.cells)
}
