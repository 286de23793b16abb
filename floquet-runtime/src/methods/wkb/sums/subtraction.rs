//! The search for which Stokes phases to take out of a series.
//!
//! Taking one out removes the main divergence, but hurts where the pair's own `β` is poor: near a wall,
//! or where two turning points nearly merge.

/// The most pairs that are tried one by one. Each try sums every series again.
const MOST_TRIED: usize = 24;

/// For each of `count` pairs, whether to take out its Stokes phase so that `error` is small. It starts
/// from the better of all and none, and keeps each single change that helps.
pub(crate) fn best_subtraction(count: usize, mut error: impl FnMut(&[bool]) -> f64) -> Vec<bool> {
    let [none, all] = [false, true]
        .map(|taken| vec![taken; count])
        .map(|set| (error(&set), set));
    let (mut least, mut taken) = if none.0 < all.0 || all.0.is_nan() {
        none
    } else {
        all
    };
    for pair in (0..count.min(MOST_TRIED)).filter(|_| count > 1) {
        taken[pair] ^= true;
        match error(&taken) {
            error if error < least => least = error,
            _ => taken[pair] ^= true,
        }
    }
    taken
}
