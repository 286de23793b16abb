//! The commands and options that the program takes, and its help.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ValueHint, value_parser};

use super::explain;
use crate::Model;
use crate::table::commands::{self, Command, Picture};
use crate::table::settings::{self, Form, Setting};
use crate::table::{Declared, MOST_THREADS};

const EXAMPLE_MODEL: [&str; 2] = ["f1 = v*sin(w*t); f3 = Delta", "v=1.8 Delta=1"];

const VALUES: &str = "\
Values:
  v=1.8  chi=-pi/8   a constant expression
  v=1,2.5,4          a list
  T=5:40:500         START:STOP:COUNT, both ends included; also 'T=linspace(5,40,500)'
  T=1:1e4:200:log    the same, evenly spaced in the logarithm
  T=5:40             LO:HI, the interval that `gaps` searches, or that `pulse` crosses
  wave=@FILE         the samples of wave(t): a column of values, or times and values
  Give the period T or the angular frequency w; hbar is 1 unless given.
  Several lists or ranges make a grid, the last one varying fastest.";

const PLOT_OPTIONS: [[&str; 3]; 4] = [
    [
        "title",
        "TEXT",
        "The plot's title; '' for none [default: the model and its values]",
    ],
    ["xlabel", "TEXT", "The label of the plot's horizontal axis"],
    ["ylabel", "TEXT", "The label of its vertical axis"],
    [
        "size",
        "WxH",
        "The plot's size in pixels, as 1200x800, or in cm, mm, in or pt, as 8.6x6cm",
    ],
];

pub(super) fn program(compiled: Option<&Model>) -> clap::Command {
    let name = compiled.and_then(|_| own_name());
    let name = name.unwrap_or_else(|| "floquet".to_owned());
    let values = compiled.map_or(EXAMPLE_MODEL[1].to_owned(), |model| {
        let values = model.parameters().into_iter().map(|p| format!("{p}=1"));
        values.collect::<Vec<_>>().join(" ")
    });
    let example = |command: &str, losses: &str, values: &str, [rest, _]: [&str; 2]| {
        let model = match (compiled, losses) {
            (Some(_), _) => String::new(),
            (None, "") => format!("'{}'", EXAMPLE_MODEL[0]),
            (None, _) => format!("'{}; {losses}'", EXAMPLE_MODEL[0]),
        };
        let words = [&name, command, &model, values, rest];
        let words: Vec<_> = words.into_iter().filter(|word| !word.is_empty()).collect();
        format!("  {}", words.join(" "))
    };
    let examples = commands::ALL
        .iter()
        .map(|c| example(c.name, c.example_losses, &values, c.example));
    let mut examples: Vec<_> = examples.collect();
    examples.push(example("explain", "", "", explain::EXAMPLE));
    let takes_model = compiled.is_none();
    let described = commands::ALL.iter().zip(&examples);
    let subcommands = described.map(|(command, line)| table_command(command, takes_model, line));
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
        .subcommand(explain_command(takes_model, &examples[examples.len() - 1]))
        .subcommand(completions(&name))
}

fn own_name() -> Option<String> {
    let path = std::env::args_os().next()?;
    Some(Path::new(&path).file_stem()?.to_string_lossy().into_owned())
}

fn table_command(command: &Command, takes_model: bool, example: &str) -> clap::Command {
    let help = "The table's format [default: the extension of --output, else csv]";
    let format = choice(option("format", "FORMAT", help), &["csv", "json", "npy"]);
    let help = "The columns that --plot draws, with commas between";
    let show = option("show", "COLUMNS", help).action(ArgAction::Append);
    let show = show.value_delimiter(',').requires("plot");
    let help = "How samples are joined [default: linear]";
    let interpolate = choice(
        option("interpolate", "HOW", help),
        &["linear", "hold", "spline"],
    );
    let listed = |declared: &Declared| match declared.only_with {
        Some(_) => format!(" [{}]", declared.names),
        None => format!(" {}", declared.names),
    };
    let columns: String = command.columns.iter().map(listed).collect();
    let gives = command.example[1];
    let of_plot = PLOT_OPTIONS.map(|[name, value, help]| {
        option(name, value, help)
            .allow_hyphen_values(true)
            .requires("plot")
    });
    let closing = format!("{VALUES}\n\nColumns:\n {columns}\n\nExample: {gives}\n{example}");
    subcommand(command.name, command.settings, takes_model)
        .about(command.about)
        .arg(file(
            "points",
            "Solve at the rows of this CSV file, whose header names the columns",
        ))
        .arg(interpolate)
        .arg(format)
        .args(matches!(command.picture, Picture::Sweep(..)).then_some(show))
        .args(of_plot)
        .after_help(closing)
}

fn explain_command(takes_model: bool, example: &str) -> clap::Command {
    let help = "How to write [default: by the extension of --output, else text]";
    let format = choice(option("format", "FORMAT", help), &["text", "latex", "rust"]);
    subcommand("explain", &[settings::ORDER], takes_model)
        .about(explain::ABOUT)
        .arg(format)
        .mut_args(|arg| match arg.get_id().as_str() {
            "values" | "threads" => arg.hide(true),
            "order" => arg.help("The last order of the formulas, the term in ħ^(K−1)"),
            _ => arg,
        })
        .after_help(format!("Example: {}\n{example}", explain::EXAMPLE[1]))
}

fn subcommand(name: &'static str, own: &'static [Setting], takes_model: bool) -> clap::Command {
    let model = Arg::new("model")
        .value_name("MODEL")
        .required(true)
        .help("The Hamiltonian as text, or @FILE");
    let values = Arg::new("values")
        .value_name("NAME=VALUE")
        .action(ArgAction::Append)
        .help("A value, a list or a range for each parameter");
    // Every command takes these, so that one can be swapped for another on a recalled line.
    let is_unused = |other: &&Setting| own.iter().all(|s| s.name != other.name);
    let unused = settings::SOLVER.iter().filter(is_unused);
    let help = "How many threads to use [default: one a core]";
    let threads = option("threads", "N", help)
        .allow_negative_numbers(true)
        .value_parser(value_parser!(u16).range(1..=MOST_THREADS as i64));
    clap::Command::new(name)
        .args(takes_model.then_some(model))
        .arg(values)
        .args(own.iter().map(setting))
        .args(unused.map(|unused| setting(unused).hide(true)))
        .arg(threads)
        .arg(file("output", "Write to a file, not to standard output").short('o'))
        .arg(file(
            "plot",
            "Also draw a plot, to a .svg, .png or .pdf file",
        ))
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

fn file(name: &'static str, help: &'static str) -> Arg {
    option(name, "FILE", help)
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath)
}

fn choice(option: Arg, names: &[&'static str]) -> Arg {
    option
        .value_parser(PossibleValuesParser::new(names))
        .ignore_case(true)
}

/// The value is checked, and kept as text.
fn setting(setting: &'static Setting) -> Arg {
    let option = option(setting.name, setting.placeholder, setting.help);
    let option = option.value_parser(|text: &str| setting.parse(text).map(|_| text.to_owned()));
    match setting.form {
        Form::Choice(names) => choice(option, names),
        Form::Flag => option
            .num_args(0)
            .value_name(None)
            .default_missing_value("true"),
        Form::Names => option.action(ArgAction::Append),
        Form::Whole => option.allow_negative_numbers(true),
        Form::Real | Form::Text(_) => option.allow_hyphen_values(true),
    }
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
