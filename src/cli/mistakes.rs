//! Arguments as people mistype them: warnings for those that have a meaning, advice for the rest.

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};

use super::failure::Failure;
use super::values;
use crate::table::{MOST_POINTS, constant};

/// So few points are seldom asked for in a range that ends at a fraction, as `0:0.1:5` does.
const FEW_POINTS: f64 = 10.0;
/// So many points down to less than a fifth of the start, as in `40:5:100`, are a sweep downward.
const MANY_POINTS: f64 = 100.0;
const STEEP_FALL: f64 = 5.0;
/// Times that end within this part of the first period, as `t=0:0.1:100` does at `T=1`, show little of a drive.
const EARLY_END: f64 = 0.25;
/// How far rounding may leave a quotient of short decimals from a whole number, relative to it.
const WHOLE_WITHIN: f64 = 1e-9;

const DASHES: [char; 4] = ['-', '–', '—', '‒'];
const UNITS: [&str; 16] = [
    "hz", "s", "sec", "ev", "j", "k", "t", "g", "v", "w", "rad", "rad/s", "/s", "deg", "°", "cm",
];
const UNIT_PREFIXES: [char; 9] = ['f', 'p', 'n', 'u', 'μ', 'm', 'k', 'g', 't'];

fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() <= WHOLE_WITHIN * value.abs()
}

fn has_one_digit(value: f64) -> bool {
    let rounded: f64 = format!("{value:.0e}").parse().unwrap_or(f64::NAN);
    (value - rounded).abs() <= WHOLE_WITHIN * value
}

/// What a range is a range of, as far as that tells which reading of it is natural.
#[derive(Clone, Copy)]
pub(super) enum Swept {
    /// It is swept downward as often as the period is swept upward.
    Frequency,
    /// With the shortest period, if one is given.
    Time(Option<f64>),
    Other,
}

/// START:STOP:COUNT that looks like the START:STEP:STOP of MATLAB and Julia.
pub(super) fn step_for_count(start: f64, stop: f64, count: f64, swept: Swept) -> Option<String> {
    let steps = (count - start) / stop;
    let divides = steps >= 2.0 && is_whole(steps);
    let spacing = (stop - start).abs() / (count - 1.0);
    // Two or three points are evenly placed between any short decimals.
    let round_spacing = count > 3.0 && has_one_digit(spacing);
    let few_to_a_fraction = count <= FEW_POINTS && stop.abs() < 1.0 && steps >= 2.0;
    let usual_fall = matches!(swept, Swept::Frequency) || stop >= 1.0 && start > STEEP_FALL * stop;
    let long_fall = count >= MANY_POINTS && usual_fall;
    let ends_early = matches!(swept, Swept::Time(Some(period)) if stop <= EARLY_END * period);
    let brief = ends_early && stop < 1.0 && steps < MOST_POINTS as f64;
    let mistaken = match () {
        () if start == stop => count > 1.0,
        () if start == -stop => false,
        () if start > stop && is_whole(start) => few_to_a_fraction || divides && !long_fall,
        () => divides && (start == -count || (few_to_a_fraction || brief) && !round_spacing),
    };
    mistaken.then(|| {
        let meant = in_steps(start, stop, count).unwrap_or_default();
        format!("is read as {count} points from {start} to {stop}, since a range is START:STOP:COUNT and has no step{meant}")
    })
}

/// The fix, as a clause to append, for three numbers of which the third is no count. The step stands in
/// the middle in MATLAB and last in NumPy, and is taken to be the smaller of the two.
pub(super) fn range_for_step(start: f64, second: f64, third: f64) -> Option<String> {
    let mut readings = [(second, third), (third, second)];
    readings.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    readings
        .into_iter()
        .find_map(|(step, end)| in_steps(start, step, end))
}

/// A clause that gives the range with these steps, if there is one.
fn in_steps(start: f64, step: f64, end: f64) -> Option<String> {
    let steps = (end - start) / step;
    let whole = (steps * (1.0 + WHOLE_WITHIN)).floor();
    let last = match is_whole(steps) {
        true => end.to_string(),
        false => ((start + whole * step) as f32).to_string(),
    };
    let points = whole + 1.0;
    (whole >= 1.0 && whole.is_finite()).then(|| {
        format!("; for steps of {step} from {start} to {end} write {start}:{last}:{points}")
    })
}

/// A list with a comma that looks like a decimal mark: `0,05`, `1,000`, `-0,5`, `0,25`.
pub(super) fn decimal_comma(items: &[&str], numbers: &[f64]) -> Option<String> {
    let digits = |item: &str| item.bytes().take_while(u8::is_ascii_digit).count();
    let place = (1..items.len()).find(|&place| {
        let (before, after) = (numbers[place - 1], items[place]);
        let padded = digits(after) > 1 && after.starts_with('0');
        let signed_zero = before == 0.0 && items[place - 1].len() > 1 && digits(after) > 0;
        let fraction = items.len() == 2 && before == 0.0 && digits(after) > 1;
        let fraction = fraction && !after.ends_with('0') && !after.contains('.');
        !items[place - 1].contains('.') && (padded || signed_zero || fraction)
    })?;
    let listed: Vec<String> = numbers.iter().map(f64::to_string).collect();
    Some(format!(
        "is read as a list of {}; the decimal mark is a point, as in {}.{}, and digits are not grouped",
        listed.join(" and "),
        items[place - 1].trim(),
        items[place].trim()
    ))
}

