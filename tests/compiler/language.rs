//! What models mean, against the same formulas written in Rust.

use std::f64::consts::{PI, TAU};

use floquet::__private::Jets;
use floquet::compile;

use crate::assert_close;
use crate::plain_jets::{HBAR, PERIOD, PlainJets};

pub const A: f64 = 0.7;
pub const B: f64 = 1.3;
const W: f64 = TAU / PERIOD;

/// The first two parameters are `A` and `B`, and `expected` takes `s = ωt`.
#[track_caller]
pub fn means(text: &str, expected: impl Fn(f64) -> [f64; 4]) {
    let model = compile(text).unwrap_or_else(|error| panic!("{error}"));
    assert!(model.parameters().len() <= 2, "{:?}", model.parameters());
    for s in [0.4, 2.3, 5.1] {
        let mut jets = PlainJets::new(&model, &[A, B], s, 0);
        for (found, expected) in jets.hamiltonian(&model).into_iter().zip(expected(s)) {
            assert_close(found, expected, 1e-13, &format!("{text:.200}"));
        }
        let constants = jets.constants.clone();
        for (polynomial, expected) in model
            .program()
            .polynomials(&constants)
            .into_iter()
            .flatten()
            .zip(&expected(s)[1..])
        {
            let jet = jets.fourier(polynomial);
            assert_close(jets.read(jet), expected, 1e-13, "a polynomial");
        }
    }
}

#[track_caller]
pub fn equals(expression: &str, expected: impl Fn(f64) -> f64) {
    means(&format!("f1 = {expression}"), |s| {
        [0.0, expected(s), 0.0, 0.0]
    });
}

fn is_polynomial(text: &str) -> bool {
    let model = compile(text).unwrap();
    model
        .program()
        .polynomials(&PlainJets::new(&model, &[A, B], 0.0, 0).constants)
        .is_some()
}

