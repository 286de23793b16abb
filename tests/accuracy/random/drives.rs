//! Whole models: the hard polynomial families, and fields made of random expressions.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::cases::Generator;
use super::expressions::Writer;

/// A model and its values, not yet compiled.
#[derive(Clone)]
pub struct Drive {
    pub kind: &'static str,
    /// Whether sines and cosines are the only functions of time.
    pub is_polynomial: bool,
    /// As floquet reads it.
    pub text: String,
    /// The same by components, for the referee.
    pub components: String,
    pub values: Vec<(String, f64)>,
    pub hbar: f64,
    pub period: f64,
}

impl Drive {
    /// The values that `model` uses.
    pub fn values_for(&self, model: &floquet::Model) -> Vec<(&str, f64)> {
        let named = self
            .values
            .iter()
            .map(|(name, value)| (name.as_str(), *value));
        named
            .filter(|given| model.parameters().contains(&given.0))
            .collect()
    }
}

/// Factors of a size up to about 1, in which `#` is a small positive parameter. They cancel, or
/// magnify rounding, or use the functions that take constants alone.
const CONSTANTS: [&str; 16] = [
    "((1 + #) - 1)/#",
    "(1 - cos(sqrt(#)))/#",
    "(exp(#) - 1)/#",
    "log(1 + #)/#",
    "(sqrt(1/# + 1) - sqrt(1/#))/sqrt(#)",
    "sin(1/#)",
    "#*tan(pi/2 - #)",
    "acos(1 - #)/sqrt(#)",
    "acosh(1 + #)/sqrt(#)",
    "atanh(1 - #)/10",
    "(1 + sin(pi)/#)",
    "(1 + (0.1 + 0.2 - 0.3)/#)",
    "(1 + #)^(1/#)/3",
    "(asin(1 - #) - atan(#) + cbrt(-#))",
    "(atan2(#, -1) - asinh(2 + #))",
    "(sign(#) + min(#, 1) - max(#, 0.5) + abs(-#))",
];

/// Factors that hold the period, and are near 1 where the parameter `#` is `ω`.
const OF_FREQUENCY: [&str; 7] = [
    "w/#",
    "#/w",
    "#*T/6",
    "sqrt(w/#)",
    "cos(#*T/5)",
    "exp(-(5*(w/# - 1.1))^2)",
    "2/(1 + (w/#)^2)",
];

impl Writer<'_> {
    /// A free parameter of this size, perhaps times a constant expression.
    fn amplitude(&mut self, size: f64, period: f64) -> String {
        let value = size * self.random.signed(-0.8, 0.2);
        let name = self.parameter('a', value);
        let (pattern, value) = match self.random.rng.u32(..60) {
            0..2 => (
                self.random.pick(&CONSTANTS),
                self.random.decades(-12.0, -1.0),
            ),
            2..5 => (self.random.pick(&OF_FREQUENCY), TAU / period),
            5 if self.random.one_in(3) => {
                // Each base is positive, and no larger than the rounding of its terms.
                let bases = [
                    ("(1/3 - #)", 1.0 / 3.0),
                    ("(pi/2 - #)", FRAC_PI_2),
                    ("(# - 0.1)", 0.1),
                ];
                let ((base, value), p) = (self.random.pick(&bases), self.random.decades(-1.5, 0.0));
                let base = base.replace('#', &self.parameter('c', value));
                return format!("{name}*(1 + {base}^{})", self.parameter('c', p));
            }
            _ => return name,
        };
        format!(
            "{name}*{}",
            pattern.replace('#', &self.parameter('c', value))
        )
    }

    /// The definitions, and `f0` to `f3`, each empty if it is absent.
    fn field(&mut self, size: f64, period: f64, top: u32) -> (String, [String; 4]) {
        let depth = self
            .random
            .pick(&[0, 1, 1, 1, 1, 2, 2, 2, 3])
            .max(self.piecewise.into());
        let depth = if top > 16 { depth.min(1) } else { depth };
        let term = |writer: &mut Self, depth, top| {
            let tree = writer.tree(depth, top).text;
            format!("{}*{tree}", writer.amplitude(size, period))
        };
        let (mut definitions, mut f) = (String::new(), [const { String::new() }; 4]);
        match self.random.rng.u32(..12) {
            0 => f[1] = term(self, depth, top),
            1 => {
                // The levels nearly touch.
                let faint = size * self.random.decades(-14.0, -2.0);
                (f[1], f[2]) = (term(self, depth, top), self.amplitude(faint, period));
            }
            2 => {
                // The whole field vanishes with one factor.
                definitions = format!("x = {}; ", self.tree(depth, top / 2).text);
                f[1] = format!("x*{}", self.amplitude(size, period));
                f[2] = format!("x*{}", term(self, 0, top / 2));
            }
            3..6 => (f[1], f[2]) = (term(self, depth, top), self.amplitude(size, period)),
            6..8 => {
                f[1] = format!(
                    "{} + {}",
                    self.amplitude(size, period),
                    term(self, depth, top)
                );
                f[2] = self.amplitude(size, period);
            }
            choice => {
                (f[1], f[2]) = (term(self, depth, top), term(self, depth.min(1), top));
                if choice > 8 {
                    f[3] = self.amplitude(size, period);
                }
            }
        }
        self.random.rng.shuffle(&mut f[1..]);
        let huge = size * self.random.decades(1.0, 12.0);
        f[0] = match self.random.rng.u32(..16) {
            0 => self.amplitude(size, period),
            1 => self.amplitude(huge, period),
            2..4 => term(self, depth.min(2), top),
            4 => format!(
                "{} + {}",
                self.amplitude(huge, period),
                term(self, depth.min(1), top)
            ),
            _ => String::new(),
        };
        (definitions, f)
    }
}

