//! Work on rayon's threads, divided by the input alone and collected in order.

use std::ops::Range;

use rayon::prelude::*;

use crate::Work;

/// The most rows of a map that are solved together. More would share little more work.
pub(crate) const SEGMENT: usize = 1 << 18;

/// `0..count` in about equal ranges of `most` or less, of which there is at least one.
pub(crate) fn segments(count: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let parts = count.div_ceil(most).max(1);
    let length = count.div_ceil(parts);
    (0..parts).map(move |part| part * length..count.min((part + 1) * length))
}

/// `job` of each item.
pub(crate) fn in_order<I: Send, T: Send>(items: Vec<I>, job: impl Fn(I) -> T + Sync) -> Vec<T> {
    match items.len() > 1 && rayon::current_num_threads() > 1 {
        true => items.into_par_iter().with_max_len(1).map(&job).collect(),
        false => items.into_iter().map(job).collect(),
    }
}

/// `job` of each `share` of the `waiting` rows. It returns those that it leaves, and so does this.
pub(crate) fn sift(
    waiting: &[usize],
    share: usize,
    work: &mut Work,
    job: impl Fn(&[usize]) -> (Vec<usize>, Work) + Sync,
) -> Vec<usize> {
    let done = in_order(waiting.chunks(share).collect(), job);
    done.iter().for_each(|part| *work += part.1);
    done.into_iter().flat_map(|part| part.0).collect()
}

/// Some consecutive rows of a table of results.
pub(crate) struct Window<'a, R> {
    /// The number of the first.
    pub(crate) first: usize,
    pub(crate) rows: &'a mut [R],
}

impl<'a, R: Send> Window<'a, R> {
    pub(crate) fn new(rows: &'a mut [R]) -> Self {
        Window { first: 0, rows }
    }

    /// `job` of each group of rows, which ascend within it. Groups that interleave take turns.
    pub(crate) fn in_groups<T: Send>(
        self,
        groups: Vec<&[usize]>,
        job: impl Fn(&[usize], Window<'_, R>) -> T + Sync,
    ) -> Vec<T> {
        let Window {
            mut first,
            mut rows,
        } = self;
        if !groups.is_sorted_by(|a, b| a.last() < b.first()) {
            let run = |group| job(group, Window { first, rows });
            return groups.into_iter().map(run).collect();
        }
        let mut items = Vec::with_capacity(groups.len());
        for group in groups {
            let (own, end) = (first, group.last().map_or(first, |last| last + 1));
            let taken;
            (taken, rows) = rows.split_at_mut(end - first);
            items.push((group, own, taken));
            first = end;
        }
        in_order(items, |(group, first, rows)| {
            job(group, Window { first, rows })
        })
    }
}
