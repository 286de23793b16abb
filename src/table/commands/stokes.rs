//! `stokes`.

use super::*;
use crate::StokesGraph;

pub(super) const COMMAND: Command = Command {
    name: "stokes",
    about: "Turning points in the plane of s = ωt, and the Stokes graph",
    example: [
        "--hbar-phase 0.05 --plot stokes.svg",
        "the turning points, and the graph with its degenerate curves split",
    ],
    settings: &[HBAR_PHASE],
    columns: &[
        real("re im"),
        field("multiplicity", Kind::Whole),
        field("active", Kind::Flag),
        real("crossing"),
    ],
    period: Need::Sometimes,
    solve: Solve::Point(solve),
    checks: &[],
    #[cfg(feature = "cli")]
    picture: Picture::Point(|call| Ok(crate::plot::Figure::stokes_graph(&graph(call)?))),
    ..USUAL
};

const HBAR_PHASE: Setting = Setting {
    name: "hbar-phase",
    placeholder: "ANGLE",
    help: "The complex phase of ħ, in radians [default: 0]",
    form: Form::Real,
};

pub fn graph(call: &Call) -> Result<StokesGraph, Error> {
    let phase = call.setting(&HBAR_PHASE).unwrap_or(0.0);
    call.solver()?.stokes_graph(call.period(), phase)
}

fn solve(call: &Call) -> Columns {
    let graph = graph(call)?;
    let points = graph.turning_points();
    Ok(vec![
        Column::of(points, |point| point.position.re),
        Column::of(points, |point| point.position.im),
        Column::whole(points, |point| point.multiplicity as i64),
        Column::Flag(points.iter().map(|point| point.active).collect()),
        Column::of(points, |point| point.crossing.unwrap_or(f64::NAN)),
    ])
}
