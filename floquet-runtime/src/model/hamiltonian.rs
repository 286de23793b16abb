//! A model, and a model with values for its parameters.

use std::fmt;
use std::sync::Arc;

use crate::Error;
use crate::math::expression::Expression;
use crate::model::program::{Ball, Jets, Part, Program};

/// A compiled or interpreted model, its parameters still open. Cheap to clone.
#[derive(Clone)]
pub struct Model {
    pub(crate) program: Arc<dyn Program>,
}

impl Model {
    #[doc(hidden)]
    pub fn from_program(program: impl Program + 'static) -> Model {
        Model {
            program: Arc::new(program),
        }
    }

    #[doc(hidden)]
    pub fn from_shared(program: Arc<dyn Program>) -> Model {
        Model { program }
    }

    #[doc(hidden)]
    pub fn program(&self) -> &dyn Program {
        &*self.program
    }

    /// Whether `w` or `T` stands in an amplitude, so that nothing can be prepared for all periods at once.
    pub fn holds_period(&self) -> bool {
        self.program.outline().holds_period
    }

    /// Whether the model has a `jump` or a `bath`.
    pub fn has_losses(&self) -> bool {
        let features = self.program.outline().features;
        features.jumps || features.baths > 0
    }

    /// Whether the model was compiled with no period, for [`Solver::pulse`](crate::Solver::pulse).
    pub fn is_pulse(&self) -> bool {
        self.program.outline().features.is_pulse
    }

    /// Whether the model has an `f0`.
    #[doc(hidden)]
    pub fn has_trace(&self) -> bool {
        let is_absent = |program: &dyn Program, is_kick: bool| {
            let constants = vec![Ball::ZERO; program.outline().constants];
            let record = |jets: &mut dyn Jets| match is_kick {
                true => program.field(jets, &constants),
                false => [program.trace(jets, &constants); 3],
            };
            Expression::record(record).absent_outputs()[0]
        };
        let mut kicks = (0..self.program.outline().features.kicks)
            .filter_map(|index| self.program.part(Part::Kick(2 * index + 1)));
        !(is_absent(&*self.program, false) && kicks.all(|kick| is_absent(&*kick, true)))
    }

    /// The model as text.
    pub fn source(&self) -> &str {
        self.program.source()
    }

    /// The names of the parameters, in order of first use.
    pub fn parameters(&self) -> Vec<&str> {
        (0..)
            .map_while(|index| self.program.parameter(index))
            .collect()
    }

    /// The places where the text probably does not say what was meant, such as `sin(w*T)`. Each is
    /// one line, with how the text was read and what to write instead.
    pub fn warnings(&self) -> Vec<&str> {
        (0..)
            .map_while(|index| self.program.warning(index))
            .collect()
    }

    /// Gives every parameter a value, by name. One that only the losses hold may be left out, for calls that
    /// read the Hamiltonian alone.
    pub fn with(&self, values: &[(&str, f64)]) -> Result<Hamiltonian, Error> {
        let given: Vec<&str> = values.iter().map(|&(name, _)| name).collect();
        let places = self.locate(&given, false)?;
        Ok(Hamiltonian {
            model: self.clone(),
            values: (places
                .iter()
                .map(|place| place.map_or(0.0, |place| values[place].1)))
            .collect(),
            missing: places.iter().position(Option::is_none),
        })
    }

    /// Gives every parameter a value, in the order of [`Model::parameters`].
    pub fn with_values(&self, values: &[f64]) -> Result<Hamiltonian, Error> {
        let names = self.parameters();
        if names.len() != values.len() {
            return Err(Error::Parameters(format!(
                "{} values were given, but {}",
                values.len(),
                listed(&names)
            )));
        }
        Ok(Hamiltonian {
            model: self.clone(),
            values: values.to_vec(),
            missing: None,
        })
    }

