//! A referee for losses: the master equation from its 2 × 2 matrices, by Taylor steps in double-double arithmetic.

use std::array::from_fn;

use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use referee::Wide;

/// `[L | c]`, for `r → L r + c`.
pub type Affine = [[Wide; 4]; 3];
pub type Vector = [Wide; 3];
/// The parts along 1, σx, σy and σz. They are short binary fractions, so that their products are exact.
pub type Operator = [Complex64; 4];

const ORDER: usize = 30;
/// The size of the last terms of a step.
const NEGLIGIBLE: f64 = 1e-30;

/// A function of `s = ωt`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    One,
    /// `cos(n s + phase)`.
    Wave(u32, f64),
    /// With the duty `d`.
    Square,
    Sawtooth,
    /// `1/(2 + cos s)`.
    Pole,
}

/// A master equation, in the units of `d/ds`.
#[derive(Default)]
pub struct Master {
    /// Each matrix is multiplied by two shapes.
    pub terms: Vec<([Shape; 2], Affine)>,
    pub duty: Wide,
    /// A time, and the generator of what happens then.
    pub kick: Option<(Wide, Affine)>,
}

/// A stretch's map, and its integral over `s`.
#[derive(Clone, Copy)]
pub struct Passage {
    pub map: Affine,
    pub integral: Affine,
}

fn matrix(operator: Operator) -> Matrix2<Complex64> {
    let ([one, x, y, z], i) = (operator, Complex64::I);
    Matrix2::new(one + z, x - i * y, x + i * y, one - z)
}

pub fn pauli(index: usize) -> Operator {
    from_fn(|part| f64::from(part == index).into())
}

/// What a linear function of the density matrix does to the Bloch vector, times `factor`.
fn on_bloch(factor: Wide, change: impl Fn(Matrix2<Complex64>) -> Matrix2<Complex64>) -> Affine {
    let entry = |row: usize, column: usize| {
        (matrix(pauli(row + 1)) * change(matrix(pauli((column + 1) % 4)))).trace()
    };
    from_fn(|row| from_fn(|column| factor * (entry(row, column).re / 2.0)))
}

/// `−i[H, ρ]`.
pub fn commutator(h: Operator, factor: Wide) -> Affine {
    on_bloch(factor, |rho| {
        (matrix(h) * rho - rho * matrix(h)) * -Complex64::I
    })
}

/// `A ρ B† − ½{B† A, ρ}`, of which only the Hermitian part counts.
pub fn dissipator(a: Operator, b: Operator, factor: Wide) -> Affine {
    let (a, b) = (matrix(a), matrix(b).adjoint());
    on_bloch(factor, |rho| {
        a * rho * b - (b * a * rho + rho * b * a).scale(0.5)
    })
}

pub fn apply(map: &Affine, r: Vector) -> Vector {
    map.map(|row| row[0] * r[0] + row[1] * r[1] + row[2] * r[2] + row[3])
}

pub fn after(outer: &Affine, inner: &Affine) -> Affine {
    let shift = |row: [Wide; 4], column| if column == 3 { row[3] } else { Wide::ZERO };
    outer.map(|row| {
        from_fn(|column| (0..3).fold(shift(row, column), |sum, k| sum + row[k] * inner[k][column]))
    })
}

fn add(sum: &mut Affine, term: &Affine, factor: Wide) {
    let pairs = sum.as_flattened_mut().iter_mut().zip(term.as_flattened());
    pairs
        .filter(|pair| pair.1.high != 0.0)
        .for_each(|(sum, &term)| *sum = *sum + term * factor);
}

fn size(matrix: &Affine) -> f64 {
    matrix
        .as_flattened()
        .iter()
        .map(|entry| entry.high.abs())
        .sum()
}

/// The fixed point by Cramer's rule, and the size of `(1 − L)⁻¹`.
pub fn fixed_point(map: &Affine) -> (Vector, f64) {
    let entry =
        |row: usize, column: usize| -map[row % 3][column % 3] + f64::from(row % 3 == column % 3);
    let minor = |i: usize, j: usize| {
        entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 1, j + 2) * entry(i + 2, j + 1)
    };
    let determinant = (0..3).fold(Wide::ZERO, |sum, j| sum + entry(0, j) * minor(0, j));
    let inverse: Affine = from_fn(|i| {
        from_fn(|j| {
            if j < 3 {
                minor(j, i) / determinant
            } else {
                Wide::ZERO
            }
        })
    });
    (apply(&inverse, map.map(|row| row[3])), size(&inverse))
}

impl Passage {
    fn none() -> Passage {
        let map = from_fn(|row| from_fn(|column| f64::from(row == column).into()));
        Passage {
            map,
            integral: Affine::default(),
        }
    }

    fn then(mut self, later: Passage) -> Passage {
        add(
            &mut self.integral,
            &after(&later.integral, &self.map),
            Wide::ONE,
        );
        Passage {
            map: after(&later.map, &self.map),
            ..self
        }
    }

