//! What the functions with edges mean, by the mean of `f0`, and what is refused.

use std::f64::consts::{FRAC_PI_2, PI};

use floquet::{Compiled, Options, Solver, State, compile, floquet_system};

use crate::common::solver;

#[test]
fn means_match_their_closed_forms() {
    let cases = [
        ("mod(t, T)", 1.5),
        ("mod(t, -T)", -1.5),
        ("mod(-t, T/3)^2", 1.0 / 3.0),
        ("w*t % (2*pi)", PI),
        ("t % T * 2", 3.0),
        ("mod(7, 3) + mod(-7, 3) + 4 % 2", 3.0),
        ("mod(mod(t/T, 1), 0.3)", 0.14),
        ("mod(3*sin(w*t), 1)", 0.5),
        ("square(w*t, 0.3)", -0.4),
        ("square(w*t, 0) + 3*square(w*t, 1) + square(w*t, 7)", 3.0),
        ("square(0) + sawtooth(0) + triangle(pi/2)", 1.0),
        ("sawtooth(w*t)*sin(w*t)", -1.0 / PI),
        ("triangle(w*t)*sin(w*t)", 4.0 / (PI * PI)),
        ("abs(triangle(w*t/2))", 0.5),
        ("acos(cos(w*t))", FRAC_PI_2),
        ("atan(tan(w*t))^2", PI * PI / 12.0),
        ("atan(2*cos(w*t))*cos(w*t)", (5f64.sqrt() - 1.0) / 2.0),
        ("atan2(sin(w*t), cos(w*t))^2", PI * PI / 3.0),
        ("asin(1*sin(w*t))^2", PI * PI / 12.0),
        ("1 < mod(t, T) <= 2.5", 0.5),
        ("(2 >= 2) + (2 > 2) + (1 < 2 < 1)", 1.0),
        ("square(w*t) >= 1", 0.5),
        (
            "heaviside(0) + heaviside(0, 2) + heaviside(cos(w*t) - 0.5)",
            2.5 + 1.0 / 3.0,
        ),
        (
            "if(sin(w*t) > 0, log(1.5 + sin(w*t)) - log(1.5 + sin(w*t)) + 1, 3)",
            2.0,
        ),
        ("if(cos(w*t) > 0, sqrt(cos(w*t))^2, 0)", 1.0 / PI),
        ("sqrt(1 - sawtooth(3*w*t + 1)^2)", PI / 4.0),
        ("sqrt(T - mod(t, T))", 2.0 / 3f64.sqrt()),
        ("acos(sawtooth(w*t))", FRAC_PI_2),
        ("cos(1024*w*t)*cos(0*t) + sin(512*w*t)^2", 0.5),
    ];
    for (formula, mean) in cases {
        let found = solver(&format!("f0 = {formula}; f3 = 1"))
            .propagator(&[3.0])
            .unwrap();
        let (value, bound) = (found.f()[0][0], found.energy_error()[0]);
        let miss = (value - mean).abs();
        assert!(
            miss <= bound + 1e-15 && miss < 1e-10 && bound < 1e-6,
            "{formula}: {value} ± {bound:e}"
        );
    }
}

#[test]
fn the_field_has_a_direction_where_the_root_of_a_ramp_starts() {
    let times = Vec::from_iter((0..20).map(|count| 7.3 * f64::from(count)));
    // Just after each whole period, `f1² = rate · delay`.
    for (f1, rate) in [
        ("sqrt(1 - sawtooth(w*t)^2)", 4.0 / 7.3),
        ("sqrt(mod(t, T))", 1.0),
    ] {
        let solver = solver(&format!("f1 = {f1}; f3 = 0.5"));
        let found = solver.evolve(7.3, State::Up, &times).unwrap();
        for (row, &t) in times.iter().enumerate() {
            let delay = 7.3f64.mul_add(-(row as f64), t).max(0.0);
            let ([x, _, z], across) = (found.bloch()[row], (rate * delay).sqrt());
            let right = 0.5 + 0.5 * (x * across + 0.5 * z) / across.hypot(0.5);
            let (miss, bound) = (found.p_excited()[row] - right, found.error()[row]);
            assert!(miss.abs() <= bound && bound < 1e-5, "{f1}, row {row}");
        }
    }
}

#[test]
fn a_branch_that_is_not_taken_need_not_be_real() {
    let model = compile("f3 = if(g > 0, sqrt(g), 0.25)").unwrap();
    let found = model
        .spectrum(&[4.0, -4.0, 0.0], &[1.0; 3], &Options::default())
        .unwrap();
    for (row, right) in [2.0, 0.25, 0.25].into_iter().enumerate() {
        assert!((found.theta()[row] - right).abs() <= found.error()[row].min(1e-10));
    }
}

#[test]
fn a_wide_angle_at_an_edge_costs_no_accuracy() {
    for (field, right) in [
        ("sin(100*square(w*t, 0.75))", 0.5 * f64::sin(100.0)),
        ("sin(atan(7*(sin(w*t) > 0)))", 3.5 / f64::sqrt(50.0)),
    ] {
        for smooth in ["", " + cos(w*t)"] {
            let found = solver(&format!("f3 = {field}{smooth}"))
                .spectrum(&[1.0])
                .unwrap();
            assert!(
                (found.theta()[0] - right.abs()).abs() <= found.error()[0]
                    && found.error()[0] < 1e-10,
                "{field}{smooth}"
            );
        }
    }
}

