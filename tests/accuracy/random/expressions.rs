//! Random periodic expressions over the whole grammar. Each carries bounds on its values, so that
//! every root, logarithm and quotient is valid by construction.

use super::cases::Generator;

/// A text that can stand as a factor, and bounds on its values.
#[derive(Clone)]
pub struct Expression {
    pub text: String,
    low: f64,
    high: f64,
}

fn within(low: f64, high: f64, text: String) -> Expression {
    Expression { text, low, high }
}

impl Expression {
    fn size(&self) -> f64 {
        self.high.max(-self.low)
    }

    fn plus(&self, other: &Expression) -> Expression {
        let text = format!("({} + {})", self.text, other.text);
        within(self.low + other.low, self.high + other.high, text)
    }

    fn times(&self, other: &Expression) -> Expression {
        let ends = [self.low, self.high].map(|a| [a * other.low, a * other.high]);
        let [low, high] = [f64::min, f64::max].map(|f| ends.concat().into_iter().reduce(f));
        let text = format!("{}*{}", self.text, other.text);
        within(low.expect("four ends"), high.expect("four ends"), text)
    }

    /// `pattern`, with this for its `#`, is the monotonic function `f`.
    fn under(&self, pattern: &str, f: impl Fn(f64) -> f64) -> Expression {
        let (a, b) = (f(self.low), f(self.high));
        within(a.min(b), a.max(b), pattern.replace('#', &self.text))
    }

    /// `pattern` is the even function `f`, monotonic on either side.
    fn under_even(&self, pattern: &str, f: impl Fn(f64) -> f64) -> Expression {
        let least = self.low.max(-self.high).max(0.0);
        within(least, self.size(), self.text.clone()).under(pattern, f)
    }
}

/// A pattern, its function, and the range of arguments that it is given.
type Monotonic = (&'static str, fn(f64) -> f64, [f64; 2]);

const MONOTONIC: [Monotonic; 13] = [
    ("exp(#)", f64::exp, [-4.0, 1.0]),
    ("2^(#)", f64::exp2, [-3.0, 1.0]),
    ("sinh(#)", f64::sinh, [-1.5, 1.5]),
    ("tan(#)", f64::tan, [-1.4, 1.4]),
    ("cot(#)", |x| 1.0 / x.tan(), [0.2, 2.9]),
    ("sec(#)", |x| 1.0 / x.cos(), [0.0, 1.4]),
    ("csc(#)", |x| 1.0 / x.sin(), [0.2, 1.5]),
    ("coth(#)", |x| 1.0 / x.tanh(), [0.2, 3.0]),
    ("csch(#)", |x| 1.0 / x.sinh(), [0.2, 3.0]),
    ("log(#)", f64::ln, [0.01, 3.0]),
    ("ln(#)", f64::ln, [0.5, 2.0]),
    ("log2(#)", f64::log2, [0.1, 3.0]),
    ("log10(#)", f64::log10, [0.001, 9.0]),
];

/// Writes the expressions of one model. In its methods `top` is the highest harmonic that the result
/// may have when multiplied out.
pub struct Writer<'a> {
    pub random: &'a mut Generator,
    /// The model is valid for any value of a parameter whose name starts with `a`.
    pub values: Vec<(String, f64)>,
    /// Whether `abs`, `sign`, `min` and `max` may occur.
    pub piecewise: bool,
    /// Whether sines and cosines are the only functions of time so far.
    pub is_polynomial: bool,
    /// The arguments of the switches so far, each with its `top`.
    pub switches: Vec<(Expression, u32)>,
}

