//! The commands and options that the program takes, and its help.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ArgAction, ValueHint, value_parser};

use super::commands::{self, Command, Needs};
use super::failure::Failure;
use super::values::{Values, constant};
use crate::Model;

const EXAMPLE_MODEL: [&str; 2] = ["'f1 = v*sin(w*t); f3 = Delta'", "v=1.8 Delta=1"];

const VALUES: &str = "\
Values:
  v=1.8  chi=-pi/8   a constant expression
  v=1,2.5,4          a list
  T=5:40:500         START:STOP:COUNT, both ends included; also 'T=linspace(5,40,500)'
  T=1:1e4:200:log    the same, evenly spaced in the logarithm
  T=5:40             LO:HI, the interval that `gaps` searches
  Give the period T or the angular frequency w; hbar is 1 unless given.
  Several lists or ranges make a grid, the last one varying fastest.";

pub(super) fn program(compiled: Option<&Model>) -> clap::Command {
    let name = compiled.and_then(|_| own_name());
    let name = name.unwrap_or_else(|| "floquet".to_owned());
    let model = compiled.map_or(EXAMPLE_MODEL[0], |_| "");
    let values = compiled.map_or(EXAMPLE_MODEL[1].to_owned(), |model| {
        let values = model.parameters().into_iter().map(|p| format!("{p}=1"));
        values.collect::<Vec<_>>().join(" ")
    });
    let example = |command: &Command| {
        let values = if command.needs == Needs::Nothing {
            ""
        } else {
            &values
        };
        let words = [&name, command.name, model, values, command.example];
        let words: Vec<_> = words.into_iter().filter(|word| !word.is_empty()).collect();
        format!("  {}", words.join(" "))
    };
    let subcommands = commands::ALL.iter().map(|command| {
        let columns: Vec<_> = command.columns.iter().map(|column| column.0).collect();
        let reference = match columns[..] {
            [] => String::new(),
            _ => format!("{VALUES}\n\nColumns:\n  {}\n\n", columns.join(" ")),
        };
        subcommand(command, compiled.is_none()).after_help(format!(
            "{reference}Example: {}\n{}",
            command.example_gives,
            example(command)
        ))
    });
    let examples: Vec<_> = commands::ALL.iter().map(example).collect();
    let about = match compiled {
        Some(model) => format!("Floquet theory of {}, with error bounds", model.source()),
        None => env!("CARGO_PKG_DESCRIPTION").to_owned(),
    };
    clap::Command::new(&name)
        .version(env!("CARGO_PKG_VERSION"))
        .about(about)
        // Another crate may turn wrapping on, and a wrapped example cannot be pasted.
        .term_width(0)
        .after_help(format!("{VALUES}\n\nExamples:\n{}", examples.join("\n")))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .subcommands(subcommands)
        .subcommand(completions(&name))
}

/// Takes an unknown option with a value, as in `--T 5`, for a NAME=VALUE in the wrong form.
pub(super) fn explain_refusal(error: clap::Error, words: &[OsString]) -> Failure {
    let advice = || {
        let unknown = error.get(ContextKind::InvalidArg)?.to_string();
        let words = words.iter().map(|word| word.to_string_lossy());
        let mut rest = words.skip_while(|word| {
            word.split('=').next() != Some(&unknown)
                && (unknown.starts_with("--") || !word.starts_with(&unknown))
        });
        let (word, next) = (rest.next()?, rest.next().unwrap_or_default());
        let (option, value) = word.split_once('=').unwrap_or((&word, &next));
        let name = option.trim_start_matches('-');
        name.starts_with(char::is_alphabetic).then_some(())?;
        Values::parse(value, &mut Vec::new()).ok()?;
        let similar = error.get(ContextKind::SuggestedArg);
        let similar = similar.map_or(String::new(), |other| {
            format!(" (the nearest is `{other}`)")
        });
        Some(format!(
            "there is no option `{option}`{similar}; parameters, the period and times are given without dashes, as in {name}={value}"
        ))
    };
    let advice = (error.kind() == ErrorKind::UnknownArgument)
        .then(advice)
        .flatten();
    advice.map_or(Failure::Usage(error), Failure::Input)
}

fn own_name() -> Option<String> {
    let path = std::env::args_os().next()?;
    Some(Path::new(&path).file_stem()?.to_string_lossy().into_owned())
}

fn subcommand(command: &Command, takes_model: bool) -> clap::Command {
    let model = Arg::new("model")
        .value_name("MODEL")
        .required(true)
        .help("The Hamiltonian as text, or @FILE");
    let values = Arg::new("values")
        .value_name("NAME=VALUE")
        .action(ArgAction::Append)
        .hide(command.needs == Needs::Nothing)
        .help("A value, a list or a range for each parameter");
    // Every command takes these, so that one can be swapped for another on a recalled line.
    let shared = shared_options().map(|option| {
        let idle = command.ignores.contains(&option.get_id().as_str());
        option.hide(idle)
    });
    clap::Command::new(command.name)
        .about(command.about)
        .args(takes_model.then_some(model))
        .arg(values)
        .args((command.options)())
        .args(shared)
}

pub(super) fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

/// An option that takes a constant expression.
pub(super) fn number(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    option(name, value, help)
        .allow_hyphen_values(true)
        .value_parser(constant)
}

pub(super) fn choice(option: Arg, names: &[&'static str]) -> Arg {
    option
        .value_parser(PossibleValuesParser::new(names))
        .ignore_case(true)
}

fn shared_options() -> [Arg; 7] {
    let file = |name, help| {
        option(name, "FILE", help)
            .value_parser(value_parser!(PathBuf))
            .value_hint(ValueHint::FilePath)
    };
    let method = option("method", "METHOD", "How to solve [default: auto]");
    let resum = option("resum", "SUM", "How to sum the WKB series [default: auto]");
    [
        file("output", "Write to a file, not to standard output").short('o'),
        file("plot", "Also draw a plot, to a .svg or .png file"),
        number(
            "tolerance",
            "X",
            "The absolute error to aim at [default: 1e-10]",
        ),
        choice(method, &["auto", "wkb", "direct", "leap"]),
        option(
            "order",
            "K",
            "The last order of the WKB series, the term in ħ^(K−1). Below 4, `auto` never uses exact WKB; below 6, seldom",
        )
        .allow_negative_numbers(true)
        .value_parser(value_parser!(usize)),
        choice(resum, &["auto", "none", "pade", "borel", "stokes"]),
        option(
            "threads",
            "N",
            "How many threads to use [default: one a core]",
        )
        .allow_negative_numbers(true)
        .value_parser(value_parser!(u16).range(1..=1024)),
    ]
}

fn completions(program: &str) -> clap::Command {
    let shell = Arg::new("shell")
        .value_name("SHELL")
        .required(true)
        .value_parser(value_parser!(clap_complete::Shell));
    clap::Command::new("completions")
        .about("Print a script that completes commands and options in a shell")
        .arg(shell)
        .after_help(format!(
            "Example: completion in the running bash\n  eval \"$({program} completions bash)\""
        ))
}
