//! Each operation's enclosure against 320-bit arithmetic, at the edges of its operands.

use std::cell::RefCell;

use astro_float_num::{BigFloat, Consts, RoundingMode};

use super::{Ball, Function, Inverse};

const BITS: usize = 320;
const MODE: RoundingMode = RoundingMode::ToEven;

thread_local! {
    static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().unwrap());
}

/// A real number of high precision and unlimited range.
#[derive(Clone, Debug)]
pub(crate) struct Big(BigFloat);

macro_rules! arithmetic {
    ($($kind:ident $name:ident),+) => {$(
        impl std::ops::$kind for Big {
            type Output = Big;
            fn $name(self, other: Big) -> Big {
                Big(self.0.$name(&other.0, BITS, MODE))
            }
        }
    )+};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

macro_rules! functions {
    ($($name:ident)+) => {$(
        pub(crate) fn $name(&self) -> Big {
            Big(CONSTANTS.with_borrow_mut(|constants| self.0.$name(BITS, MODE, constants)))
        }
    )+};
}

pub(crate) fn big(x: f64) -> Big {
    // Subnormal numbers go in as a product of two normal ones.
    let scale = if x.abs() < 1.0 { 2f64.powi(200) } else { 1.0 };
    Big(BigFloat::from_f64(x * scale, BITS)) / Big(BigFloat::from_f64(scale, BITS))
}

impl Big {
    functions!(sin cos exp ln sinh cosh asin acos atan asinh acosh atanh);

    fn sqrt(&self) -> Big {
        Big(self.0.sqrt(BITS, MODE))
    }

    fn abs(&self) -> Big {
        Big(self.0.abs())
    }

    fn sign(&self) -> f64 {
        f64::from(i8::from(self.0 > big(0.0).0) - i8::from(self.0 < big(0.0).0))
    }
}

/// Fails unless `ball` holds `re + i im`. A NaN, which is no value, passes.
#[track_caller]
pub(crate) fn assert_holds(ball: Ball, re: Big, im: Big, what: impl std::fmt::Debug) {
    assert!(ball.radius >= 0.0, "{what:?} gave {ball:?}");
    if ball.radius < f64::INFINITY && ball.mid.is_finite() {
        let miss = re - big(ball.mid);
        let square = miss.clone() * miss + im.clone() * im;
        let outside = square.0 > (big(ball.radius) * big(ball.radius)).0;
        assert!(
            !outside,
            "{what:?} gave {ball:?}, off by {}",
            square.sqrt().0
        );
    }
}

/// The centre and the two real ends.
fn reals(ball: Ball) -> [Big; 3] {
    [-1.0, 0.0, 1.0].map(|side| big(ball.mid) + big(side * ball.radius))
}

/// The real ends and three more points of the circle, from Pythagorean triples.
pub(crate) fn circle(ball: Ball) -> [(Big, Big); 5] {
    [(5.0, 0.0), (3.0, 4.0), (0.0, 5.0), (-4.0, 3.0), (-5.0, 0.0)].map(|(x, y)| {
        let part = |x: f64| big(x) / big(5.0) * big(ball.radius);
        (big(ball.mid) + part(x), part(y))
    })
}

/// Midpoints where functions are delicate, each with radii from none to wider than itself.
fn balls(mids: &[f64]) -> Vec<Ball> {
    let mut rng = fastrand::Rng::with_seed(9);
    let mut balls = Vec::new();
    for mid in mids.iter().flat_map(|&mid| [mid, -mid]) {
        let size = if mid == 0.0 { 1.0 } else { mid.abs() };
        for share in [0.0, 2e-16, 1e-6 * rng.f64(), rng.f64(), 1.0 - 1e-15, 1.7] {
            balls.push(Ball::exact(mid).widened(size * share));
        }
    }
    balls
}

const MODERATE: [f64; 12] = [
    0.0,
    3e-320,
    1e-170,
    1e-9,
    0.37,
    1.0 - 3e-16,
    1.0,
    1.0 + 1e-10,
    std::f64::consts::FRAC_PI_2,
    std::f64::consts::PI,
    21.3,
    708.9,
];

#[test]
fn arithmetic_encloses() {
    let balls = balls(&[0.0, 3e-320, 1e-170, 0.1, 0.5, 1.0 / 3.0, 3.0, 1e160]);
    for (&a, &b) in balls.iter().flat_map(|a| balls.iter().map(move |b| (a, b))) {
        // Each extreme over two discs is taken at real ends.
        for (x, y) in [(0, 0), (0, 2), (2, 0), (2, 2)] {
            let (x, y) = (reals(a)[x].clone(), reals(b)[y].clone());
            assert_holds(a + b, x.clone() + y.clone(), big(0.0), (a, '+', b));
            assert_holds(a - b, x.clone() - y.clone(), big(0.0), (a, '-', b));
            assert_holds(a * b, x.clone() * y.clone(), big(0.0), (a, '*', b));
            assert_holds(a / b, x / y, big(0.0), (a, '/', b));
        }
    }
}

/// `function(x + iy)` from real functions.
fn complex(function: Function, x: &Big, y: &Big) -> (Big, Big) {
    let modulus = || (x.clone() * x.clone() + y.clone() * y.clone()).sqrt();
    match function {
        Function::Sin => (x.sin() * y.cosh(), x.cos() * y.sinh()),
        Function::Cos => (x.cos() * y.cosh(), x.sin() * y.sinh()),
        Function::Exp => (x.exp() * y.cos(), x.exp() * y.sin()),
        Function::Sinh => (x.sinh() * y.cos(), x.cosh() * y.sin()),
        Function::Cosh => (x.cosh() * y.cos(), x.sinh() * y.sin()),
        Function::Log => (modulus().ln(), (y.clone() / x.clone()).atan()),
        Function::Sqrt => {
            let re = ((modulus() + x.clone()) / big(2.0)).sqrt();
            (re.clone(), y.clone() / (big(2.0) * re))
        }
        Function::Tanh => {
            let (x, y) = (big(2.0) * x.clone(), big(2.0) * y.clone());
            let below = x.cosh() + y.cos();
            (x.sinh() / below.clone(), y.sin() / below)
        }
        Function::Atan => {
            let [above, below] = [big(1.0) + y.clone(), big(1.0) - y.clone()];
            // Past `|y| = 1` one of the two angles is on its next branch.
            let branch =
                big(x.sign() * (1.0 - above.sign() * below.sign()) * 2.0) * big(1.0).atan();
            let angles = (x.clone() / above.clone()).atan() + (x.clone() / below.clone()).atan();
            let square = |part: Big| x.clone() * x.clone() + part.clone() * part;
            (
                (angles + branch) / big(2.0),
                (square(above) / square(below)).ln() / big(4.0),
            )
        }
        Function::Sign => (big(x.sign()), big(0.0)),
        Function::Abs => (x.abs(), big(0.0)),
    }
}

#[test]
fn functions_enclose_on_discs() {
    use Function::*;
    for function in [Sin, Cos, Exp, Log, Sqrt, Sinh, Cosh, Tanh, Atan, Sign, Abs] {
        let mut finite = 0;
        for a in balls(&MODERATE) {
            let got = a.apply(function);
            if got.largest().is_finite() {
                finite += 1;
                let on_discs = !function.is_switch() || (function == Sqrt && a.excludes_zero());
                for (x, y) in circle(a).iter().filter(|z| on_discs || z.1.sign() == 0.0) {
                    let (re, im) = complex(function, x, y);
                    assert_holds(got, re, im, (function, a));
                }
            }
        }
        assert!(finite > 40, "{function:?} gave up too often");
    }
}

#[test]
fn inverses_enclose_up_to_the_ends_of_their_domains() {
    use Inverse::*;
    for function in [Asin, Acos, Atan, Asinh, Acosh, Atanh, Cbrt] {
        for a in balls(&[&MODERATE[..], &[1.0 - 1e-10, 1e300]].concat()) {
            let ends = [-1.0, 1.0]
                .into_iter()
                .filter(|end| (end - a.mid).abs() < a.radius);
            for x in reals(a).into_iter().chain(ends.map(big)) {
                let exact = match function {
                    Asin => x.asin(),
                    Acos => x.acos(),
                    Atan => x.atan(),
                    Asinh => x.asinh(),
                    Acosh => x.acosh(),
                    Atanh => x.atanh(),
                    Cbrt => big(x.sign()) * (x.abs().ln() / big(3.0)).exp(),
                };
                assert_holds(a.apply_inverse(function), exact, big(0.0), (function, a));
            }
        }
    }
}

#[test]
fn powers_and_angles_enclose() {
    let exponents = [0.125, 0.01, -0.3, 3.0, -2.0, 40.0]
        .into_iter()
        .flat_map(|p| [0.0, 1e-16, 0.02].map(|radius| Ball::exact(p).widened(radius)));
    for (p, a) in exponents.flat_map(|p| {
        balls(&[0.0, 1e-170, 4e-17, 1.3])
            .into_iter()
            .map(move |a| (p, a))
    }) {
        for x in reals(a) {
            let power = |y: Big| (x.abs().ln() * y).exp();
            if x.sign() > 0.0 {
                for y in reals(p) {
                    assert_holds(a.pow(p), power(y), big(0.0), (a, '^', p));
                }
            } else if p.mid.fract() == 0.0 && x.sign() < 0.0 {
                let exact = big((-1f64).powf(p.mid)) * power(big(p.mid));
                assert_holds(a.pow(p), exact, big(0.0), (a, '^', p));
            }
        }
    }
    let (balls, pi) = (balls(&[0.0, 1e-17, 0.7]), big(-1.0).acos());
    for (&a, &b) in balls.iter().flat_map(|a| balls.iter().map(move |b| (a, b))) {
        for (y, x) in [(0, 0), (0, 2), (2, 0), (2, 2)] {
            let (y, x) = (reals(a)[y].clone(), reals(b)[x].clone());
            if x.sign() != 0.0 {
                let half_turns = (1.0 - x.sign()) / 2.0 * if y.sign() < 0.0 { -1.0 } else { 1.0 };
                let exact = (y / x).atan() + big(half_turns) * pi.clone();
                assert_holds(a.atan2(b), exact, big(0.0), ("atan2", a, b));
            }
        }
    }
}

#[test]
fn what_is_exact_stays_exact_and_rounding_stays_small() {
    let (third, two) = (Ball::exact(1.0) / Ball::exact(3.0), Ball::exact(2.0));
    assert_eq!(Ball::exact(0.75) + Ball::exact(0.25), Ball::exact(1.0));
    assert_eq!(Ball::exact(0.3) * two, Ball::exact(0.6));
    assert_eq!(third * Ball::ZERO, Ball::ZERO);
    assert_eq!(Ball::ZERO.apply(Function::Cos), Ball::exact(1.0));
    for ball in [
        third,
        third.apply(Function::Tanh),
        third.pow(two),
        two.atan2(third),
    ] {
        assert!(ball.radius < 1e-15 * ball.mid, "{ball:?}");
    }
}