impl Writer<'_> {
    pub fn parameter(&mut self, letter: char, value: f64) -> String {
        let name = format!("{letter}{}", self.values.len());
        self.values.push((name.clone(), value));
        name
    }

    /// A parameter, or a numeral of `digits` digits.
    fn constant(&mut self, value: f64, digits: usize) -> Expression {
        // The limit of 64 parameters leaves room for the amplitudes.
        if self.values.len() < 30 && self.random.rng.bool() {
            return within(value, value, self.parameter('c', value));
        }
        let value: f64 = format!("{value:.*e}", digits - 1)
            .parse()
            .expect("a numeral");
        let text = if value < 0.0 {
            format!("({value:?})")
        } else {
            format!("{value:?}")
        };
        within(value, value, text)
    }

    fn coefficient(&mut self) -> Expression {
        let value = self.random.signed(-1.0, 0.1);
        self.constant(value, 2)
    }

    fn tiny(&mut self) -> f64 {
        self.random.signed(-15.0, -2.0)
    }

    fn harmonic(&mut self, top: u32) -> u32 {
        let most = self.random.pick(&[1, 3, top, top]).min(top);
        self.random.rng.u32(1..=most)
    }

    /// `n ωt`, in one of its spellings, with a phase that is often none or a simple fraction of π.
    pub fn angle(&mut self, top: u32) -> String {
        let n = self.harmonic(top);
        let (shift, tiny) = (self.random.between(-3.2, 3.2), self.tiny());
        match self.random.rng.u32(..16) {
            0 => format!("2*pi*{n}*t/T"),
            1 => format!("{n}*w*(t - T/{})", self.random.pick(&[3, 4, 8])),
            2 => format!("{n}*w*t + pi/{}", self.random.pick(&[1, 2, 3, 4, 6])),
            3 => format!("{n}*w*t + {}", self.constant(tiny, 2).text),
            4..7 if self.values.len() < 30 => format!("{n}*w*t + {}", self.parameter('a', shift)),
            _ => format!("{n}*w*t"),
        }
    }

    pub fn wave(&mut self, top: u32) -> Expression {
        let name = self.random.pick(&["sin", "cos"]);
        within(-1.0, 1.0, format!("{name}({})", self.angle(top)))
    }

    fn tones(&mut self, top: u32) -> Expression {
        (0..self.random.pick(&[1, 1, 1, 2])).fold(self.wave(top), |sum, _| {
            sum.plus(&self.coefficient().times(&self.wave(top)))
        })
    }

    /// `x`, moved and scaled to lie within these bounds.
    fn fitted(&mut self, x: &Expression, [low, high]: [f64; 2]) -> Expression {
        let scale = self.random.between(0.5, 0.9) * (high - low) / (x.high - x.low).max(0.1);
        let scaled = self.constant(scale, 2).times(x);
        self.constant(low - scaled.low, 12).plus(&scaled)
    }

    /// Something with zeros: simple, multiple, tangent, nearly so, or those of an earlier switch.
    fn argument(&mut self, depth: u32, top: u32) -> Expression {
        let tiny = self.tiny() * f64::from(!self.random.one_in(3));
        let earlier = self.switches.iter().rfind(|known| known.1 <= top).cloned();
        let argument = match (self.random.rng.u32(..14), earlier) {
            (0..2, Some((earlier, _))) if tiny == 0.0 => earlier,
            (0..2, Some((earlier, _))) => earlier.plus(&self.constant(tiny, 2)),
            (0..4, _) => self.wave(top),
            (4, _) => {
                let level = self.random.pick(&[-1.0, 1.0, 0.5]) + tiny;
                self.wave(top).plus(&self.constant(level, 17))
            }
            (5, _) if top >= 3 => self.wave(top / 3).under("#^3", |x| x.powi(3)),
            (6, _) if top >= 3 => {
                // At a third, three zeros merge.
                let ratio = 1.0 / 3.0 + self.random.signed(-9.0, -0.5);
                let ratio = self.constant(ratio, 12).text;
                within(-1.7, 1.7, format!("(cos(w*t) + {ratio}*cos(3*w*t))"))
            }
            (7..11, _) => self.tones(top),
            (11, _) => self.tree(depth, top),
            _ => self.tree(depth, top).plus(&self.coefficient()),
        };
        self.switches.push((argument.clone(), top));
        argument
    }

    fn switch(&mut self, depth: u32, top: u32) -> Expression {
        self.is_polynomial = false;
        let x = self.argument(depth, top);
        let sixteenths = f64::from(self.random.pick(&[1, 4, 8, 8, 12, 24, 40])) / 16.0;
        match self.random.rng.u32(..20) {
            0..7 => within(
                -1.0,
                1.0,
                format!("{}({})", self.random.pick(&["sign", "sgn"]), x.text),
            ),
            7..11 => x.under_even("abs(#)", |x| x),
            11 => x.under("max(#, 0)", |x| x.max(0.0)),
            12 => x.under("min(0, #)", |x| x.min(0.0)),
            13 => match self.random.rng.u32(..3) {
                0 => x.under("sqrt(max(#, 0))", |x| x.max(0.0).sqrt()),
                1 => x.under_even(&format!("abs(#)^{sixteenths}"), |x| x.powf(sixteenths)),
                _ => within(0.0, 2.0, format!("sqrt(1 + {})", self.wave(top).text)),
            },
            14 => {
                let (name, n) = (
                    self.random.pick(&["sin", "cos"]),
                    2 * self.harmonic(top) - 1,
                );
                let other = self.coefficient().text;
                let other = self
                    .random
                    .pick(&["", &format!(" + {other}*sin(w*t/2)")])
                    .to_owned();
                within(0.0, 2.3, format!("abs({name}({n}*w*t/2){other})"))
            }
            choice => {
                let y = match self.random.one_in(4) {
                    true => self.coefficient(),
                    false => self.tree(depth, top),
                };
                let (name, f): (_, fn(f64, f64) -> f64) = match choice % 2 {
                    0 => ("max", f64::max),
                    _ => ("min", f64::min),
                };
                let text = format!("{name}({}, {})", x.text, y.text);
                within(f(x.low, y.low), f(x.high, y.high), text)
            }
        }
    }

    fn smooth(&mut self, depth: u32, top: u32) -> Expression {
        self.is_polynomial = false;
        let function = self.random.rng.u32(..16);
        // `hypot` and a power may square their argument.
        let x = self.tree(
            depth,
            if matches!(function, 8 | 12) {
                top.min(32)
            } else {
                top
            },
        );
        let steepest = self.random.pick(&[0.5, 0.5, 1.5, 3.0]);
        let (steepness, least) = (
            self.random.decades(-0.5, steepest),
            self.random.decades(-3.0, 0.0),
        );
        let modulation = self.random.between(0.2, 5.0) / x.size().max(1.0);
        match function {
            0..2 => self
                .constant(steepness, 2)
                .times(&x)
                .under("tanh(#)", f64::tanh),
            2 => (self.constant(steepness, 2).times(&x)).under_even("sech(#)", |x| 1.0 / x.cosh()),
            3 => self
                .fitted(&x, [-1.5, 1.5])
                .under_even("cosh(#)", f64::cosh),
            4 => {
                let (k, wave) = (self.constant(steepness, 2).text, self.wave(top).text);
                within(0.0, 1.0, format!("exp({k}*({wave} - 1))"))
            }
            5..8 => {
                let phase = self.constant(modulation, 2).times(&x).text;
                let carrier = format!("{} + ", self.angle(top));
                let carrier = self.random.pick(&["", &carrier, &carrier]).to_owned();
                let name = self.random.pick(&["sin", "cos"]);
                within(-1.0, 1.0, format!("{name}({carrier}{phase})"))
            }
            8 => {
                let other = self.constant(least * least, 2);
                x.under_even(&format!("hypot(#, {})", other.text), |x| x.hypot(other.low))
            }
            9..11 => {
                let inverse = self.fitted(&x, [least, 2.0]).under("(1/#)", f64::recip);
                self.wave(top).times(&inverse)
            }
            11 => self.fitted(&x, [least, 2.0]).under("sqrt(#)", f64::sqrt),
            12 => {
                let exponent = self
                    .random
                    .pick(&[-2.0, -0.5, 1.0 / 3.0, 1.5, 1.0 + modulation]);
                let p = self.constant(exponent, 3);
                let pattern = self
                    .random
                    .pick(&["#^@", "pow(#, @)"])
                    .replace('@', &p.text);
                (self.fitted(&x, [least.sqrt(), 2.0])).under(&pattern, |x| x.powf(p.low))
            }
            _ => {
                let (pattern, f, range) = self.random.pick(&MONOTONIC);
                self.fitted(&x, range).under(pattern, f)
            }
        }
    }

    /// A periodic expression of a size up to 3, with functions nested up to `depth`.
    pub fn tree(&mut self, depth: u32, top: u32) -> Expression {
        let below = depth.saturating_sub(1);
        let tree = match self.random.rng.u32(..20) {
            0..14 if depth == 0 => self.wave(top),
            14 if depth == 0 => {
                let n = 2 * self.harmonic(top) - 1;
                let pattern = ["sin(#*w*t/2)^2", "sin(w*t/2)*cos(#*w*t/2)"];
                let text = self
                    .random
                    .pick(&pattern)
                    .replace('#', &n.min(top - 1 + top % 2).to_string());
                within(-1.0, 1.0, text)
            }
            _ if depth == 0 => self.tones(top),
            0..10 if self.piecewise => self.switch(below, top),
            0..14 => self.smooth(below, top),
            14..16 if top >= 2 => self
                .tree(below, top / 2)
                .times(&self.tree(depth - 1, top / 2)),
            16 if top >= 2 => {
                let n = self.random.rng.u32(2..=top.min(16));
                let (x, pattern) = (self.tree(below, top / n), format!("(#)^{n}"));
                match n % 2 {
                    0 => x.under_even(&pattern, |x| x.powi(n as i32)),
                    _ => x.under(&pattern, |x| x.powi(n as i32)),
                }
            }
            _ => (self.tree(below, top)).plus(&self.coefficient().times(&self.tree(below, top))),
        };
        match tree.size() {
            ..=3.0 => tree,
            size => self.constant(2.0 / size, 2).times(&tree),
        }
    }
}
