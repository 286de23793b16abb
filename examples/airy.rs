//! The Stokes phenomenon of `ħ²ψ'' = tψ`: the Borel sum of `ψ⁺` jumps at the positive axis, by `−iψ⁻`.

use floquet::Error;
use floquet::nalgebra::RowVector2;
use floquet::num_complex::Complex64;
use floquet::toolkit::{AiryCurve, Side, borel_sum};

const HBAR: f64 = 0.4;

/// The terms of `ψ± = t^(−1/4) e^(±W) Σ c_n (±2W)^(−n)`, where `W = 2t^(3/2)/3ħ`.
fn terms(t: Complex64, sign: f64) -> Vec<Complex64> {
    let action = sign * 2.0 * t.powf(1.5) / (3.0 * HBAR);
    let mut term = t.powf(-0.25) * action.exp();
    let mut terms = vec![term];
    for n in (0..27).map(f64::from) {
        term *= (n + 1.0 / 6.0) * (n + 5.0 / 6.0) / ((n + 1.0) * 2.0 * action);
        terms.push(term);
    }
    terms
}

fn sums(t: Complex64, side: Side) -> Result<RowVector2<Complex64>, Error> {
    let sum = |sign| borel_sum(&terms(t, sign), side).map(|sum| sum.value);
    Ok(RowVector2::new(sum(1.0)?, sum(-1.0)?))
}

fn main() -> Result<(), Error> {
    let t = Complex64::from(1.5);
    let sizes = terms(t, 1.0).into_iter().map(Complex64::norm);
    let least = sizes.fold(f64::MAX, f64::min);
    println!("At t = {t} the series diverges; its least term is {least:.1e}.\n");

    // Turning ħ one way is the same as stepping off the Stokes curve the other way.
    let (above, below) = (sums(t, Side::Below)?, sums(t, Side::Above)?);
    let connected = below * AiryCurve::Plus.connection();
    for (name, psi) in [
        ("just above the axis", above),
        ("just below it", below),
        ("that, times T+", connected),
        ("median: Bi and Ai", sums(t, Side::Median)?),
    ] {
        println!("{name:<20} psi+ = {:.8}   psi- = {:.8}", psi[0], psi[1].re);
    }
    Ok(())
}
