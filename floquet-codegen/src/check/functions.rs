//! The functions of the model language, in terms of those that programs can call.

use super::operator::Operator;
use super::signal::Outcome;
use crate::graph::Function::{self, *};
use crate::graph::{Graph, Id};

#[derive(Clone, Copy)]
pub(super) enum Builtin {
    Plain(Function),
    Reciprocal(Function),
    Ratio(Function, Function),
    Logarithm { base: i64 },
    Adjoint,
    Pow,
    Hypot,
    Atan2,
    Min,
    Max,
}

const BUILTINS: [(&str, Builtin); 39] = [
    ("sin", Builtin::Plain(Sin)),
    ("cos", Builtin::Plain(Cos)),
    ("exp", Builtin::Plain(Exp)),
    ("sqrt", Builtin::Plain(Sqrt)),
    ("log", Builtin::Plain(Log)),
    ("ln", Builtin::Plain(Log)),
    ("abs", Builtin::Plain(Abs)),
    ("sign", Builtin::Plain(Sign)),
    ("sgn", Builtin::Plain(Sign)),
    ("sinh", Builtin::Plain(Sinh)),
    ("cosh", Builtin::Plain(Cosh)),
    ("tanh", Builtin::Plain(Tanh)),
    ("tan", Builtin::Ratio(Sin, Cos)),
    ("cot", Builtin::Ratio(Cos, Sin)),
    ("sec", Builtin::Reciprocal(Cos)),
    ("csc", Builtin::Reciprocal(Sin)),
    ("coth", Builtin::Reciprocal(Tanh)),
    ("sech", Builtin::Reciprocal(Cosh)),
    ("csch", Builtin::Reciprocal(Sinh)),
    ("log2", Builtin::Logarithm { base: 2 }),
    ("log10", Builtin::Logarithm { base: 10 }),
    ("asin", Builtin::Plain(Asin)),
    ("acos", Builtin::Plain(Acos)),
    ("atan", Builtin::Plain(Atan)),
    ("asinh", Builtin::Plain(Asinh)),
    ("acosh", Builtin::Plain(Acosh)),
    ("atanh", Builtin::Plain(Atanh)),
    ("cbrt", Builtin::Plain(Cbrt)),
    ("conj", Builtin::Adjoint),
    ("pow", Builtin::Pow),
    ("hypot", Builtin::Hypot),
    ("atan2", Builtin::Atan2),
    ("min", Builtin::Min),
    ("max", Builtin::Max),
    ("minimum", Builtin::Min),
    ("maximum", Builtin::Max),
    ("power", Builtin::Pow),
    ("fabs", Builtin::Plain(Abs)),
    ("signum", Builtin::Plain(Sign)),
];

pub(crate) fn is_function(name: &str) -> bool {
    Builtin::named(name).is_some() && !is_also_a_word(name)
}

/// Names that someone may well give to a parameter.
fn is_also_a_word(name: &str) -> bool {
    matches!(
        name,
        "sign" | "sgn" | "ln" | "sec" | "min" | "max" | "minimum" | "maximum" | "pow" | "power"
    )
}

/// The function that `name` is most likely a misspelling of.
pub(super) fn nearest_function(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    let name = if name == "cosine" {
        "cos"
    } else {
        name.as_str()
    };
    let distances = BUILTINS
        .iter()
        .map(|(known, _)| (strsim::osa_distance(name, known), *known));
    let (distance, known) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance == 0 || (distance == 1 && name.len() >= 3)).then_some(known)
}

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        // `arcsin` is `asin`, and so on.
        let inverse = name.strip_prefix("arc");
        let matches = |known: &str| {
            known == name || (inverse.is_some() && known.strip_prefix('a') == inverse)
        };
        BUILTINS
            .iter()
            .find(|(known, _)| matches(known))
            .map(|&(_, builtin)| builtin)
    }

    pub fn arity(self) -> usize {
        use Builtin::*;
        if matches!(self, Pow | Hypot | Atan2 | Min | Max) {
            2
        } else {
            1
        }
    }

    /// The function of `x`, or of `x` and `y`.
    pub fn call(self, x: &Operator, y: &Operator, graph: &mut Graph) -> Outcome<Operator> {
        match self {
            Builtin::Plain(function) => x.apply(function, graph),
            Builtin::Reciprocal(function) => {
                Operator::constant(Id::ONE).div(&x.apply(function, graph)?, graph)
            }
            Builtin::Ratio(above, below) => {
                x.apply(above, graph)?.div(&x.apply(below, graph)?, graph)
            }
            Builtin::Logarithm { base } => {
                let base = Operator::constant(graph.integer(base));
                x.apply(Log, graph)?.div(&base.apply(Log, graph)?, graph)
            }
            Builtin::Adjoint => Ok(x.adjoint(graph)),
            Builtin::Pow => x.pow(y, graph),
            Builtin::Hypot => {
                let (x, y) = (x.real()?, y.real()?);
                let square = x.mul(x, graph)?.add(&y.mul(y, graph)?, graph);
                Ok(square.apply(Sqrt, graph)?.into())
            }
            Builtin::Atan2 => Ok(x.real()?.atan2(y.real()?, graph)?.into()),
            Builtin::Min | Builtin::Max => {
                let greater = matches!(self, Builtin::Max);
                Ok(x.real()?.extreme(y.real()?, greater, graph)?.into())
            }
        }
    }
}
