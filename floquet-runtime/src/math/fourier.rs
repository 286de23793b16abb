//! Trigonometric polynomials whose amplitudes are balls, and their enclosures.

use crate::math::ball::{Ball, ROUNDING};

/// A trigonometric polynomial `c + Σ (a_n cos ns + b_n sin ns)`.
#[derive(Clone, Copy, Debug)]
pub struct Fourier<'a> {
    /// The `n`, positive and ascending.
    pub harmonics: &'a [u32],
    /// `c`, then `a_n, b_n` for each `n`. Empty for a polynomial that is identically zero.
    pub amplitudes: &'a [Ball],
}

/// `cos · cos ns + sin · sin ns`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wave {
    pub(crate) n: u32,
    pub(crate) cos: Ball,
    pub(crate) sin: Ball,
}

/// The Taylor terms of an enclosure as a rule: the value, the slope and the curvature.
const FEW_TERMS: usize = 3;
/// The terms taken where the waves cancel, as near a zero of high order. They bring the remainder
/// below rounding once the highest harmonic turns by less than a radian across the disc.
const MANY_TERMS: usize = 19;
/// The relative error of a sine or a cosine below, and of what is made of it: it adds up the
/// roundings of the longest chain, which squares a value that is good to three.
const WAVE_ERROR: f64 = 12.0 * ROUNDING;

/// `cos(n s)` and `sin(n s)`, with the rounding of the product `n s` put back.
fn cos_sin(n: f64, s: f64) -> [f64; 2] {
    let angle = n * s;
    let lost = if n == 1.0 { 0.0 } else { n.mul_add(s, -angle) };
    let (sin, cos) = angle.sin_cos();
    [cos - lost * sin, sin + lost * cos]
}

/// `x` as the nearest of 0 and ±1 and the rest, where `x² + y² = 1`. The rest keeps its relative
/// precision, so `1 − cos s` does too.
fn split(x: f64, y: f64) -> (f64, f64) {
    /// The rest is then smaller than `x` by more than its extra roundings cost.
    const NEARLY_ONE: f64 = 0.9;
    match x.abs() > NEARLY_ONE {
        true => (x.signum(), -x.signum() * y * y / (1.0 + x.abs())),
        false => (0.0, x),
    }
}

impl<'a> Fourier<'a> {
    /// The constant term.
    #[inline]
    pub(crate) fn mean(self) -> Ball {
        self.amplitudes.first().copied().unwrap_or(Ball::ZERO)
    }

