//! The commands that the manual and the help print, run as a reader would type them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::program::{Scratch, text};

const COMMANDS: &str = "spectrum propagator voros stokes gaps evolve average sidebands transitions steady rates pulse explain completions";
const BUILDERS: [&str; 7] = [
    "cargo ", "cd ", "git ", "pip ", "python", "scripts/", ".ci/",
];

/// Runs a script in bash, with the program on the path.
fn assert_runs(scratch: &Scratch, script: &str, source: &str) {
    let directory = Path::new(env!("CARGO_BIN_EXE_floquet")).parent().unwrap();
    let path = format!("{}:{}", directory.display(), std::env::var("PATH").unwrap());
    let output = Command::new("bash")
        .args(["-e", "-o", "pipefail", "-c", script])
        .current_dir(scratch.path(""))
        .env("PATH", path)
        .output()
        .unwrap();
    let message = text(&output.stderr);
    assert!(output.status.success(), "{source}:\n{script}\n{message}");
}

fn shell_blocks(page: &str) -> Vec<String> {
    let (mut lines, mut blocks) = (page.lines().map(str::trim), Vec::new());
    while lines.any(|line| line == "```sh") {
        let block: Vec<_> = lines.by_ref().take_while(|&line| line != "```").collect();
        blocks.push(block.join("\n"));
    }
    blocks
}

/// A block that calls the program, without the lines that install or build something.
fn script(block: &str) -> Option<String> {
    let joined = block.replace("\\\n", " ");
    let builds = |line: &&str| BUILDERS.iter().any(|tool| line.starts_with(tool));
    let lines: Vec<_> = joined.lines().filter(|line| !builds(line)).collect();
    let calls = lines.iter().any(|line| line.starts_with("floquet "));
    calls.then(|| lines.join("\n"))
}

#[test]
fn the_shell_blocks_of_each_page_run_in_order() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap();
    let files = docs.map(|entry| entry.unwrap().path());
    let is_page = |path: &PathBuf| path.extension() == Some("md".as_ref()) && path.is_file();
    let mut count = 0;
    for page in files.chain([root.join("README.md")]).filter(is_page) {
        let (scratch, blocks) = (
            Scratch::new(),
            shell_blocks(&fs::read_to_string(&page).unwrap()),
        );
        for script in blocks.iter().filter_map(|block| script(block)) {
            assert_runs(&scratch, &script, &page.display().to_string());
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn the_help_of_each_command_ends_with_an_example_that_runs() {
    let scratch = Scratch::new();
    let overview = scratch.run("", "--help");
    for command in COMMANDS.split(' ') {
        assert!(overview.contains(&format!("\n  {command} ")), "{command}");
        let help = scratch.run("", &format!("{command} --help"));
        let example = help.lines().last().unwrap();
        assert!(example.contains(&format!("floquet {command} ")), "{help}");
        assert_runs(&scratch, example, command);
    }
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Scratch::new().run("", &format!("completions {shell}"));
        for word in COMMANDS.split(' ').chain(["tolerance", "hbar-phase"]) {
            assert!(script.contains(word), "{shell}: {word}");
        }
    }
}
