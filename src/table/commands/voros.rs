//! `voros`.

use super::*;
use crate::{Voros, VorosSeries};

pub(super) const COMMAND: Command = Command {
    name: "voros",
    about: "The exact-WKB series of the whole period and of each active pair of turning points",
    example: ["--order 6", "the coefficients of (ħω)^(k−1) up to k = 6"],
    settings: &[settings::ORDER],
    columns: &[
        field("series", Kind::Word(10)),
        field("k", Kind::Whole),
        real("coefficient error"),
    ],
    period: Need::Sometimes,
    solve: Solve::Point(solve),
    // The coefficients are found to rounding, whatever their size: no tolerance applies.
    checks: &[],
    #[cfg(feature = "cli")]
    picture: Picture::Point(|call| Ok(crate::plot::Figure::voros(named(&voros(call)?)))),
    ..USUAL
};

fn voros(call: &Call) -> Result<Voros, Error> {
    call.solver()?.voros(call.period())
}

fn named(voros: &Voros) -> Vec<(String, &VorosSeries)> {
    let mut all = vec![("total".to_owned(), voros.total())];
    for (pair, number) in voros.pairs().iter().zip(1..) {
        all.push((format!("beta{number}"), pair.beta()));
        all.push((format!("phase{number}"), pair.phase()));
    }
    all
}

fn solve(call: &Call) -> Columns {
    let voros = voros(call)?;
    let all = named(&voros);
    let terms = all
        .iter()
        .flat_map(|(name, series)| (0..series.errors().len()).map(move |k| (name, series, k)));
    let terms: Vec<_> = terms.collect();
    Ok(vec![
        Column::words(&Vec::from_iter(terms.iter().map(|(name, ..)| name))),
        Column::whole(&terms, |&(.., k)| k as i64),
        Column::of(&terms, |&(_, series, k)| series.coefficients()[k]),
        Column::of(&terms, |&(_, series, k)| series.errors()[k]),
    ])
}
