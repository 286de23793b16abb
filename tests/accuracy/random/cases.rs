//! Random models, steered toward the geometry that is hard for exact WKB and for leaps.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::fmt;
use std::sync::{LazyLock, Mutex};

use fastrand::Rng;
use floquet::num_complex::Complex64;
use floquet::{Hamiltonian, Model, Solver};

/// One model, with values for its parameters, ħ and `T`.
#[derive(Clone, Debug)]
pub struct Case {
    pub family: &'static str,
    pub hamiltonian: Hamiltonian,
    pub hbar: f64,
    pub period: f64,
}

impl Case {
    pub fn parameters(&self) -> Vec<(&str, f64)> {
        let names = self.hamiltonian.model().parameters().into_iter();
        names
            .zip(self.hamiltonian.values().iter().copied())
            .collect()
    }
}

/// As the command line takes it.
impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "[{}] '{}'",
            self.family,
            self.hamiltonian.model().source()
        )?;
        for (name, value) in self.parameters() {
            write!(f, " {name}={value:?}")?;
        }
        write!(f, " hbar={:?} T={:?}", self.hbar, self.period)
    }
}

/// Each component as `Re Σ c_n e^(ins)`, or empty if it is absent.
#[derive(Clone, Debug)]
pub struct Harmonics(pub [Vec<Complex64>; 3]);

impl Harmonics {
    pub fn map(&self, change: impl Fn(usize, usize, Complex64) -> Complex64) -> Harmonics {
        let terms = |axis: usize| self.0[axis].iter().enumerate();
        Harmonics([0, 1, 2].map(|axis| terms(axis).map(|(n, &c)| change(axis, n, c)).collect()))
    }

    /// Turned by `angle` in the plane of the components `a` and `b`.
    pub fn rotated(&self, (a, b): (usize, usize), angle: f64) -> Harmonics {
        let mut full = self.clone();
        let terms = self.0.iter().map(Vec::len).max().unwrap_or(0);
        full.0
            .iter_mut()
            .for_each(|f| f.resize(terms, Complex64::ZERO));
        full.map(|axis, n, c| match axis {
            _ if axis == a => c * angle.cos() - full.0[b][n] * angle.sin(),
            _ if axis == b => c * angle.cos() + full.0[a][n] * angle.sin(),
            _ => c,
        })
    }

    fn text(&self) -> String {
        let component = |axis: usize| {
            let wave = |n| format!(" + c{axis}{n}*cos({n}*w*t) + s{axis}{n}*sin({n}*w*t)");
            let waves: String = (1..self.0[axis - 1].len()).map(wave).collect();
            format!("f{axis} = m{axis}{waves}")
        };
        let present = (1..=3).filter(|axis| !self.0[axis - 1].is_empty());
        present.map(component).collect::<Vec<_>>().join("; ")
    }

    fn values(&self) -> Vec<f64> {
        let terms = self.0.iter().flat_map(|f| f.iter().enumerate());
        let parts = |(n, c): (usize, &Complex64)| [c.re, -c.im].into_iter().take(1 + n.min(1));
        terms.flat_map(parts).collect()
    }
}

