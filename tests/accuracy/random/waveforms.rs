//! Drives made of ramps, duty cycles, choices and inverse functions. The referee knows none of them, and gets
//! each written out in `t` and `sign`.

use super::cases::Generator;
use super::drives::Drive;

/// A function of time of a size up to about 1: as floquet reads it, and as the referee does.
type Pair = [String; 2];

struct Writer<'a> {
    random: &'a mut Generator,
    values: Vec<(String, f64)>,
    /// The referee's.
    definitions: String,
}

fn step(x: &str) -> String {
    format!("((1 + sign({x}))/2)")
}

impl Writer<'_> {
    fn parameter(&mut self, low: f64, high: f64) -> String {
        let name = format!("c{}", self.values.len());
        let value = self.random.between(low, high);
        self.values.push((name.clone(), value));
        name
    }

    /// A number in (0, 1), often a simple one, so that edges coincide.
    fn share(&mut self) -> String {
        match self
            .random
            .pick(&["0.5", "0.25", "0.3", "(2/3)", "", "", "", ""])
        {
            "" => self.parameter(0.02, 0.98),
            simple => simple.to_owned(),
        }
    }

    /// An angle, and the name of the share of its last whole turn that has passed, after `lead` turns more.
    fn angle(&mut self, lead: f64) -> Pair {
        let turns: i32 = self.random.pick(&[1, 1, 1, 1, 2, 3, -1]);
        let phase = match self.random.pick(&["0", "0", "pi/2", "pi", "", ""]) {
            "" => self.parameter(-3.0, 3.0),
            simple => simple.to_owned(),
        };
        let (name, cycles) = (
            format!("y{}", self.definitions.len()),
            format!("({turns}*t/T + ({phase})/(2*pi) + {lead})"),
        );
        // A map may double the phase.
        let (low, high) = (turns.min(0) - 2, turns.max(0) + 2);
        let floor: String = (low + 1..=high)
            .map(|k| format!(" - {}", step(&format!("{cycles} - ({k})"))))
            .collect();
        self.definitions += &format!("{name} = {cycles} - ({low}){floor}; ");
        [format!("({turns}*w*t + {phase})"), name]
    }

    /// `t/T`.
    fn passed(&mut self) -> String {
        (self.random)
            .pick(&[
                "mod(t, T)/T",
                "(t % T)/T",
                "mod(w*t, 2*pi)/(2*pi)",
                "mod(t/T, 1)",
            ])
            .to_owned()
    }

    fn wave(&mut self) -> Pair {
        let (n, phase) = (
            self.random.pick(&[1, 1, 2, 3, 8]),
            self.parameter(-3.0, 3.0),
        );
        [(); 2].map(|()| format!("sin({n}*w*t + {phase})"))
    }

    fn shape(&mut self, depth: u32) -> Pair {
        let inner = |writer: &mut Self| match depth {
            0 => writer.wave(),
            _ => writer.shape(depth - 1),
        };
        match self.random.rng.u32(..16) {
            0..3 => {
                let ([x, y], duty) = (self.angle(0.0), self.share());
                [
                    format!("square({x}, {duty})"),
                    format!("sign({duty} - {y})"),
                ]
            }
            3 | 4 => {
                let [x, y] = self.angle(0.0);
                let saw = self.random.pick(&[
                    "sawtooth(#)",
                    "(mod(#, 2*pi)/pi - 1)",
                    "(-atan2(sin(#), -cos(#))/pi)",
                ]);
                [saw.replace('#', &x), format!("(2*{y} - 1)")]
            }
            5 | 6 => {
                let [x, y] = self.angle(0.25);
                let own = self.random.pick(&[
                    "triangle(#)",
                    "(2/pi*asin(sin(#)))",
                    "(1 - 2/pi*acos(sin(#)))",
                ]);
                [own.replace('#', &x), format!("(1 - 4*abs({y} - 0.5))")]
            }
            7 | 8 => {
                let (passed, share, [a, b], [c, d]) =
                    (self.passed(), self.share(), inner(self), self.wave());
                let before = step(&format!("{share} - t/T"));
                let own = match self.random.rng.bool() {
                    true => format!("if({passed} < {share}, {a}, {c})"),
                    false => format!("if(mod(t, T) >= {share}*T, {c}, {a})"),
                };
                [own, format!("({before}*{b} + (1 - {before})*{d})")]
            }
            9 => {
                let (passed, centre, width) =
                    (self.passed(), self.share(), self.parameter(0.02, 0.3));
                [&passed[..], "t/T"].map(|x| format!("exp(-(({x} - {centre})/{width})^2)"))
            }
            10 => {
                let ([a, b], level) = (inner(self), self.parameter(-0.9, 0.9));
                let own = self.random.pick(&[
                    "heaviside(# - @)",
                    "(# > @)",
                    "(1 - (# <= @))",
                    "(@ < # < 2)",
                ]);
                [
                    own.replace('#', &a).replace('@', &level),
                    step(&format!("{b} - {level}")),
                ]
            }
            11 if self.random.rng.bool() => {
                // Roots that vanish at the ends of a ramp.
                let [x, y] = self.angle(0.0);
                let (own, written_out) = self.random.pick(&[
                    ("sqrt(1 - sawtooth(#)^2)", "(2*sqrt(abs(#*(1 - #))))"),
                    ("sqrt(1 - mod(#/(2*pi), 1))", "sqrt(abs(1 - #))"),
                    ("sin(acos(sawtooth(#))/2)", "sqrt(abs(1 - #))"),
                ]);
                [own.replace('#', &x), written_out.replace('#', &y)]
            }
            11 => {
                let [a, b] = self.wave();
                [
                    format!("if({a} > 0, sqrt({a}), 0)"),
                    format!("sqrt(max({b}, 0))"),
                ]
            }
            12 => {
                let ([a, b], size) = (inner(self), self.parameter(0.1, 0.45));
                let own = self
                    .random
                    .pick(&["sin(asin(#) + 0.25)", "cos(acos(#) - 0.25)"]);
                let u = format!("({size}*{b})");
                [
                    own.replace('#', &format!("{size}*{a}")),
                    format!("({u}*cos(0.25) + sqrt(1 - {u}^2)*sin(0.25))"),
                ]
            }
            13 => {
                let ([a, b], size) = (inner(self), self.parameter(0.5, 30.0));
                [
                    format!("sin(atan({size}*{a}))"),
                    format!("({size}*{b}/hypot(1, {size}*{b}))"),
                ]
            }
            14 => {
                // Pulse-width modulation.
                let ([x, y], [a, b]) = (self.angle(0.0), self.wave());
                [
                    format!("square({x}, 0.5 + 0.4*{a})"),
                    format!("sign(0.5 + 0.4*{b} - {y})"),
                ]
            }
            _ => {
                let ([a, b], [c, d]) = (inner(self), self.shape(0));
                [format!("({a}*{c})"), format!("({b}*{d})")]
            }
        }
    }
}

