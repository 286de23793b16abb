//! Round numbers along an axis, and their labels.

use std::f64::consts::PI;
use std::ops::Range;

use super::axis::{Scale, Span};
use super::text::raised;

/// A tick that rounding puts this fraction of a step or of the axis past an end is still drawn.
const PAST_END: f64 = 1e-9;
/// √2, √10 and √50, rounded up: midway, in the logarithm, between the steps 1, 2, 5 and 10.
const MIDWAY: [f64; 3] = [1.42, 3.17, 7.08];
/// The steps for which fractions and multiples of π are easier to read than decimals.
const ANGLE_STEPS: Range<f64> = PI / 14.0..4.0 * PI;
/// The sizes, and their logarithms, that are no longer without a power of ten than with one.
const PLAIN_SIZES: Range<f64> = 1e-3..1e6;
const PLAIN_DECADES: Range<f64> = -3.5..4.5;
/// A little inside the range of `f64`.
const MOST_DECADES: f64 = 300.0;
/// With steps below this fraction of a decade, 2 and 5 get labels too: they are log10(2.5) apart.
const FINE_STEP: f64 = 0.4;

pub(super) struct Tick {
    /// From 0 to 1 along the axis.
    pub(super) at: f64,
    /// Empty for a minor tick.
    pub(super) label: String,
}

/// About `wanted` labelled ticks, in order.
pub(super) fn ticks(scale: Scale, span: Span, wanted: usize) -> Vec<Tick> {
    let rough = span.width() / wanted as f64;
    let marks = match scale {
        Scale::Angle if ANGLE_STEPS.contains(&rough) => angles(span, rough),
        Scale::Linear | Scale::Angle => decimals(span, rough),
        Scale::Whole => decimals(span, rough.max(1.0)),
        Scale::Log | Scale::Exponent => logarithms(span, rough),
    };
    marks
        .into_iter()
        .map(|(coordinate, label)| Tick {
            at: span.fraction(coordinate),
            label: label.replace('-', "−"),
        })
        .filter(|tick| (-PAST_END..=1.0 + PAST_END).contains(&tick.at))
        .collect()
}

/// The nearest of 1, 2 or 5 times a power of ten, as that digit and the exponent.
fn round_step(rough: f64) -> (i64, i32) {
    let exponent = rough.log10().floor() as i32;
    match 10f64.powf(rough.log10() - f64::from(exponent)) {
        step if step < MIDWAY[0] => (1, exponent),
        step if step < MIDWAY[1] => (2, exponent),
        step if step < MIDWAY[2] => (5, exponent),
        _ => (1, exponent + 1),
    }
}

fn multiples(span: Span, step: f64) -> impl Iterator<Item = i64> {
    (span.low / step - PAST_END).ceil() as i64..=(span.high / step + PAST_END).floor() as i64
}

fn decimals(span: Span, rough: f64) -> Vec<(f64, String)> {
    let (digit, exponent) = round_step(rough);
    // Through text, to get the float nearest to the decimal at any exponent.
    let value = |n: i64| {
        format!("{}e{exponent}", n * digit)
            .parse()
            .unwrap_or(f64::NAN)
    };
    let plain = PLAIN_SIZES.contains(&span.low.abs().max(span.high.abs()));
    let label = |value: f64| match plain {
        _ if value == 0.0 => "0".to_owned(),
        true => format!("{value:.*}", (-exponent).max(0) as usize),
        false => {
            let text = format!("{value:e}");
            let (mantissa, power) = text.split_once('e').unwrap_or((&text, "0"));
            scientific(mantissa, power)
        }
    };
    multiples(span, value(1))
        .map(|n| (value(n), label(value(n))))
        .collect()
}

fn angles(span: Span, rough: f64) -> Vec<(f64, String)> {
    let eighths = 1 << (8.0 * rough / PI).log2().ceil().max(0.0) as u32;
    let step = eighths as f64 * PI / 8.0;
    let label = |numerator: i64| {
        let halvings = numerator.trailing_zeros().min(3);
        let multiple = match numerator >> halvings {
            0 => return "0".to_owned(),
            1 => "π".to_owned(),
            -1 => "-π".to_owned(),
            n => format!("{n}π"),
        };
        match 8 >> halvings {
            1 => multiple,
            denominator => format!("{multiple}/{denominator}"),
        }
    };
    multiples(span, step)
        .map(|n| (n as f64 * step, label(n * eighths)))
        .collect()
}

fn logarithms(span: Span, rough: f64) -> Vec<(f64, String)> {
    if span.width() < 1.0 && span.low.abs() < MOST_DECADES {
        let values = Span {
            low: 10f64.powf(span.low),
            high: 10f64.powf(span.high),
        };
        let marks = decimals(values, values.width() * rough / span.width());
        return marks.into_iter().map(|(v, l)| (v.log10(), l)).collect();
    }
    if rough >= MIDWAY[0] {
        let (digit, exponent) = round_step(rough);
        let step = digit as f64 * 10f64.powi(exponent);
        let decades = multiples(span, step).map(|n| n as f64 * step);
        return decades
            .map(|d| (d, scientific("1", &d.to_string())))
            .collect();
    }
    let plain = span.low > PLAIN_DECADES.start && span.high < PLAIN_DECADES.end;
    let mut marks = Vec::new();
    for decade in span.low.floor() as i64..=span.high.floor() as i64 {
        for digit in 1..10 {
            let labelled = digit == 1 || (rough < FINE_STEP && matches!(digit, 2 | 5));
            let label = match (labelled, plain) {
                (false, _) => String::new(),
                (true, true) => {
                    let value = f64::from(digit) * 10f64.powi(decade as i32);
                    format!("{value:.*}", (-decade).max(0) as usize)
                }
                (true, false) => scientific(&digit.to_string(), &decade.to_string()),
            };
            marks.push((decade as f64 + f64::from(digit).log10(), label));
        }
    }
    marks
}

fn scientific(mantissa: &str, power: &str) -> String {
    let raised = raised(power);
    match (mantissa, power) {
        (_, "0") => mantissa.to_owned(),
        ("1", _) => format!("10{raised}"),
        _ => format!("{mantissa}×10{raised}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, low: f64, high: f64) -> String {
        let ticks = ticks(scale, Span { low, high }, 5).into_iter();
        let labels: Vec<_> = ticks.map(|t| t.label).filter(|l| !l.is_empty()).collect();
        labels.join(" ")
    }

    #[test]
    fn labels_are_round_at_every_scale() {
        use Scale::*;
        assert_eq!(labels(Linear, -0.3, 0.7), "−0.2 0 0.2 0.4 0.6");
        assert_eq!(
            labels(Linear, 17.81, 17.814),
            "17.810 17.811 17.812 17.813 17.814"
        );
        assert_eq!(
            labels(Linear, 0.0, 4e-30),
            "0 10⁻³⁰ 2×10⁻³⁰ 3×10⁻³⁰ 4×10⁻³⁰"
        );
        assert_eq!(labels(Whole, -0.1, 2.1), "0 1 2");
        assert_eq!(labels(Angle, 0.0, PI), "0 π/4 π/2 3π/4 π");
        assert_eq!(labels(Log, -1.0, 3.0), "0.1 1 10 100 1000");
        assert_eq!(labels(Log, 0.0, 1.5), "1 2 5 10 20");
        assert_eq!(
            labels(Exponent, -700.0, 0.0).split(' ').next(),
            Some("10⁻⁷⁰⁰")
        );
    }
}