#[test]
fn arithmetic_is_a_physicists() {
    let cases = [
        ("1/2", 0.5),
        ("1/2*a", A / 2.0),
        ("1/a/b", 1.0 / A / B),
        ("1 - a - b", 1.0 - A - B),
        ("-a^2", -A * A),
        ("-2**2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("a^-b^2", A.powf(-B * B)),
        ("a*-b", -A * B),
        ("+-+-a", A),
        ("(-a)^3", -A * A * A),
        ("a^(3/2) + a^(1/3)", A.powf(1.5) + A.cbrt()),
        (".5 + 5. + 1_000 + 2.5e-1 + 1E+2 + 1.e1", 1115.75),
        ("1.054571817e-34*1e34", 1.054571817),
        ("0.12345678901234567890123", 0.12345678901234568),
        ("10^-34*10^34", 1.0),
        ("hbar*w + ħ*ω + ℏ*omega + π*T", 3.0 * HBAR * W + PI * PERIOD),
        ("e*a", A * B),
    ];
    cases
        .into_iter()
        .for_each(|(text, value)| equals(text, |_| value));
}

#[test]
fn constants_take_the_elementary_functions() {
    let cases = [
        (
            "tan(a) + cot(a) + sec(a) + csc(a)",
            A.tan() + 1.0 / A.tan() + 1.0 / A.cos() + 1.0 / A.sin(),
        ),
        (
            "coth(a) + sech(a) - csch(a)",
            1.0 / A.tanh() + 1.0 / A.cosh() - 1.0 / A.sinh(),
        ),
        (
            "asin(a) + 2*arccos(a) + arctan(-a)",
            A.asin() + 2.0 * A.acos() - A.atan(),
        ),
        (
            "asinh(a) + acosh(b) + atanh(a)",
            A.asinh() + B.acosh() + A.atanh(),
        ),
        (
            "ln(a) + log(b) + log2(a) + log10(b)",
            A.ln() + B.ln() + A.log2() + B.log10(),
        ),
        (
            "cbrt(-a) + hypot(a, b) + pow(a, b)",
            -A.cbrt() + A.hypot(B) + A.powf(B),
        ),
        ("atan2(a, -b) + atan2(0, -b)", A.atan2(-B) + PI),
        (
            "min(a, b) + 2*max(a, b) + sgn(-a) + abs(-2)",
            A + 2.0 * B + 1.0,
        ),
        ("sin(3*pi/2) + 2*cos(-pi) + cos(pi/3)", -2.5),
    ];
    cases
        .into_iter()
        .for_each(|(text, value)| equals(text, |_| value));
}

#[test]
fn a_phase_may_be_spelled_in_any_way() {
    for argument in [
        "w*t",
        "t*ω",
        "2*pi*t/T",
        "t/T*π*2",
        "(3*w - 2*w)*t",
        "w*t/3 + 2*w*t/3",
        "t/(T/(2*pi))",
        "0.5*w*t*2",
        "a*w*t/a",
    ] {
        equals(&format!("sin({argument})"), f64::sin);
    }
    equals("sin(w*(t - t0))", |s| (s - W * A).sin());
    equals("cos(a - 3*w*t)", |s| (A - 3.0 * s).cos());
    equals("sin(-w*t)", |s| -s.sin());
    equals("sin(w*(t - T/4))", |s| -s.cos());
    equals("cos(w*(t - a*T))", |s| (s - TAU * A).cos());
    equals("cos(64*w*t)", |s| (64.0 * s).cos());
    equals("sin(w*t + a*sin(2*w*t) + b)", |s| {
        (s + A * (2.0 * s).sin() + B).sin()
    });
}

#[test]
fn products_of_waves_become_polynomials() {
    type Drive = fn(f64) -> f64;
    let cases: [(&str, Drive); 5] = [
        ("sin(w*t/2)^2", |s| (s / 2.0).sin().powi(2)),
        ("sin(w*t/2)*cos(3*w*t/2)", |s| {
            (s / 2.0).sin() * (1.5 * s).cos()
        }),
        ("(a + cos(w*t + b))^5/3", |s| {
            (A + (s + B).cos()).powi(5) / 3.0
        }),
        ("sin(2*w*t + a)*cos(5*w*t + b)*sin(w*t)", |s| {
            (2.0 * s + A).sin() * (5.0 * s + B).cos() * s.sin()
        }),
        ("sin(w*t)^64", |s| s.sin().powi(64)),
    ];
    for (text, drive) in cases {
        equals(text, drive);
        assert!(is_polynomial(&format!("f1 = {text}")), "{text}");
    }
    assert!(is_polynomial("f0 = abs(sin(w*t)); f3 = a"));
    assert!(!is_polynomial("f3 = abs(sin(w*t))"));
}

#[test]
fn periodic_values_take_functions_quotients_and_powers() {
    equals("tanh(a*sin(w*t))/3 + cos(w*t)", |s| {
        (A * s.sin()).tanh() / 3.0 + s.cos()
    });
    equals("a/(b + cos(w*t))^2", |s| A / (B + s.cos()).powi(2));
    equals("(2 + cos(w*t))^-1.5 + (2 + sin(w*t))^a", |s| {
        (2.0 + s.cos()).powf(-1.5) + (2.0 + s.sin()).powf(A)
    });
    equals("abs(sin(w*t))^0.75", |s| s.sin().abs().powf(0.75));
    equals("a^cos(w*t)", |s| A.powf(s.cos()));
    equals("sinh(sin(w*t))*cosh(cos(w*t)) - exp(-cos(w*t))", |s| {
        s.sin().sinh() * s.cos().cosh() - (-s.cos()).exp()
    });
    equals("sign(sin(w*t)) + abs(cos(w*t))", |s| {
        s.sin().signum() + s.cos().abs()
    });
    equals("max(sin(w*t), 0)", |s| s.sin().max(0.0));
    equals("abs(sin(w*t/2)) + cos(a*cos(w*t/2))", |s| {
        (s / 2.0).sin().abs() + (A * (s / 2.0).cos()).cos()
    });
    equals("sin(w*t/2)*tanh(sin(3*w*t/2))", |s| {
        (s / 2.0).sin() * (1.5 * s).sin().tanh()
    });
    equals("exp(sin(w*t/2)) + exp(-sin(w*t/2))", |s| {
        2.0 * (s / 2.0).sin().cosh()
    });
}

#[test]
fn pauli_sums_and_ladder_forms_give_components() {
    means("H = a/2*sx + (b + cos(w*t))/2*sz", |s| {
        [0.0, A / 2.0, 0.0, (B + s.cos()) / 2.0]
    });
    means("H = a + σy*b - (σx + σz)/2 + s0", |_| {
        [A + 1.0, -0.5, B, -0.5]
    });
    means("H = a*exp(-i*w*t)*sp + a*exp(i*w*t)*sm", |s| {
        [0.0, A * s.cos(), A * s.sin(), 0.0]
    });
    means("H = (a - i*b)*sp + sz + (a + i*b)*sm", |_| [0.0, A, B, 1.0]);
    means("H = a*sp*sm + i*sx*sy + sz^2", |_| {
        [A / 2.0 + 1.0, 0.0, 0.0, A / 2.0 - 1.0]
    });
    means("H = sp/(a + i*b) + sm/(a - i*b)", |_| {
        [0.0, A / (A * A + B * B), B / (A * A + B * B), 0.0]
    });
    let lattice = |s: f64| [0.0, A + (B + s.sin()).cos(), (B + s.sin()).sin(), 0.0];
    means(
        "V = (a + exp(-i*(b + sin(w*t))))*sp; H = V + conj(V)",
        lattice,
    );
    means(
        "H = a*sp + exp(-i*(b + sin(w*t)))*sp + (exp(i*(sin(w*t) + b)) + a)*sm",
        lattice,
    );
    equals("(exp(i*w*t) - exp(-i*w*t))/(2*i)", f64::sin);
}

#[test]
fn definitions_stand_in_any_order() {
    means(
        "x = a + sin(w*t); fx = cos(x); fy = sin(x); fz = b; f0 = 2*f3",
        |s| [2.0 * B, (A + s.sin()).cos(), (A + s.sin()).sin(), B],
    );
    means("f3 = cos(phase); phase = 2*pi*nu*t; nu = 1/T", |s| {
        [0.0, 0.0, 0.0, s.cos()]
    });
    means("H0 = a*sz; V(t) = cos(w*t)*sx; H(t) = H0 + V(t)", |s| {
        [0.0, s.cos(), 0.0, A]
    });
    means("f1 = a; f3 = b; H = f1*sx + f3*sz", |_| [0.0, A, 0.0, B]);
    means("H = 0", |_| [0.0; 4]);
    assert_eq!(
        compile("f3 = x + b; x = a*b; f1 = 0*c")
            .unwrap()
            .parameters(),
        ["b", "a", "c"]
    );
}

#[test]
fn text_is_taken_as_people_type_it() {
    for text in [
        "f1 = a*sin(w*t)^2; f3 = -b",
        "f1 = a·sin(ω⋅t)²; f3 = −b;",
        "f₁ ＝ a × np.sin(w∗t)**2 ;; f_z = 0; f3 = –b + f_z",
        "\u{feff}# A qubit; f2 = 1\r\n\r\nf1 = a*sin(w*t)^2 # the drive\r\nf3\u{a0}=\t-b\r\n",
        "f1 = a*\n  sin(w\n*t)^2\nf3 = b\n  - 2÷b⁻¹",
        "f1 =\n a*sin(w*t)^2\rf3 = -b",
    ] {
        means(text, |s| [0.0, A * s.sin().powi(2), 0.0, -B]);
    }
    let model =
        compile("f1 = µ + μ + ϕ + φ + ∆ + Δ + J₁ + J1 + lambda + type + gamma + power").unwrap();
    assert_eq!(
        model.parameters(),
        ["μ", "φ", "Δ", "J1", "lambda", "type", "gamma", "power"]
    );
}

#[test]
fn only_amplitudes_and_phases_hold_the_period() {
    let holds = |text| compile(text).unwrap().program().outline().holds_period;
    for text in [
        "f1 = a/w*sin(w*t)",
        "f1 = sin(w*(t - a))",
        "f0 = T",
        "f1 = tanh(w*cos(w*t))",
    ] {
        assert!(holds(text), "{text}");
    }
    for text in [
        "f1 = hbar*sin(w*t)",
        "f1 = sin(2*pi*t/T)",
        "f1 = cos(w*(t - a*T))",
        "f1 = w*T",
    ] {
        assert!(!holds(text), "{text}");
    }
}

#[test]
fn constants_carry_their_rounding_error() {
    let constant = |text| PlainJets::new(&compile(text).unwrap(), &[A], 0.0, 0).constants[0];
    assert_eq!(constant("f1 = a").radius, 0.0);
    assert_eq!(constant("f1 = 0.375").radius, 0.0);
    assert_eq!(constant("f1 = 0.1 + 0.2").mid, 0.3);
    // The nearest f64 to a tenth is off by 5.55e-18.
    assert!((5.55e-18..2e-17).contains(&constant("f1 = 0.1").radius));
    let cancelled = constant("f1 = (1e15 + a) - 1e15");
    assert!((cancelled.mid - A).abs() <= cancelled.radius);
}
