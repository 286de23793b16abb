//! The generated series against their definitions, and against values from independent code.

use std::f64::consts::{PI, TAU};

use floquet::{Compiled, Model, Notation, compile, explain, floquet_system};

use crate::assert_close;
use crate::plain_jets::{C, PlainJets, Series, combination, derivative, power, product};

floquet_system! { struct Linear; f1 = v*sin(w*t); f3 = Delta }
floquet_system! { struct Elliptic; f1 = v*cos(chi)*sin(w*t); f2 = -v*sin(chi)*cos(w*t); f3 = Delta }
floquet_system! {
    struct Generic;
    f1 = a + b*sin(w*t) + c*cos(2*w*t);
    f2 = d*cos(w*t) - 0.5*sin(2*w*t + 0.3);
    f3 = 0.4 + g*cos(w*t + 0.2)
}
floquet_system! {
    #[order(8)]
    struct Smooth;
    f0 = hbar*w*abs(sin(w*t/2)) + atan2(a, b) + asin(a/3)^b;
    f1 = tanh(a*sin(w*t))/3 + cos(b*sin(w*t/2));
    f2 = log(2 + cos(w*t))*sinh(cos(w*t))/sqrt(2 + sin(3*w*t)) + abs(cos(w*t));
    f3 = exp(sin(w*t + cosh(cos(w*t))))*sign(sin(w*t)) + T
}

pub const VALUES: [f64; 5] = [0.7, 1.1, -0.4, 0.9, 0.6];
pub const POINT: C = C::new(0.7, 0.2);

pub fn compiled() -> [Model; 4] {
    [
        Linear::model(),
        Elliptic::model(),
        Generic::model(),
        Smooth::model(),
    ]
}

/// Every pattern of zero, steady and driven components, and the compiled models.
pub fn models() -> Vec<Model> {
    let choices = [
        ["0", "a", "a + sin(w*t)"],
        ["0", "0.3", "cos(2*w*t)/2"],
        ["0", "-2", "1 + cos(w*t + 1)"],
    ];
    let text = |n: usize| {
        format!(
            "f1 = {}; f2 = {}; f3 = {}",
            choices[0][n % 3],
            choices[1][n / 3 % 3],
            choices[2][n / 9]
        )
    };
    (1..27)
        .map(|n| compile(&text(n)).unwrap())
        .chain(compiled())
        .collect()
}

fn dot(a: &[Series; 3], b: &[Series; 3]) -> Series {
    combination(&[0, 1, 2].map(|axis| (1.0, product(&a[axis], &b[axis]))))
}

fn cross(a: &[Series; 3], b: &[Series; 3]) -> [Series; 3] {
    [(1, 2), (2, 0), (0, 1)]
        .map(|(j, k)| combination(&[(1.0, product(&a[j], &b[k])), (-1.0, product(&a[k], &b[j]))]))
}

#[test]
fn densities_follow_the_quadratic_recursion() {
    const ORDER: usize = 7;
    for model in models() {
        let mut jets = PlainJets::new(&model, &VALUES, POINT, ORDER);
        let f = jets.field(&model).map(|jet| jets.series(jet));
        let inverse = power(&dot(&f, &f), -0.5);
        let e = f.each_ref().map(|x| product(x, &inverse));
        let mut n = vec![e.clone()];
        for k in 1..=ORDER {
            let across = cross(&e, &n[k - 1].each_ref().map(|x| derivative(x)));
            let next = [0, 1, 2].map(|axis| {
                let mut terms = vec![(-0.5, product(&across[axis], &inverse))];
                terms.extend((1..k).map(|j| (-0.5, product(&e[axis], &dot(&n[j], &n[k - j])))));
                combination(&terms)
            });
            n.push(next);
        }
        for (k, found) in jets.densities(&model).into_iter().enumerate() {
            let density = if k == 1 {
                C::ZERO
            } else {
                dot(&f, &n[k])[0] / (1.0 - k as f64)
            };
            for (found, expected) in found
                .into_iter()
                .zip([density, n[k][0][0], n[k][1][0], n[k][2][0]])
            {
                assert_close(found, expected, 1e-9, &format!("order {k} of {model:?}"));
            }
        }
    }
}

#[test]
fn a_lower_order_gives_the_same_leading_terms() {
    for model in models() {
        let full = PlainJets::new(&model, &VALUES, POINT, 5).densities(&model);
        for order in 0..5 {
            assert_eq!(
                PlainJets::new(&model, &VALUES, POINT, order).densities(&model),
                full[..=order]
            );
        }
    }
}

#[test]
fn densities_integrate_to_the_known_phases() {
    let linear = [9.900750205494, 0.0, 0.551101158818, 0.0, 0.294708950011];
    let elliptic = [
        10.042760295738,
        0.0,
        0.395502550002,
        -0.064123434820,
        0.066125423555,
    ];
    let cases = [
        (Linear::model(), vec![1.8, 1.0], linear),
        (Elliptic::model(), vec![1.8, -PI / 8.0, 1.0], elliptic),
    ];
    for (model, values, expected) in cases {
        let at = |node: i32| {
            PlainJets::new(&model, &values, TAU * f64::from(node) / 128.0, 4).densities(&model)
        };
        let samples: Vec<_> = (0..128).map(at).collect();
        for (k, expected) in expected.into_iter().enumerate() {
            let phase = samples.iter().map(|orders| orders[k][0]).sum::<C>() * TAU / 128.0;
            assert_close(phase, expected, 1e-11, &format!("order {k} of {model:?}"));
        }
    }
}

