//! Resonances against the oracle.

mod closed_forms;
mod listing;

use floquet::{GapKind, Options};

use crate::assert_close;
use crate::common::table;

#[test]
fn every_reference_resonance_is_found_within_its_bound() {
    for row in table("gaps") {
        let solver = row.solver(Options::default());
        let found = solver.gaps(row.period - 3.0, row.period + 3.0).unwrap();
        let near = |period: f64| (period - row.period).abs() < 1e-6;
        let found: Vec<_> = found.iter().filter(|r| near(r.period)).collect();
        let ([resonance], want) = (&found[..], row.get("gap")) else {
            panic!("{row}: {found:?}");
        };
        if want == 0.0 {
            assert_eq!(resonance.kind, GapKind::Exact, "{row}");
            assert!(resonance.gap <= resonance.error);
        } else {
            assert_eq!(resonance.kind, GapKind::Avoided, "{row}");
            // The table has thirteen digits.
            assert_close(resonance.gap, want, resonance.error + 5e-13 * want);
            assert_close(resonance.gap, want, 1e-6 * want);
        }
    }
}
