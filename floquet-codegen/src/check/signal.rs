//! Real functions of time, kept in the form that shows whether they are periodic.

use crate::graph::{Extra, Function, Graph, Harmonic, Id, Node, Polynomial};
use crate::limits;

/// Up to this multiple of `w/2`, a frequency is refused as too high a harmonic, and past it as no
/// harmonic. Any other is taken for such a multiple with a chance of 2e-9, and refused all the same.
const MOST_HALVES_RECOGNISED: u64 = 1 << 32;

/// Why an operation has no result. The evaluator finds the words and the place.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fault {
    /// `t` stands outside a sine or a cosine.
    NotPeriodic,
    /// The factor of `t` in a sine or a cosine is no multiple of `w/2`.
    Frequency,
    Harmonic,
    Operations,
    DivisionByZero,
    ConstantsOnly,
    ComplexArgument,
    MatrixArgument,
    /// The divisor of a remainder of `t` is no whole fraction of the period.
    Divisor,
    /// A kick is no factor of a term.
    Kick,
    KickTime,
}

pub(super) type Outcome<T> = Result<T, Fault>;

/// `rate·t + polynomial + remainder`.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub rate: Id,
    pub polynomial: Polynomial,
    /// What is not a trigonometric polynomial.
    pub remainder: Id,
}

impl Default for Signal {
    fn default() -> Self {
        Polynomial::default().into()
    }
}

impl From<Polynomial> for Signal {
    fn from(polynomial: Polynomial) -> Self {
        Signal {
            rate: Id::ZERO,
            polynomial,
            remainder: Id::ZERO,
        }
    }
}

impl Signal {
    pub(super) fn constant(value: Id) -> Self {
        Polynomial::constant(value).into()
    }

    pub(super) fn remainder(remainder: Id) -> Self {
        Signal {
            remainder,
            ..Signal::default()
        }
    }

    pub fn as_polynomial(&self) -> Option<&Polynomial> {
        (self.rate == Id::ZERO && self.remainder == Id::ZERO).then_some(&self.polynomial)
    }

    pub fn as_constant(&self) -> Option<Id> {
        self.as_polynomial()?.as_constant()
    }

    pub fn is_zero(&self) -> bool {
        self.as_polynomial().is_some_and(Polynomial::is_zero)
    }

    /// Whether half harmonics make one cycle differ from the next.
    pub(super) fn alternates(&self, graph: &Graph) -> bool {
        self.polynomial.has_half_harmonics() || !graph.fingerprint(self.remainder).is_periodic()
    }

    /// The indices of the parameters that it holds.
    pub(super) fn parameters(&self, graph: &Graph) -> Vec<usize> {
        let parameter = |id| match graph.node(id) {
            Node::Parameter(index) => Some(*index),
            _ => None,
        };
        self.needed(graph)
            .into_iter()
            .filter_map(parameter)
            .collect()
    }

    pub(super) fn holds(&self, extra: Extra, graph: &Graph) -> bool {
        (self.needed(graph).iter()).any(|&id| *graph.node(id) == Node::Extra(extra))
    }

    fn needed(&self, graph: &Graph) -> Vec<Id> {
        let roots: Vec<Id> = self
            .polynomial
            .amplitudes()
            .chain([self.remainder])
            .collect();
        graph.needed_with_amplitudes(&roots)
    }

    /// The signal, without its term in `t`, as one jet.
    pub fn node(&self, graph: &mut Graph) -> Id {
        let polynomial = self.polynomial.node(graph);
        graph.add(polynomial, self.remainder)
    }

    pub(super) fn bounded_node(&self, graph: &mut Graph) -> Outcome<Id> {
        if self.rate == Id::ZERO {
            Ok(self.node(graph))
        } else {
            Err(Fault::NotPeriodic)
        }
    }

    pub(super) fn add(&self, other: &Signal, graph: &mut Graph) -> Signal {
        Signal {
            rate: graph.add(self.rate, other.rate),
            polynomial: self.polynomial.add(&other.polynomial, graph),
            remainder: graph.add(self.remainder, other.remainder),
        }
    }

    pub(super) fn neg(&self, graph: &mut Graph) -> Signal {
        Signal {
            rate: graph.neg(self.rate),
            polynomial: self.polynomial.map(|amplitude| graph.neg(amplitude)),
            remainder: graph.neg(self.remainder),
        }
    }

