//! A function of `s` that is a polynomial between each pair of knots.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::ball::{Ball, ROUNDING};

/// The most terms of a segment's polynomial.
pub(crate) const MAX_TERMS: usize = 17;
/// The relative error of a knot in `s`: a difference, a quotient, a product and a third of a rounding in 2π.
pub(crate) const KNOT_ROUNDING: f64 = 3.5 * ROUNDING;

/// Polynomials between given times.
#[derive(Debug)]
pub(crate) struct Segments {
    /// Ascending, and one more than there are segments.
    pub(crate) times: Vec<f64>,
    /// How many terms each segment has.
    pub(crate) terms: usize,
    /// Segment by segment, by rising power of a variable that runs from −1 to 1 over it.
    pub(crate) coefficients: Vec<f64>,
    /// A bound on the error of a value, beyond one rounding of each term of a segment that is not constant.
    pub(crate) error: f64,
    /// The times are those of a pulse, and are not to be stretched.
    pub(crate) keeps_times: bool,
}

impl Segments {
    /// Joins neighbours that are the same constant, as quantised samples often are.
    pub(crate) fn joined(mut self) -> Segments {
        let (terms, mut kept) = (self.terms, 1);
        for index in 1..self.times.len() - 1 {
            let [last, own] = [kept - 1, index].map(|at| &self.coefficients[at * terms..][..terms]);
            if last != own || own[1..].iter().any(|&term| term != 0.0) {
                let own = index * terms..(index + 1) * terms;
                self.coefficients.copy_within(own, kept * terms);
                kept += 1;
            }
            self.times[kept] = self.times[index + 1];
        }
        self.times.truncate(kept + 1);
        self.coefficients.truncate(kept * terms);
        self
    }
}

/// Segments, with two of their times laid at `s = 0` and `s = 2π`.
#[derive(Debug)]
pub struct Spline {
    pub(crate) segments: Arc<Segments>,
    pub(crate) knots: Vec<f64>,
    /// A bound on the values.
    pub(crate) peak: f64,
    /// The error of a value, and the mean of the segments to which rounding has left no width.
    error: f64,
}

impl PartialEq for Spline {
    fn eq(&self, other: &Spline) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Spline {
    pub(crate) fn new(segments: Arc<Segments>, [start, stop]: [f64; 2]) -> Spline {
        let knot = |time: &f64| TAU * ((time - start) / (stop - start));
        let size = |own: &[f64]| own.iter().map(|term| term.abs()).sum::<f64>();
        let sizes = segments.coefficients.chunks(segments.terms).map(size);
        let knots: Vec<f64> = segments.times.iter().map(knot).collect();
        let lost = (knots.windows(2).zip(sizes.clone()))
            .filter(|(ends, _)| ends[0] == ends[1] && (0.0..=TAU).contains(&ends[0]))
            .map(|(_, size)| 2.0 * KNOT_ROUNDING * size);
        let error = segments.error + lost.sum::<f64>();
        Spline {
            knots,
            peak: sizes.fold(0.0, f64::max) * (1.0 + MAX_TERMS as f64 * ROUNDING) + error,
            error,
            segments,
        }
    }

    /// The centre, the half-width and the coefficients of the segment that holds `s`. A knot belongs to the earlier
    /// one, since the smooth cell before it ends there; the next starts a little later.
    pub(crate) fn segment(&self, s: f64) -> (f64, f64, &[f64]) {
        let (knots, terms) = (&self.knots, self.segments.terms);
        let (inner, s) = (&knots[1..knots.len() - 1], s.max(f64::MIN_POSITIVE));
        // Evenly spaced knots need no search.
        let mut index = ((s * ((inner.len() + 1) as f64 / TAU)) as usize).min(inner.len());
        if !(knots[index] < s && s <= knots[index + 1]) {
            index = inner.partition_point(|&knot| knot < s);
        }
        // Rounding may leave the last segments no width.
        while index > 0 && knots[index + 1] == knots[index] {
            index -= 1;
        }
        let (start, end) = (knots[index], knots[index + 1]);
        let own = &self.segments.coefficients[index * terms..][..terms];
        let degree = own.iter().rposition(|&term| term != 0.0).unwrap_or(0);
        (start.midpoint(end), (end - start) / 2.0, &own[..=degree])
    }

    /// The polynomial that holds `lead` after the centre of `s`: its variable on `s`, the slope of that, and its terms.
    /// A time before 0 is taken a period later.
    fn polynomial(
        &self,
        mut s: Ball,
        lead: f64,
    ) -> (Ball, Ball, impl DoubleEndedIterator<Item = Ball>) {
        if s.mid + lead < 0.0 {
            s = s + Ball::rounded(TAU);
        }
        let (centre, half, own) = self.segment(s.mid + lead);
        let misplaced = (KNOT_ROUNDING + ROUNDING) * (centre.abs() + half);
        let inverse = Ball::rounded(half.recip());
        let place = (s - Ball::exact(centre).widened(misplaced)) * inverse;
        // A constant is exact, so that a comparison with it is decided.
        let rounding = if own.len() > 1 { ROUNDING } else { 0.0 };
        let terms = own
            .iter()
            .map(move |&term| Ball::exact(term).widened(rounding * term.abs()));
        (place, inverse, terms)
    }

    /// The Taylor coefficients in `s` of that polynomial, at any time in `s`. The rest of `series` is left as it is.
    pub(crate) fn expand(&self, s: Ball, lead: f64, series: &mut [Ball]) {
        let (place, inverse, own) = self.polynomial(s, lead);
        let mut terms: Vec<Ball> = own.collect();
        terms[0] = terms[0].widened(self.error);
        // Horner's rule, once for each derivative.
        let mut scale = Ball::exact(1.0);
        for (order, found) in series.iter_mut().enumerate().take(terms.len()) {
            for k in (order..terms.len() - 1).rev() {
                terms[k] = terms[k] + place * terms[k + 1];
            }
            *found = terms[order] * scale;
            scale = scale * inverse;
        }
    }

    /// Encloses a derivative in `s` on the disc `s`, for the same polynomial.
    pub(crate) fn enclose(&self, s: Ball, lead: f64, derivative: u32) -> Ball {
        if derivative == 0 {
            let (place, _, terms) = self.polynomial(s, lead);
            let value = terms.rev().reduce(|sum, term| term + place * sum);
            return value.expect("a polynomial has a term").widened(self.error);
        }
        let (mut series, order) = ([Ball::ZERO; MAX_TERMS], derivative as usize);
        self.expand(s, lead, &mut series[..=order]);
        series[order] * Ball::exact((1..=derivative).map(f64::from).product())
    }
}
