//! A trigonometric field and its derivatives as plain arithmetic, from `cos s`, `sin s` and the amplitudes.

use std::collections::HashMap;

use super::{Arithmetic, Poly};
use crate::graph::Id;
use crate::program::{Fourier, Program};

/// Each quantity is made when it is first asked for.
pub(crate) struct Waves<'a> {
    pub code: Arithmetic,
    program: &'a Program,
    field: &'a [Fourier; 3],
    harmonics: HashMap<(u32, bool), Poly>,
    derivatives: HashMap<(usize, usize), Poly>,
}

impl<'a> Waves<'a> {
    /// `None` if the field is no polynomial. Inputs 0 and 1 are `cos s` and `sin s`.
    pub fn new(program: &'a Program) -> Option<Self> {
        Some(Waves {
            code: Arithmetic::default(),
            program,
            field: program.polynomials.as_ref()?,
            harmonics: HashMap::new(),
            derivatives: HashMap::new(),
        })
    }

    /// The components that are not identically zero.
    pub fn axes(&self) -> Vec<usize> {
        (0..3)
            .filter(|&axis| !self.field[axis].slots.is_empty())
            .collect()
    }

    /// `sin ns` or `cos ns`, by the addition theorem on two halves of `n`.
    fn harmonic(&mut self, n: u32, is_sine: bool) -> Poly {
        if let Some(known) = self.harmonics.get(&(n, is_sine)) {
            return known.clone();
        }
        let name = if is_sine { "sin" } else { "cos" };
        if n == 1 {
            return self.code.input(usize::from(is_sine), name);
        }
        let [[cos_a, sin_a], [cos_b, sin_b]] =
            [n / 2, n - n / 2].map(|part| [false, true].map(|sine| self.harmonic(part, sine)));
        let value = match is_sine {
            true => &sin_a * &cos_b + &cos_a * &sin_b,
            false => &cos_a * &cos_b - &sin_a * &sin_b,
        };
        let value = self.code.scaled(value, 1.0);
        let value = self.code.named(&format!("{name}{n}"), value);
        self.harmonics.insert((n, is_sine), value.clone());
        value
    }

    /// The amplitude in `slot`. Those that are equal up to a sign are read from the first of their slots.
    fn amplitude(&mut self, slot: usize, name: &str) -> Poly {
        let (graph, slots) = (&self.program.model.graph, self.program.slots());
        if slots[slot] == Id::ZERO {
            return Poly::default();
        }
        let (factor, rest) = graph.split(slots[slot]);
        let relative_sign = |id: Id| match graph.split(id) {
            own if own == (factor, rest) => Some(1),
            own if own == (-factor, rest) => Some(-1),
            _ => None,
        };
        let (first, sign) = (0..slot)
            .find_map(|other| Some((other, relative_sign(slots[other])?)))
            .unwrap_or((slot, 1));
        self.code.amplitude(first, name) * sign
    }

    /// Derivative `order` of the component along `axis`.
    pub fn field(&mut self, axis: usize, order: usize) -> Poly {
        if let Some(known) = self.derivatives.get(&(axis, order)) {
            return known.clone();
        }
        let (component, name) = (&self.field[axis], format!("f{}", axis + 1));
        let mut sum = match component.slots.clone().next() {
            Some(slot) if order == 0 => self.amplitude(slot, &format!("{name}_mean")),
            _ => Poly::default(),
        };
        for (place, &n) in component.harmonics.iter().enumerate() {
            let mut wave = Poly::default();
            for (quarter, part) in ["cos", "sin"].into_iter().enumerate() {
                let slot = component.slots.start + 1 + 2 * place + quarter;
                let amplitude = self.amplitude(slot, &format!("{name}_{part}{n}"));
                if !amplitude.is_zero() {
                    // Each derivative takes a wave one place back in cos, sin, −cos, −sin.
                    let turns = (quarter + 3 * order) % 4;
                    let sign = if turns < 2 { 1 } else { -1 };
                    wave = wave + &amplitude * &self.harmonic(n, turns % 2 == 1) * sign;
                }
            }
            sum = sum + self.code.computed(wave) * i128::from(n).pow(order as u32);
        }
        let name = match order {
            0 => name,
            1 => format!("d{name}"),
            _ => format!("d{order}{name}"),
        };
        let value = self.code.named(&name, sum);
        self.derivatives.insert((axis, order), value.clone());
        value
    }
}
