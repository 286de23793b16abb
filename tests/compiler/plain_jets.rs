//! Taylor arithmetic by its definitions, sharing nothing with the runtime's.

use floquet::__private::{Arc, Ball, Fourier, Function, Jet, Jets, LocalOrder, Spline};
use floquet::Model;
pub use floquet::num_complex::Complex64 as C;

pub type Series = Vec<C>;

pub fn product(a: &[C], b: &[C]) -> Series {
    (0..a.len().min(b.len()))
        .map(|n| (0..=n).map(|j| a[j] * b[n - j]).sum())
        .collect()
}

pub fn combination(terms: &[(f64, Series)]) -> Series {
    let length = terms.iter().map(|(_, a)| a.len()).min().unwrap();
    (0..length)
        .map(|n| terms.iter().map(|(weight, a)| a[n] * weight).sum())
        .collect()
}

pub fn derivative(a: &[C]) -> Series {
    assert!(a.len() > 1, "the derivative of a one-term jet");
    (1..a.len()).map(|n| a[n] * n as f64).collect()
}

/// `Σ outer(n) (a − a_0)^n`.
fn compose(a: &[C], outer: impl Fn(usize) -> C) -> Series {
    let shift = [&[C::ZERO], &a[1..]].concat();
    (0..a.len()).rev().fold(vec![C::ZERO; a.len()], |sum, n| {
        let mut sum = product(&sum, &shift);
        sum[0] += outer(n);
        sum
    })
}

pub fn power(a: &[C], exponent: f64) -> Series {
    let binomial = |n: usize| {
        (0..n)
            .map(|j| (exponent - j as f64) / (j + 1) as f64)
            .product::<f64>()
    };
    compose(a, |n| {
        a[0].powf(exponent) / a[0].powi(n as i32) * binomial(n)
    })
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|j| j as f64).product()
}

pub fn apply(function: Function, a: &[C]) -> Series {
    let x = a[0];
    let cyclic =
        |derivatives: &[C]| compose(a, |n| derivatives[n % derivatives.len()] / factorial(n));
    match function {
        Function::Sin => cyclic(&[x.sin(), x.cos(), -x.sin(), -x.cos()]),
        Function::Cos => cyclic(&[x.cos(), -x.sin(), -x.cos(), x.sin()]),
        Function::Exp => cyclic(&[x.exp()]),
        Function::Sinh => cyclic(&[x.sinh(), x.cosh()]),
        Function::Cosh => cyclic(&[x.cosh(), x.sinh()]),
        Function::Tanh => product(
            &apply(Function::Sinh, a),
            &power(&apply(Function::Cosh, a), -1.0),
        ),
        Function::Log => compose(a, |n| {
            if n == 0 {
                x.ln()
            } else {
                -(-x).powi(-(n as i32)) / n as f64
            }
        }),
        // atan z = (log(1 + iz) − log(1 − iz))/2i.
        Function::Atan => compose(a, |n| match n {
            0 => x.atan(),
            _ => {
                let term = |i: C| -(-i / (1.0 + i * x)).powi(n as i32) / n as f64;
                (term(C::I) - term(-C::I)) / (2.0 * C::I)
            }
        }),
        Function::Sqrt => power(a, 0.5),
        Function::Sign => compose(a, |n| {
            if n == 0 {
                x.re.signum().into()
            } else {
                C::ZERO
            }
        }),
        Function::Abs => product(&apply(Function::Sign, a), a),
    }
}

/// A model's program at one point `s`.
pub struct PlainJets {
    s: C,
    order: usize,
    table: Vec<Series>,
    pub constants: Vec<Ball>,
    /// How many calls have been made.
    pub calls: usize,
}

pub const PERIOD: f64 = 3.7;
pub const HBAR: f64 = 0.6;

impl PlainJets {
    pub fn new(model: &Model, parameters: &[f64], s: impl Into<C>, order: usize) -> PlainJets {
        let mut constants = vec![Ball::exact(f64::NAN); model.program().outline().constants];
        model
            .program()
            .constants(parameters, Ball::exact(PERIOD), HBAR, &mut constants);
        PlainJets {
            s: s.into(),
            order,
            table: vec![vec![C::ZERO; order + 1]],
            constants,
            calls: 0,
        }
    }

    pub fn series(&self, jet: Jet) -> Series {
        self.table[jet.index()].clone()
    }

    pub fn read(&self, jet: Jet) -> C {
        self.table[jet.index()][0]
    }

    fn store(&mut self, series: Series) -> Jet {
        self.calls += 1;
        self.table.push(series);
        Jet::from_index(self.table.len() as u32 - 1)
    }

    fn steady(&mut self, value: C) -> Jet {
        self.store([vec![value], vec![C::ZERO; self.order]].concat())
    }

