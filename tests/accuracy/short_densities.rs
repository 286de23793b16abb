//! The noise that the short densities claim: against the long ones, and against the same drive turned.

use floquet::{Options, Solver, Voros, VorosSeries};

use crate::{assert_none, hamiltonian};

/// Fields with their parameters `a`, `b`, `c` near 1 and `d` small: narrow crossings, grazing ones, weak drives,
/// nearly circular ones, and fields that nearly keep to a line.
const FIELDS: [[&str; 3]; 8] = [
    ["a*sin(s)", "0", "b*c*d"],
    ["d", "0", "0.5*a + (b + c)*cos(s)"],
    ["d", "0", "a + (a + b*c*d)*cos(s)"],
    ["a + b*d*cos(s)", "c*d*sin(2*s)", "1"],
    ["a*cos(s)", "(a + b*d)*sin(s)", "c"],
    ["a*(2 + cos(s))", "b*d*sin(s)", "c*(2 + cos(s))"],
    ["d", "d*a*cos(s + 1)", "b*sin(s) + 0.3*c*cos(2*s)"],
    [
        "0.7 + a*sin(s) + d*cos(2*s)",
        "0.3*b*cos(s) - 0.5*sin(2*s + 0.3)",
        "0.4 + c*cos(s + 0.2)",
    ],
];

/// `β` of the strongest pair, and `Φ`: neither depends on where the period starts.
fn invariants(voros: &Voros) -> Vec<&VorosSeries> {
    let mut betas: Vec<_> = voros.pairs().iter().map(|pair| pair.beta()).collect();
    betas.sort_by(|a, b| a.coefficients()[0].total_cmp(&b.coefficients()[0]));
    betas.into_iter().take(1).chain([voros.total()]).collect()
}

fn disagreements<'a>(
    pairs: impl IntoIterator<Item = (&'a VorosSeries, &'a VorosSeries)>,
    step: usize,
    what: &str,
) -> Vec<String> {
    let mut faults = Vec::new();
    for (a, b) in pairs {
        for k in (0..a.errors().len().min(b.errors().len()))
            .step_by(step)
            .filter(|&k| k != 1)
        {
            let (apart, bound) = (
                a.coefficients()[k] - b.coefficients()[k],
                a.errors()[k] + b.errors()[k],
            );
            faults.extend(
                (apart.abs() > bound)
                    .then(|| format!("{what}: order {k} is {apart:e} off, past {bound:e}")),
            );
        }
    }
    faults
}

#[test]
fn the_noise_covers_other_forms_orders_frames_and_origins() {
    let (mut rng, mut faults, mut compared) = (fastrand::Rng::with_seed(11), Vec::new(), 0);
    for [x, y, z] in FIELDS.into_iter().cycle().take(160) {
        let [a, b, c, shift, angle] = [(); 5].map(|()| 0.5 + rng.f64());
        let d = 10f64.powf(-6.0 * rng.f64());
        let text = |shift: f64, field: &str| {
            let values = format!("a = {a}; b = {b}; c = {c}; d = {d}; s = w*t + {shift}");
            format!("{values}; x = {x}; y = {y}; z = {z}; {field}")
        };
        let own = text(0.0, "f1 = x; f2 = y; f3 = z");
        let turned = text(
            shift,
            &format!(
                "f1 = x; f2 = y*cos({angle}) + z*sin({angle}); f3 = z*cos({angle}) - y*sin({angle})"
            ),
        );
        let voros = |text: &str, order| {
            Solver::with_options(hamiltonian(text, &[]), Options::default().order(order))
                .unwrap()
                .voros(None)
        };
        // Past order 12 there are only long densities.
        let [Ok(short), Ok(low), Ok(long), Ok(moved)] =
            [(&own, 12), (&own, 5), (&own, 14), (&turned, 12)]
                .map(|(text, order)| voros(text, order))
        else {
            continue;
        };
        for other in [&low, &long] {
            let pairs = short.pairs().iter().zip(other.pairs());
            let pairs = pairs.flat_map(|(a, b)| [(a.beta(), b.beta()), (a.phase(), b.phase())]);
            faults.extend(disagreements(
                pairs.chain([(short.total(), other.total())]),
                1,
                &own,
            ));
        }
        // Pairs that mirror each other tie, and differ in their odd orders.
        faults.extend(disagreements(
            invariants(&short).into_iter().zip(invariants(&moved)),
            2,
            &turned,
        ));
        compared += 1;
    }
    assert!(compared > 140, "{compared}");
    assert_none(faults);
}
