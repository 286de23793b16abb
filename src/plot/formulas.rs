//! The text of `explain`, set as a page of formulas.

use super::Size;
use super::scene::Scene;
use super::text::{Text, raised};

const WIDTH: f64 = Size::USUAL.width;
const MARGIN: f64 = 24.0;
const INDENT: f64 = 44.0;
/// The sizes of a formula and of a remark.
const SIZES: [f64; 2] = [16.0, 12.5];
/// The page grows with the formulas, up to this height.
const TALLEST: f64 = 4000.0;

pub(super) fn compose(formulas: &str) -> Scene {
    let mut scene = Scene::default();
    let mut top = MARGIN;
    'page: for line in formulas.lines() {
        let remark = line.strip_prefix('#');
        let size = SIZES[usize::from(remark.is_some())];
        for (row, text) in wrap(&signs(remark.unwrap_or(line).trim()), size).enumerate() {
            let full = top > TALLEST;
            let text = if full {
                "… (the text has the rest)"
            } else {
                text
            };
            let left = if row == 0 { MARGIN } else { MARGIN + INDENT };
            let height = if text.is_empty() { 0.7 } else { 1.55 } * size;
            let text = Text::new(text, size).within(WIDTH - MARGIN - left);
            text.write(&mut scene, (left, top + height / 2.0), 0.0);
            top += height;
            if full {
                break 'page;
            }
        }
    }
    scene.size.height = (top + MARGIN).ceil();
    scene
}

/// Breaks a line before a sign, or else at a space.
fn wrap(line: &str, size: f64) -> impl Iterator<Item = &str> {
    let (mut rest, mut room) = (Some(line), WIDTH - 2.0 * MARGIN);
    std::iter::from_fn(move || {
        let line = rest.take()?;
        let (fitting, beyond) = line.split_at(Text::new("", size).fitting(line, room));
        if beyond.is_empty() {
            return Some(line);
        }
        let sign = fitting.rfind(" + ").max(fitting.rfind(" − "));
        let end = sign.or(fitting.rfind(' ')).unwrap_or(fitting.len());
        (rest, room) = (
            Some(line[end..].trim_start()),
            WIDTH - 2.0 * MARGIN - INDENT,
        );
        Some(&line[..end])
    })
}

/// From `Delta^2*sqrt(J1) - w` to `Δ² √(J₁) − ω`.
fn signs(mut line: &str) -> String {
    let mut set = String::new();
    while let Some(first) = line.chars().next() {
        let rest = &line[first.len_utf8()..];
        let run = |within: fn(char) -> bool| rest.find(|c| !within(c)).unwrap_or(rest.len());
        let more = match first {
            '^' => run(|c| c.is_ascii_digit() || c == '.'),
            _ if first.is_numeric() => run(|c| c.is_ascii_digit() || c == '.' || c == 'e'),
            _ if first.is_alphabetic() || first == '_' => run(|c| c.is_alphanumeric() || c == '_'),
            _ => 0,
        };
        let token;
        (token, line) = line.split_at(first.len_utf8() + more);
        match first {
            '^' if more > 0 && !token.contains('.') => set += &raised(&token[1..]),
            '*' => set.push('\u{2009}'),
            '-' => set.push('−'),
            '\'' => set.push('′'),
            _ if first.is_alphabetic() => set += &name(token),
            _ => set += token,
        }
    }
    set
}

fn name(name: &str) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let lowered = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
    let index = name[stem.len()..].bytes().filter_map(lowered);
    let stem = match stem {
        "sqrt" => "√",
        "sx" => "σx",
        "sy" => "σy",
        "sz" => "σz",
        _ if name == "w" => "ω",
        _ => floquet_codegen::greek_letter(stem).unwrap_or(stem),
    };
    stem.chars().chain(index).collect()
}