impl Generator {
    pub fn waveform_drive(&mut self) -> Drive {
        let period = match self.rng.u32(..100) {
            0..8 => self.decades(-2.0, 0.0),
            8..90 => self.decades(0.0, 1.6),
            _ => self.decades(1.6, 2.8),
        };
        let hbar = self.pick(&[1.0, 1.0, 1.0, 0.7]);
        let mut axes = [1, 2, 3];
        self.rng.shuffle(&mut axes);
        let mut writer = Writer {
            random: self,
            values: Vec::new(),
            definitions: String::new(),
        };
        let mut both = [Vec::new(), Vec::new()];
        for (axis, rarity) in [(axes[0], 1), (axes[1], 4), (0, 8)] {
            let [size, offset] = [(); 2].map(|()| writer.parameter(-1.5, 1.5));
            if writer.random.one_in(rarity) {
                let depth = writer.random.pick(&[0, 0, 1]);
                for (list, shape) in both.iter_mut().zip(writer.shape(depth)) {
                    list.push(format!("f{axis} = {size}*{shape} + {offset}"));
                }
            } else if axis > 0 {
                both.iter_mut()
                    .for_each(|list| list.push(format!("f{axis} = {offset}")));
            }
        }
        Drive {
            kind: "waveform",
            is_polynomial: false,
            text: both[0].join("; "),
            components: writer.definitions + &both[1].join("; "),
            values: writer.values,
            hbar,
            period,
        }
    }
}
