#![deny(warnings)]

use floquet::{Hamiltonian, floquet_system};

floquet_system! { f1 = v*sin(w*t); f3 = Delta }

fn main() {
    let hamiltonian = Hamiltonian::from(System { v: 1.8, Delta: 1.0 });
    assert_eq!(hamiltonian.values(), [1.8, 1.0]);
}
