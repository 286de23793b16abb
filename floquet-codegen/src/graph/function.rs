//! The functions that programs can call.

/// A function of one argument. Programs apply those from `Asin` on to constants only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Function {
    Sin,
    Cos,
    Exp,
    Log,
    Sqrt,
    Sinh,
    Cosh,
    Tanh,
    Sign,
    Abs,
    Atan,
    Asin,
    Acos,
    Asinh,
    Acosh,
    Atanh,
    Cbrt,
}

impl Function {
    /// Its name in a model.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Whether its argument may depend on time.
    pub(crate) fn takes_jets(self) -> bool {
        self < Function::Asin
    }

    /// `f(−x)/f(x)`, if that is ±1.
    pub(crate) fn parity(self) -> Option<i64> {
        use Function::*;
        match self {
            Cos | Cosh | Abs => Some(1),
            Sin | Sinh | Tanh | Sign | Asin | Atan | Asinh | Atanh | Cbrt => Some(-1),
            Exp | Log | Sqrt | Acos | Acosh => None,
        }
    }

    /// The function on real numbers.
    pub fn real(self) -> fn(f64) -> f64 {
        match self {
            Function::Sin => f64::sin,
            Function::Cos => f64::cos,
            Function::Exp => f64::exp,
            Function::Log => f64::ln,
            Function::Sqrt => f64::sqrt,
            Function::Sinh => f64::sinh,
            Function::Cosh => f64::cosh,
            Function::Tanh => f64::tanh,
            Function::Sign => |x| if x == 0.0 { 0.0 } else { x.signum() },
            Function::Abs => f64::abs,
            Function::Asin => f64::asin,
            Function::Acos => f64::acos,
            Function::Atan => f64::atan,
            Function::Asinh => f64::asinh,
            Function::Acosh => f64::acosh,
            Function::Atanh => f64::atanh,
            Function::Cbrt => f64::cbrt,
        }
    }
}
