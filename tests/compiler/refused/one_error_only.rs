use floquet::{Compiled, Hamiltonian, floquet_system};

floquet_system! { f1 = v sin(w*t); f3 = Delta }

fn main() {
    let system = System { v: 1.8, Delta: 1.0 };
    println!("{system:?} {} {:?}", system.v, System::model());
    let _ = Hamiltonian::from(system);
}
