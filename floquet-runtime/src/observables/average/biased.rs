//! A model with one more parameter, a constant added to `f3`.

use std::sync::Arc;

use crate::math::expression::Expression;
use crate::model::program::{
    Ball, Fourier, Jet, Jets, LocalOrder, Outline, Program, ScalarEquation,
};

/// Its constants are the model's, the bias, and the amplitudes of the biased `f3` if that is a
/// polynomial. It has no trace, which no probability feels.
pub(super) struct Biased {
    model: Arc<dyn Program>,
    /// How many constants the model has.
    own: usize,
    amplitudes: usize,
    /// The model's code has `f3 ≡ 0` folded in, so its local series is of no use.
    lacks_f3: bool,
}

impl Biased {
    pub(super) fn new(model: &Arc<dyn Program>) -> Biased {
        let own = model.outline().constants;
        let constants = vec![Ball::ZERO; own];
        let polynomials = model.polynomials(&constants);
        Biased {
            own,
            amplitudes: polynomials.map_or(0, |[.., f3]| f3.amplitudes.len().max(1)),
            lacks_f3: Expression::record(|jets| model.field(jets, &constants)).absent_outputs()[2],
            model: Arc::clone(model),
        }
    }
}

impl Program for Biased {
    fn source(&self) -> &str {
        self.model.source()
    }

    fn parameter(&self, index: usize) -> Option<&str> {
        self.model.parameter(index)
    }

    fn outline(&self) -> Outline {
        Outline {
            constants: self.own + 1 + self.amplitudes,
            ..self.model.outline()
        }
    }

    fn constants(&self, parameters: &[f64], period: Ball, hbar: f64, constants: &mut [Ball]) {
        let (values, bias) = parameters.split_at(parameters.len() - 1);
        let (own, added) = constants.split_at_mut(self.own);
        self.model.constants(values, period, hbar, own);
        added.fill(Ball::ZERO);
        added[0] = Ball::rounded(bias[0]);
        if let Some([.., f3]) = self.model.polynomials(own) {
            added[1..][..f3.amplitudes.len()].copy_from_slice(f3.amplitudes);
            added[1] = added[1] + added[0];
        }
    }

    fn polynomials<'a>(&'a self, constants: &'a [Ball]) -> Option<[Fourier<'a>; 3]> {
        let mut field = self.model.polynomials(&constants[..self.own])?;
        field[2].amplitudes = &constants[self.own + 1..];
        Some(field)
    }

    fn field(&self, jets: &mut dyn Jets, constants: &[Ball]) -> [Jet; 3] {
        let [f1, f2, f3] = self.model.field(jets, &constants[..self.own]);
        let bias = jets.constant(constants[self.own]);
        [f1, f2, jets.sum(&[(1.0, f3), (1.0, bias)])]
    }

    fn trace(&self, _: &mut dyn Jets, _: &[Ball]) -> Jet {
        Jet::ZERO
    }

    fn densities(&self, jets: &mut dyn Jets, field: [Jet; 3], orders: &mut [LocalOrder]) {
        match self.lacks_f3 {
            true => local_series(jets, field, orders),
            false => self.model.densities(jets, field, orders),
        }
    }

    fn scalar_equation(&self, _: &mut dyn Jets, _: &[Ball], _: [Jet; 3]) -> ScalarEquation {
        unreachable!("an average needs no scalar equation")
    }

    fn s_odd(&self, _: &mut dyn Jets, _: [Jet; 3], _: Jet, _: &mut [Jet]) {
        unreachable!("an average needs no scalar equation")
    }
}

/// The local series of any field: `n_k = n'_(k−1) × e/2ε + a_k e`, with `a_k = −½ Σ n_j·n_(k−j)`, and
/// `ρ_k = ε a_k/(1 − k)`.
fn local_series(jets: &mut dyn Jets, field: [Jet; 3], orders: &mut [LocalOrder]) {
    let square = jets.products(&field.map(|f| (1.0, f, f)));
    let gap = jets.apply(crate::model::program::Function::Sqrt, square);
    let e = field.map(|f| jets.quotient(f, gap));
    let lever = field.map(|f| jets.quotient(f, square));
    orders[0] = LocalOrder {
        density: gap,
        bloch: e,
    };
    for k in 1..orders.len() {
        let slope = orders[k - 1].bloch.map(|part| jets.derivative(part));
        let pairs: Vec<_> = (1..k)
            .flat_map(|j| orders[j].bloch.into_iter().zip(orders[k - j].bloch))
            .map(|(a, b)| (-0.5, a, b))
            .collect();
        let along = jets.products(&pairs);
        orders[k].bloch = [0, 1, 2].map(|i| {
            let (j, l) = ((i + 1) % 3, (i + 2) % 3);
            jets.products(&[
                (0.5, slope[j], lever[l]),
                (-0.5, slope[l], lever[j]),
                (1.0, along, e[i]),
            ])
        });
        if k > 1 {
            orders[k].density = jets.products(&[(1.0 / (1.0 - k as f64), gap, along)]);
        }
    }
}
