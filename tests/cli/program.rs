//! Running the binary in a scratch directory, and reading its tables.

use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub const LINEAR: &str = "f1 = v*sin(w*t); f3 = Delta";
/// Its `theta` is `a T/ħ`, folded into `[0, π]`.
pub const STATIC: &str = "f3 = a";

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> = entries
            .map(|e| e.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `line` is the command and what follows the model, split at spaces. An empty model is left out.
    pub fn command(&self, model: &str, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(env!("CARGO_BIN_EXE_floquet"));
        command.current_dir(&self.0).args(words.next());
        command
            .args((!model.is_empty()).then_some(model))
            .args(words);
        command
    }

    pub fn output(&self, model: &str, line: &str) -> Output {
        self.command(model, line).output().unwrap()
    }

    /// The standard output of a run that must succeed in silence.
    pub fn run(&self, model: &str, line: &str) -> String {
        let output = self.output(model, line);
        assert_eq!(
            (output.status.code(), text(&output.stderr)),
            (Some(0), ""),
            "{line}"
        );
        text(&output.stdout).to_owned()
    }
}

pub fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

pub struct Table(pub String);

pub fn table(model: &str, line: &str) -> Table {
    Table(Scratch::new().run(model, line))
}

impl Table {
    pub fn header(&self) -> &str {
        self.0.lines().next().unwrap()
    }

    pub fn words(&self, name: &str) -> Vec<&str> {
        let place = self
            .header()
            .split(',')
            .position(|column| column == name)
            .unwrap();
        let rows = self.0.lines().skip(1);
        rows.map(|row| row.split(',').nth(place).unwrap()).collect()
    }

    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.words(name)
            .iter()
            .map(|word| word.parse().unwrap())
            .collect()
    }

    #[track_caller]
    pub fn assert_near(&self, name: &str, expected: &[f64], tolerance: f64) {
        let found = self.numbers(name);
        assert_eq!(found.len(), expected.len(), "{name}");
        for (found, expected) in found.iter().zip(expected) {
            assert!(
                (found - expected).abs() <= tolerance,
                "{name}: {found} is not {expected}"
            );
        }
    }
}
