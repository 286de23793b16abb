//! Random models with losses, as text and as the referee's master equation.

use fastrand::Rng;
use floquet::num_complex::Complex64;
use referee::Wide;

use super::lindblad::{Master, Operator, Shape, commutator, dissipator, pauli};

/// The size of the field and of its waves, two rates, a duty, a kick's strength and its time, and the period.
pub const NAMES: [&str; 8] = ["B", "A", "g", "h", "d", "K", "q", "T"];
pub const PERIOD: usize = 7;

#[derive(Clone, Debug)]
pub struct Case {
    pub kind: &'static str,
    pub values: [f64; 8],
    pub hbar: f64,
    /// The first is constant, and has the factor `B`. The others have `A`.
    field: Vec<(Shape, Operator)>,
    /// `L0 + shape · L1`, at the rates `g` and `h`.
    pub jumps: Vec<(Operator, Shape, Operator)>,
    /// Its operator, and whether it stands at 0 and not at `q`.
    kick: Option<(Operator, bool)>,
    /// Everything turns about z once a period, so that it is constant in the turning frame at any phase and rate.
    pub rotates: bool,
}

fn fraction(rng: &mut Rng) -> f64 {
    f64::from(rng.i32(1..=32)) / if rng.bool() { 32.0 } else { -32.0 }
}

fn power(rng: &mut Rng, low: f64, high: f64) -> f64 {
    10f64.powf(low + (high - low) * rng.f64())
}

fn hermitian(rng: &mut Rng) -> Operator {
    let kept = rng.usize(1..8) << 1;
    std::array::from_fn(|part| (fraction(rng) * (kept >> part & 1) as f64).into())
}

fn jump(rng: &mut Rng) -> Operator {
    match rng.usize(..3) {
        0 => [
            0.0.into(),
            0.5.into(),
            Complex64::new(0.0, -0.5),
            0.0.into(),
        ],
        _ => std::array::from_fn(|_| Complex64::new(fraction(rng), fraction(rng))),
    }
}

impl Case {
    pub fn draw(rng: &mut Rng) -> Case {
        let kind = [
            "polynomial",
            "smooth",
            "edges",
            "kicks",
            "modulated loss",
            "steps",
            "rotating",
        ][rng.usize(..7)];
        let wave = |rng: &mut Rng| Shape::Wave([1, 1, 2, 3, 4, 6][rng.usize(..6)], fraction(rng));
        let edge = |rng: &mut Rng| [Shape::Square, Shape::Sawtooth][rng.usize(..2)];
        let (shapes, modulation) = match kind {
            "polynomial" => (
                (0..rng.usize(1..4)).map(|_| wave(rng)).collect(),
                Shape::One,
            ),
            "smooth" => (vec![Shape::Pole, wave(rng)], Shape::One),
            "edges" => (vec![edge(rng), wave(rng)], Shape::One),
            "kicks" => (
                vec![[wave(rng), edge(rng)][rng.usize(..2)]],
                [Shape::One, wave(rng)][rng.usize(..2)],
            ),
            "modulated loss" => (
                vec![wave(rng)],
                [wave(rng), edge(rng), Shape::Pole][rng.usize(..3)],
            ),
            "steps" => (
                vec![Shape::Square],
                [Shape::One, Shape::Square][rng.usize(..2)],
            ),
            _ => (vec![], Shape::One),
        };
        // Only constant pieces let the referee reach great phases and rates.
        let (phase, decay) = if matches!(kind, "steps" | "rotating") {
            (3.5, 10.0)
        } else {
            (1.1, 1.2)
        };
        let (period, hbar) = (
            power(rng, -2.0, 3.0),
            [1.0, power(rng, -3.0, 3.0)][rng.usize(..2)],
        );
        let least = [-4.0, 0.0, 0.0][rng.usize(..3)];
        let size = power(rng, least, phase) * hbar / period;
        let least = [-10.0, -3.0][rng.usize(..2)];
        let rate = power(rng, least, decay) / period;
        let other = [
            rate * power(rng, -2.0, 0.0),
            power(rng, -10.0, decay) / period,
        ][rng.usize(..2)];
        let second = if modulation == Shape::One {
            Operator::default()
        } else {
            jump(rng)
        };
        let mut jumps = vec![(jump(rng), modulation, second)];
        jumps.extend(rng.bool().then(|| {
            (
                [pauli(3), hermitian(rng)][rng.usize(..2)],
                Shape::One,
                Operator::default(),
            )
        }));
        let is_kicked = kind == "kicks" || (kind == "steps" && rng.bool());
        let [duty, time] = [0; 2].map(|_| 0.05 + 0.9 * rng.f64());
        Case {
            kind,
            values: [
                size * power(rng, -1.0, 0.0),
                size,
                rate,
                other,
                duty,
                hbar * power(rng, -2.0, 1.0),
                time * period,
                period,
            ],
            hbar,
            field: [Shape::One]
                .into_iter()
                .chain(shapes)
                .map(|shape| (shape, hermitian(rng)))
                .collect(),
            jumps,
            kick: is_kicked.then(|| (hermitian(rng), rng.usize(..3) == 0)),
            rotates: kind == "rotating",
        }
    }

