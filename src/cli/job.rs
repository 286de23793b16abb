//! One command with its model and its options.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use clap::parser::ValueSource;

use super::commands::Command;
use super::failure::{Failure, refuse, tell};
use crate::destination::{same_place, would_replace};
use crate::{Model, Options};

/// Past the limit on a model's text in every encoding, so that the compiler's refusal applies.
const MOST_MODEL_BYTES: u64 = 1 << 20;

pub(super) struct Job<'a> {
    pub(super) command: &'static Command,
    pub(super) matches: &'a ArgMatches,
    pub(super) model: Model,
    pub(super) options: Options,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        command: &'static Command,
        compiled: Option<Model>,
        matches: &'a ArgMatches,
    ) -> Result<Job<'a>, Failure> {
        let word = |name| matches.get_one::<String>(name);
        let model = match compiled {
            Some(model) => model,
            None => load(word("model").expect("the model is required"))?,
        };
        let mut options = Options::default();
        options.order = matches.get_one("order").copied();
        if let Some(&tolerance) = matches.get_one("tolerance") {
            options.tolerance = tolerance;
        }
        if let Some(method) = word("method") {
            options.method = method.parse()?;
        }
        if let Some(resummation) = word("resum") {
            options.resummation = resummation.parse()?;
        }
        let job = Job {
            command,
            matches,
            model,
            options,
        };
        let files = job.output().zip(job.plot());
        if files.is_some_and(|(output, plot)| same_place(output, plot)) {
            refuse!("--output and --plot name the same file; give each its own");
        }
        let source = matches.try_get_one::<String>("model").ok().flatten();
        if let Some(source) = source.and_then(|text| text.strip_prefix('@')) {
            let source = if source == "-" { "/dev/stdin" } else { source };
            for (option, path) in [("--output", job.output()), ("--plot", job.plot())] {
                if path.is_some_and(|path| would_replace(path, Path::new(source))) {
                    refuse!("{option} would replace the model in `{source}`; choose another name");
                }
            }
        }
        let mut warnings: Vec<_> = job.model.warnings().into_iter().map(String::from).collect();
        if !command.ignores.contains(&"method") {
            warnings.extend(options.warnings());
        }
        warnings.iter().for_each(|warning| tell("warning", warning));
        Ok(job)
    }

    pub(super) fn words(&self, name: &str) -> Vec<&'a str> {
        let words = self.matches.get_many::<String>(name).into_iter().flatten();
        words.map(String::as_str).collect()
    }

    /// `--format`, in lower case.
    pub(super) fn format(&self) -> Option<String> {
        self.words("format").first().map(|name| name.to_lowercase())
    }

    pub(super) fn output(&self) -> Option<&'a Path> {
        self.matches.get_one("output").map(PathBuf::as_path)
    }

    pub(super) fn plot(&self) -> Option<&'a Path> {
        self.matches.get_one("plot").map(PathBuf::as_path)
    }

    /// The options that were given and that change what a plot shows, as `name value`.
    pub(super) fn settings(&self) -> impl Iterator<Item = String> {
        let names = ["state", "hbar-phase", "method", "order", "resum"];
        names.into_iter().filter_map(|name| {
            let value = self.matches.try_get_raw(name).ok()??.next()?;
            let given = self.matches.value_source(name) == Some(ValueSource::CommandLine);
            given.then(|| format!("{name} {}", value.display()))
        })
    }

    /// The model on one line, without its comments.
    pub(super) fn model_line(&self) -> String {
        let statements: Vec<&str> = self
            .model
            .source()
            .lines()
            .filter_map(|line| line.split('#').next())
            .flat_map(|line| line.split(';'))
            .map(str::trim)
            .filter(|statement| !statement.is_empty())
            .collect();
        statements.join("; ")
    }
}

fn load(argument: &str) -> Result<Model, Failure> {
    let Some(path) = argument.strip_prefix('@') else {
        if !argument.contains('=') && Path::new(argument).is_file() {
            refuse!("to read the model from that file, write @{argument}");
        }
        return Ok(crate::compile(argument)?);
    };
    let mut bytes = Vec::new();
    let mut read = |source: &mut dyn Read| source.take(MOST_MODEL_BYTES).read_to_end(&mut bytes);
    let outcome = match path {
        "-" => read(&mut io::stdin()),
        _ => File::open(path).and_then(|mut file| read(&mut file)),
    };
    if let Err(error) = outcome {
        refuse!("cannot read the model from `{path}`: {error}");
    }
    Ok(crate::compile(&crate::read_model(&bytes)?)?)
}
