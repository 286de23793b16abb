//! What to say about notation from other languages.

use super::lexer::plain;
use crate::{Diagnostic, Span};

pub(super) const MATRIX: &str = "write a matrix as two rows of two entries, with commas between them, as in `[[a, b], [b, -a]]`";

/// Units that may follow a number. Single letters are left out, as they are more often parameters.
const UNITS: &str = "Hz kHz MHz GHz THz ms us μs ns ps fs eV meV ueV μeV neV mK mT rad deg";

/// The error for a character that starts no token, or a square bracket outside a matrix.
pub(super) fn stray_character(text: &str, span: Span) -> Diagnostic {
    let (before, after) = (&text[..span.start], &text[span.end..]);
    let found = text[span.start..].chars().next().unwrap_or_default();
    let word = before
        .rsplit(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default();
    let next_word = after
        .split(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default();
    let is_function = |name: &str| crate::check::is_function(&name.to_lowercase());
    let advice = match plain(found) {
        '[' if is_function(word) => {
            let function = word.to_lowercase();
            let span = Span {
                start: span.start - word.len(),
                ..span
            };
            return span.error(format!(
                "functions are in lower case and take round brackets; write `{function}(…)`"
            ));
        }
        '[' if !before.ends_with(char::is_alphanumeric)
            && after
                .split([']', '='])
                .next()
                .is_some_and(|inner| inner.trim().contains([';', ',', '\n'])) =>
        {
            return span.error(format!(
                "each row of a matrix needs brackets of its own; {MATRIX}"
            ));
        }
        '{' if after.trim_start().starts_with('{') => MATRIX,
        '[' | ']' | '{' | '}' => {
            "group with round brackets, and write an index as in `J1` or `J_1`"
        }
        '.' if word.eq_ignore_ascii_case("h") && next_word.eq_ignore_ascii_case("c") => {
            "write the Hermitian conjugate out, or as in `V = g*sp; H = V + conj(V)`"
        }
        '.' if matches!(next_word, "dag" | "H") => "write the Hermitian conjugate as `conj(…)`",
        '.' | ':' if is_function(next_word) => {
            return span.error(format!(
                "a function stands alone before its argument; write `{}(…)`",
                next_word.to_lowercase()
            ));
        }
        '.' if after.starts_with(['*', '/', '^']) => "write the operator without the dot",
        '.' => "write `*` for a product, and names without dots",
        ':' if after.starts_with(':') => "write the name without its path, as in `sin` or `pi`",
        ':' => "write a statement as `name = expression`",
        '@' => "write `*`, which multiplies matrices too",
        '|' => "write `abs(…)`",
        '√' => "write `sqrt(…)`",
        '†' => "write `conj(…)`",
        '°' => "angles are in radians, so write `*pi/180`",
        '¼'..='¾' | '⅐'..='⅞' => "write a fraction as in `1/2`",
        '\\' | '$' => "write plain text in place of LaTeX, as in `Delta*sin(w*t)`",
        '%' => "comments start with `#`",
        '?' => "write a choice as `if(condition, a, b)`",
        '&' => "join conditions as in `a < x < b`, or multiply them",
        '\'' | '"' | '`' | '‘' | '’' | '“' | '”' | '′' => {
            "remove the quotes, and write a primed name as in `J_prime`"
        }
        '±' | '∓' => "choose `+` or `-`",
        '⁺' | '⁻' | '₊' | '₋' => "the ladder operators are `sp` and `sm`",
        '\u{1b}' => "it starts a terminal's colour code, so copy the model as plain text",
        '\u{fffd}' | '\0' => "the text was decoded wrongly, so save it as UTF-8",
        _ => "a model is made of names, numbers, round brackets and `+ - * / % ^ < > = ;`",
    };
    let shown = match found {
        '`' => "a backtick".to_owned(),
        '!'..='~' => format!("`{found}`"),
        _ if found.escape_debug().len() == 1 => format!("`{found}` (U+{:04X})", found as u32),
        _ => format!("the character U+{:04X}", found as u32),
    };
    span.error(format!("{shown} has no meaning here; {advice}"))
}

/// The error for two operands with no operator between them.
pub(super) fn missing_operator(text: &str, left: Span, right: Span) -> Diagnostic {
    let (first, second) = (left.quote(text), right.quote(text));
    let numeric = |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    left.to(right).error(match second.as_str() {
        unit if numeric(&first) && UNITS.split(' ').any(|known| known == unit) => format!(
            "numbers carry no units; leave out `{unit}`, and keep to one set of units, with angles in radians, or write `{first}*{unit}` for a product"
        ),
        "f64" | "f32" | "_f64" | "_f32" if numeric(&first) => {
            format!("numbers take no type; write `{first}`")
        }
        _ if numeric(&first) && numeric(&second) => {
            "two numbers stand side by side; join them, or write `*` between them".to_owned()
        }
        phase if numeric(&first) && phase.starts_with(['π', 'p']) && crate::check::is_run_together_phase(phase) => {
            format!("operators are missing in `{first}{phase}`; write `w*t` for the phase of the drive, with `w` = `2*pi/T`")
        }
        "(" => format!("an operator is missing; for a product write `{first}*(…)`"),
        _ if crate::check::is_function(&first) => {
            format!("`{first}` needs brackets round its argument; write `{first}(…)`")
        }
        _ if text[right.end..].starts_with('(') => {
            format!("an operator is missing; for a product write `{first}*{second}(…)`")
        }
        _ => format!("an operator is missing; for a product write `{first}*{second}`"),
    })
}
