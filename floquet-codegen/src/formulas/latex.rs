//! Names in LaTeX.

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta \
    ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega \
    ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ħhbar";

/// `Delta_1` → `\Delta_{1}`, `J2` → `J_{2}`, `bias` → `\mathrm{bias}`.
pub(super) fn name(name: &str) -> String {
    if name == "w" {
        return word("omega");
    }
    let (stem, subscript) = match name.split_once('_') {
        Some((stem, subscript)) if !stem.is_empty() && !subscript.is_empty() => (stem, subscript),
        _ => name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len()),
    };
    match subscript {
        "" => word(stem),
        _ => format!("{}_{{{}}}", word(stem), word(subscript)),
    }
}

/// The letter and the LaTeX command that `word` is one of.
fn greek(word: &str) -> Option<(&'static str, &'static str)> {
    let word = if word == "eps" { "varepsilon" } else { word };
    GREEK
        .split_whitespace()
        .map(|entry| entry.split_at(entry.find(|c: char| c.is_ascii()).unwrap_or(0)))
        .find(|&(letter, command)| word == letter || word == command)
}

/// `Delta` → `Δ`.
pub fn greek_letter(word: &str) -> Option<&'static str> {
    greek(word).map(|(letter, _)| letter)
}

fn word(word: &str) -> String {
    if let Some((_, command)) = greek(word) {
        return format!("\\{command}");
    }
    // Of the characters of a name, only `_` means anything to LaTeX.
    let escaped = word.replace('_', "\\_");
    if word.bytes().all(|c| c.is_ascii_digit()) || (word.len() == 1 && word != "_") {
        escaped
    } else if word.is_ascii() {
        format!("\\mathrm{{{escaped}}}")
    } else if word.chars().count() > 1 {
        let letters: Vec<String> = word
            .chars()
            .map(|letter| self::word(&letter.to_string()))
            .collect();
        format!("{{{}}}", letters.join(" "))
    } else {
        format!("\\text{{{escaped}}}")
    }
}

pub(super) fn function(name: &str) -> String {
    match name {
        "sin" | "cos" | "exp" | "sinh" | "cosh" | "tanh" => format!("\\{name}"),
        "log" => "\\ln".to_owned(),
        "asin" | "acos" | "atan" => format!("\\arc{}", &name[1..]),
        "sign" => "\\operatorname{sgn}".to_owned(),
        _ => format!("\\operatorname{{{name}}}"),
    }
}