    fn waves(&mut self, polynomial: Fourier<'_>, rate: f64) -> Jet {
        let mut series = vec![C::ZERO; self.order + 1];
        series[0] = polynomial
            .amplitudes
            .first()
            .map_or(0.0, |mean| mean.mid)
            .into();
        for (index, &n) in polynomial.harmonics.iter().enumerate() {
            let (a, b) = (
                polynomial.amplitudes[2 * index + 1].mid,
                polynomial.amplitudes[2 * index + 2].mid,
            );
            let rate = rate * f64::from(n);
            for (k, term) in series.iter_mut().enumerate() {
                let angle = self.s * rate + k as f64 * std::f64::consts::FRAC_PI_2;
                *term += (a * angle.cos() + b * angle.sin()) * rate.powi(k as i32) / factorial(k);
            }
        }
        self.store(series)
    }

    pub fn field(&mut self, model: &Model) -> [Jet; 3] {
        let constants = self.constants.clone();
        model.program().field(self, &constants)
    }

    /// `f0`, `f1`, `f2`, `f3`.
    pub fn hamiltonian(&mut self, model: &Model) -> [C; 4] {
        let constants = self.constants.clone();
        let (f0, [f1, f2, f3]) = (model.program().trace(self, &constants), self.field(model));
        [f0, f1, f2, f3].map(|jet| self.read(jet))
    }

    /// `[ρ_k, n_k]` for each order.
    pub fn densities(&mut self, model: &Model) -> Vec<[C; 4]> {
        let (field, mut orders) = (self.field(model), vec![LocalOrder::ZERO; self.order + 1]);
        model.program().densities(self, field, &mut orders);
        let read = |LocalOrder {
                        density,
                        bloch: [x, y, z],
                    }| [density, x, y, z].map(|jet| self.read(jet));
        orders.into_iter().map(read).collect()
    }

    /// `λ`, the three `Q`, and the orders of `S_odd`, for the constant vector `C = (c1, c2)`.
    pub fn scalar_equation(
        &mut self,
        model: &Model,
        [c1, c2]: [C; 2],
    ) -> (Series, [Series; 3], Vec<C>) {
        let m = [
            c1 * c1 - c2 * c2,
            C::I * (c1 * c1 + c2 * c2),
            -2.0 * c1 * c2,
        ]
        .map(|x| self.steady(x));
        let (constants, i) = (self.constants.clone(), self.steady(C::I));
        let equation = model.program().scalar_equation(self, &constants, m);
        let mut orders = vec![Jet::ZERO; self.order + 1];
        model.program().s_odd(self, equation.q, i, &mut orders);
        let s_odd = orders.iter().map(|&jet| self.read(jet)).collect();
        (
            self.series(equation.lambda),
            equation.q.map(|jet| self.series(jet)),
            s_odd,
        )
    }
}

impl Jets for PlainJets {
    fn order(&self) -> usize {
        self.order
    }

    fn constant(&mut self, value: Ball) -> Jet {
        self.steady(value.mid.into())
    }

    fn fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.waves(polynomial, 1.0)
    }

    fn half_fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.waves(polynomial, 0.5)
    }

    fn sum(&mut self, terms: &[(f64, Jet)]) -> Jet {
        let terms: Vec<_> = terms
            .iter()
            .map(|&(weight, a)| (weight, self.series(a)))
            .collect();
        self.store(combination(&terms))
    }

    fn products(&mut self, terms: &[(f64, Jet, Jet)]) -> Jet {
        let term = |&(weight, a, b)| (weight, product(&self.series(a), &self.series(b)));
        self.store(combination(&terms.iter().map(term).collect::<Vec<_>>()))
    }

    fn quotient(&mut self, a: Jet, b: Jet) -> Jet {
        self.store(product(&self.series(a), &power(&self.series(b), -1.0)))
    }

    fn apply(&mut self, function: Function, a: Jet) -> Jet {
        self.store(apply(function, &self.series(a)))
    }

    fn choose(&mut self, sign: Jet, above: Jet, below: Jet, _: bool) -> Jet {
        if self.read(sign).re > 0.0 {
            above
        } else {
            below
        }
    }

    fn ramp(&mut self, turns: u32, phase: Jet, _: Jet) -> Jet {
        let slope = f64::from(turns) / std::f64::consts::TAU;
        let y = self.s * slope + self.read(phase);
        let mut series = vec![y - y.re.round(), slope.into()];
        series.resize(self.order + 1, C::ZERO);
        self.store(series)
    }

    fn spline(&mut self, _: &Arc<Spline>, _: u32) -> Jet {
        unreachable!("these tests give no samples")
    }

    fn derivative(&mut self, a: Jet) -> Jet {
        self.store(derivative(&self.series(a)))
    }

    fn integral(&mut self, start: Jet, slope: Jet) -> Jet {
        let slope = self.series(slope);
        let rest = (1..slope.len()).map(|n| slope[n - 1] / n as f64);
        self.store(std::iter::once(self.read(start)).chain(rest).collect())
    }

    fn value(&mut self, a: Jet) -> Jet {
        self.store(vec![self.read(a)])
    }
}