/// A difference that looks like a range: `1–3`, `0–pi`, `1-3`, but not `1-3e-11` or `pi-4`.
pub(super) fn dash_for_range(text: &str, value: f64) -> Option<String> {
    let decimal = |end: &str| !end.contains(char::is_alphabetic) && end.parse::<f64>().is_ok();
    text.match_indices(DASHES).find_map(|(place, dash)| {
        let (low, high) = (text[..place].trim(), text[place + dash.len()..].trim());
        let (rises, plain) = (constant(low).ok()? < constant(high).ok()?, decimal(low) && decimal(high));
        let mistaken = if dash == "-" { rises && plain } else { rises || plain };
        mistaken.then(|| {
            format!("is read with a minus sign, as {low} − {high} = {value}; for a range write {low}:{high}:COUNT")
        })
    })
}

/// Why `text`, which is no constant, was probably written, and what to write instead.
pub(super) fn advice(text: &str) -> Option<String> {
    for mark in ["...", "..", "…", " to ", "~"] {
        if let Some((low, high)) = text.split_once(mark) {
            let (low, high) = (low.trim(), high.trim_start_matches('=').trim());
            let high = high.split(mark).next()?;
            return Some(format!(
                "a range is written with colons, not `{}`: {low}:{high}:100 for 100 points, or {low}:{high} for the interval that `gaps` searches",
                mark.trim()
            ));
        }
    }
    if let Some((name @ ("arange" | "range" | "logspace" | "geomspace"), _)) = numpy_call(text) {
        return Some(format!(
            "`{name}` is not read; write START:STOP:COUNT, or START:STOP:COUNT:log for even steps in the logarithm"
        ));
    }
    text.char_indices().find_map(|(place, _)| {
        let (number, unit) = (
            text[..place].trim_end_matches([' ', '*', '_']),
            &text[place..],
        );
        let name = floquet_codegen::normalize_name(unit).to_lowercase();
        let bare = name.strip_prefix(UNIT_PREFIXES).unwrap_or(&name);
        let is_unit = UNITS.contains(&name.as_str()) || UNITS.contains(&bare);
        (is_unit && constant(number).is_ok()).then(|| {
            format!(
                "values carry no units such as `{unit}`; {}",
                without_unit(number.trim(), unit)
            )
        })
    })
}

/// What to write for `number` of `unit`. No number is given unless it suits the units that are advised.
fn without_unit(number: &str, unit: &str) -> String {
    const SYSTEM: &str = "keep to one system of units with hbar = 1: for times in ns, give energies and w in rad/ns, which is 2*pi times the frequency in GHz";
    // Shifting the decimal point leaves no stray digits, as a product would.
    let shifted = |number: &str, places: i32| {
        let value: f64 = number.parse().ok()?;
        let written = format!("{value:e}");
        let (digits, exponent) = written.split_once('e')?;
        let exponent = exponent.parse::<i32>().ok()? + places;
        let value: f64 = format!("{digits}e{exponent}").parse().ok()?;
        Some(format!("{value:?}").trim_end_matches(".0").to_owned())
    };
    let frequency = |places| {
        let cycles = number.strip_prefix("2*pi*").unwrap_or(number);
        Some(format!("2*pi*{}", shifted(cycles, places)?))
    };
    let converted = match floquet_codegen::normalize_name(unit)
        .to_lowercase()
        .as_str()
    {
        "deg" | "°" => return format!("angles are in radians, so write {number}*pi/180"),
        "rad" => return format!("angles are in radians already, so write {number}"),
        "hz" => frequency(-9),
        "khz" => frequency(-6),
        "mhz" if !unit.starts_with("mH") => frequency(-3),
        "ghz" => frequency(0),
        "thz" => frequency(3),
        "fs" => shifted(number, -6),
        "ps" => shifted(number, -3),
        "ns" => shifted(number, 0),
        "us" | "μs" => shifted(number, 3),
        "ms" => shifted(number, 6),
        _ => None,
    };
    match converted {
        Some(value) => format!("{SYSTEM}; in those units write {value}"),
        None => SYSTEM.to_owned(),
    }
}

/// The name and the arguments of `name(…)`, with or without `np.` in front.
pub(super) fn numpy_call(text: &str) -> Option<(&str, &str)> {
    let (name, arguments) = text.strip_suffix(')')?.split_once('(')?;
    let bare = ["np.", "numpy."]
        .iter()
        .find_map(|module| name.strip_prefix(module));
    Some((bare.unwrap_or(name).trim(), arguments))
}

/// Takes an unknown option with a value, as in `--T 5`, for a NAME=VALUE in the wrong form.
pub(super) fn explain_refusal(error: clap::Error, words: &[OsString]) -> Failure {
    let advice = || {
        let unknown = error.get(ContextKind::InvalidArg)?.to_string();
        let words = words.iter().map(|word| word.to_string_lossy());
        let mut rest = words.skip_while(|word| {
            word.split('=').next() != Some(&unknown)
                && (unknown.starts_with("--") || !word.starts_with(&unknown))
        });
        let (word, next) = (rest.next()?, rest.next().unwrap_or_default());
        let (option, value) = word.split_once('=').unwrap_or((&word, &next));
        let name = option.trim_start_matches('-');
        name.starts_with(char::is_alphabetic).then_some(())?;
        values::parse(value, Swept::Other, &mut Vec::new()).ok()?;
        let similar = error.get(ContextKind::SuggestedArg);
        let similar = similar.map_or(String::new(), |other| {
            format!(" (the nearest is `{other}`)")
        });
        Some(format!(
            "there is no option `{option}`{similar}; parameters, the period and times are given without dashes, as in {name}={value}"
        ))
    };
    let advice = (error.kind() == ErrorKind::UnknownArgument)
        .then(advice)
        .flatten();
    advice.map_or(Failure::Usage(error), Failure::Input)
}
