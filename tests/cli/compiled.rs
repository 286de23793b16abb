//! A model from `floquet_system!` as a program of its own.

use std::process::ExitCode;

use crate::program::{LINEAR, Scratch, Table};

floquet::floquet_system! { f1 = v*sin(w*t); f3 = Delta }

fn run(scratch: &Scratch, line: &str) -> ExitCode {
    let output = format!("--output={}", scratch.path("a").display());
    let words = ["linear"].into_iter().chain(line.split(' '));
    floquet::cli::run_with::<System>(words.chain([&*output]).map(Into::into).collect())
}

#[test]
fn it_has_every_command_without_the_model() {
    let scratch = Scratch::new();
    for (line, column) in [
        ("spectrum T=5,20,300", "theta"),
        ("propagator T=5,20,300", "u1"),
        ("voros --order 4", "coefficient"),
        ("stokes", "im"),
        ("gaps T=400:410", "tunnelling_time"),
        ("evolve T=20 t=3,1000", "z"),
        ("average T=5", "probability"),
        ("pulse w=1 t=0:5:3", "p_jump"),
    ] {
        let line = format!("{line} v=1.8 Delta=1 --format csv --tolerance 1e-8");
        assert_eq!(run(&scratch, &line), ExitCode::SUCCESS, "{line}");
        let found = Table(scratch.read("a"));
        let interpreted = Table(scratch.run(LINEAR, &line));
        assert_eq!(found.header(), interpreted.header());
        let (found, expected) = (found.numbers(column), interpreted.numbers(column));
        assert!(!found.is_empty() && found.len() == expected.len());
        for (a, b) in found.into_iter().zip(expected) {
            assert!(a == b || (a - b).abs() <= 2e-8 * (1.0 + b.abs()), "{line}");
        }
    }
    assert_eq!(run(&scratch, "explain --format text"), ExitCode::SUCCESS);
    assert!(scratch.read("a").contains("Q1 = i*v*w*cos(w*t)"));
    assert_eq!(run(&scratch, "spectrum v=1 T=1"), ExitCode::from(2));
}
