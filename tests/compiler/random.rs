//! Random Hamiltonians, against matrices multiplied out numerically.

use std::f64::consts::{PI, TAU};

use floquet::compile;
use floquet::nalgebra::Matrix2;

use crate::assert_close;
use crate::plain_jets::{C, PERIOD, PlainJets};

/// A phase `ωt`, and the same one period later.
const PHASES: [f64; 2] = [0.83, 0.83 + TAU];

/// An expression, and its value at each of `PHASES`.
type Sample = (String, [C; 2]);

struct Generator(u64);

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn real(&mut self, depth: usize) -> Sample {
        if depth == 0 {
            let constants = [
                ("a", 0.7),
                ("b", -1.3),
                ("2", 2.0),
                ("0.3", 0.3),
                ("(pi/2)", PI / 2.0),
                ("w", TAU / PERIOD),
            ];
            let (text, value) = constants[self.below(constants.len())];
            return (text.to_owned(), [value.into(); 2]);
        }
        let [(x, p), (y, q)] = [(); 2].map(|()| {
            let depth = self.below(depth);
            self.real(depth)
        });
        let halves = [-4.0, -1.0, 1.0, 2.0, 2.0, 3.0, 6.0][self.below(7)];
        let (text, value): (String, fn(f64, f64, f64) -> f64) = match self.below(13) {
            0 => (format!("({x} + {y})"), |x, y, _| x + y),
            1 => (format!("({x} - {y}/3)"), |x, y, _| x - y / 3.0),
            2 | 3 => (format!("({x}*{y})"), |x, y, _| x * y),
            4 => (format!("({x}/(2 + {y}^2))"), |x, y, _| x / (2.0 + y * y)),
            5 => (format!("(-{x}^3)"), |x, _, _| -x.powi(3)),
            6 => (format!("tanh({x})"), |x, _, _| x.tanh()),
            7 => (format!("abs({x})"), |x, _, _| x.abs()),
            8 => (format!("cos({x})"), |x, _, _| x.cos()),
            9 => (format!("sin({halves}*w*t/2)"), |_, _, angle| angle.sin()),
            10 => (format!("cos({halves}*pi*t/T)"), |_, _, angle| angle.cos()),
            11 => (format!("sin({halves}*w*t/2 + {x})"), |x, _, angle| {
                (angle + x).sin()
            }),
            _ => (format!("cos({x} - t*w*{halves}/2)"), |x, _, angle| {
                (x - angle).cos()
            }),
        };
        (
            text,
            [0, 1].map(|n| value(p[n].re, q[n].re, halves * PHASES[n] / 2.0).into()),
        )
    }

    fn complex(&mut self) -> Sample {
        let ((x, p), (y, q)) = (self.real(4), self.real(2));
        let (text, value): (String, fn(C, C, f64) -> C) = match self.below(3) {
            0 => (x, |x, _, _| x),
            1 => (format!("{x}/(1 + i*{y})"), |x, y, _| x / (1.0 + C::I * y)),
            _ => (format!("{x}*exp(i*({y} - w*t))"), |x, y, s| {
                x * (C::I * (y - s)).exp()
            }),
        };
        (text, [0, 1].map(|n| value(p[n], q[n], PHASES[n])))
    }
}

fn matrices() -> [(&'static str, Matrix2<C>); 6] {
    let (o, l, i) = (C::ZERO, C::ONE, C::I);
    [
        ("s0", Matrix2::new(l, o, o, l)),
        ("sx", Matrix2::new(o, l, l, o)),
        ("sy", Matrix2::new(o, -i, i, o)),
        ("sz", Matrix2::new(l, o, o, -l)),
        ("sp", Matrix2::new(o, l, o, o)),
        ("sm", Matrix2::new(o, o, l, o)),
    ]
}

#[test]
fn an_accepted_model_is_periodic_and_means_what_it_says() {
    let (mut generator, matrices) = (Generator(1), matrices());
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..3000 {
        let (amplitude, values) = generator.complex();
        let [(left, first), (right, second)] = [(); 2].map(|()| matrices[generator.below(6)]);
        let text = format!("V = 0*a*b + {amplitude}*{left}*{right}; H = V + conj(V)");
        let model = match compile(&text) {
            Ok(model) => model,
            Err(error) => {
                assert!(
                    ["`2*T`", "harmonic 1024"]
                        .iter()
                        .any(|cause| error.message().contains(cause)),
                    "{error}"
                );
                refused += 1;
                continue;
            }
        };
        accepted += 1;
        let found = PlainJets::new(&model, &[0.7, -1.3], PHASES[0], 0).hamiltonian(&model);
        for value in values {
            let term = first * second * value;
            for (found, (_, pauli)) in found.into_iter().zip(matrices) {
                assert_close(
                    found,
                    (pauli * (term + term.adjoint())).trace() / 2.0,
                    1e-9,
                    &text,
                );
            }
        }
    }
    assert!(
        accepted > 1500 && refused > 300,
        "{accepted} accepted, {refused} refused"
    );
}
