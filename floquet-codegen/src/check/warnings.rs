//! Text that is a valid model, but probably not the one that was meant.

use super::names::{COMPONENTS, Names, Reserved};
use super::phases::{is_foreign_imaginary_unit, is_run_together_phase};
use crate::diagnostic::shorten_words;
use crate::limits;
use crate::syntax::{Expression, Form, Statement};

/// What an expression names, itself or through definitions.
#[derive(Clone, Copy, Default)]
struct Mentions {
    time: bool,
    frequency: bool,
    period: bool,
    imaginary_unit: bool,
    /// Which of `f0` … `f3`, counting only those that are constant in time.
    components: [bool; 4],
}

impl Mentions {
    fn add(&mut self, other: Mentions) {
        self.time |= other.time;
        self.frequency |= other.frequency;
        self.period |= other.period;
        self.imaginary_unit |= other.imaginary_unit;
        self.components = std::array::from_fn(|k| self.components[k] || other.components[k]);
    }
}

struct Review<'a> {
    text: &'a str,
    names: &'a Names<'a>,
    /// For each statement.
    mentions: Vec<Mentions>,
    /// Whether `t` stands anywhere in the model.
    driven: bool,
    /// The spellings of the frequency so far.
    spellings: Vec<&'a str>,
    warnings: Vec<String>,
}

/// Each says how the text was read, and what was probably meant. One about a parameter starts with
/// its name, by which the runtime finds it when that parameter is given no value.
pub(super) fn warnings(
    text: &str,
    statements: &[Statement],
    names: &Names,
    order: &[usize],
) -> Vec<String> {
    let mut review = Review {
        text,
        names,
        mentions: vec![Mentions::default(); statements.len()],
        driven: false,
        spellings: Vec::new(),
        warnings: Vec::new(),
    };
    for &index in order {
        let mut mentions = review.mentions_in(&statements[index].value);
        let component = COMPONENTS
            .iter()
            .position(|&name| name == statements[index].name);
        if let Some(k) = component.filter(|_| !names.gives_pauli_sum()) {
            mentions.components[k] = !mentions.time;
        }
        review.driven |= mentions.time;
        review.mentions[index] = mentions;
    }
    for statement in statements {
        statement.value.walk(&mut |part| review.visit(part));
    }
    if !review.driven {
        names
            .parameters
            .iter()
            .for_each(|&(name, _)| review.run_together(name));
    }
    if let [first, second, ..] = review.spellings[..] {
        review.warn(format!(
            "`{first}` and `{second}` are both read as the frequency of the drive, `2*pi/T`; if one is another frequency, such as the level splitting, rename it, as in `w0`, and otherwise keep to one spelling"
        ));
    }
    review.warnings
}

impl<'a> Review<'a> {
    fn warn(&mut self, warning: String) {
        let warning = shorten_words(&warning);
        if self.warnings.len() < limits::FAULTS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn mentions_in(&self, expression: &Expression) -> Mentions {
        let mut found = Mentions::default();
        expression.walk(&mut |part| {
            found.imaginary_unit |= matches!(part.form, Form::Imaginary(..));
            if let Some((index, _)) = self.names.definition_used_by(part) {
                found.add(self.mentions[index]);
            } else if let Form::Name(name) = &part.form {
                match self.names.reserved(name) {
                    Some(Reserved::Time) => found.time = true,
                    Some(Reserved::Frequency) => found.frequency = true,
                    Some(Reserved::Period) => found.period = true,
                    Some(Reserved::ImaginaryUnit) => found.imaginary_unit = true,
                    _ => {}
                }
            }
        });
        found
    }

    fn visit(&mut self, part: &'a Expression) {
        match &part.form {
            Form::Name(name)
                if self.names.reserved(name) == Some(Reserved::Frequency)
                    && !self.spellings.contains(&name.as_str()) =>
            {
                self.spellings.push(name);
            }
            Form::Name(name) if name == "f0" && self.mentions_in(part).components[0] => {
                self.component_as_frequency(0);
            }
            // `2*pi*f1`, but not `pi*f1*cos(w*t)` or `f1/pi`.
            Form::Product(factors) => {
                let mentions = self.mentions_in(part);
                let mut multipliers = factors.iter().filter(|(divides, _)| !divides);
                if !mentions.time && multipliers.any(|(_, factor)| is_multiple_of_pi(factor)) {
                    self.components_as_frequencies(mentions);
                }
            }
            Form::Call {
                name, arguments, ..
            } if matches!(name.as_str(), "sin" | "cos" | "tan" | "exp") => {
                self.wave(part, name, &arguments[0]);
            }
            _ => {}
        }
    }

    /// Looks at `call`, which is `function(argument)`.
    fn wave(&mut self, call: &Expression, function: &str, argument: &Expression) {
        let mentions = self.mentions_in(argument);
        let oscillates = function != "exp" || mentions.imaginary_unit;
        argument.walk(&mut |part| match &part.form {
            Form::Name(name) if self.names.parameter(name).is_some() => {
                if !oscillates && is_foreign_imaginary_unit(name) {
                    self.warn(format!(
                        "`{name}` is read as a real parameter; for the imaginary unit write `i`"
                    ));
                } else if !mentions.time {
                    self.run_together(name);
                }
            }
            _ => {}
        });
        if !oscillates {
            return;
        }
        self.components_as_frequencies(mentions);
        // Beside a drive, `cos(w*t0)` and `cos(E*T)` are honest constants, but `w*T` is just 2π.
        let cause = match (mentions.frequency, mentions.period) {
            _ if mentions.time => return,
            (true, true) => "`T` is the period, so that `w*T` is `2*pi`",
            (false, true) if !self.driven => "`T` is the period",
            (true, false) if !self.driven => "it does not hold `t`",
            _ => return,
        };
        self.warn(format!(
            "`{}` is read as a constant, since {cause}; for the time write `t`, as in `w*t`",
            call.span.quote(self.text)
        ));
    }

    fn components_as_frequencies(&mut self, mentions: Mentions) {
        for k in (0..COMPONENTS.len()).filter(|&k| mentions.components[k]) {
            self.component_as_frequency(k);
        }
    }

    fn component_as_frequency(&mut self, k: usize) {
        let term = ["f0*s0", "f1*sx", "f2*sy", "f3*sz"][k];
        self.warn(format!(
            "`f{k}` is read as a component, which adds `{term}` to the Hamiltonian; if it is a frequency, rename it, as in `nu{k}`"
        ));
    }

    fn run_together(&mut self, name: &str) {
        if is_run_together_phase(name) {
            self.warn(format!(
                "`{name}` is read as one parameter, which does not depend on time; for the phase of the drive write `w*t`, as in `sin(w*t)` or `exp(i*w*t)`"
            ));
        }
    }
}

/// Whether `factor` is `pi`, or a product such as `2pi`.
fn is_multiple_of_pi(factor: &Expression) -> bool {
    match &factor.form {
        Form::Name(name) => Reserved::named(name) == Some(Reserved::Pi),
        Form::Product(parts) => parts
            .iter()
            .any(|(divides, part)| !divides && is_multiple_of_pi(part)),
        _ => false,
    }
}
