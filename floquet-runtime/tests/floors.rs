//! No floor of the runtime names a higher one, and no method names another.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up.
const FLOORS: [&str; 8] = [
    "math",
    "model",
    "methods",
    "dispatch",
    "solver",
    "observables",
    "toolkit",
    "stages",
];
/// Each method, and those that it must not name.
const ROOMS: [(&str, &[&str]); 3] = [
    ("direct", &["leap", "wkb"]),
    ("leap", &["wkb"]),
    ("wkb", &["direct", "leap"]),
];

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| files(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// Every path in `code` that has a `::`, with the braces of `use` multiplied out.
fn paths(code: &str) -> Vec<Vec<String>> {
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let code = lines.collect::<Vec<_>>().join(" ").replace("::", "§");
    let (mut found, mut prefixes, mut word) = (Vec::new(), vec![String::new()], String::new());
    for character in code.chars().chain([' ']) {
        if character.is_alphanumeric() || "_§".contains(character) {
            word.push(character);
            continue;
        }
        let path = format!("{}{word}", prefixes.last().unwrap());
        if character == '{' {
            prefixes.push(if word.ends_with('§') {
                path
            } else {
                String::new()
            });
        } else if !word.is_empty() && path.contains('§') {
            found.push(path.split('§').map(str::to_owned).collect());
        }
        if character == '}' && prefixes.len() > 1 {
            prefixes.pop();
        }
        word.clear();
    }
    found
}

/// What the code of `module` names but must not. `exports` are the paths that the root re-exports.
fn faults(module: &[&str], code: &str, exports: &[Vec<String>]) -> Vec<String> {
    let height = |name: &str| FLOORS.iter().position(|floor| *floor == name);
    let own = height(module[0]).unwrap_or_else(|| panic!("{} is no floor", module[0]));
    let is_fault = |path: &Vec<String>| {
        let up = path.iter().take_while(|part| *part == "super").count();
        let mut whole: Vec<&str> = match path[0].as_str() {
            "crate" => Vec::new(),
            "super" => module[..module.len().saturating_sub(up)].to_vec(),
            _ => return false,
        };
        whole.extend(path[up.max(1)..].iter().map(String::as_str));
        if let Some(export) = exports
            .iter()
            .find(|export| whole.first() == export.last().map(String::as_str).as_ref())
        {
            whole = export.iter().map(String::as_str).collect();
        }
        let intrudes = |(room, others): &(&str, &[&str])| {
            module.starts_with(&["methods", room])
                && others
                    .iter()
                    .any(|other| whole.starts_with(&["methods", other]))
        };
        whole.first().and_then(|name| height(name)) > Some(own) || ROOMS.iter().any(intrudes)
    };
    let named = paths(code).into_iter().filter(is_fault);
    named
        .map(|path| format!("{} names {}", module.join("::"), path.join("::")))
        .collect()
}

#[test]
fn each_floor_uses_only_those_below() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let exports = paths(&fs::read_to_string(root.join("lib.rs")).unwrap());
    let mut found = Vec::new();
    for file in files(&root).iter().filter(|file| !file.ends_with("lib.rs")) {
        let name = file.strip_prefix(&root).unwrap().with_extension("");
        let module: Vec<&str> = name
            .iter()
            .map(|part| part.to_str().unwrap())
            .filter(|part| *part != "mod")
            .collect();
        found.extend(faults(
            &module,
            &fs::read_to_string(file).unwrap(),
            &exports,
        ));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn every_way_of_naming_a_higher_floor_is_seen() {
    let exports = paths("pub use model::{Error, Model}; pub use solver::Solver;");
    let count = |code| faults(&["methods", "wkb", "series"], code, &exports).len();
    for code in [
        "use crate::dispatch::choice;",
        "use crate::{Error, Solver};",
        "use crate::{math::ball, methods::{Goal, leap::LeapPlan}};",
        "fn f() { super::super::super::observables::g() }",
        "use super::super::direct;",
    ] {
        assert_eq!(count(code), 1, "{code}");
    }
    assert_eq!(
        count("use crate::{Error, math::ball}; use super::fold; // crate::Solver"),
        0
    );
}
