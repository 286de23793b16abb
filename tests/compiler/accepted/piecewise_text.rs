#![deny(warnings)]

use floquet::{Hamiltonian, floquet_system};

floquet_system! { #[order(4)] "x = sin(ω·t/2)\nf1 = type; f3 = A×abs(x) − x²" }

fn main() {
    let hamiltonian = Hamiltonian::from(System { r#type: 1.0, A: 2.0 });
    assert_eq!(hamiltonian.values(), [1.0, 2.0]);
}
