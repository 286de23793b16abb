//! Random drives, some with kicks, put to `sidebands`, `transitions`, `rates` and `gaps` and judged by the referee.

#[path = "trials.rs"]
mod trials;
#[path = "truth.rs"]
mod truth;

use floquet::{Error, Interpolation, Options, Solver, Waveform};
use referee::Problem;

use self::truth::{Kick, Modes, Motion};
use crate::random::cases::Generator;
use crate::random::ledger::{Comparison, Ledger};

/// What a step of the referee may leave out: far below any bound.
const NEGLIGIBLE: f64 = 1e-21;
/// A drive is sped up until it has less phase per period than this, so that the referee's lines hold most of its weight.
const MOST_PHASE: f64 = 40.0;

struct Trial {
    seed: u64,
    random: Generator,
    kind: &'static str,
    /// The model with its kicks, and without them for the referee.
    text: String,
    components: String,
    values: Vec<(String, f64)>,
    kicks: Vec<Kick>,
    /// Those of `wave(t)`.
    samples: Option<Waveform>,
    hbar: f64,
    period: f64,
    is_polynomial: bool,
    ledger: Ledger,
}

fn add_term(model: &mut String, axis: usize, term: &str) {
    let (name, mut statements) = (
        format!("f{axis} ="),
        Vec::from_iter(model.split(';').map(str::to_owned)),
    );
    match statements
        .iter_mut()
        .find(|text| text.trim().starts_with(&name))
    {
        Some(text) => *text += &format!(" + {term}"),
        None => statements.push(format!(" {name} {term}")),
    }
    *model = statements.join(";");
}

impl Trial {
    fn new(seed: u64) -> Trial {
        let mut random = Generator::new(seed);
        random.shared_wall = Some(0);
        let drive = if random.one_in(6) {
            random.waveform_drive()
        } else {
            random.drive()
        };
        let mut trial = Trial {
            seed,
            random,
            kind: drive.kind,
            text: drive.text,
            components: drive.components,
            values: drive.values,
            kicks: Vec::new(),
            samples: None,
            hbar: drive.hbar,
            period: drive.period,
            is_polynomial: drive.is_polynomial,
            ledger: Ledger::default(),
        };
        match trial.random.rng.u32(..10) {
            0..2 => trial.add_kicks(),
            2 => trial.add_samples(),
            _ => {}
        }
        trial
    }

    /// Marks the model as of this kind, and writes it by components if it is not.
    fn extend(&mut self, kind: &'static str) {
        if self.kind != "waveform" {
            self.text = self.components.clone();
        }
        (self.kind, self.is_polynomial) = (kind, false);
    }

    fn add_kicks(&mut self) {
        self.extend("kicked");
        for share in [0.0, 0.125, 0.5] {
            let (axis, angle) = (self.random.rng.usize(1..4), self.random.signed(-3.0, 0.5));
            if self.random.one_in(2) || (share == 0.5 && self.kicks.is_empty()) {
                add_term(
                    &mut self.text,
                    axis,
                    &format!("({angle:?})*hbar*kick({share}*T)"),
                );
                self.kicks.push(Kick { share, axis, angle });
            }
        }
    }

    /// Four samples, which the referee gets as steps or as ramps that start at each.
    fn add_samples(&mut self) {
        self.extend("sampled");
        let values = [(); 4].map(|()| f64::from(self.random.rng.i32(-16..=16)) / 8.0);
        let (is_held, axis) = (self.random.one_in(2), self.random.rng.usize(..4));
        let slope = |n: usize| 4.0 * (values[(n + 1) % 4] - values[n]);
        let later = (1..4).map(|n| match is_held {
            true => format!(
                " + ({})*(1 + sign(t/T - {n}/4))/2",
                values[n] - values[n - 1]
            ),
            false => format!(" + ({})*max(t/T - {n}/4, 0)", slope(n) - slope(n - 1)),
        });
        let first = format!(
            "({}) + ({})*t/T",
            values[0],
            if is_held { 0.0 } else { slope(0) }
        );
        add_term(
            &mut self.components,
            axis,
            &format!("hbar/T*({first}{})", String::from_iter(later)),
        );
        add_term(&mut self.text, axis, "hbar/T*wave(t)");
        let interpolation = if is_held {
            Interpolation::Hold
        } else {
            Interpolation::Linear
        };
        self.samples = Waveform::even(&values, interpolation).ok();
    }

    fn named(&self) -> Vec<(&str, f64)> {
        self.values
            .iter()
            .map(|(name, value)| (name.as_str(), *value))
            .collect()
    }

    fn problem<'a>(&'a self, parameters: &'a [(&'a str, f64)]) -> Problem<'a> {
        Problem {
            model: &self.components,
            parameters,
            hbar: self.hbar,
            period: self.period.into(),
        }
    }

    /// For the model with these further statements.
    fn solver(&self, losses: &str, tolerance: f64) -> Result<Solver, Error> {
        let model = floquet::compile(&format!("{}; {losses}", self.text)).expect("a valid model");
        let model = match &self.samples {
            Some(samples) => model.with_waveform("wave", samples)?,
            None => model,
        };
        let mut values = self.named();
        values.retain(|given| model.parameters().contains(&given.0));
        Solver::with_options(
            model.with(&values)?,
            Options::default().hbar(self.hbar).tolerance(tolerance),
        )
    }

    fn fault(&mut self, what: String) {
        let Trial {
            seed,
            text,
            values,
            hbar,
            period,
            ..
        } = self;
        let line =
            format!("seed {seed}: {what}\n    '{text}' {values:?} hbar={hbar:?} T={period:?}");
        self.ledger.faults.push(line);
    }

    fn judge(
        &mut self,
        command: &'static str,
        [error, bound, uncertainty]: [f64; 3],
        detail: &dyn std::fmt::Debug,
    ) {
        let found = Comparison {
            error,
            bound,
            uncertainty,
        };
        if !self.ledger.enter([command, "auto", self.kind], found) {
            self.fault(format!("{command}: {found:?}; {detail:?}"));
        }
    }

    fn run(&mut self) -> Result<(), Error> {
        let phase = |trial: &Trial| trial.problem(&trial.named()).flow(1e-12).phase();
        // A search for gaps needs enough phase to meet some, so there a fast drive is slowed down.
        let (is_search, octaves) = (
            self.seed.is_multiple_of(4),
            (phase(self) / MOST_PHASE).log2().ceil(),
        );
        let slowed = if is_search { -4.0 } else { 0.0 };
        self.period /= octaves.max(slowed).exp2();
        if is_search {
            return self.gaps();
        }
        let kicks = self.kicks.clone();
        let mut motion = Motion::new(self.problem(&self.named()), &kicks, NEGLIGIBLE);
        let trace_error = self.solver("", 1e-12)?.floquet_basis(self.period)?.error();
        let Some(modes) = Modes::of(&mut motion, trace_error) else {
            return Ok(());
        };
        self.sidebands(&modes)?;
        self.transitions(&modes)?;
        self.rates(&modes)
    }
}

/// The verdicts on one seed.
pub fn audit(seed: u64) -> Ledger {
    let mut trial = Trial::new(seed);
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| trial.run())) {
        Ok(Ok(())) => {}
        Ok(Err(error)) => trial.fault(format!("refused: {error}")),
        Err(_) => trial.fault("panic".to_owned()),
    }
    trial.ledger
}
