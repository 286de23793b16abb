//! The commands' options. Both front ends hand them over as text.

use std::any::Any;

use super::constant;
use crate::{Error, Options};

pub struct Setting {
    /// As in `--hbar-phase`. Python writes `_` for `-`.
    pub name: &'static str,
    /// What stands for the value in the help.
    pub placeholder: &'static str,
    pub help: &'static str,
    pub form: Form,
}

pub type Value = Box<dyn Any + Send + Sync>;

pub enum Form {
    /// A constant expression, read as `f64`.
    Real,
    /// Read as `usize`.
    Whole,
    /// Read as `String`.
    Choice(&'static [&'static str]),
    /// Takes no value in the shell. Read as `bool`.
    Flag,
    /// With commas between. Read as `Vec<String>`.
    Names,
    /// Read by this function. Python joins the numbers of a sequence with commas.
    Text(fn(&str) -> Result<Value, String>),
}

pub const TOLERANCE: Setting = Setting {
    name: "tolerance",
    placeholder: "X",
    help: "The absolute error to aim at [default: 1e-10]",
    form: Form::Real,
};

pub(super) const METHOD: Setting = Setting {
    name: "method",
    placeholder: "METHOD",
    help: "How to solve [default: auto]",
    form: Form::Choice(&["auto", "wkb", "direct", "leap"]),
};

pub const ORDER: Setting = Setting {
    name: "order",
    placeholder: "K",
    help: "The last order of the WKB series, the term in ħ^(K−1). Below 4, `auto` never uses exact WKB; below 6, seldom",
    form: Form::Whole,
};

pub(super) const RESUM: Setting = Setting {
    name: "resum",
    placeholder: "SUM",
    help: "How to sum the WKB series [default: auto]",
    form: Form::Choice(&["auto", "none", "pade", "borel", "stokes"]),
};

/// Those that make up the solver's [`Options`].
pub const SOLVER: &[Setting] = &[TOLERANCE, METHOD, ORDER, RESUM];

impl Setting {
    pub fn parse(&self, text: &str) -> Result<Value, String> {
        Ok(match self.form {
            Form::Real => Box::new(constant(text)?),
            Form::Whole => Box::new(
                text.parse::<usize>()
                    .map_err(|_| "give a whole number, 0 or more")?,
            ),
            Form::Choice(_) => Box::new(text.to_owned()),
            Form::Flag => Box::new(text == "true"),
            Form::Names => {
                let names = text.split([',', ' ']).filter(|name| !name.is_empty());
                let names: Vec<String> = names.map(floquet_codegen::normalize_name).collect();
                if names.is_empty() {
                    return Err("give names with commas between, as in A,w".to_owned());
                }
                Box::new(names)
            }
            Form::Text(parse) => parse(text)?,
        })
    }
}

/// The options that were given, by name.
pub(super) struct Settings(Vec<(&'static str, Value)>);

impl Settings {
    pub(super) fn read(
        settings: &[Setting],
        given: impl Fn(&str) -> Option<String>,
    ) -> Result<Settings, Error> {
        let read = |setting @ &Setting { name, .. }: &Setting| {
            let refusal = |fault| Error::InvalidArgument(format!("in `{name}`: {fault}"));
            let value = setting.parse(&given(name)?).map_err(refusal);
            Some(value.map(|value| (name, value)))
        };
        let values: Result<_, _> = settings.iter().filter_map(read).collect();
        values.map(Settings)
    }

    pub(super) fn options(&self) -> Result<Options, Error> {
        let word = |setting| self.get::<String>(setting).unwrap_or("auto".to_owned());
        let mut options = Options::default();
        options.method = word(&METHOD).parse()?;
        options.resummation = word(&RESUM).parse()?;
        options.tolerance = self.get(&TOLERANCE).unwrap_or(options.tolerance);
        options.order = self.get(&ORDER);
        Ok(options)
    }

    pub(super) fn get<T: Clone + 'static>(&self, setting: &Setting) -> Option<T> {
        self.borrow(setting).cloned()
    }

    pub(super) fn borrow<T: 'static>(&self, setting: &Setting) -> Option<&T> {
        let (_, value) = self.0.iter().find(|(name, _)| *name == setting.name)?;
        value.downcast_ref()
    }
}
