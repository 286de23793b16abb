//! The size of a gap, in a form that does not underflow.

use super::extrema::Minimum;

/// `sin d` and a bound on its error, both in units of `e^scale`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sine {
    pub(super) scale: f64,
    pub(super) value: f64,
    pub(super) error: f64,
}

/// `factor · e^scale`, also where `e^scale` alone is out of range.
pub(super) fn unscaled(factor: f64, scale: f64) -> f64 {
    match factor * scale.exp() {
        product if scale.abs() < 700.0 => product,
        _ => (factor.ln() + scale).exp(),
    }
}

impl Sine {
    /// As the fit gives it.
    pub(super) fn of(minimum: &Minimum) -> Sine {
        Sine {
            scale: 0.0,
            value: minimum.distance.sin(),
            error: minimum.error,
        }
    }

    /// The value and its error as plain numbers.
    pub(super) fn plain(self) -> [f64; 2] {
        [self.value, self.error].map(|part| unscaled(part, self.scale))
    }

    /// Whether the relative error is well within `tolerance`.
    pub(super) fn meets(self, tolerance: f64) -> bool {
        self.error <= 0.5 * tolerance.min(1e-3) * self.value
    }

    /// From a coupling at the fit's period to `sin d` at the true minimum, if that agrees with what is
    /// `known` and has a smaller error. `at` gives the coupling at other periods.
    ///
    /// `sin²d` is the square of the coupling plus that of a detuning which sweeps through zero, so its
    /// minimum is the coupling up to a relative `½ (coupling'/detuning')²`.
    pub(super) fn at_minimum(
        mut self,
        minimum: &Minimum,
        known: Sine,
        mut at: impl FnMut(f64) -> Option<Sine>,
    ) -> Option<Sine> {
        // How fast the coupling can change with the period, from a milliradian on either side.
        let step = (1e-3 / minimum.speed).max(minimum.spread);
        let mut change = 0.0f64;
        for period in [minimum.period - step, minimum.period + step] {
            let other = at(period)?;
            let unit = (other.scale - self.scale).exp();
            let doubt = other.error * unit + self.error;
            change = change.max((other.value * unit - self.value).abs() + doubt);
        }
        let slope = 1.5 * change / step;
        let tilt = slope * self.scale.exp() / minimum.speed;
        // The bound on the tilt is of second order, and so holds only while that is small.
        if tilt > 0.1 {
            return None;
        }
        self.error += slope * minimum.spread + (self.value + self.error) * tilt * tilt;

        let ([value, error], [rival, margin]) = (self.plain(), known.plain());
        let slack = 1e3 * f64::EPSILON * value;
        ((value - rival).abs() <= error + margin + slack && error < margin).then_some(self)
    }
}
