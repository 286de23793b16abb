//! A command line's model, values and files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::failure::{Failure, refuse, warn};
use super::values;
use crate::destination::{same_place, would_replace};
use crate::table::Dimension;
use crate::{Model, compile, compile_pulse};

/// Past the limit on a model's text in every encoding, so that the compiler's refusal applies.
const MOST_MODEL_BYTES: u64 = 1 << 20;

pub(super) struct Job<'a> {
    matches: &'a ArgMatches,
    pub(super) model: Model,
}

impl<'a> Job<'a> {
    /// For a pulse, a compiled model that has a period is read again without one.
    pub(super) fn new(
        compiled: Option<Model>,
        matches: &'a ArgMatches,
        is_pulse: bool,
    ) -> Result<Job<'a>, Failure> {
        let source = matches.try_get_one::<String>("model").ok().flatten();
        let model = match compiled {
            Some(model) if is_pulse && !model.is_pulse() => compile_pulse(model.source())?,
            Some(model) => model,
            None => {
                let text = load(source.expect("the model is required"))?;
                if is_pulse {
                    compile_pulse(&text)?
                } else {
                    compile(&text)?
                }
            }
        };
        warn(model.warnings());
        let job = Job { matches, model };
        job.check_files(source.and_then(|text| text.strip_prefix('@')))?;
        Ok(job)
    }

    /// Refuses to write over a file that is read, or to use one for two things.
    fn check_files(&self, model: Option<&str>) -> Result<(), Failure> {
        let files = self.output().zip(self.plot());
        if files.is_some_and(|(output, plot)| same_place(output, plot)) {
            refuse!("--output and --plot name the same file; give each its own");
        }
        let mut inputs = Vec::from_iter(model.map(|path| ("model", Path::new(path))));
        inputs.extend(self.points().map(|path| ("points", path)));
        inputs.extend(
            self.waveforms()
                .into_iter()
                .map(|(_, path)| ("samples", path)),
        );
        if inputs
            .iter()
            .filter(|(_, path)| *path == Path::new("-"))
            .count()
            > 1
        {
            refuse!("standard input, `-`, can be read only once; put the rest in files");
        }
        for (content, source) in inputs {
            let source = if source == Path::new("-") {
                Path::new("/dev/stdin")
            } else {
                source
            };
            for (option, path) in [("--output", self.output()), ("--plot", self.plot())] {
                if path.is_some_and(|path| would_replace(path, source)) {
                    refuse!(
                        "{option} would replace the {content} in `{}`; choose another name",
                        source.display()
                    );
                }
            }
        }
        Ok(())
    }

    pub(super) fn words(&self, name: &str) -> Vec<&'a str> {
        let words = self.matches.get_many::<String>(name).into_iter().flatten();
        words.map(String::as_str).collect()
    }

    pub(super) fn word(&self, name: &str) -> Option<&'a str> {
        self.matches.try_get_one(name).ok()?.map(String::as_str)
    }

    pub(super) fn dimensions(&self) -> Result<Vec<Dimension>, Failure> {
        let mut words = self.words("values");
        words.retain(|word| values::name_and_file(word).is_none());
        values::dimensions(&words)
    }

    /// Each `NAME=@FILE`.
    pub(super) fn waveforms(&self) -> Vec<(String, &'a Path)> {
        let words = self.words("values").into_iter();
        words.filter_map(values::name_and_file).collect()
    }

    pub(super) fn points(&self) -> Option<&'a Path> {
        self.matches
            .try_get_one("points")
            .ok()?
            .map(PathBuf::as_path)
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

fn load(argument: &str) -> Result<String, Failure> {
    let Some(path) = argument.strip_prefix('@') else {
        if !argument.contains('=') && Path::new(argument).is_file() {
            refuse!("to read the model from that file, write @{argument}");
        }
        return Ok(argument.to_owned());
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
    Ok(crate::read_model(&bytes)?)
}
