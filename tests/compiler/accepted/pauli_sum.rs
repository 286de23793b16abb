#![deny(warnings)]

use floquet::{Hamiltonian, floquet_system};

floquet_system! { pub struct Qubit; H = d*sx + a*cos(w*t)*sz }

fn main() {
    let hamiltonian = Hamiltonian::from(Qubit { a: 2.0, d: 1.0 });
    assert_eq!(hamiltonian.values(), [1.0, 2.0]);
}