    /// For each parameter, its place in `given`, which must name each once and nothing else. Unless the call
    /// `reads_losses`, one that only they hold may have none.
    #[doc(hidden)]
    pub fn locate(&self, given: &[&str], reads_losses: bool) -> Result<Vec<Option<usize>>, Error> {
        let names = self.parameters();
        // A parameter that nobody gives a value, such as `Ωt`, may be a fault in the model's text.
        let cause = || {
            let about_missing = |warning: &&str| {
                let name = warning.split('`').nth(1);
                name.is_some_and(|name| names.contains(&name) && !given.contains(&name))
            };
            self.warnings()
                .into_iter()
                .find(about_missing)
                .map(str::to_owned)
        };
        for (place, name) in given.iter().enumerate() {
            if given[..place].contains(name) {
                return Err(Error::Parameters(format!(
                    "`{name}` is given twice; give it once"
                )));
            }
            if !names.contains(name) {
                let hint = match names
                    .iter()
                    .find(|known| known.to_lowercase() == name.to_lowercase())
                {
                    Some(known) => format!("names are case-sensitive, so write `{known}`"),
                    None => cause().unwrap_or_else(|| listed(&names)),
                };
                return Err(Error::Parameters(format!(
                    "the model has no parameter `{name}`; {hint}"
                )));
            }
        }
        let place = |name: &&str| {
            given.iter().position(|other| other == name).ok_or_else(|| {
                let advice = cause()
                    .filter(|warning| warning.starts_with(&format!("`{name}`")))
                    .unwrap_or_else(|| match resembled(name) {
                        Some((meaning, spelling)) => format!(
                            "if it stands for {meaning}, write `{spelling}` in the model, and otherwise give it a value"
                        ),
                        None => format!("give one, as in {name}=1"),
                    });
                Error::Parameters(format!("the parameter `{name}` has no value; {advice}"))
            })
        };
        let optional = self.program.outline().features.loss_parameters * u64::from(!reads_losses);
        let located = (0..).zip(&names).map(|(index, name)| match place(name) {
            Err(_) if optional >> index & 1 == 1 => Ok(None),
            found => found.map(Some),
        });
        located.collect()
    }
}

/// What a parameter such as `tau_x`, `sigx` or `Pi` may have been meant for, and how a model spells that.
fn resembled(name: &str) -> Option<(&'static str, &'static str)> {
    const PAULI_STEMS: [&str; 7] = ["s", "sig", "sigma", "σ", "tau", "τ", "pauli"];
    let name = name.to_lowercase();
    if matches!(name.as_str(), "pi" | "π" | "m_pi") {
        return Some(("the number π", "pi"));
    }
    ["sx", "sy", "sz"].into_iter().find_map(|matrix| {
        let stem = name.strip_suffix(&matrix[1..])?.trim_end_matches('_');
        PAULI_STEMS
            .contains(&stem)
            .then_some(("a Pauli matrix", matrix))
    })
}

fn listed(names: &[&str]) -> String {
    match names {
        [] => "the model has no parameters".to_owned(),
        _ => format!("the model's parameters are {}", names.join(", ")),
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.source()).finish()
    }
}

/// A model with a value for each parameter: what a solver is made from.
#[derive(Clone, Debug)]
pub struct Hamiltonian {
    pub(crate) model: Model,
    pub(crate) values: Vec<f64>,
    /// A parameter of the losses that was given no value, and has 0.
    missing: Option<usize>,
}

impl Hamiltonian {
    /// The values, for a call that reads the losses too.
    pub(crate) fn values_with_losses(&self) -> Result<&[f64], Error> {
        match self
            .missing
            .and_then(|index| self.model.program.parameter(index))
        {
            Some(name) => Err(Error::Parameters(format!(
                "the parameter `{name}` of the losses has no value; give one, as in {name}=1"
            ))),
            None => Ok(&self.values),
        }
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The values, in the order of [`Model::parameters`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}

/// A struct made by `floquet_system!`. Not meant to be implemented by hand.
pub trait Compiled {
    /// The model, with its generated code.
    fn model() -> Model;

    #[doc(hidden)]
    fn values(&self) -> Vec<f64>;
}

impl<C: Compiled> From<C> for Hamiltonian {
    fn from(system: C) -> Hamiltonian {
        Hamiltonian {
            model: C::model(),
            values: system.values(),
            missing: None,
        }
    }
}
