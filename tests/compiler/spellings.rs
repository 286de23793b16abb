//! Notation from Python, QuTiP and papers that can mean only one thing.

use std::f64::consts::{PI, TAU};

use floquet::{Compiled, compile, floquet_system};

use crate::language::{A, B, equals, means};

#[test]
fn imaginary_numbers() {
    for unit in [
        "1j",
        "1J",
        "1.j",
        "1.0j",
        "1i",
        "1im",
        "2j/2",
        "0.5j*2",
        "1e-3j*1e3",
        "1/-1j",
        "-1j**3",
    ] {
        means(
            &format!("V = a*exp(-{unit}*w*t)*sp; H = V + conj(V)"),
            |s| [0.0, A * s.cos(), A * s.sin(), 0.0],
        );
    }
    equals("(exp(1j*w*t) - exp(-1j*w*t))/2j", f64::sin);
    means("H = 1j*j*(sm - sp)", |_| [0.0, 0.0, A, 0.0]);
}

#[test]
fn a_multiple_of_pi_is_one_factor() {
    equals("sin(2pi*t/T) + cos(4π*t/T)", |s| s.sin() + (2.0 * s).cos());
    for (text, value) in [
        ("-0.5pi", -PI / 2.0),
        ("a/2pi", A / TAU),
        ("a^2/2π", A * A / TAU),
        ("2pi^2", TAU * PI),
        ("2pi/3", TAU / 3.0),
    ] {
        equals(text, |_| value);
    }
    assert_eq!(floquet_codegen::constant("2pi"), Ok(TAU));
    assert_eq!(
        floquet_codegen::constant("2j").unwrap_err(),
        "`2j` is not a real number"
    );
}

#[test]
fn matrices_by_other_names() {
    for form in [
        "sigma?()",
        "qutip.sigma?()",
        "qt.sigma?()",
        "s?()",
        "sigma_?",
        "σ_?",
        "sigma?",
        "Sigma_?",
        "pauli_?",
        "s_?",
    ] {
        let [x, y, z, p, m] = ["x", "y", "z", "p", "m"].map(|axis| form.replace('?', axis));
        means(&format!("H = a*{x} + b*cos(w*t)*{y} - {z}/2"), |s| {
            [0.0, A, B * s.cos(), -0.5]
        });
        means(&format!("H = a*sz + i*b*({m} - {p})"), |_| [0.0, 0.0, B, A]);
        means(&format!("V = b*{p}; H = {z} + i*(conj(V) - V)"), |_| {
            [0.0, 0.0, A, 1.0]
        });
    }
    means("H = a*σ1 + b*sigma_3", |_| [0.0, A, 0.0, B]);
    means("H = a*qeye(2) + b*np.eye(2) + create(2)*destroy(2)", |_| {
        [A + B + 0.5, 0.0, 0.0, -0.5]
    });
}

#[test]
fn such_a_name_stays_a_parameter_where_it_can() {
    means("f1 = sigma_x; f0 = σ_z", |_| [B, A, 0.0, 0.0]);
    means("H = sigma_x*sz + sigmax*sigmax()", |_| [0.0, B, 0.0, A]);
    means("H = sigma_x*sz + b*sigma_y", |_| [0.0, 0.0, B, A]);
    means("sigma_x = a; H = sigma_x + sz", |_| [A, 0.0, 0.0, 1.0]);
    means("qeye = a; array = b; H = qeye(t)*sx + array", |_| {
        [B, A, 0.0, 0.0]
    });
}

#[test]
fn a_matrix_by_its_entries() {
    for form in [
        "?",
        "np.array(?)",
        "Qobj(?)",
        "qt.Qobj(np.array(?))",
        "[[1, 0], [0, 1]]*?",
        "conj(?)",
    ] {
        let matrix = form.replace('?', "[[a, b], [b, -a]]");
        means(&format!("H = {matrix}"), |_| [0.0, B, 0.0, A]);
    }
    means("H = [[0, a - 1j*b], [a + 1j*b, 2]]", |_| [1.0, A, B, -1.0]);
    means("H = [[X, 1], [1, Z]]", |_| {
        [(A + B) / 2.0, 1.0, 0.0, (A - B) / 2.0]
    });
    means(
        "V = a*exp(-i*w*t)\nH = [\n [b, V],\n [conj(V), -b],\n]/2 + sz",
        |s| [0.0, A * s.cos() / 2.0, A * s.sin() / 2.0, B / 2.0 + 1.0],
    );
    means(
        "L = [[0, 1], [0, 0]]; H = tanh(sin(w*t))*(L + conj(L))",
        |s| [0.0, s.sin().tanh(), 0.0, 0.0],
    );
}

#[test]
fn the_macro_takes_them_as_bare_tokens() {
    floquet_system! {
        #[order(0)]
        H = np.array([[a, -0.5j*b], [0.5J*b, -a]]) + sin(2pi*t/T)*qt.sigmax() + 1e-1π*σ_z
    }
    assert_eq!(System::model().parameters(), ["a", "b"]);
    means(System::model().source(), |s| {
        [0.0, s.sin(), B / 2.0, A + PI / 10.0]
    });
    assert!(
        compile(System::model().source())
            .unwrap()
            .warnings()
            .is_empty()
    );
}
