//! Leaps of a field in each plane and in space, at each order of their series.

use floquet::{Method, Options, compile};
use referee::Problem;

use crate::assert_none;
use crate::truth::judge;

#[test]
fn every_plane_and_order_is_within_its_bound() {
    let texts = [
        "f1 = 0.3; f3 = 0.9 + cos(w*t + 0.4)",
        "f1 = 0.5 + sin(w*t); f2 = 0.2",
        "f2 = 0.6 + cos(w*t); f3 = 0.3*sin(2*w*t) + 0.1",
        "f1 = 1 + 0.9*cos(2*sin(w*t)); f2 = tanh(3*sin(w*t + 1))",
        "f1 = 0.2; f2 = 0.3*sin(w*t); f3 = 0.5 + cos(w*t)",
    ];
    let mut faults = Vec::new();
    // At the longer period, the panels far from a crossing take a lower order than those beside it.
    for (text, period) in texts
        .iter()
        .flat_map(|text| [(text, 3000.0), (text, 30_000.0)])
    {
        let problem = Problem {
            model: text,
            parameters: &[],
            hbar: 1.0,
            period: period.into(),
        };
        let (model, judge) = (compile(text).unwrap(), judge(&problem, 1e-18));
        for tolerance in [1e-3, 1e-6, 1e-10, 1e-14] {
            let options = Options::default().tolerance(tolerance).method(Method::Leap);
            let found = model.propagator(&[], &[period], &options).unwrap();
            assert!(found.work().nodes > 0, "{text}: nothing was leapt");
            faults.extend(judge(&found, 0, tolerance.max(1e-14 * period)));
        }
    }
    assert_none(faults);
}