    /// Multiplies or divides by a constant.
    fn scale(&self, by: Id, operation: fn(&mut Graph, Id, Id) -> Id, graph: &mut Graph) -> Signal {
        let mut remainder = self.remainder;
        if remainder != Id::ZERO {
            let jet = Polynomial::constant(by).node(graph);
            remainder = operation(graph, remainder, jet);
        }
        Signal {
            rate: operation(graph, self.rate, by),
            polynomial: self
                .polynomial
                .map(|amplitude| operation(graph, amplitude, by)),
            remainder,
        }
    }

    pub(super) fn mul(&self, other: &Signal, graph: &mut Graph) -> Outcome<Signal> {
        if graph.work > limits::OPERATIONS {
            return Err(Fault::Operations);
        }
        if let Some(factor) = other.as_constant() {
            return Ok(self.scale(factor, Graph::mul, graph));
        }
        if let Some(factor) = self.as_constant() {
            return Ok(other.scale(factor, Graph::mul, graph));
        }
        if let (Some(a), Some(b)) = (self.as_polynomial(), other.as_polynomial()) {
            if a.top() + b.top() > 2 * limits::HARMONIC {
                return Err(Fault::Harmonic);
            }
            if graph.work + a.waves().len() * b.waves().len() > limits::OPERATIONS {
                return Err(Fault::Operations);
            }
            return Ok(a.mul(b, graph).into());
        }
        let (a, b) = (self.bounded_node(graph)?, other.bounded_node(graph)?);
        Ok(Signal::remainder(graph.mul(a, b)))
    }

    pub(super) fn div(&self, other: &Signal, graph: &mut Graph) -> Outcome<Signal> {
        if let Some(divisor) = other.as_constant().filter(|&divisor| divisor != Id::ZERO) {
            return Ok(self.scale(divisor, Graph::div, graph));
        }
        match (self.bounded_node(graph)?, other.bounded_node(graph)?) {
            (_, Id::ZERO) => Err(Fault::DivisionByZero),
            (a, b) => Ok(Signal::remainder(graph.div(a, b))),
        }
    }

    pub(super) fn apply(&self, function: Function, graph: &mut Graph) -> Outcome<Signal> {
        if let Some(argument) = self.as_constant() {
            return Ok(Signal::constant(graph.apply(function, argument)));
        }
        match function {
            Function::Asin | Function::Acos => return self.arc(function, graph),
            Function::Sign if graph.holds_ramp(self.remainder) => {
                return self.sign_with_ramp(graph);
            }
            _ if !function.takes_jets() => return Err(Fault::ConstantsOnly),
            _ => {}
        }
        if self.rate != Id::ZERO && matches!(function, Function::Sin | Function::Cos) {
            return self.wave(function, graph);
        }
        let argument = self.bounded_node(graph)?;
        Ok(Signal::remainder(graph.apply(function, argument)))
    }

    /// `n`, if the term in `t` is `n s/2`.
    pub(super) fn halves(&self, graph: &mut Graph) -> Outcome<i64> {
        let frequency = graph.insert(Node::Frequency);
        let ratio = graph.fingerprint(self.rate) * graph.fingerprint(frequency).inverse();
        let halves = (ratio + ratio)
            .integer(MOST_HALVES_RECOGNISED)
            .ok_or(Fault::Frequency)?;
        if halves.unsigned_abs() > u64::from(2 * limits::HARMONIC) {
            return Err(Fault::Harmonic);
        }
        Ok(halves)
    }

    /// The sine or cosine of `n s + φ`, by the addition formulas. `φ` may depend on time.
    fn wave(&self, function: Function, graph: &mut Graph) -> Outcome<Signal> {
        let halves = self.halves(graph)?;
        if graph.keeps_phases {
            let (angle, phase) = (graph.insert(Node::Angle), self.node(graph));
            let angle = graph.times(halves, 2, angle);
            let argument = graph.add(angle, phase);
            return Ok(Signal::remainder(graph.apply(function, argument)));
        }
        let carrier = |cos, sin| -> Signal {
            let halves = halves.unsigned_abs() as u32;
            Polynomial::from_iter([Harmonic { halves, cos, sin }]).into()
        };
        let cos = carrier(Id::ONE, Id::ZERO);
        let sin = carrier(Id::ZERO, graph.integer(halves.signum()));
        let (in_phase, quadrature) = match function {
            Function::Sin => (sin, cos),
            _ => (cos, sin.neg(graph)),
        };
        let phase = Signal {
            rate: Id::ZERO,
            ..self.clone()
        };
        let first = in_phase.mul(&phase.apply(Function::Cos, graph)?, graph)?;
        let second = quadrature.mul(&phase.apply(Function::Sin, graph)?, graph)?;
        Ok(first.add(&second, graph))
    }
}
