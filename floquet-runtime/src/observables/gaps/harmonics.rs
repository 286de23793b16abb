//! The symmetry of a trigonometric polynomial, from its amplitudes.
//!
//! With `f = Σ F_j e^(ijs)`, the shift `2π/m` keeps all scalar products `f(s)·f(s')` if `F_j·F_k = 0` unless
//! `m` divides `j + k`. The products are formed without rounding of their own, so one counts as zero only
//! if it is, or if the rounding of the amplitudes themselves leaves that open, as in `cos(χ)² − sin(χ)²`.

use super::symmetry::{Invariance, Vector};
use crate::math::fourier::Wave;
use crate::math::quaternion::{cross, dot};
use crate::model::drive::Drive;
use crate::model::program::Ball;

/// Stands in for an amplitude that may or may not be zero, or is smaller. Its cube does not underflow.
const LEAST_AMPLITUDE: f64 = 1e-100;

/// The amplitudes of `cos ns` and `sin ns` for each `n` from 0. Each harmonic is brought near size 1 by a
/// power of two, which changes no symmetry.
pub(super) fn amplitudes(drive: &Drive) -> Option<Vec<[Vector; 2]>> {
    let field = drive.polynomials().filter(|_| !drive.is_kicked())?;
    let top = field.iter().flat_map(|f| f.harmonics).max().unwrap_or(&0);
    let mut waves = vec![[[Ball::ZERO; 3]; 2]; *top as usize + 1];
    for (axis, component) in field.iter().enumerate() {
        waves[0][0][axis] = component.mean();
        for Wave { n, cos: a, sin: b } in component.waves() {
            (waves[n as usize][0][axis], waves[n as usize][1][axis]) = (a, b);
        }
    }
    for wave in waves.iter_mut().map(|wave| wave.as_flattened_mut()) {
        let sizes = wave.iter().map(|ball| ball.mid.abs() + ball.radius);
        let unit = sizes
            .fold(f64::MIN_POSITIVE, f64::max)
            .log2()
            .floor()
            .exp2();
        for ball in wave.iter_mut().filter(|ball| **ball != Ball::ZERO) {
            let (mid, radius) = (ball.mid / unit, ball.radius / unit);
            *ball = match mid.abs() <= radius.max(LEAST_AMPLITUDE) {
                true => Ball::exact(radius.max(LEAST_AMPLITUDE).copysign(mid)),
                false => Ball { mid, radius },
            };
        }
    }
    Some(waves)
}

/// Whether `Σ a b` may be zero. The sum is kept exactly, as parts that do not overlap (Shewchuk).
fn may_vanish(terms: impl IntoIterator<Item = (Ball, Ball)>) -> bool {
    let (mut parts, mut radius) = (Vec::<f64>::new(), 0.0);
    for (a, b) in terms.into_iter().filter(|(a, b)| a.mid * b.mid != 0.0) {
        radius += a.mid.abs() * b.radius + a.radius * (b.mid.abs() + b.radius);
        let product = a.mid * b.mid;
        for mut carry in [product, a.mid.mul_add(b.mid, -product)] {
            for part in &mut parts {
                let sum = carry + *part;
                let taken = sum - carry;
                (*part, carry) = ((carry - (sum - taken)) + (*part - taken), sum);
            }
            parts.push(carry);
        }
    }
    parts.iter().sum::<f64>().abs() <= radius
}

fn are_parallel(a: Vector, b: Vector) -> bool {
    [(0, 1), (1, 2), (2, 0)]
        .iter()
        .all(|&(i, j)| may_vanish([(a[i], b[j]), (-a[j], b[i])]))
}

fn common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

pub(super) fn invariance(waves: &[[Vector; 2]]) -> Invariance {
    let vectors = || (0..2 * waves.len()).map(|index| (index / 2, waves[index / 2][index % 2]));
    let first = vectors().find(|&(_, v)| v != [Ball::ZERO; 3]);
    let second = first.and_then(|(_, a)| vectors().find(|&(_, v)| !are_parallel(a, v)));
    let (Some(first), Some(second)) = (first, second) else {
        return Invariance::Line;
    };
    let mut fold = 0;
    for (j, &[a, b]) in waves.iter().enumerate() {
        for (k, &[c, d]) in waves[..=j].iter().enumerate() {
            // `2F_j = a − ib` times `2F_(±k) = c ∓ id`.
            for (sum, d) in [(j + k, d), (j - k, d.map(|ball| -ball))] {
                let real = (0..3).flat_map(|n| [(a[n], c[n]), (-b[n], d[n])]);
                let imaginary = (0..3).flat_map(|n| [(a[n], d[n]), (b[n], c[n])]);
                if !(may_vanish(real) && may_vanish(imaginary)) {
                    fold = common_divisor(fold, sum);
                }
            }
        }
    }
    if fold == 0 {
        return Invariance::EveryShift;
    }
    // The shift reverses the harmonics `m/2 mod m`, and turns the others in planes. If it reverses an odd
    // number of three independent vectors it is a reflection, and only twice the shift is a rotation.
    let normal = cross(first.1, second.1);
    let third = vectors().find(|&(_, v)| dot(normal, v).mid.abs() > dot(normal, v).radius);
    let reflects = third.is_some_and(|third| {
        let reversed = [first, second, third].map(|(n, _)| 2 * (n % fold) == fold);
        reversed[0] ^ reversed[1] ^ reversed[2]
    });
    Invariance::Fold((fold / if reflects { 2 } else { 1 }) as u64)
}