fn by_components(f: &[String; 4]) -> String {
    let present = (0..4).filter(|&axis| !f[axis].is_empty());
    let statements: Vec<_> = present
        .map(|axis| format!("f{axis} = {}", f[axis]))
        .collect();
    statements.join("; ")
}

impl Generator {
    /// A fifth are from the hard families.
    pub fn drive(&mut self) -> Drive {
        if !self.one_in(5) {
            return self.drive_of_expressions();
        }
        let case = self.case();
        let text = case.hamiltonian.model().source().to_owned();
        Drive {
            kind: "hard",
            is_polynomial: case.family != "other",
            components: text.clone(),
            text,
            values: (case.parameters().iter())
                .map(|(name, x)| (name.to_string(), *x))
                .collect(),
            hbar: case.hbar,
            period: case.period,
        }
    }

    fn drive_of_expressions(&mut self) -> Drive {
        let mut period = match self.rng.u32(..100) {
            0..10 => self.decades(-3.0, 0.0),
            10..88 => self.decades(0.0, 1.7),
            88..99 => self.decades(1.7, 2.7),
            _ => self.decades(2.7, 3.7),
        };
        // Other units of time, and periods whose simple fractions are exact.
        let unit = if self.one_in(10) {
            self.decades(-12.0, 6.0)
        } else {
            1.0
        };
        period *= unit;
        if self.one_in(3) {
            period = self.pick(&[1.0, 1.25, 1.5]) * period.log2().floor().exp2();
        }
        let hbar = if self.one_in(8) {
            self.decades(-35.0, 10.0)
        } else {
            1.0
        };
        let top = match self.rng.u32(..100) {
            0..70 => 3,
            70..96 => 9,
            96..99 => 16,
            _ => 64,
        };
        let (named_hbar, piecewise) = (hbar != 1.0 && self.rng.bool(), !self.one_in(3));
        let mut writer = Writer {
            random: self,
            values: Vec::new(),
            piecewise,
            is_polynomial: true,
            switches: Vec::new(),
        };
        let size = if named_hbar { 1.0 } else { hbar } / unit;
        let (definitions, mut f) = writer.field(size, period, top);
        for f in f.iter_mut().filter(|f| named_hbar && !f.is_empty()) {
            *f = format!("hbar*({f})");
        }
        let [f0, f1, f2, f3] = f.each_ref().map(|f| if f.is_empty() { "0" } else { f });
        let text = match writer.random.rng.u32(..12) {
            0 => format!("H = {f0} + ({f1})*sx + ({f2})*sy + ({f3})*sz"),
            1 => format!("V = ({f1} - i*({f2}))*sp; H = V + conj(V) + ({f3})*sz + ({f0})*s0"),
            2 => {
                let (angle, g) = (writer.angle(top), writer.amplitude(hbar / unit, period));
                let rotating = format!("{g}*(exp(-i*({angle}))*sp + exp(i*({angle}))*sm)");
                let text = format!("H = {rotating} + ({f1})*sx + ({f2})*sy + ({f3})*sz + {f0}");
                (f[1], f[2]) = (
                    format!("{f1} + {g}*cos({angle})"),
                    format!("{f2} + {g}*sin({angle})"),
                );
                text
            }
            _ => by_components(&f),
        };
        Drive {
            kind: if writer.switches.is_empty() {
                "smooth"
            } else {
                "piecewise"
            },
            is_polynomial: writer.is_polynomial,
            text: definitions.clone() + &text,
            components: definitions + &by_components(&f),
            values: writer.values,
            hbar,
            period,
        }
    }
}
