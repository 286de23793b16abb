//! Solves a case in every way, and compares each answer with the referee's.

use floquet::{Error, Method, Options, Solver};
use referee::Truth;

use super::cases::{Case, Generator};

pub const METHODS: [Method; 4] = [Method::Auto, Method::Wkb, Method::Direct, Method::Leap];

/// What the case's point is solved along with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Company {
    Alone,
    /// 128 periods from `T/ratio` to `T·√ratio`.
    Sweep {
        ratio: f64,
    },
    /// 39 other sets of parameters.
    Map,
}

/// One way to solve a case.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub method: Method,
    pub tolerance: f64,
    /// `U(T)` is asked for, not `θ` alone.
    pub whole: bool,
    pub company: Company,
}

/// An answer, set against the truth.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub request: Request,
    pub used: Method,
    pub bound: f64,
    pub error: f64,
    pub floor: f64,
}

/// A bound that is within this many times the floor counts as being at it.
const FLOOR_MULTIPLE: f64 = 10.0;

/// The rounding floor, `1e-15 (1 + ∫|f| dt/ħ)`.
pub fn floor(truth: &Truth) -> f64 {
    1e-15 * (1.0 + truth.phase)
}

/// The largest difference, or NaN if there is one.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let differences = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    differences.max_by(f64::total_cmp).expect("some numbers")
}

impl Verdict {
    pub fn is_within_bound(&self) -> bool {
        self.error <= self.bound
    }

    /// Only `auto` promises the tolerance.
    pub fn meets_tolerance(&self) -> bool {
        self.request.method != Method::Auto
            || self.bound <= self.request.tolerance
            || self.is_at_floor()
    }

    pub fn is_at_floor(&self) -> bool {
        self.bound <= FLOOR_MULTIPLE * self.floor
    }
}

impl Case {
    pub fn truth(&self) -> Truth {
        let model = self.hamiltonian.model().source();
        referee::solve(model, &self.parameters(), self.hbar, self.period)
    }

    /// The parameters and the periods of all the rows. The case's own comes first.
    fn rows(&self, company: Company) -> (Vec<f64>, Vec<f64>) {
        let (values, period) = (self.hamiltonian.values(), self.period);
        match company {
            Company::Alone => (values.to_vec(), vec![period]),
            Company::Sweep { ratio } => {
                let (low, high) = (period / ratio, period * ratio.sqrt());
                let others = (0..128).map(|n| low + (high - low) * f64::from(n) / 127.0);
                (
                    values.repeat(129),
                    [period].into_iter().chain(others).collect(),
                )
            }
            Company::Map => {
                let row = |n: i32| values.iter().map(move |value| value * 1.01f64.powi(n));
                ((0..40).flat_map(row).collect(), vec![period; 40])
            }
        }
    }

    /// `None` if exact WKB was asked for and does not apply.
    pub fn judge(&self, truth: &Truth, request: Request) -> Result<Option<Verdict>, Error> {
        let options = Options::default()
            .method(request.method)
            .tolerance(request.tolerance)
            .hbar(self.hbar);
        let (model, (values, periods)) = (self.hamiltonian.model(), self.rows(request.company));
        let solver = || Solver::with_options(self.hamiltonian.clone(), options);
        let in_map = request.company == Company::Map;
        let miss = |theta: f64| (theta - truth.theta).abs();
        let answer = if request.whole {
            let rows = match in_map {
                true => model.propagator(&values, &periods, &options),
                false => solver()?.propagator(&periods),
            };
            rows.map(|rows| {
                let misses = [miss(rows.theta()[0]), distance(&rows.u()[0], &truth.u)];
                (
                    rows.method()[0],
                    rows.error()[0],
                    distance(&misses, &[0.0; 2]),
                )
            })
        } else {
            let rows = match in_map {
                true => model.spectrum(&values, &periods, &options),
                false => solver()?.spectrum(&periods),
            };
            rows.map(|rows| (rows.method()[0], rows.error()[0], miss(rows.theta()[0])))
        };
        match answer {
            Ok((used, bound, error)) => Ok(Some(Verdict {
                request,
                used,
                bound,
                error,
                floor: floor(truth),
            })),
            Err(Error::NotApplicable { .. } | Error::LevelsTouch { .. })
                if request.method == Method::Wkb =>
            {
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// A line for each request that fails, exceeds its bound or misses its tolerance.
    pub fn faults(
        &self,
        truth: &Truth,
        requests: impl IntoIterator<Item = Request>,
    ) -> Vec<String> {
        let fault = |request| match self.judge(truth, request) {
            Ok(Some(verdict)) if verdict.is_within_bound() && verdict.meets_tolerance() => None,
            Ok(None) => None,
            Ok(Some(verdict)) => Some(format!("{self}: {verdict:?}")),
            Err(error) => Some(format!("{self}: {request:?}: {error}")),
        };
        requests.into_iter().filter_map(fault).collect()
    }
}

impl Generator {
    /// Each method alone, `auto` for both `θ` and `U`, and every third time `auto` in a sweep or a map.
    /// Half ask for the default tolerance, and the rest for one from 1e-15 to 1e-2.
    pub fn requests(&mut self) -> Vec<Request> {
        let mut ways = vec![(Method::Auto, false, Company::Alone)];
        ways.extend(METHODS.map(|method| {
            (
                method,
                method == Method::Auto || self.rng.bool(),
                Company::Alone,
            )
        }));
        let ratio = 1.0 + self.decades(-2.0, 1.0);
        match self.rng.u32(..12) {
            0..3 => ways.push((Method::Auto, self.rng.bool(), Company::Sweep { ratio })),
            3 => ways.push((Method::Auto, self.rng.bool(), Company::Map)),
            _ => {}
        }
        let request = |(method, whole, company)| {
            let tolerance = if self.rng.bool() {
                1e-10
            } else {
                self.decades(-15.0, -2.0)
            };
            Request {
                method,
                tolerance,
                whole,
                company,
            }
        };
        ways.into_iter().map(request).collect()
    }
}
