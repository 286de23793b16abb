//! A command line's model, values and files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::failure::{Failure, refuse, warn};
use super::values;
use crate::Model;
use crate::destination::{same_place, would_replace};
use crate::table::Dimension;

/// Past the limit on a model's text in every encoding, so that the compiler's refusal applies.
const MOST_MODEL_BYTES: u64 = 1 << 20;

pub(super) struct Job<'a> {
    matches: &'a ArgMatches,
    pub(super) model: Model,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        compiled: Option<Model>,
        matches: &'a ArgMatches,
    ) -> Result<Job<'a>, Failure> {
        let source = matches.try_get_one::<String>("model").ok().flatten();
        let model = match compiled {
            Some(model) => model,
            None => load(source.expect("the model is required"))?,
        };
        warn(model.warnings());
        let job = Job { matches, model };
        let files = job.output().zip(job.plot());
        if files.is_some_and(|(output, plot)| same_place(output, plot)) {
            refuse!("--output and --plot name the same file; give each its own");
        }
        if let Some(source) = source.and_then(|text| text.strip_prefix('@')) {
            let source = if source == "-" { "/dev/stdin" } else { source };
            for (option, path) in [("--output", job.output()), ("--plot", job.plot())] {
                if path.is_some_and(|path| would_replace(path, Path::new(source))) {
                    refuse!("{option} would replace the model in `{source}`; choose another name");
                }
            }
        }
        Ok(job)
    }

    pub(super) fn words(&self, name: &str) -> Vec<&'a str> {
        let words = self.matches.get_many::<String>(name).into_iter().flatten();
        words.map(String::as_str).collect()
    }

    pub(super) fn word(&self, name: &str) -> Option<&'a str> {
        self.matches.try_get_one(name).ok()?.map(String::as_str)
    }

    pub(super) fn dimensions(&self) -> Result<Vec<Dimension>, Failure> {
        values::dimensions(&self.words("values"))
    }

    /// `--format`, in lower case.
    pub(super) fn format(&self) -> Option<String> {
        self.word("format").map(str::to_lowercase)
    }

    pub(super) fn output(&self) -> Option<&'a Path> {
        self.matches.get_one("output").map(PathBuf::as_path)
    }

    pub(super) fn plot(&self) -> Option<&'a Path> {
        self.matches.get_one("plot").map(PathBuf::as_path)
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