#[test]
fn new_names_are_functions_only_before_a_bracket_and_if_not_defined() {
    let model =
        compile("f1 = square*kick + mod + if; f3 = triangle(t); triangle = jump*cos(w*t)").unwrap();
    assert_eq!(model.parameters(), ["square", "kick", "mod", "if", "jump"]);
    assert!(
        model.program().outline().cycle_order > 0,
        "it is a polynomial"
    );
}

#[test]
fn shares_of_the_period_leave_the_model_free_of_it() {
    for text in [
        "f1 = if(mod(t, T) < d*T, 1, 2)",
        "f1 = (t % T)/T",
        "f1 = kick(d*T)",
        "f1 = mod(t, T)^2 > d*T^2",
    ] {
        assert!(!compile(text).unwrap().holds_period(), "{text}");
    }
    assert!(compile("f1 = mod(t, T) < tau").unwrap().holds_period());
}

#[test]
fn the_field_at_an_edge_is_that_just_after() {
    let found = solver("f3 = sawtooth(w*t)")
        .evolve(2.0, State::Up, &[0.0, 2.0, 1.5])
        .unwrap();
    assert_eq!(found.p_excited(), [0.0, 0.0, 1.0]);
}

#[test]
fn the_macro_reads_all_of_it() {
    floquet_system! {
        #[order(4)]
        H = if(t % T <= d*T, a*sx, sawtooth(2*w*t)*sz) + (sin(w*t) > 0.3)*atan(cos(w*t))*sy + K*kick(T/3)*sx
    }
    let values = System {
        d: 0.4,
        a: 1.1,
        K: 0.7,
    };
    let text = compile(System::model().source())
        .unwrap()
        .with_values(&[0.4, 1.1, 0.7])
        .unwrap();
    let [compiled, text] =
        [values.into(), text].map(|own| Solver::new(own).unwrap().propagator(&[4.0]).unwrap());
    assert_eq!(compiled.u(), text.u());
}

#[test]
fn mistakes_are_named() {
    let cases = [
        ("f1 = v*t", "`pulse`"),
        ("f1 = t < 3", "mod(t, T)"),
        ("f1 = mod(t, tau)", "go into the period"),
        ("f1 = mod(t, 2*T)", "period"),
        ("f1 = mod(t, 0)", "divides by zero"),
        ("f1 = square(w*t, 1, 2)", "square(w*t, duty)"),
        ("f1 = sawtooth(w*t/2)", "period"),
        ("f1 = sin(kick(0))", "multiply a term"),
        ("f1 = kick(0)^2", "multiply a term"),
        ("f1 = kick(t - 1)", "kick(t0)"),
        ("f1 = sx < 1", "matrix"),
        ("f1 = a == b", "no test for equality"),
        ("f1 = 1 if a else 2", "if(condition, a, b)"),
        ("f1 = 1 % the drive", "comments start with `#`"),
        ("f1 = Square(w*t)", "write `square`"),
        ("f1 = cos(1025*w*t)", "harmonic 1024"),
        ("f1 = wave(t) + wave(2*t)", "takes `t` alone"),
        ("f1 = 1; jump(g)", "holds no matrix"),
        ("f1 = 1; jump(g, sm)", "jump(sqrt(g)*sm)"),
        ("f1 = 1; jump(t*sm)", "not periodic"),
        ("f1 = 1; jump(sm); bath(sz, 1)", "keep one kind"),
        ("f1 = 1; bath(sm, 1)", "not Hermitian"),
        ("f1 = 1; bath(sz, cos(w*t))", "no spectrum"),
        ("f1 = nu; bath(sz, 1)", "rename a parameter `nu`"),
        ("f1 = 1 + jump(sm)", "statement of its own"),
    ];
    let unnamed = cases
        .iter()
        .filter_map(|(text, words)| match compile(text) {
            Err(error) if error.message().contains(words) => None,
            other => Some(format!("{text}: {other:?}")),
        });
    assert_eq!(unnamed.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn an_angle_that_stays_at_zero_is_at_the_start_of_its_turn() {
    for (wave, mean) in [
        ("square(A*sin(w*t))", 1.0),
        ("square(A*sin(w*t), 0.3)", 1.0),
        ("square(max(sin(w*t), A))", 1.0),
        ("sawtooth(A*sin(w*t))", -1.0),
        ("mod(A*sin(w*t), 0.9)", 0.0),
    ] {
        let model = floquet::compile(&format!("f3 = 1.5 + {wave}")).unwrap();
        let found = model.spectrum(&[0.0], &[1.0], &Default::default()).unwrap();
        let (miss, bound) = (found.theta()[0] - (1.5 + mean), found.error()[0]);
        assert!(
            miss.abs() <= bound && bound < 1e-10,
            "{wave}: {miss:e}, {bound:e}"
        );
    }
}