    pub fn text(&self) -> String {
        let matrices = match self.rotates {
            true => [
                "(sx*sx)",
                "(cos(w*t)*sx + sin(w*t)*sy)",
                "(cos(w*t)*sy - sin(w*t)*sx)",
                "sz",
            ],
            false => ["(sx*sx)", "sx", "sy", "sz"],
        };
        let operator = |parts: Operator| {
            let terms = parts
                .iter()
                .zip(matrices)
                .map(|(part, matrix)| format!("({} + ({})*i)*{matrix}", part.re, part.im));
            format!("({})", Vec::from_iter(terms).join(" + "))
        };
        let shape = |shape: Shape| match shape {
            Shape::One => "1".to_owned(),
            Shape::Wave(n, phase) => format!("cos({n}*w*t + ({phase}))"),
            Shape::Square => "square(w*t, d)".to_owned(),
            Shape::Sawtooth => "sawtooth(w*t)".to_owned(),
            Shape::Pole => "1/(2 + cos(w*t))".to_owned(),
        };
        let mut text = "H = 0".to_owned();
        for (index, &(own, parts)) in self.field.iter().enumerate() {
            text += &format!(
                " + {}*{}*{}",
                NAMES[index.min(1)],
                shape(own),
                operator(parts)
            );
        }
        if let Some((parts, is_first)) = self.kick {
            text += &format!(
                " + K*kick({})*{}",
                if is_first { "0" } else { "q" },
                operator(parts)
            );
        }
        for (&(first, own, second), rate) in self.jumps.iter().zip(["g", "h"]) {
            text += &format!(
                "; jump(sqrt({rate})*({} + {}*{}))",
                operator(first),
                shape(own),
                operator(second)
            );
        }
        text
    }

    pub fn master(&self, values: [Wide; 8]) -> Master {
        let (time, mut terms) = (values[PERIOD] / (Wide::PI * 2.0), Vec::new());
        for (index, &(shape, parts)) in self.field.iter().enumerate() {
            terms.push((
                [shape, Shape::One],
                commutator(parts, values[index.min(1)] * time / self.hbar),
            ));
        }
        if self.rotates {
            terms.push(([Shape::One; 2], commutator(pauli(3), (-0.5).into())));
        }
        for (&(first, shape, second), &rate) in self.jumps.iter().zip(&values[2..]) {
            terms.push(([Shape::One; 2], dissipator(first, first, rate * time)));
            terms.push((
                [shape, Shape::One],
                dissipator(first, second, rate * time * 2.0),
            ));
            terms.push(([shape; 2], dissipator(second, second, rate * time)));
        }
        let kick = self.kick.map(|(parts, is_first)| {
            (
                if is_first {
                    Wide::ZERO
                } else {
                    values[6] / time
                },
                commutator(parts, values[5] / self.hbar),
            )
        });
        Master {
            terms,
            duty: values[4],
            kick,
        }
    }
}
