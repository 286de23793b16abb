//! `U(T)` by Taylor steps in double-double arithmetic, good to the last digit of an `f64`.
//!
//! It has a parser and functions of its own, so that no fault of floquet's can be in both. It is a
//! crate so that it is optimised when the tests are not.

mod formula;
mod number;
mod series;
mod step;

use formula::{Expansion, Formula};
use number::Wide;
use series::Series;
use step::{IDENTITY, Quaternion, product, step};

/// What a step may leave out.
const NEGLIGIBLE: f64 = 1e-23;
/// The most phase in half a step. Its terms then reach 1e6, which 32 digits can afford.
const STRIDE: f64 = 16.0;
const MOST_TERMS: usize = 32;

/// The exact result, rounded.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    /// `U(T) = u0 − i u·σ`.
    pub u: [f64; 4],
    /// `cos θ = u0`.
    pub theta: f64,
    /// `∫|f| dt/ħ`, to about a percent.
    pub phase: f64,
}

struct Integrator {
    field: [Formula; 3],
    hbar: f64,
    period: f64,
    /// How many terms of the field were last needed.
    terms: usize,
    u: Quaternion,
    phase: f64,
}

/// Solves a model written as `f1 = …; f3 = …`, with `+ - * /`, whole powers, `sin cos exp log sqrt
/// tanh abs sign`, and numerals that have no negative exponent. Numerals stand for the nearest `f64`.
///
/// # Panics
/// On any other text.
pub fn solve(model: &str, parameters: &[(&str, f64)], hbar: f64, period: f64) -> Truth {
    let number = |name: &str| match (name, parameters.iter().find(|given| given.0 == name)) {
        (_, Some(&(_, value))) => value.into(),
        ("pi", _) => Wide::PI,
        ("w", _) => Wide::PI * 2.0 / period,
        ("T", _) => period.into(),
        _ => name.parse::<f64>().expect("a name or a numeral").into(),
    };
    let mut field = [const { Formula::Number(Wide::ZERO) }; 3];
    for statement in model.split(';') {
        let (name, text) = statement.split_once('=').expect("a statement");
        let axis = ["f1", "f2", "f3"].iter().position(|f| *f == name.trim());
        field[axis.expect("a component")] = Formula::parse(text, &number);
    }
    let mut integrator = Integrator {
        field,
        hbar,
        period,
        terms: 16,
        u: IDENTITY,
        phase: 0.0,
    };
    integrator.divide(Wide::ZERO, period.into(), 17);
    let Integrator { u, phase, .. } = integrator;
    let drift = u.iter().fold(-Wide::ONE, |sum, &part| sum + part * part);
    assert!(drift.high.abs() < 1e-18, "the norm drifted by {drift:?}");
    let sine = u[1..]
        .iter()
        .fold(Wide::ZERO, |sum, &part| sum + part * part)
        .sqrt();
    // One step of Newton's method, for the last digit.
    let rough = sine.high.atan2(u[0].high);
    let (sin, cos) = Wide::from(rough).sin_cos();
    let theta = rough + (sine * cos - u[0] * sin).high;
    Truth {
        u: u.map(|part| part.high),
        theta,
        phase,
    }
}

fn size(terms: &[Wide]) -> f64 {
    terms.iter().map(|term| term.high.abs()).sum()
}

impl Integrator {
    fn divide(&mut self, start: Wide, width: Wide, parts: u32) {
        let part = width / f64::from(parts);
        for index in 0..parts {
            self.cross(start + part * f64::from(index), part);
        }
    }

    /// `f dt/ħ` over a stretch, unless that has to be halved for its series to be good.
    fn expand(&mut self, start: Wide, width: Wide) -> Option<[Series; 3]> {
        let (half_width, thin) = (width * 0.5, width.high < 1e-26 * self.period);
        let scale = [half_width / self.hbar];
        loop {
            let terms = if thin { 1 } else { self.terms };
            let mut at = Expansion {
                centre: start + half_width,
                half_width,
                terms: terms.max(2),
                kinked: false,
            };
            let g = self
                .field
                .each_ref()
                .map(|f| series::product(&f.expand(&mut at), &scale, terms));
            let ends_by = |from: usize| {
                g.iter()
                    .all(|g| size(g.get(from..).unwrap_or(&[])) < NEGLIGIBLE)
            };
            if thin || (!at.kinked && ends_by(terms - 3)) {
                self.terms -= usize::from(terms > 6 && ends_by(terms - 5));
                return Some(g);
            }
            if at.kinked || terms >= MOST_TERMS {
                return None;
            }
            self.terms += 4;
        }
    }

    fn cross(&mut self, start: Wide, width: Wide) {
        let Some(g) = self.expand(start, width) else {
            return self.divide(start, width, 2);
        };
        let length = |[x, y, z]: [f64; 3]| x.hypot(y).hypot(z);
        let most = length(g.each_ref().map(|g| size(g)));
        if most > STRIDE {
            return self.divide(start, width, (most / STRIDE).ceil().min(1e6) as u32);
        }
        let Some(factor) = step(&g) else {
            return self.divide(start, width, 2);
        };
        self.u = product(factor, self.u);
        self.phase += 2.0 * length(g.map(|g| g[0].high));
    }
}
