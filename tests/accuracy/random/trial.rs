//! One seed's drive, put to every command that states a bound.

use std::panic::catch_unwind;

use floquet::{Error, Hamiltonian, Method, Options, Solver};
use referee::{Flow, Problem};

use super::cases::Generator;
use super::drives::Drive;
use super::ledger::{Comparison, Ledger};

/// What a step of the referee may leave out: far below any bound, which is at least 1e-16.
pub const NEGLIGIBLE: f64 = 1e-21;

/// About eight of these draw a wall.
pub const SEEDS_PER_WALL: u64 = 200;
/// One drive in so many is also tried at a long period, where it costs as much as 25 others.
const SLOW_RARITY: u32 = 50;

pub struct Trial<'a> {
    pub seed: u64,
    pub random: Generator,
    pub drive: &'a Drive,
    pub hamiltonian: Hamiltonian,
    pub problem: Problem<'a>,
    /// The referee's solution, which serves all commands.
    pub flow: Flow,
    pub ledger: Ledger,
}

/// The verdicts on one seed.
pub fn audit(seed: u64) -> Ledger {
    let mut random = Generator::new(seed);
    random.shared_wall = Some(seed / SEEDS_PER_WALL);
    let drive = random.drive();
    guarded(seed, &drive, || try_all(seed, random, &drive))
}

/// The same for a drive made of ramps, duty cycles, choices and inverse functions.
pub fn audit_waveform(seed: u64) -> Ledger {
    let mut random = Generator::new(seed);
    let drive = random.waveform_drive();
    guarded(seed, &drive, || try_all(seed, random, &drive))
}

/// The ledger of `trial`, or its refusal or panic as a fault.
pub fn guarded(seed: u64, drive: &Drive, trial: impl FnOnce() -> Result<Ledger, String>) -> Ledger {
    let done = catch_unwind(std::panic::AssertUnwindSafe(trial));
    let failure = |why: String| Ledger {
        faults: vec![format!(
            "seed {seed}: {why}\n    '{}' {:?} hbar={:?} T={:?}",
            drive.text, drive.values, drive.hbar, drive.period
        )],
        ..Ledger::default()
    };
    done.unwrap_or_else(|_| Err("panic".to_owned()))
        .unwrap_or_else(failure)
}

fn try_all(seed: u64, random: Generator, drive: &Drive) -> Result<Ledger, String> {
    let model = match drive.kind {
        "hard" => random.model(&drive.text),
        _ => floquet::compile(&drive.text)
            .map_err(|error| format!("refused: {}", error.message()))?,
    };
    let parameters = drive.values_for(&model);
    let problem = Problem {
        model: &drive.components,
        parameters: &parameters,
        hbar: drive.hbar,
        period: drive.period.into(),
    };
    let mut trial = Trial {
        seed,
        random,
        drive,
        hamiltonian: model.with(&parameters).map_err(|error| error.to_string())?,
        problem,
        flow: problem.flow(NEGLIGIBLE),
        ledger: Ledger::default(),
    };
    trial.spectra();
    // One refusal of the drive is enough.
    if trial.ledger.tallies.is_empty() {
        trial.ledger.faults.truncate(1);
        return Ok(trial.ledger);
    }
    let commands: [(u32, fn(&mut _)); 6] = [
        (3, Trial::evolve),
        (10, Trial::unitary),
        (15, Trial::floquet_basis),
        (16, Trial::average),
        (25, Trial::gaps),
        (10, Trial::voros),
    ];
    for (rarity, command) in commands {
        if trial.random.one_in(rarity) {
            command(&mut trial);
        }
    }
    Ok(match trial.random.one_in(SLOW_RARITY) {
        true => trial.slowed(),
        false => trial.ledger,
    })
}

/// A request, and the command line that makes it. That is written only for a fault.
pub struct Call<'a> {
    pub options: Options,
    pub line: &'a dyn Fn(&Trial) -> String,
}

impl Trial<'_> {
    /// Half ask for the default tolerance, and the rest for one from 1e-15 to 1e-2.
    pub fn options(&mut self, method: Method) -> Options {
        let other = self.random.decades(-15.0, -2.0);
        let options = Options::default().method(method).hbar(self.drive.hbar);
        options.tolerance(self.random.pick(&[1e-10, other]))
    }

    pub fn any_options(&mut self) -> Options {
        use Method::{Auto, Direct, Leap, Wkb};
        let method = self
            .random
            .pick(&[Auto, Auto, Auto, Auto, Auto, Wkb, Direct, Leap]);
        self.options(method)
    }

    pub fn solver(&self, options: Options) -> Result<Solver, Error> {
        Solver::with_options(self.hamiltonian.clone(), options)
    }

    pub fn fault(&mut self, call: &Call, what: String) {
        let (seed, line, options) = (self.seed, (call.line)(self), call.options);
        self.ledger.faults.push(format!(
            "seed {seed}: {what}\n    floquet {line} --method {} --tolerance {:e}",
            options.method, options.tolerance
        ));
    }

    /// A refusal is a fault, unless exact WKB was asked for and does not apply.
    pub fn answer<T>(&mut self, call: &Call, result: Result<T, Error>) -> Option<T> {
        match result {
            Ok(answer) => return Some(answer),
            Err(Error::NotApplicable { .. } | Error::LevelsTouch { .. })
                if call.options.method == Method::Wkb => {}
            Err(error) => self.fault(call, format!("refused: {error}")),
        }
        None
    }

    /// Enters a comparison. `detail` says which row it is, and what is right.
    pub fn judge(
        &mut self,
        call: &Call,
        command: &'static str,
        [error, bound, uncertainty]: [f64; 3],
        detail: impl FnOnce() -> String,
    ) {
        let key = [command, call.options.method.name(), self.drive.kind];
        let found = Comparison {
            error,
            bound,
            uncertainty,
        };
        if !self.ledger.enter(key, found) {
            let sizes = format!("error {error:.2e}, bound {bound:.2e}, referee ±{uncertainty:.0e}");
            self.fault(call, format!("{command}: {sizes}; {}", detail()));
        }
    }
}
