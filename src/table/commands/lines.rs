//! `sidebands` and `transitions`.

use super::settings::TOLERANCE;
use super::*;
use crate::{Operator, compile_operator};

pub(super) const SIDEBANDS: Command = Command {
    name: "sidebands",
    about: "The harmonics of each Floquet mode, with their energies and weights",
    example: [
        "T=20 --plot sidebands.png",
        "the sidebands of both modes, as sticks",
    ],
    settings: &[TOLERANCE],
    columns: &[
        real("T"),
        field("mode k", Kind::Whole),
        real("energy weight error"),
    ],
    solve: Solve::Point(sidebands),
    checks: &[ERROR],
    #[cfg(feature = "cli")]
    picture: Picture::Lines("weight"),
    ..USUAL
};

pub(super) const TRANSITIONS: Command = Command {
    name: "transitions",
    about: "The spectral lines of an operator between the Floquet modes",
    example: [
        "T=20 --operator sx --plot transitions.png",
        "the lines that a probe along x sees, as sticks",
    ],
    settings: &[OPERATOR, TOLERANCE],
    columns: &[
        real("T"),
        field("a b k", Kind::Whole),
        real("energy strength error"),
    ],
    solve: Solve::Point(transitions),
    #[cfg(feature = "cli")]
    picture: Picture::Lines("strength"),
    ..SIDEBANDS
};

const OPERATOR: Setting = Setting {
    name: "operator",
    placeholder: "MATRIX",
    help: "What the probe couples to: any matrix of the model language [default: sz]",
    form: Form::Text(|text| Ok(Box::new(compile_operator(text).map_err(|e| e.to_string())?))),
};

const ERROR: Check = Check {
    advice: "the usual causes are a crossing close by, where the modes are in doubt, so move off it, and rounding, so raise the tolerance",
    ..accuracy::ERROR
};

fn sidebands(call: &Call) -> Columns {
    let period = call.periods()[0];
    let lines = call.solver()?.sidebands(period)?;
    Ok(vec![
        Column::of(&lines, |_| period),
        Column::whole(&lines, |line| line.mode as i64),
        Column::whole(&lines, |line| line.k),
        Column::of(&lines, |line| line.energy),
        Column::of(&lines, |line| line.weight),
        Column::of(&lines, |line| line.error),
    ])
}

fn transitions(call: &Call) -> Columns {
    let usual = || compile_operator("sz").expect("`sz` is a matrix");
    let operator: Operator = call.setting(&OPERATOR).unwrap_or_else(usual);
    let period = call.periods()[0];
    let lines = call.solver()?.transitions(period, &operator)?;
    Ok(vec![
        Column::of(&lines, |_| period),
        Column::whole(&lines, |line| line.a as i64),
        Column::whole(&lines, |line| line.b as i64),
        Column::whole(&lines, |line| line.k),
        Column::of(&lines, |line| line.energy),
        Column::of(&lines, |line| line.strength),
        Column::of(&lines, |line| line.error),
    ])
}
