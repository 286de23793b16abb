//! Files that must not be replaced, and files that can be written but not replaced.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};

use crate::program::{LINEAR, STATIC, Scratch, text};

const NOBODY: u32 = 65_534;

#[test]
fn the_models_file_is_never_overwritten() {
    let scratch = Scratch::new();
    scratch.write("m.svg", STATIC);
    symlink("m.svg", scratch.path("soft.svg")).unwrap();
    symlink(".", scratch.path("here")).unwrap();
    fs::hard_link(scratch.path("m.svg"), scratch.path("hard.svg")).unwrap();
    for model in ["@m.svg", "@soft.svg", "@-"] {
        for path in ["m.svg", "here/./m.svg", "soft.svg", "hard.svg"] {
            for line in [
                "spectrum a=1 T=1,2 --plot",
                "gaps a=1 T=1:9 --format csv -o",
                "explain --plot",
            ] {
                let mut command = scratch.command(model, &format!("{line} {path}"));
                command.stdin(File::open(scratch.path("m.svg")).unwrap());
                let output = command.output().unwrap();
                assert!(text(&output.stderr).contains("would replace the model"));
                assert_eq!(
                    (output.status.code(), &*scratch.read(path)),
                    (Some(2), STATIC)
                );
            }
        }
    }
}

/// Runs a copy of the program, as a user whom permissions bind, in the folder `out`.
fn unprivileged(scratch: &Scratch, model: &str, line: &str) -> Output {
    let mut command = Command::new(scratch.path("floquet"));
    let mut words = line.split(' ');
    command.args(words.next()).arg(model).args(words);
    if scratch.path("").metadata().unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    command.current_dir(scratch.path("out")).output().unwrap()
}

#[test]
fn a_writable_file_in_a_closed_or_sticky_folder_is_written_whole_or_not_at_all() {
    let scratch = Scratch::new();
    let set_mode = |name: &str, mode| {
        fs::set_permissions(scratch.path(name), Permissions::from_mode(mode)).unwrap();
    };
    // Copied by another process: a descriptor of ours, inherited by a child, would keep it busy.
    let mut copy = Command::new("cp");
    copy.arg(env!("CARGO_BIN_EXE_floquet"))
        .arg(scratch.path(""));
    assert!(copy.status().unwrap().success());
    fs::create_dir(scratch.path("out")).unwrap();
    set_mode("", 0o755);
    for name in ["out/a.csv", "out/a.npy", "out/a.svg"] {
        scratch.write(name, "");
        set_mode(name, 0o666);
    }
    for (mode, old) in [(0o1777, 3), (0o1777, 90_000), (0o555, 3), (0o555, 90_000)] {
        set_mode("out", mode);
        let old = "x".repeat(old);
        for (line, name) in [
            ("spectrum a=1 T=1,2 --output", "a.csv"),
            ("gaps a=1 T=1:9 --output", "a.npy"),
            ("spectrum a=1 T=1,2 --plot", "a.svg"),
        ] {
            let (line, inner) = (format!("{line} {name}"), format!("out/{name}"));
            scratch.write(&inner, &old);
            let output = unprivileged(&scratch, STATIC, &line);
            assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), ""));
            scratch.run(STATIC, &line);
            let [found, expected] =
                [&inner, name].map(|name| fs::read(scratch.path(name)).unwrap());
            assert!(found == expected, "{line}");
        }
        scratch.write("out/a.csv", &old);
        let failing = "spectrum v=1 Delta=1,0,2 T=500:600:66000 --method wkb --output a.csv";
        assert_eq!(
            unprivileged(&scratch, LINEAR, failing).status.code(),
            Some(2)
        );
        assert!(scratch.read("out/a.csv") == old);
        assert_eq!(scratch.path("out").read_dir().unwrap().count(), 3);
    }
    let endless = "spectrum a=1 T=1:2:1e9 --output new.csv";
    let refused = unprivileged(&scratch, STATIC, endless);
    assert!(text(&refused.stderr).contains("cannot write to new.csv"));
    set_mode("out", 0o755);
}
