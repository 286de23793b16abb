//! Tolerance, method, order and ħ.

use std::fmt;
use std::str::FromStr;

use super::program::{MAX_ORDER, Program};
use crate::Error;
use crate::math::simd::{self, Level};

/// How a result is, or was, computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Whichever meets the tolerance at least cost. No result carries this label.
    #[default]
    Auto,
    /// Exact WKB: Voros symbols and the monodromy.
    Wkb,
    /// Taylor steps through the whole period.
    Direct,
    /// Superadiabatic leaps, with Taylor steps round the crossings only.
    Leap,
    /// Harmonic balance, for steady states. It labels results, and as an option it means [`Method::Auto`].
    Fourier,
}

/// How the divergent series of exact WKB are summed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Resummation {
    /// The exact Stokes phase taken out where that helps, and the best sum of what is left.
    #[default]
    Auto,
    /// Plain truncation at the order.
    None,
    /// A near-diagonal Padé approximant.
    Pade,
    /// The median Borel–Padé sum.
    Borel,
    /// The exact Stokes phase of every pair, and the median Borel–Padé sum of what is left.
    Stokes,
}

macro_rules! named {
    ($kind:ident, $what:literal, $($variant:ident = $name:literal),+ $(; $label:ident = $shown:literal)?) => {
        impl $kind {
            /// The name used on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $($kind::$variant => $name,)+
                    $($kind::$label => $shown,)?
                }
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $kind {
            type Err = Error;
            fn from_str(name: &str) -> Result<Self, Error> {
                match name.trim().to_lowercase().replace('é', "e").as_str() {
                    $($name => Ok($kind::$variant),)+
                    _ => Err(Error::InvalidArgument(format!(
                        "`{name}` is not a {}; choose one of {}",
                        $what,
                        [$($name),+].join(", ")
                    ))),
                }
            }
        }
    };
}

named!(
    Method,
    "method",
    Auto = "auto",
    Wkb = "wkb",
    Direct = "direct",
    Leap = "leap";
    Fourier = "fourier"
);
named!(
    Resummation,
    "resummation",
    Auto = "auto",
    None = "none",
    Pade = "pade",
    Borel = "borel",
    Stokes = "stokes"
);

/// The options of a solver. Start from `Options::default()` and chain the setters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The absolute error aimed at in dimensionless results. Default 1e-10.
    pub tolerance: f64,
    /// Default [`Method::Auto`].
    pub method: Method,
    /// The last order `k`, the term in `ħ^(k−1)`, of the exact-WKB series. Default: the model's.
    pub order: Option<usize>,
    /// Default [`Resummation::Auto`].
    pub resummation: Resummation,
    /// ħ in the model's units. Default 1.
    pub hbar: f64,
    pub(crate) simd_bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            tolerance: 1e-10,
            method: Method::Auto,
            order: None,
            resummation: Resummation::Auto,
            hbar: 1.0,
            simd_bits: u32::MAX,
        }
    }
}

impl Options {
    /// Sets the tolerance.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Options { tolerance, ..self }
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        let method = if method == Method::Fourier {
            Method::Auto
        } else {
            method
        };
        Options { method, ..self }
    }

    /// Sets the order.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Options {
            order: Some(order),
            ..self
        }
    }

    /// Sets the resummation.
    #[must_use]
    pub fn resummation(self, resummation: Resummation) -> Self {
        Options {
            resummation,
            ..self
        }
    }

    /// The widest SIMD level that may be used.
    pub(crate) fn level(&self) -> Level {
        simd::level(self.simd_bits)
    }

    /// Sets ħ.
    #[must_use]
    pub fn hbar(self, hbar: f64) -> Self {
        Options { hbar, ..self }
    }

    /// A sentence for each option that another one leaves without effect.
    ///
    /// ```
    /// # use floquet_runtime::{Method, Options, Resummation};
    /// let options = Options::default().resummation(Resummation::Pade);
    /// assert!(options.warnings().is_empty());
    /// assert!(options.method(Method::Direct).warnings()[0].contains("`resum` pade is ignored"));
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        let Options {
            method,
            resummation,
            ..
        } = *self;
        let resum = (resummation != Resummation::Auto).then(|| format!("`resum` {resummation}"));
        let order = self.order.map(|order| format!("`order` {order}"));
        let ignored = resum.into_iter().chain(order);
        let ignored = ignored.filter(|_| matches!(method, Method::Direct | Method::Leap));
        let warning = |option| {
            format!(
                "{option} is ignored: it applies to the series of exact WKB, and the method is `{method}`; leave it out, or choose the method `wkb`"
            )
        };
        ignored.map(warning).collect()
    }

    /// Keeps to SIMD registers of at most this width, so that tests can reach every level.
    #[doc(hidden)]
    #[must_use]
    pub fn simd_bits(self, simd_bits: u32) -> Self {
        Options { simd_bits, ..self }
    }
}

pub(crate) fn check_order(program: &dyn Program, order: usize) -> Result<(), Error> {
    match program.outline().max_order {
        _ if order > MAX_ORDER => Err(Error::Limit(format!(
            "order {order} is past the limit of {MAX_ORDER}; ask for a lower one"
        ))),
        generated if order > generated => Err(Error::InvalidArgument(format!(
            "the model was generated to order {generated}; for order {order} write `#[order({order})]` first in `floquet_system!`"
        ))),
        _ => Ok(()),
    }
}

pub(crate) fn check_options(program: &dyn Program, options: &Options) -> Result<(), Error> {
    for (name, value) in [("the tolerance", options.tolerance), ("hbar", options.hbar)] {
        if !(value > 0.0 && value.is_finite()) {
            return Err(Error::InvalidArgument(format!(
                "{name} is {value}; it must be positive and finite"
            )));
        }
    }
    let mut waveforms = (0..).map_while(|index| program.waveform(index));
    if let Some((name, _)) = waveforms.find(|(_, samples)| samples.is_none()) {
        return Err(Error::Parameters(format!(
            "`{name}` is neither a function nor defined, so `{name}(t)` stands for samples, and none were given; \
             give them, as in {name}=@FILE, or mend the name"
        )));
    }
    options
        .order
        .map_or(Ok(()), |order| check_order(program, order))
}
