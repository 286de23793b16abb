//! What must not change a result, and what it may cost.

use floquet::{Compiled, Method, Options, State, floquet_system};

use crate::{assert_within, solver, solver_with};

floquet_system! {
    #[order(2)]
    struct Qubit;
    f1 = 0.2; f3 = p + a*cos(w*t) + 0.3*sin(2*w*t); jump(sqrt(g)*sm); jump(sqrt(1e-3)*sz)
}

#[test]
fn a_row_depends_neither_on_its_neighbours_nor_on_threads_nor_on_the_macro() {
    let point = |n: u32| {
        [
            f64::from(n % 13) - 6.0,
            f64::from(n % 5),
            1e-3 * f64::from(1 + n / 50),
        ]
    };
    let (values, periods) = (
        Vec::from_iter((0..150).flat_map(point)),
        Vec::from_iter((1..=150).map(f64::from)),
    );
    let (text, options) = (
        floquet::compile(Qubit::model().source()).unwrap(),
        Options::default().tolerance(1e-9),
    );
    let map = text.steady(&values, &periods, &options).unwrap();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    assert_eq!(
        map,
        pool.install(|| text.steady(&values, &periods, &options).unwrap())
    );
    assert_eq!(
        map,
        Qubit::model().steady(&values, &periods, &options).unwrap()
    );
    for row in (0..150).step_by(7) {
        let alone = |options| {
            text.steady(&values[3 * row..][..3], &periods[row..=row], &options)
                .unwrap()
        };
        assert_eq!(
            (alone(options).bloch()[0], map.method()[row]),
            (map.bloch()[row], Method::Fourier)
        );
        for options in [
            options.method(Method::Direct),
            options.simd_bits(128),
            options.method(Method::Direct).simd_bits(128),
        ] {
            let other = alone(options);
            assert_within(
                (map.bloch()[row], map.error()[row]),
                other.bloch()[0],
                other.error()[0],
                1e-9,
            );
        }
    }
}

#[test]
fn a_rate_may_hold_the_period() {
    let periods = Vec::from_iter((1..=20).map(f64::from));
    let sweep = solver("f1 = cos(w*t); f3 = 1; jump(sqrt(w)*sm)", &[])
        .steady(&periods)
        .unwrap();
    for (row, &period) in periods.iter().enumerate() {
        let own = solver(
            "f1 = cos(w*t); f3 = 1; jump(sqrt(g)*sm)",
            &[("g", std::f64::consts::TAU / period)],
        );
        assert_within(
            (sweep.bloch()[row], sweep.error()[row]),
            own.steady(&[period]).unwrap().bloch()[0],
            1e-13,
            1e-10,
        );
    }
}

#[test]
fn collocation_agrees_with_harmonic_balance() {
    let model = "f1 = 3e3*cos(w*t); f3 = 3e3*(0.5 + sin(2*w*t)); jump(100*sm)";
    let [balanced, direct] = [Method::Auto, Method::Direct].map(|method| {
        solver_with(model, &[], Options::default().method(method))
            .steady(&[1.0])
            .unwrap()
    });
    assert_eq!(
        (balanced.method(), direct.work().steps),
        (&[Method::Fourier][..], 0)
    );
    assert_within(
        (direct.bloch()[0], direct.error()[0]),
        balanced.bloch()[0],
        balanced.error()[0],
        1e-10,
    );
}

#[test]
fn neither_a_stiff_rate_nor_a_long_constant_stretch_costs_much() {
    for (model, period) in [
        ("f1 = 1e9*cos(w*t); f3 = 5e8; jump(sqrt(1e9)*sm)", 1.0),
        ("f1 = 1; f3 = square(w*t); jump(0.03*sm)", 1e9),
    ] {
        let found = solver(model, &[]).steady(&[period]).unwrap();
        assert!(
            found.work().total() < 20_000 && found.error()[0] < 1e-10,
            "{found:?}"
        );
    }
}

#[test]
fn the_number_of_periods_costs_nothing() {
    let solver = floquet::Solver::new(Qubit {
        p: 1.0,
        a: 2.0,
        g: 1e-6,
    })
    .unwrap();
    let [near, far] =
        [5.0, 4e12 + 1.0].map(|time| solver.evolve(4.0, State::Ground, &[time]).unwrap());
    assert_eq!(near.work(), far.work());
}