    /// The other terms, by ascending harmonic.
    #[inline]
    pub(crate) fn waves(self) -> impl Iterator<Item = Wave> + use<'a> {
        let pairs = self.amplitudes.get(1..).unwrap_or(&[]).as_chunks::<2>().0;
        let wave = |(&n, &[cos, sin]): (&u32, &[Ball; 2])| Wave { n, cos, sin };
        self.harmonics.iter().zip(pairs).map(wave)
    }

    /// The amplitudes of the derivative in `s`, where harmonic `n` turns at `rate · n`.
    pub fn derivative(self, rate: f64) -> impl Iterator<Item = Ball> + use<'a> {
        let waves = self.waves().flat_map(move |Wave { n, cos, sin }| {
            let n = Ball::exact(rate * f64::from(n));
            [n * sin, -(n * cos)]
        });
        std::iter::once(Ball::ZERO).chain(waves)
    }

    /// Encloses the values on the disc `s`, where harmonic `n` turns at `rate · n`. The Taylor terms at
    /// the centre are summed over the waves first, so waves that cancel there give a tight ball.
    pub(crate) fn enclose(self, s: Ball, rate: f64) -> Ball {
        let (ball, remainder) = self.taylor_enclosure::<FEW_TERMS>(s, rate);
        let turn = rate * s.radius * self.harmonics.last().map_or(0.0, |&n| f64::from(n));
        match turn < 1.0 && 2.0 * remainder > ball.radius.max(ball.mid.abs()) {
            true => self.taylor_enclosure::<MANY_TERMS>(s, rate).0,
            false => ball,
        }
    }

    /// The enclosure from `TERMS` Taylor terms, and the part of its radius that bounds all later ones.
    fn taylor_enclosure<const TERMS: usize>(self, s: Ball, rate: f64) -> (Ball, f64) {
        let (mut whole, mut rest, mut terms) = (self.mean(), Ball::ZERO, [0.0; TERMS]);
        let (mut error, mut remainder) = (0.0, 0.0);
        for Wave { n, cos: a, sin: b } in self.waves() {
            let n = rate * f64::from(n);
            let [cos, sin] = cos_sin(n, s.mid);
            // What putting the rounding back leaves is of second order in it.
            let second_order = (ROUNDING * n * s.mid).abs() * WAVE_ERROR;
            for (amplitude, (one, part)) in [(a, split(cos, sin)), (b, split(sin, cos))] {
                whole = whole + amplitude * Ball::exact(one);
                let part = Ball::exact(part).widened(WAVE_ERROR * part.abs() + second_order);
                rest = rest + amplitude * part;
            }
            let (amplitude, doubt) = (a.mid.abs() + b.mid.abs(), a.radius + b.radius);
            if s.radius > 0.0 && amplitude + doubt > 0.0 {
                let (r, mut weight) = (n * s.radius, 1.0);
                let (mut value, mut slope) = (a.mid * cos + b.mid * sin, b.mid * cos - a.mid * sin);
                for (k, term) in terms.iter_mut().enumerate().skip(1) {
                    (value, slope, weight) = (slope, -value, weight * r / k as f64);
                    *term += weight * value;
                }
                let growth = r.exp_m1();
                remainder += amplitude * weight * r / TERMS as f64 * (1.0 + growth);
                let sums = (self.harmonics.len() + 2 * TERMS) as f64 * ROUNDING;
                error += (doubt + amplitude * (WAVE_ERROR + sums)) * growth;
            }
        }
        let centre = whole + rest;
        let change = terms.iter().map(|term| term.abs()).sum::<f64>() + error + remainder;
        match s.radius {
            0.0 => (centre, 0.0),
            _ => (Ball::outward(centre.mid, centre.radius + change), remainder),
        }
    }

    /// The typical rounding error of the value at `s` when it is summed plainly, as jets sum it. They
    /// get harmonic `n` from products of lower ones, which rounds `n` times.
    pub(crate) fn typical_rounding(self, s: f64, rate: f64) -> f64 {
        let (mut sum, mut size) = (self.mean().mid, 0.0);
        for Wave { n, cos: a, sin: b } in self.waves() {
            let (sin, cos) = (rate * f64::from(n) * s).sin_cos();
            let products = if n > 1 { f64::from(n) } else { 0.0 };
            sum += a.mid * cos + b.mid * sin;
            size += products * a.mid.hypot(b.mid);
            size += (a.mid * cos).abs() + (b.mid * sin).abs() + sum.abs();
        }
        ROUNDING * size
    }

    /// A bound on that error at any time: three roundings in each product of waves, and in each sum.
    pub(crate) fn worst_rounding(self) -> f64 {
        let sums = self.harmonics.len() as f64;
        let size =
            |wave: Wave| (f64::from(wave.n) + sums) * (wave.cos.mid.abs() + wave.sin.mid.abs());
        3.0 * ROUNDING * (self.waves().map(size).sum::<f64>() + sums * self.mean().mid.abs())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;
    use crate::math::ball::tests::{assert_holds, big, circle};

    #[test]
    fn enclosures_hold_on_discs_and_at_the_zeros_of_waves() {
        let mut rng = fastrand::Rng::with_seed(4);
        for _ in 0..300 {
            let harmonics = [rng.u32(1..3), rng.u32(3..10), rng.u32(10..129)];
            let harmonics = &harmonics[..rng.usize(1..4)];
            let doubt = [0.0, 1e-16, 1e-3][rng.usize(..3)];
            let amplitudes: Vec<Ball> = (0..=2 * harmonics.len())
                .map(|_| [0.0, 1.0, -1.0, rng.f64()][rng.usize(..4)])
                .map(|mid| Ball::exact(mid).widened(doubt * mid.abs()))
                .collect();
            let polynomial = Fourier {
                harmonics,
                amplitudes: &amplitudes,
            };
            let rate = if rng.bool() { 1.0 } else { 0.5 };
            let shift = 10f64.powf(-17.0 * rng.f64());
            let radius = [0.0, 1e-15, shift, 1e-2][rng.usize(..4)];
            let s = Ball::exact(FRAC_PI_2 * f64::from(rng.u32(..5)) + shift).widened(radius);
            for (x, y) in circle(s) {
                let mut end =
                    |ball: Ball| big(ball.mid) + big(ball.radius * [-1.0, 1.0][rng.usize(..2)]);
                let (mut re, mut im) = (end(polynomial.mean()), big(0.0));
                for wave in polynomial.waves() {
                    let n = big(rate * f64::from(wave.n));
                    let (x, y, a, b) = (
                        n.clone() * x.clone(),
                        n * y.clone(),
                        end(wave.cos),
                        end(wave.sin),
                    );
                    re = re + (a.clone() * x.cos() + b.clone() * x.sin()) * y.cosh();
                    im = im + (b * x.cos() - a * x.sin()) * y.sinh();
                }
                assert_holds(polynomial.enclose(s, rate), re, im, (polynomial, s, rate));
            }
        }
    }

    #[test]
    fn a_tangent_zero_keeps_its_digits() {
        let amplitudes = [1.0, -1.0, 0.0].map(Ball::exact);
        let versine = Fourier {
            harmonics: &[1],
            amplitudes: &amplitudes,
        };
        let got = versine.enclose(Ball::exact(1e-9), 1.0);
        assert!(
            (got.mid - 5e-19).abs() <= got.radius && got.radius < 1e-32,
            "{got:?}"
        );
    }
}
