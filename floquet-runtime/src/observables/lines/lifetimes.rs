//! The table of `rates`: from three rates to the lifetimes and the steady state.

use crate::math::ball::{Ball, ROUNDING};

/// A rate within its error of zero is given as zero if the modes are at least this good. Else it is just unknown.
const GOOD_MODES: f64 = 1e-6;
/// The secular approximation is doubted where `ħ/T2` is above this share of the gap.
const SECULAR_LIMIT: f64 = 0.1;

/// Lifetimes, rates and the steady state, one row for each point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rates {
    periods: Vec<f64>,
    t1: Vec<f64>,
    tphi: Vec<f64>,
    t2: Vec<f64>,
    rate12: Vec<f64>,
    rate21: Vec<f64>,
    p1: Vec<f64>,
    bloch: Vec<[f64; 3]>,
    p_up: Vec<f64>,
    gap: Vec<f64>,
    error: Vec<f64>,
    hbar: f64,
}

macro_rules! columns {
    ($($(#[$doc:meta])+ $name:ident: $kind:ty,)+) => {
        $($(#[$doc])+ pub fn $name(&self) -> &[$kind] { &self.$name })+
    };
}

impl Rates {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.periods.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.periods.is_empty()
    }

    columns! {
        /// The period of each row.
        periods: f64,
        /// `1/(rate12 + rate21)`, in which the populations of the modes relax.
        t1: f64,
        /// The time of pure dephasing.
        tphi: f64,
        /// The time in which the coherence of the modes decays: `1/T2 = 1/(2 T1) + 1/Tphi`.
        t2: f64,
        /// The rate from the mode of `e1` to that of `e2`.
        rate12: f64,
        /// The rate back.
        rate21: f64,
        /// The steady population of the mode of `e1`. NaN where `T1` is infinite, as no steady state is singled out.
        p1: f64,
        /// The steady state's Bloch vector, averaged over a period. NaN where `p1` is.
        bloch: [f64; 3],
        /// The probability of `σz = +1` in that state.
        p_up: f64,
        /// The least distance between the quasi-energies, which `ħ/T2` should be well below.
        gap: f64,
        /// A bound on the relative error of the times and rates, and on the absolute error of the steady state. A rate
        /// that cannot be told from zero is given as 0, and is at most `error/T2`.
        error: f64,
    }

    /// Whether `ħ/T2` is small beside the gap in this row, as the secular approximation needs.
    pub fn is_secular(&self, row: usize) -> bool {
        self.hbar / self.t2[row] <= SECULAR_LIMIT * self.gap[row]
    }

    /// A sentence if the secular approximation fails in any row, and one if any has no unique steady state.
    pub fn warnings(&self) -> Vec<String> {
        const SECULAR: &str = "1/T2 is not small beside the gap between the quasi-energies in at least one row, where \
            the secular approximation fails; weaken the bath, or describe the losses by `jump` and use `steady`";
        const UNIQUE: &str = "in at least one row no bath moves population between the modes, as far as `error` shows, so T1 is infinite and \
            the steady state is not unique (NaN); add a bath that does, such as `bath(sx, ...)`";
        let secular = (0..self.len())
            .any(|row| !self.is_secular(row))
            .then_some(SECULAR);
        let unique = self.p1.iter().any(|p1| p1.is_nan()).then_some(UNIQUE);
        secular
            .into_iter()
            .chain(unique)
            .map(str::to_owned)
            .collect()
    }

    pub(super) fn new(hbar: f64) -> Rates {
        Rates {
            hbar,
            ..Rates::default()
        }
    }

    pub(super) fn push(
        &mut self,
        period: f64,
        Row {
            rates,
            are_cut_short,
            bloch,
            distance,
            mode_error,
        }: Row,
    ) {
        let given = [0, 1, 2].map(|index| match rates[index] {
            rate if rate.excludes_zero() || mode_error >= GOOD_MODES || are_cut_short[index] => {
                rate
            }
            rate => Ball::ZERO.widened(rate.largest()),
        });
        let [rate12, rate21, dephasing] = given;
        let relaxation = rate12 + rate21;
        let decay = relaxation * Ball::exact(0.5) + dephasing;
        let relative = |rate: Ball| match rate.mid {
            _ if rate == Ball::ZERO => 0.0,
            0.0 => rate.radius / decay.mid,
            mid => rate.radius / (mid - rate.radius).max(0.0),
        };
        let mut error = given
            .into_iter()
            .chain([relaxation, decay])
            .map(relative)
            .fold(0.0, f64::max);
        let p1 = rate21.mid / relaxation.mid;
        if !p1.is_nan() {
            let doubt = (p1 * rate12.radius + (1.0 - p1) * rate21.radius)
                / (relaxation.mid - relaxation.radius).max(0.0);
            error = error.max(2.0 * (doubt + mode_error));
        }
        let bloch = bloch.map(|part| (2.0 * p1 - 1.0) * part + 0.0);
        self.periods.push(period);
        self.t1.push(relaxation.mid.recip());
        self.tphi.push(dephasing.mid.recip());
        self.t2.push(decay.mid.recip());
        self.rate12.push(rate12.mid);
        self.rate21.push(rate21.mid);
        self.p1.push(p1);
        self.bloch.push(bloch);
        self.p_up.push((1.0 + bloch[2]) / 2.0);
        self.gap.push(2.0 * distance * (self.hbar / period));
        self.error.push(error + 4.0 * ROUNDING);
    }
}

pub(super) struct Row {
    /// `rate12`, `rate21` and `1/Tphi`.
    pub(super) rates: [Ball; 3],
    /// Whether the error of each is mostly that of the lines past the last.
    pub(super) are_cut_short: [bool; 3],
    /// The mean Bloch vector of the mode of `e1`.
    pub(super) bloch: [f64; 3],
    /// That of `θ` from 0 or π.
    pub(super) distance: f64,
    pub(super) mode_error: f64,
}
