//! The compiled models that the benchmarks time.

#![allow(dead_code, reason = "each benchmark uses a part of it")]

use floquet::{Hamiltonian, floquet_system};

floquet_system! { pub struct Linear; f1 = v*sin(w*t); f3 = Delta }
floquet_system! { pub struct Biased; f1 = 0.2; f3 = p + a*cos(w*t) }
floquet_system! { pub struct Square; f1 = 0.2; f3 = p + a*sign(sin(w*t)) }
floquet_system! {
    pub struct Lattice;
    f1 = 1 + 0.7*cos(p + a*sin(w*t));
    f2 = 0.7*sin(p + a*sin(w*t));
    f3 = 0.1
}
floquet_system! {
    pub struct Generic;
    f1 = a + b*sin(w*t) + c*cos(2*w*t);
    f2 = d*cos(w*t) - 0.5*sin(2*w*t + 0.3);
    f3 = 0.4 + g*cos(w*t + 0.2)
}

/// A model by name. `linear` and `generic` have the parameters of the reference tables.
pub fn hamiltonian(name: &str) -> Option<Hamiltonian> {
    Some(match name {
        "linear" => Linear { v: 1.8, Delta: 1.0 }.into(),
        "generic" => Generic {
            a: 0.7,
            b: 1.1,
            c: 0.4,
            d: 0.3,
            g: 1.3,
        }
        .into(),
        "biased" => Biased { p: 1.0, a: 2.0 }.into(),
        "square" => Square { p: 1.0, a: 2.0 }.into(),
        "lattice" => Lattice { p: 1.0, a: 2.0 }.into(),
        _ => return None,
    })
}

pub fn evenly(start: f64, stop: f64, count: usize) -> Vec<f64> {
    let step = (stop - start) / (count.max(2) - 1) as f64;
    (0..count).map(|n| start + step * n as f64).collect()
}