/// `Q0`, `Q1`, `Q2` and orders 0 to 4 of `S_odd` for the linear drive with `v = 1.8`, `Δ = ω = 1`,
/// at `POINT`, for `C = (1, 0)` and `(1, 1)`.
pub const LINEAR_DRIVE: [[C; 8]; 2] = [
    [
        C::new(-2.322330212658, -0.6557367450583),
        C::new(-0.4508286340114, -1.081598149905),
        C::new(1.224956075475, -0.7314231247064),
        C::new(-0.2130754006407, 1.538743428586),
        C::new(-0.3249389696229, 0.1914879457277),
        C::new(-0.2313249794833, -0.1676335714449),
        C::new(0.2731783705557, -0.4782117779476),
        C::new(0.6802336061718, 0.1491633361546),
    ],
    [
        C::new(-2.322330212658, -0.6557367450583),
        C::new(0.2334675850465, 1.404342159379),
        C::ZERO,
        C::new(-0.2130754006407, 1.538743428586),
        C::new(0.4374347658703, -0.1364362483147),
        C::new(0.0589169981007, 0.2239475803223),
        C::new(-0.3025498126653, 0.2266770482284),
        C::new(-0.2228436742471, -0.3933783053666),
    ],
];

#[test]
fn the_linear_drive_has_the_known_scalar_equation() {
    let model = Linear::model();
    for (c2, expected) in [C::ZERO, C::ONE].into_iter().zip(LINEAR_DRIVE) {
        let (_, q, s_odd) =
            PlainJets::new(&model, &[1.8, 1.0], POINT, 4).scalar_equation(&model, [C::ONE, c2]);
        for (found, expected) in q.iter().map(|q| q[0]).chain(s_odd).zip(expected) {
            assert_close(found, expected, 1e-12, &format!("C = (1, {c2})"));
        }
    }
}

/// `Q2 = λ'² − λ''` ties the symbolic derivatives to those of the jets, and the Riccati recursion
/// run with both signs gives `S_odd`.
#[test]
fn the_scalar_equation_follows_its_definition() {
    const ORDER: usize = 5;
    for model in models() {
        let mut jets = PlainJets::new(&model, &VALUES, POINT, ORDER);
        let (lambda, q, s_odd) =
            jets.scalar_equation(&model, [C::new(1.0, 0.3), C::new(-0.4, 0.8)]);
        assert!(q.iter().all(|q| q.len() == ORDER + 1));
        let slope = derivative(&lambda);
        assert_close(
            q[2][0],
            slope[0] * slope[0] - slope[1],
            1e-11,
            model.source(),
        );
        let [plus, minus] = [1.0, -1.0].map(|sign| {
            let eps = power(&combination(&[(-1.0, q[0].clone())]), 0.5);
            let mut s: Vec<Series> = vec![eps.iter().map(|x| x * C::I * sign).collect()];
            for k in 1..=ORDER {
                let mut terms = vec![(-0.5, derivative(&s[k - 1]))];
                terms.extend(q.get(k).map(|q| (0.5, q.clone())));
                terms.extend((1..k).map(|j| (-0.5, product(&s[j], &s[k - j]))));
                s.push(product(&combination(&terms), &power(&s[0], -1.0)));
            }
            s
        });
        for k in 0..=ORDER {
            assert_close(
                s_odd[k],
                (plus[k][0] - minus[k][0]) / 2.0,
                1e-9,
                &format!("order {k} of {model:?}"),
            );
        }
    }
}

#[test]
fn the_interpreter_repeats_the_compiled_code_exactly() {
    for compiled in compiled() {
        let order = compiled.program().outline().max_order;
        let [first, second] = [compile(compiled.source()).unwrap(), compiled].map(|model| {
            let mut jets = PlainJets::new(&model, &VALUES, POINT, order);
            let results = (
                jets.hamiltonian(&model),
                jets.densities(&model),
                jets.scalar_equation(&model, [C::ONE, C::I]),
            );
            let polynomials = format!("{:?}", model.program().polynomials(&jets.constants));
            (
                results,
                polynomials,
                model.program().outline().holds_period,
                jets.constants,
                jets.calls,
            )
        });
        assert_eq!(first, second);
    }
}

#[test]
fn the_densities_take_few_calls() {
    for (model, most) in [(Linear::model(), 7 * 16), (Generic::model(), 14 * 16)] {
        let mut jets = PlainJets::new(&model, &VALUES, POINT, 16);
        jets.densities(&model);
        assert!(jets.calls <= most, "{} calls for {model:?}", jets.calls);
    }
}

#[test]
fn a_model_too_long_to_print_is_run_as_a_loop() {
    floquet_system! { #[order(2)] struct Pulse; f1 = (a + b*cos(w*t + c))^64; f3 = 1 }
    let model = Pulse::model();
    assert!(explain(&model, Notation::Rust, None).unwrap().len() < 20_000);
    let [_, f1, ..] = PlainJets::new(&model, &[0.6, 0.4, 0.3], -0.2, 0).hamiltonian(&model);
    assert_close(f1, (0.6 + 0.4 * 0.1_f64.cos()).powi(64), 1e-13, "the pulse");
}
