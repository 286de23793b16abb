//! What the macro takes, all without a warning.

#![deny(warnings, missing_docs)]

use floquet::{Compiled, Hamiltonian, floquet_system};

floquet_system! { f1 = v*sin(w*t); f3 = Delta }

floquet_system! {
    /// A qubit.
    #[order(20)]
    #[derive(Default)]
    pub(crate) struct Qubit;
    // A comment.
    H = d*sx + a*cos(w*t)*sz;
}

fn values(system: impl Compiled) -> Vec<f64> {
    Hamiltonian::from(system).values().to_vec()
}

#[test]
fn the_struct_holds_the_parameters() {
    let system = System { Delta: 1.0, v: 1.8 };
    assert_eq!(values(system), [1.8, 1.0]);
    assert_eq!(format!("{system:?}"), "System { v: 1.8, Delta: 1.0 }");
    assert_eq!(System::model().source(), "f1 = v*sin(w*t); f3 = Delta");
    assert_eq!(Qubit::default(), Qubit { d: 0.0, a: 0.0 });
}

#[test]
fn the_order_can_be_set() {
    let orders = [System::model(), Qubit::model()].map(|model| model.program().outline());
    assert_eq!(
        orders.map(|outline| (outline.default_order, outline.max_order)),
        [(16, 16), (20, 20)]
    );
}

#[test]
fn keywords_are_parameters() {
    floquet_system! { #[order(2)] f1 = type + r#fn + self + Self + super + crate + crate_ + lambda }
    let system = System {
        r#type: 1.0,
        r#fn: 2.0,
        self_: 3.0,
        Self_: 4.0,
        super_: 5.0,
        crate__: 6.0,
        crate_: 7.0,
        lambda: 8.0,
    };
    assert_eq!(values(system), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    assert_eq!(System::model().parameters()[..3], ["type", "fn", "self"]);
}

#[test]
fn tokens_that_rust_splits_or_joins_are_put_right() {
    floquet_system! { #[order(0)] f1 = .5*a·b**2 - 1.e-3; f3 = -2.*Δ^-1 }
    assert_eq!(
        System::model().source(),
        "f1 = .5*a·b**2 - 1.e-3; f3 = -2.*Δ^-1"
    );
    assert_eq!(
        values(System {
            a: 1.0,
            b: 2.0,
            Δ: 3.0
        }),
        [1.0, 2.0, 3.0]
    );
}

#[test]
fn the_model_may_be_a_string() {
    floquet_system! { #[order(2)] struct Escaped; "f1 = v×sin(ω⋅t)² # \"drive\" */\nf3 = \u{2212}b" }
    floquet_system! { #[order(2)] struct Raw; r"f3 = 1" }
    assert_eq!(values(Escaped { v: 1.0, b: 2.0 }), [1.0, 2.0]);
    assert_eq!(
        Escaped::model().source(),
        "f1 = v×sin(ω⋅t)² # \"drive\" */\nf3 = −b"
    );
    assert!(values(Raw {}).is_empty());
}

#[test]
fn other_macros_may_call_it() {
    macro_rules! driven {
        ($visibility:vis $name:ident, $order:literal, $amplitude:expr) => {
            floquet_system! { #[order($order)] $visibility struct $name; f1 = $amplitude*sin(w*t) }
        };
    }
    driven!(pub(crate) Sum, 3, a + b);
    assert_eq!(Sum::model().source(), "f1 = (a + b)*sin(w*t)");
    assert_eq!(values(Sum { a: 1.0, b: 2.0 }), [1.0, 2.0]);
}

#[test]
fn names_do_not_clash_with_the_generated_code() {
    #[allow(dead_code, non_upper_case_globals)]
    const eps: u8 = 0;
    floquet_system! { #[order(2)] struct Program; f1 = jets*sin(w*t); f3 = constants + period }
    floquet_system! { #[order(2)] struct Code; H = 0 }
    floquet_system! { #[cfg(any())] struct Code; H = sx }
    assert_eq!(
        values(Program {
            jets: 1.0,
            constants: 2.0,
            period: 3.0
        }),
        [1.0, 2.0, 3.0]
    );
    assert_eq!(Code::model().source(), "H = 0");
}
