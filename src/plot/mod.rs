//! Curves, heat maps and Stokes graphs as SVG, PDF or PNG, with no system font or library.
//!
//! ```
//! use floquet::plot::{Axis, Colour, Figure, Trace};
//!
//! let wave = |count: u32| (0..=count).map(move |i| {
//!     let s = std::f64::consts::TAU * f64::from(i) / f64::from(count);
//!     (s, s.sin())
//! });
//! let figure = Figure::new(Axis::angle("ωt"), Axis::linear("drive"))
//!     .title("One period")
//!     .trace(Trace::line(wave(200)).label("exact"))
//!     .trace(Trace::dots(wave(12)).label("samples").colour(Colour::Black));
//! assert!(figure.svg().contains("One period"));
//! ```

mod axis;
mod band;
mod formulas;
mod heat_map;
mod layout;
mod pdf;
mod png;
mod polyline;
mod scene;
mod shaded;
mod size;
mod stokes_graph;
mod svg;
mod text;
mod ticks;
mod trace;
mod voros;

use std::io::{self, Write};
use std::path::Path;

pub use axis::Axis;
pub use size::Size;
pub(crate) use text::missing_letter;
pub use trace::{Colour, Trace};

use crate::destination::{Destination, extension};
use heat_map::HeatMap;
use scene::{Point, Scene};
use shaded::Shaded;

/// One pair of axes and what is drawn on them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    x: Axis,
    y: Axis,
    title: String,
    traces: Vec<Trace>,
    heat_map: Option<HeatMap>,
    shaded: Option<Shaded>,
    size: Size,
}

impl Figure {
    /// An empty figure.
    pub fn new(x: Axis, y: Axis) -> Figure {
        Figure {
            x,
            y,
            title: String::new(),
            traces: Vec::new(),
            heat_map: None,
            shaded: None,
            size: Size::default(),
        }
    }

    /// Sets the title. A second line is set smaller, as a subtitle.
    pub fn title(mut self, title: impl Into<String>) -> Figure {
        self.title = title.into();
        self
    }

    /// Sets the size, as in `figure.size("8.6x6cm".parse()?)`.
    pub fn size(mut self, size: Size) -> Figure {
        self.size = size;
        self
    }

    /// Replaces the labels of the horizontal and the vertical axis, where one is given.
    pub(crate) fn labels(mut self, labels: [Option<&str>; 2]) -> Figure {
        for (axis, label) in [&mut self.x, &mut self.y].into_iter().zip(labels) {
            axis.label = label.unwrap_or(&axis.label).to_owned();
        }
        self
    }

    /// Puts short pieces of curves under the traces, each as dark as its value is on `bar`.
    pub(crate) fn shaded(mut self, bar: Axis, pieces: Vec<([Point; 2], f64)>) -> Figure {
        self.shaded = Some(Shaded { bar, pieces });
        self
    }

    /// Adds a trace, on top of the earlier ones.
    pub fn trace(mut self, trace: Trace) -> Figure {
        self.traces.push(trace);
        self
    }

    /// Puts a heat map under the traces, with `bar` as its colour bar.
    ///
    /// `values[i * ys.len() + j]` belongs to `(xs[i], ys[j])`. Cells whose value is missing or
    /// NaN are grey.
    pub fn heat_map(mut self, bar: Axis, xs: &[f64], ys: &[f64], values: &[f64]) -> Figure {
        self.heat_map = Some(HeatMap {
            bar,
            xs: xs.to_vec(),
            ys: ys.to_vec(),
            values: values.to_vec(),
        });
        self
    }

    /// The figure as an SVG document that refers to no other file.
    pub fn svg(&self) -> String {
        svg::render(&layout::compose(self))
    }

    /// The figure as a PNG file, of 1600 × 1040 pixels unless it has another [`Size`].
    pub fn png(&self) -> Vec<u8> {
        png::render(&layout::compose(self))
    }

    /// The figure as a PDF of one page, with its font embedded.
    pub fn pdf(&self) -> Vec<u8> {
        pdf::render(&layout::compose(self))
    }

    /// Writes a `.svg`, `.pdf` or `.png` file. On failure an existing file is left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let mut file = PlotFile::open(path.as_ref())?;
        file.draw(self)?;
        file.commit()
    }
}

/// A plot's file, opened before the work that fills it.
pub(crate) struct PlotFile {
    render: fn(&Scene) -> Vec<u8>,
    destination: Destination,
}

impl PlotFile {
    pub(crate) fn open(path: &Path) -> io::Result<PlotFile> {
        let render: fn(&Scene) -> Vec<u8> = match extension(path).as_deref() {
            Some("svg") => |scene| svg::render(scene).into_bytes(),
            Some("pdf") => pdf::render,
            Some("png") => png::render,
            _ => {
                let message = "unknown type of plot; end the name with .pdf, .svg or .png";
                return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
            }
        };
        let destination = Destination::open(path)?;
        Ok(PlotFile {
            render,
            destination,
        })
    }

    pub(crate) fn draw(&mut self, figure: &Figure) -> io::Result<()> {
        self.write(&layout::compose(figure))
    }

    /// Sets formulas in the syntax of a model, one to a line.
    pub(crate) fn typeset(&mut self, formulas: &str) -> io::Result<()> {
        self.write(&formulas::compose(formulas))
    }

    fn write(&mut self, scene: &Scene) -> io::Result<()> {
        self.destination.write_all(&(self.render)(scene))
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        self.destination.commit()
    }
}
