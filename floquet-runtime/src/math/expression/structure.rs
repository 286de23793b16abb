//! What an expression's operations show, whatever the values of its constants.

use super::{Expression, Operation, Place, Side};
use crate::math::ball::{Ball, Function};

#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    /// The places that the outputs need once the side of every switch is given, in order.
    pub(super) live: Vec<Place>,
    /// Those of them that are the same on every branch, and the others.
    shared: Vec<Place>,
    switched: Vec<Place>,
    /// Whether each place changes with time on one branch.
    pub(super) varies: Vec<bool>,
    /// The constants and polynomials that the arguments of switches are made from, and whether they matter
    /// only through their sign.
    sources: Vec<(Place, bool)>,
    /// Every path from time to an output passes through a `sign`.
    pub(crate) is_piecewise_constant: bool,
    /// Every branch is analytic at all complex times.
    pub(crate) is_entire: bool,
    /// It has edges at the knots of a spline.
    pub(crate) has_knots: bool,
}

impl Expression {
    /// The places from which `place` is computed on one branch. Place 0 fills the list.
    pub(super) fn operands(&self, place: Place) -> [Place; 3] {
        match self.operations[place - 1] {
            Operation::Constant(_) | Operation::Polynomial(_) | Operation::Spline(..) => [0; 3],
            Operation::Add(a, b)
            | Operation::Mul(a, b)
            | Operation::Div(a, b)
            | Operation::Ramp(_, a, b) => [a, b, 0],
            Operation::Choose(places, _) => places,
            Operation::Apply(_, a) => [a, 0, 0],
            Operation::Switch(index) => match self.switches[index] {
                (Function::Sign, _) => [0; 3],
                (_, a) => [a, 0, 0],
            },
        }
    }

    /// Which places `results` need, themselves included.
    fn needed_by(&self, results: impl IntoIterator<Item = Place>) -> Vec<bool> {
        let mut needed = vec![false; self.operations.len() + 1];
        results.into_iter().for_each(|place| needed[place] = true);
        for place in (1..needed.len()).rev() {
            if needed[place] {
                self.operands(place)
                    .into_iter()
                    .for_each(|a| needed[a] = true);
            }
        }
        needed
    }

    pub(crate) fn structure(&self) -> Structure {
        let places = || (1..).zip(&self.operations);
        let (mut varies, needed) = (vec![false], self.needed_by(self.outputs));
        let (mut live, mut is_entire) = (Vec::new(), true);
        for (place, operation) in places() {
            let [a, b, c] = self.operands(place).map(|operand| varies[operand]);
            let is_segmented = matches!(operation, Operation::Ramp(..) | Operation::Spline(..));
            varies
                .push(a || b || c || is_segmented || matches!(operation, Operation::Polynomial(_)));
            if needed[place] {
                live.push(place);
                is_entire &= match *operation {
                    Operation::Div(..) => !b,
                    Operation::Apply(Function::Log | Function::Tanh | Function::Atan, _) => !a,
                    Operation::Switch(index) => !a || self.switch(index) != Function::Sqrt,
                    // Pieces with the same sides differ in these, so no one formula holds for a branch.
                    _ => !is_segmented,
                };
            }
        }
        let mut is_switched = vec![false];
        for (place, operation) in places() {
            let inherited = self
                .operands(place)
                .iter()
                .any(|&operand| is_switched[operand]);
            is_switched.push(inherited || matches!(operation, Operation::Switch(_)));
        }
        let (switched, shared) = live.iter().partition(|&&place| is_switched[place]);
        let arguments = || self.switches.iter().map(|switch| switch.1);
        let in_formula = self.needed_by(
            arguments()
                .filter(|&a| a > 0)
                .flat_map(|a| self.operands(a)),
        );
        let is_source = |&(place, operation): &(Place, &Operation)| {
            matches!(operation, Operation::Constant(_) | Operation::Polynomial(_))
                && (in_formula[place] || arguments().any(|a| a == place))
        };
        Structure {
            sources: (places().filter(is_source))
                .map(|(place, _)| (place, !in_formula[place]))
                .collect(),
            is_piecewise_constant: !self.outputs.iter().any(|&place| varies[place]),
            is_entire,
            has_knots: places().any(|(_, operation)| matches!(operation, Operation::Spline(..))),
            live,
            shared,
            switched,
            varies,
        }
    }

    /// Fills `key` with numbers that fix the side of every switch at every time. An argument with a single
    /// term gives only its sign, so that scaling it changes nothing.
    pub(crate) fn switch_key(&self, structure: &Structure, key: &mut Vec<Ball>) {
        key.clear();
        for &(place, by_sign) in &structure.sources {
            let numbers = match &self.operations[place - 1] {
                Operation::Polynomial(polynomial) => &polynomial.amplitudes[..],
                Operation::Constant(value) => std::slice::from_ref(value),
                _ => &[],
            };
            match sole_term(numbers).filter(|_| by_sign) {
                Some((term, sign)) => {
                    key.extend([Ball::exact(sign), Ball::exact(term as f64).widened(-1.0)])
                }
                None => key.extend_from_slice(numbers),
            }
        }
    }

    /// The value of a place that does not vary on this branch, from those of earlier places.
    #[inline(always)]
    pub(super) fn steady_value(
        &self,
        place: Place,
        sides: &[Side],
        at: impl Fn(Place) -> Ball,
    ) -> Ball {
        match self.operations[place - 1] {
            Operation::Constant(value) => value,
            Operation::Polynomial(_) | Operation::Ramp(..) | Operation::Spline(..) => {
                unreachable!("it varies")
            }
            Operation::Choose([sign, above, below], _) => at(sign).choose(at(above), at(below)),
            Operation::Add(a, b) => at(a) + at(b),
            Operation::Mul(a, b) => at(a) * at(b),
            Operation::Div(a, b) => at(a) / at(b),
            Operation::Apply(function, a) => at(a).apply(function),
            Operation::Switch(index) => {
                let (function, a) = self.switches[index];
                sides[index].apply(function, at(a))
            }
        }
    }

    /// Puts in `values` what all branches of a piecewise constant expression share.
    #[inline]
    pub(crate) fn prepare_pieces(&self, structure: &Structure, values: &mut Vec<Ball>) {
        values.resize(structure.varies.len(), Ball::ZERO);
        for &place in &structure.shared {
            values[place] = self.steady_value(place, &[], |place| values[place]);
        }
    }

    /// The outputs on one branch, from those `values`.
    #[inline]
    pub(crate) fn on_piece(
        &self,
        structure: &Structure,
        sides: &[Side],
        values: &mut [Ball],
    ) -> [Ball; 3] {
        for &place in &structure.switched {
            values[place] = self.steady_value(place, sides, |place| values[place]);
        }
        self.outputs.map(|place| values[place])
    }
}

/// The index and the sign of the one amplitude that is not zero, if that sign is sure. It is the mean or
/// belongs to the only harmonic.
pub(super) fn sole_term(amplitudes: &[Ball]) -> Option<(usize, f64)> {
    let mut terms = (0..).zip(amplitudes).filter(|term| *term.1 != Ball::ZERO);
    let (index, amplitude) = terms.next()?;
    (amplitudes.len() <= 3 && amplitude.excludes_zero() && terms.next().is_none())
        .then(|| (index, amplitude.mid.signum()))
}