    /// One step of at most `width`, from the generator's Taylor coefficients, and its own width.
    fn step(generator: &[Affine], width: Wide) -> (Passage, Wide) {
        let mut terms = vec![Passage::none().map];
        for order in 0..ORDER {
            let mut sum = Affine::default();
            for (factor, term) in generator.iter().zip(terms.iter().rev()) {
                for (row, k) in (0..9)
                    .map(|n| (n / 3, n % 3))
                    .filter(|&(row, k)| factor[row][k].high != 0.0)
                {
                    sum[row] =
                        from_fn(|column| sum[row][column] + factor[row][k] * term[k][column]);
                }
            }
            if let Some(factor) = generator.get(order) {
                (0..3).for_each(|row| sum[row][3] = sum[row][3] + factor[row][3]);
            }
            terms.push(sum.map(|row| row.map(|entry| entry / (order + 1) as f64)));
        }
        let reach = |order: usize| (NEGLIGIBLE / size(&terms[order])).powf(1.0 / order as f64);
        let longest = reach(ORDER).min(reach(ORDER - 1)).min(0.5);
        let width = if generator.len() > 1 && longest < width.high {
            longest.into()
        } else {
            width
        };
        let (mut found, mut power) = (
            Passage {
                map: Affine::default(),
                ..Passage::none()
            },
            Wide::ONE,
        );
        for (order, term) in terms.iter().enumerate() {
            add(&mut found.map, term, power);
            power = power * width;
            add(&mut found.integral, term, power / (order + 1) as f64);
        }
        (found, width)
    }

    /// For a constant generator, by squaring.
    fn constant(generator: &Affine, width: Wide) -> Passage {
        let squarings = (size(generator) * width.high).log2().ceil().max(0.0);
        let (mut scaled, unit) = (Affine::default(), width / squarings.exp2());
        add(&mut scaled, generator, unit);
        let (mut step, _) = Passage::step(&[scaled], Wide::ONE);
        step.integral = step.integral.map(|row| row.map(|entry| entry * unit));
        (0..squarings as u32).fold(step, |part, _| part.then(part))
    }
}

impl Master {
    /// Taylor coefficients at `s`, on the piece that starts there.
    fn series(&self, shape: Shape, s: Wide) -> Vec<Wide> {
        match shape {
            Shape::One => vec![Wide::ONE],
            Shape::Square => vec![
                (Wide::PI * 2.0 * self.duty - s - 1e-28)
                    .high
                    .signum()
                    .into(),
            ],
            Shape::Sawtooth => vec![s / Wide::PI - 1.0, Wide::ONE / Wide::PI],
            Shape::Wave(n, phase) => {
                let (mut sin, mut cos) = (s * f64::from(n) + phase).sin_cos();
                let term = |order: usize| {
                    let (value, factor) = (cos, Wide::from(f64::from(n)) / (order + 1) as f64);
                    (cos, sin) = (-sin * factor, cos * factor);
                    value
                };
                (0..ORDER).map(term).collect()
            }
            Shape::Pole => {
                let (wave, mut terms) = (self.series(Shape::Wave(1, 0.0), s), Vec::<Wide>::new());
                for order in 0..ORDER {
                    let known = wave[1..].iter().zip(terms.iter().rev());
                    let rest = known.fold(Wide::from(f64::from(order == 0)), |sum, (&a, &b)| {
                        sum - a * b
                    });
                    terms.push(rest / (wave[0] + 2.0));
                }
                terms
            }
        }
    }

    fn generator(&self, s: Wide) -> Vec<Affine> {
        let mut sum = vec![Affine::default()];
        for (shapes, matrix) in &self.terms {
            let [a, b] = shapes.map(|shape| self.series(shape, s));
            let count = (a.len() + b.len() - 1).min(ORDER);
            sum.resize(sum.len().max(count), Affine::default());
            for (order, sum) in sum.iter_mut().enumerate().take(count) {
                let pairs = (0..=order).filter_map(|k| Some(*a.get(k)? * *b.get(order - k)?));
                add(sum, matrix, pairs.fold(Wide::ZERO, |sum, term| sum + term));
            }
        }
        sum
    }

    /// A bound on `∫|A| ds`, but for a small factor.
    pub fn size(&self) -> f64 {
        1.0 + 6.0 * self.terms.iter().map(|term| size(&term.1)).sum::<f64>()
    }

    /// From 0 to `place`, and to 2π.
    pub fn passages(&self, place: Wide) -> [Passage; 2] {
        let kick = self.kick.map(|kick| kick.0);
        let mut stops = vec![
            (place, 0),
            (kick.unwrap_or(place), 1),
            (Wide::PI * 2.0 * self.duty, 2),
            (Wide::PI * 2.0, 2),
        ];
        stops.sort_by(|a, b| (a.0 - b.0).high.partial_cmp(&0.0).unwrap());
        let (mut s, mut total, mut at_place) = (Wide::ZERO, Passage::none(), Passage::none());
        for (stop, kind) in stops {
            while (stop - s).high > 1e-29 {
                let (step, width) = match &self.generator(s)[..] {
                    [constant] => (Passage::constant(constant, stop - s), stop - s),
                    series => Passage::step(series, stop - s),
                };
                (total, s) = (total.then(step), s + width);
            }
            match (kind, self.kick) {
                (0, _) => at_place = total,
                (1, Some((_, kick))) => {
                    total.map = after(&Passage::constant(&kick, Wide::ONE).map, &total.map)
                }
                _ => {}
            }
        }
        [at_place, total]
    }
}
