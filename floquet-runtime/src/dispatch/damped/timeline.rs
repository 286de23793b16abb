//! The maps from the start of the period to many times in it.

use std::f64::consts::TAU;

use crate::dispatch::jobs::in_order;
use crate::dispatch::workspace::Workspace;
use crate::math::simd::Level;
use crate::methods::damped::equation::Equation;
use crate::methods::damped::map::Map;
use crate::methods::damped::walk::{FINEST, Walk};
use crate::{Error, Work};

/// So many times in a row are reached one from the other, from a checkpoint at the first. Their roundings add up.
const CHAIN: usize = 128;

/// One pass through the period, with checkpoints.
pub(crate) struct Timeline<'a> {
    equation: &'a Equation<'a>,
    level: Level,
    /// Each `s` and its row, in order of `s`.
    places: Vec<(f64, usize)>,
    checkpoints: Vec<Map>,
    /// The map of the whole period.
    pub(crate) whole: Map,
    work: Work,
}

impl<'a> Timeline<'a> {
    pub(crate) fn new(
        equation: &'a Equation<'a>,
        level: Level,
        places: impl Iterator<Item = f64>,
    ) -> Result<Timeline<'a>, Error> {
        equation.check_cost()?;
        let mut places: Vec<(f64, usize)> = places.zip(0..).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        Workspace::borrow(level, |Workspace { evaluator, .. }| {
            let (mut walk, mut whole, mut start, mut checkpoints) =
                (Walk::default(), Map::identity(), 0.0, Vec::new());
            for end in places
                .iter()
                .step_by(CHAIN)
                .map(|place| place.0)
                .chain([TAU])
            {
                whole = walk.continued(evaluator, equation, whole, (start, end), FINEST)?;
                checkpoints.push(whole);
                start = end;
            }
            Ok(Timeline {
                equation,
                level,
                places,
                checkpoints,
                whole,
                work: evaluator.work,
            })
        })
    }

    /// `finish` of each row and its map, and the work of all.
    pub(crate) fn rows<R: Copy + Default + Send>(
        &self,
        finish: impl Fn(usize, &Map) -> R + Sync,
    ) -> Result<(Vec<R>, Work), Error> {
        let chains = self.places.chunks(CHAIN).zip(&self.checkpoints).collect();
        let found = in_order(chains, |(chain, &(mut map)): (&[(f64, usize)], &Map)| {
            Workspace::borrow(self.level, |Workspace { evaluator, .. }| {
                let (mut walk, mut start, mut rows) = (Walk::default(), chain[0].0, Vec::new());
                for &(end, row) in chain {
                    map = walk.continued(evaluator, self.equation, map, (start, end), FINEST)?;
                    rows.push((row, finish(row, &map)));
                    start = end;
                }
                Ok::<_, Error>((rows, evaluator.work))
            })
        });
        let (mut all, mut work) = (vec![R::default(); self.places.len()], self.work);
        for part in found {
            let (rows, done) = part?;
            rows.into_iter().for_each(|(row, value)| all[row] = value);
            work += done;
        }
        Ok((all, work))
    }
}