type Family = (&'static str, fn(&mut Generator) -> Harmonics);

const POLYNOMIALS: [Family; 10] = [
    ("plain", Generator::plain),
    ("symmetric", Generator::symmetric),
    ("wall", Generator::near_wall),
    ("wall", Generator::near_wall),
    ("merging", |g| g.with_roots(true, (-0.7, 0.2))),
    ("merging", |g| g.with_roots(true, (-3.0, 0.0))),
    ("narrow", |g| g.with_roots(false, (-8.0, 1.0))),
    ("grazing", Generator::grazing),
    ("circular", Generator::nearly_circular),
    ("faint", Generator::faint),
];

/// Drives that are not polynomials. Each has the parameters `d`, `e`, `A` and `k`.
const OTHERS: [&str; 7] = [
    "f1 = d; f3 = e + A*tanh(4*k*sin(w*t))",
    "f1 = e + A*cos(1 + k*sin(w*t)); f2 = A*sin(1 + k*sin(w*t)); f3 = d",
    "f1 = d; f3 = e + A*exp(20*k*(cos(w*t - 1) - 1))",
    "f1 = d; f2 = e*sin(w*t); f3 = A/(1 + k*cos(w*t)^2)",
    "f1 = d; f3 = e + A*sqrt(1/(100*k^2) + sin(w*t)^2)",
    "f1 = d; f3 = e + A*abs(sin(w*t + k))",
    "f1 = d*cos(w*t); f3 = e + A*sign(sin(w*t + k) - 0.25)",
];

/// The families share a few texts, which are compiled once.
static MODELS: LazyLock<Mutex<HashMap<String, Model>>> = LazyLock::new(Mutex::default);

static WALLS: LazyLock<Mutex<HashMap<u64, Harmonics>>> = LazyLock::new(Mutex::default);

pub struct Generator {
    pub rng: Rng,
    /// If set, the seed of a wall that several cases share, since finding one costs ten solutions.
    pub shared_wall: Option<u64>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            shared_wall: None,
        }
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.f64()
    }

    /// Log-uniform between two powers of ten.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.between(low, high))
    }

    /// True once in `n` times.
    pub fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// Of either sign, with a size between two powers of ten.
    pub fn signed(&mut self, low: f64, high: f64) -> f64 {
        self.pick(&[-1.0, 1.0]) * self.decades(low, high)
    }

    fn complex(&mut self) -> Complex64 {
        Complex64::new(self.between(-1.0, 1.0), self.between(-1.0, 1.0))
    }

    pub fn model(&self, text: &str) -> Model {
        let compile = || floquet::compile(text).expect("a valid model");
        let mut models = MODELS.lock().expect("no panic in the compiler");
        models
            .entry(text.to_owned())
            .or_insert_with(compile)
            .clone()
    }

    fn bind(&self, text: &str, values: &[f64]) -> Hamiltonian {
        let bound = self.model(text).with_values(values);
        bound.expect("a value for each name")
    }

    pub fn hamiltonian(&mut self, field: &Harmonics) -> Hamiltonian {
        self.bind(&field.text(), &field.values())
    }

    /// From 1e-3 to 1e4, and mostly where the methods take over from each other.
    pub fn period(&mut self) -> f64 {
        match self.rng.u32(..100) {
            0..10 => self.decades(-3.0, 0.0),
            10..94 => self.decades(0.0, 3.0),
            _ => self.decades(3.0, 4.0),
        }
    }

    /// A field of a size near 1, with up to four harmonics.
    pub fn polynomial(&mut self) -> (&'static str, Harmonics) {
        let (name, family) = POLYNOMIALS[self.rng.usize(..POLYNOMIALS.len())];
        (name, family(self))
    }

    pub fn case(&mut self) -> Case {
        let (period, mut hbar) = (self.period(), 1.0);
        let (family, hamiltonian) = if self.rng.u32(..12) == 0 {
            let text = OTHERS[self.rng.usize(..OTHERS.len())];
            let model = self.bind(text, &[1.0; 4]).model().clone();
            let values = [
                ("d", self.decades(-2.5, 0.0)),
                ("e", self.between(-1.0, 1.0)),
                ("A", self.between(-1.5, 1.5)),
                ("k", self.decades(-0.7, 1.0)),
            ];
            ("other", model.with(&values).expect("these four names"))
        } else {
            let (family, field) = self.polynomial();
            if self.rng.u32(..8) == 0 {
                hbar = self.decades(-40.0, 40.0);
            }
            (family, self.hamiltonian(&field.map(|_, _, c| c * hbar)))
        };
        Case {
            family,
            hamiltonian,
            hbar,
            period,
        }
    }

    fn plain(&mut self) -> Harmonics {
        let terms = self.rng.usize(2..=5);
        let shapes = [[terms; 3], [terms; 3], [terms, 0, terms], [1, 0, terms]];
        let shape = shapes[self.rng.usize(..shapes.len())];
        let fall = self.between(0.3, 1.0);
        Harmonics(shape.map(|terms| {
            (0..terms as i32)
                .map(|n| self.complex() * fall.powi(n))
                .collect()
        }))
    }

    /// Each component keeps a random choice of even and odd cosines and sines.
    fn symmetric(&mut self) -> Harmonics {
        let choices = [
            0b0001, 0b0010, 0b0100, 0b1000, 0b0011, 0b1100, 0b0101, 0b1010, 0b1001, 0b0110,
        ];
        let kept = [(); 3].map(|()| choices[self.rng.usize(..choices.len())]);
        self.plain().map(|axis, n, c| {
            let keep = |bit: usize| f64::from((kept[axis] >> (bit + n % 2)) & 1);
            Complex64::new(c.re * keep(0), c.im * keep(2))
        })
    }

    fn active_pairs(&mut self, field: &Harmonics) -> Option<usize> {
        let graph = Solver::new(self.hamiltonian(field))
            .ok()?
            .stokes_graph(None, 0.0)
            .ok()?;
        Some(
            graph
                .turning_points()
                .iter()
                .filter(|point| point.active)
                .count(),
        )
    }

    /// Bisects between two fields that have different numbers of active pairs.
    fn near_wall(&mut self) -> Harmonics {
        if let Some(seed) = self.shared_wall {
            let walls = || WALLS.lock().expect("no panic under the lock");
            let known = walls().get(&seed).cloned();
            let wall = known.unwrap_or_else(|| Generator::new(!seed).near_wall());
            walls().insert(seed, wall.clone());
            return wall;
        }
        let (mut near, mut far) = loop {
            let (near, far) = (self.plain(), self.plain());
            let alike = (0..3).all(|axis| near.0[axis].len() == far.0[axis].len());
            if alike && self.active_pairs(&near) != self.active_pairs(&far) {
                break (near, far);
            }
        };
        let count = self.active_pairs(&near);
        for _ in 0..self.rng.u32(3..20) {
            let middle = near.map(|axis, n, c| (c + far.0[axis][n]) / 2.0);
            if self.active_pairs(&middle) == count {
                near = middle;
            } else {
                far = middle;
            }
        }
        near
    }

    /// A planar field, perhaps rotated, whose turning points lie at `10^heights` from the axis:
    /// `f3 + i f1 = e^(−ids) Π (e^(is) − z_j)`.
    fn with_roots(&mut self, merging: bool, heights: (f64, f64)) -> Harmonics {
        let degree = self.rng.usize(1..=3);
        let (mut polynomial, mut root) = (vec![self.complex()], Complex64::ZERO);
        for index in 0..2 * degree {
            let side = if self.rng.bool() { 1.0 } else { -1.0 };
            root = match index {
                // On the other side, the pair is a zero of `f3 − i f1`.
                1 if merging => {
                    Complex64::new(root.re, side * root.im)
                        + self.complex() * self.decades(-9.0, -0.5)
                }
                _ => Complex64::new(
                    self.between(0.0, TAU),
                    side * self.decades(heights.0, heights.1),
                ),
            };
            let zero = (Complex64::I * root).exp();
            polynomial.push(Complex64::ZERO);
            for k in (0..polynomial.len()).rev() {
                let lower = k.checked_sub(1).map_or(Complex64::ZERO, |k| polynomial[k]);
                polynomial[k] = lower - zero * polynomial[k];
            }
        }
        let size = polynomial
            .iter()
            .map(Complex64::norm_sqr)
            .sum::<f64>()
            .sqrt();
        let real_part = |factor: Complex64| {
            let c = |k: usize| polynomial[k] * factor / size;
            let wave = |n: usize| c(degree + n) + c(degree - n).conj() * n.min(1) as f64;
            (0..=degree).map(wave).collect()
        };
        let field = Harmonics([real_part(-Complex64::I), vec![], real_part(Complex64::ONE)]);
        match self.rng.u32(..3) {
            0 => field.rotated((0, 1), self.between(0.0, PI)),
            _ => field,
        }
    }

    /// A bias close to the amplitude, so that two crossings merge.
    fn grazing(&mut self) -> Harmonics {
        let bias = 1.0 + self.between(-1.0, 1.0) * self.decades(-6.0, 0.0);
        let wave = Complex64::cis(self.between(0.0, TAU) * f64::from(self.rng.u8(..2)));
        Harmonics([
            vec![self.decades(-4.0, 0.0).into()],
            vec![],
            vec![bias.into(), wave],
        ])
    }

    /// Turning points that run off to infinity.
    fn nearly_circular(&mut self) -> Harmonics {
        let (sin, cos) = (FRAC_PI_4 + self.decades(-14.0, -0.5)).sin_cos();
        let offset = Complex64::from(self.decades(-12.0, -0.5) * f64::from(self.rng.u8(..2)));
        let (x, y) = (Complex64::new(cos, 0.0), Complex64::new(0.0, sin));
        Harmonics([
            vec![offset, x],
            vec![Complex64::ZERO, y],
            vec![self.between(-1.0, 1.0).into()],
        ])
    }

    /// The harmonics above the first, or all of them, are faint.
    fn faint(&mut self) -> Harmonics {
        let (from, faintness) = (self.rng.usize(1..=2), self.decades(-13.0, -1.0));
        self.plain()
            .map(|_, n, c| if n >= from { c * faintness } else { c })
    }
}
