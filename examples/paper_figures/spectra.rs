//! `θ` and `H_eff` against the period: low orders of exact WKB over the exact values.

use std::f64::consts::{PI, TAU};

use floquet::num_complex::Complex64;
use floquet::plot::{Axis, Colour, Figure, Trace};
use floquet::toolkit::Cycles;
use floquet::{Error, Resummation, Solver};

fn periods(longest: f64, count: u32) -> Vec<f64> {
    (1..=count)
        .map(|n| longest * f64::from(n) / f64::from(count))
        .collect()
}

/// The Voros symbols over a range of periods, with every series cut after one order.
struct Truncation(Vec<(f64, Cycles)>);

impl Truncation {
    fn new(solver: &Solver, order: usize, longest: f64) -> Result<Truncation, Error> {
        let options = solver.options().resummation(Resummation::None).order(order);
        let solver = Solver::with_options(solver.hamiltonian().clone(), options)?;
        // Below a twentieth of the range the terms in ħω take over, and only scribble.
        let periods = periods(longest, 1000).into_iter().skip(49);
        let cycles = periods.map(|period| Ok((period, Cycles::new(&solver, period)?)));
        Ok(Truncation(cycles.collect::<Result<_, Error>>()?))
    }

    fn curve(&self, value: impl Fn(f64, &Cycles) -> f64) -> Vec<(f64, f64)> {
        let point = |(period, cycles): &(f64, Cycles)| (*period, value(*period, cycles));
        self.0.iter().map(point).collect()
    }
}

fn exact(periods: &[f64], values: impl Iterator<Item = f64>) -> Trace {
    let dots = Trace::dots(periods.iter().copied().zip(values));
    dots.label("exact").colour(Colour::Black).weight(0.6)
}

fn frame(solver: &Solver, longest: f64) -> Result<(Figure, Trace), Error> {
    let periods = periods(longest, 250);
    let theta = solver.spectrum(&periods)?.theta().to_vec();
    let figure = Figure::new(
        Axis::linear("T").range(0.0, longest),
        Axis::angle("θ").range(0.0, PI),
    );
    Ok((figure, exact(&periods, theta.into_iter())))
}

/// The adiabatic phase alone, which leaves every gap closed.
pub fn adiabatic(solver: &Solver) -> Result<Figure, Error> {
    let (figure, exact) = frame(solver, 25.0)?;
    let order = |order| {
        let truncation = Truncation::new(solver, order, 25.0)?;
        Ok::<_, Error>(truncation.curve(|_, cycles| cycles.total().value.cos().acos()))
    };
    Ok(figure
        .title("Without tunnelling\nlinear drive, v = 1.8, Δ = 1")
        .trace(
            Trace::dashed(order(0)?)
                .label("leading order")
                .colour(Colour::Orange),
        )
        .trace(
            Trace::line(order(2)?)
                .label("next order")
                .colour(Colour::Blue),
        )
        .trace(exact))
}

/// Next-to-leading order with tunnelling, and the widest that its gaps at π can be.
pub fn theta(solver: &Solver, longest: f64, title: &str) -> Result<Figure, Error> {
    let (figure, exact) = frame(solver, longest)?;
    let truncation = Truncation::new(solver, 2, longest)?;
    let mut envelope = truncation.curve(|_, cycles| {
        let amplitudes = cycles
            .pairs()
            .iter()
            .map(|pair| (-pair.beta.value / 2.0).exp());
        PI - amplitudes.map(f64::asin).sum::<f64>()
    });
    envelope.retain(|point| point.1 < PI);
    let line = Trace::line(truncation.curve(|_, cycles| cycles.theta().value));
    Ok(figure
        .title(title)
        .trace(line.label("exact WKB to ħω").colour(Colour::Blue))
        .trace(
            Trace::dashed(envelope)
                .label("edge of the gaps")
                .colour(Colour::Red),
        )
        .trace(exact))
}

/// `F2 + i F3` of the linear drive with `v = 1.8`, `Δ = 1`, from the amplitude `rho` of a transition.
fn components(period: f64, cycles: &Cycles, rho: f64) -> Complex64 {
    let (phi, tau) = (cycles.total().value / 2.0, (1.0 - rho * rho).sqrt());
    let w = tau * Complex64::new(2.0 * rho * phi.sin().powi(2), (2.0 * phi).sin());
    let theta = w.norm().atan2(1.0 - 2.0 * (tau * phi.sin()).powi(2));
    // At t = 0 the superadiabatic basis is turned by v ħω/2Δ².
    Complex64::from_polar(theta / period, w.arg() + 0.9 * TAU / period)
}

/// Component 2 or 3 of the effective Hamiltonian of the linear drive.
pub fn effective(solver: &Solver, axis: usize) -> Result<Figure, Error> {
    let truncation = Truncation::new(solver, 2, 25.0)?;
    let curve = |tunnelling: f64| {
        truncation.curve(|period, cycles| {
            let rho = tunnelling * (-cycles.pairs()[0].beta.value / 2.0).exp();
            let f = components(period, cycles, rho);
            if axis == 2 { f.re } else { f.im }
        })
    };
    let periods = periods(25.0, 250);
    let propagator = solver.propagator(&periods)?;
    let name = if axis == 2 { "F₂" } else { "F₃" };
    Ok(Figure::new(
        Axis::linear("T").range(3.0, 25.0),
        Axis::linear(name).range(-0.6, 0.6),
    )
    .title("Effective Hamiltonian\nlinear drive, v = 1.8, Δ = 1")
    .trace(
        Trace::dashed(curve(0.0))
            .label("without tunnelling")
            .colour(Colour::Orange),
    )
    .trace(
        Trace::line(curve(1.0))
            .label("exact WKB to ħω")
            .colour(Colour::Blue),
    )
    .trace(exact(&periods, propagator.f().iter().map(|f| f[axis]))))
}
