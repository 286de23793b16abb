//! A drive's values over a disc round a real time, by ball arithmetic. No derivatives.

use crate::math::ball::ROUNDING;
use crate::model::program::{Ball, Fourier, Function, Jet, Jets};

/// Evaluates [`Program::field`](crate::model::program::Program::field) and `trace` on a disc.
#[derive(Default)]
pub(crate) struct BallJets {
    disc: Ball,
    /// Continue `sign` and `abs` analytically from the centre, instead of letting them switch.
    frozen: bool,
    /// Whether the disc may hold a switch of `sign` or `abs`, or a branch point.
    pub(crate) kinked: bool,
    balls: Vec<Ball>,
}

impl BallJets {
    pub(crate) fn start(&mut self, disc: Ball, frozen: bool) {
        (self.disc, self.frozen, self.kinked) = (disc, frozen, false);
        self.balls.clear();
        self.balls.push(Ball::ZERO);
    }

    pub(crate) fn ball(&self, jet: Jet) -> Ball {
        self.balls[jet.start as usize]
    }

    /// The value and the slope at the centre are exact, so a sum that cancels there gets a tight ball.
    fn polynomial(&mut self, polynomial: Fourier<'_>, rate: f64) -> Jet {
        let Some((&mean, amplitudes)) = polynomial.amplitudes.split_first() else {
            return Jet::ZERO;
        };
        let (mut mid, mut radius, mut slope, mut curvature) = (mean.mid, mean.radius, 0.0, 0.0);
        for (&n, [a, b]) in polynomial
            .harmonics
            .iter()
            .zip(amplitudes.as_chunks::<2>().0)
        {
            let n = rate * f64::from(n);
            let (sin, cos) = (n * self.disc.mid).sin_cos();
            let (wave, turn) = (a.mid * cos + b.mid * sin, b.mid * cos - a.mid * sin);
            let (amplitude, r) = (a.mid.hypot(b.mid), n * self.disc.radius);
            mid += wave;
            slope += n * turn;
            curvature += n * n * wave;
            // Past the second derivative, and the rounding of the waves and of the sum.
            radius += amplitude * r.powi(3) / 6.0 * r.exp();
            let drift = if n > 1.0 { n * amplitude } else { 0.0 };
            radius += a.radius
                + b.radius
                + ROUNDING * (drift + (a.mid * cos).abs() + (b.mid * sin).abs() + mid.abs());
        }
        let r = self.disc.radius;
        self.constant(Ball {
            mid,
            radius: radius + r * (slope.abs() + r * curvature.abs() / 2.0),
        })
    }
}

fn total(terms: impl Iterator<Item = (f64, Ball)>) -> Ball {
    let weighted = terms.map(|(weight, ball)| match weight {
        1.0 => ball,
        -1.0 => -ball,
        _ => Ball::rounded(weight) * ball,
    });
    weighted.reduce(|a, b| a + b).unwrap_or(Ball::ZERO)
}

impl Jets for BallJets {
    fn order(&self) -> usize {
        0
    }

    fn constant(&mut self, value: Ball) -> Jet {
        self.balls.push(value);
        Jet {
            start: self.balls.len() as u32 - 1,
            len: 1,
            steady: false,
        }
    }

    fn fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, 1.0)
    }

    fn half_fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, 0.5)
    }

    fn sum(&mut self, terms: &[(f64, Jet)]) -> Jet {
        self.constant(total(
            terms.iter().map(|&(weight, a)| (weight, self.ball(a))),
        ))
    }

    fn products(&mut self, terms: &[(f64, Jet, Jet)]) -> Jet {
        self.constant(total(
            terms
                .iter()
                .map(|&(weight, a, b)| (weight, self.ball(a) * self.ball(b))),
        ))
    }

    fn quotient(&mut self, a: Jet, b: Jet) -> Jet {
        self.constant(self.ball(a) / self.ball(b))
    }

    fn apply(&mut self, function: Function, a: Jet) -> Jet {
        let mut a = self.ball(a);
        match function {
            Function::Sign if self.frozen => a.radius = 0.0,
            Function::Abs if self.frozen => {}
            Function::Sign | Function::Abs | Function::Sqrt => self.kinked |= a.straddles_zero(),
            _ => {}
        }
        self.constant(a.apply(function))
    }

    fn derivative(&mut self, _: Jet) -> Jet {
        unreachable!("a program takes no derivative of a jet of order 0")
    }

    fn integral(&mut self, start: Jet, _: Jet) -> Jet {
        start
    }

    fn value(&mut self, a: Jet) -> Jet {
        a
    }
}
