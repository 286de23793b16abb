//! What happens to files and pipes.

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};

use crate::program::{LINEAR, STATIC, Scratch, text};

const SMALL: &str = "spectrum a=1 T=1:2:3";
const ENDLESS: &str = "spectrum a=1 T=1:2:1e9";

/// Returns once the run has opened its files and written something.
fn started(scratch: &Scratch, line: &str) -> Child {
    let mut command = scratch.command(STATIC, line);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_closed_pipe_ends_quietly_and_a_plot_is_still_drawn() {
    let scratch = Scratch::new();
    for line in [ENDLESS, "spectrum a=1 T=1:2:9000 --plot a.svg"] {
        let mut child = started(&scratch, line);
        child.stdout = None;
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), ""));
    }
    assert!(scratch.read("a.svg").ends_with("</svg>\n"));
}

#[test]
fn a_signal_leaves_the_old_file_and_no_litter() {
    let scratch = Scratch::new();
    scratch.write("a.svg", "old");
    for signal in ["INT", "TERM", "KILL"] {
        let mut child = started(&scratch, &format!("{ENDLESS} --plot a.svg"));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        // A background job inherits an ignored SIGINT.
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(
            (scratch.names(), scratch.read("a.svg")),
            (vec!["a.svg".into()], "old".into())
        );
    }
}

#[test]
fn a_failure_after_many_rows_leaves_the_old_file() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "old");
    let line = "spectrum v=1 Delta=1,0,2 T=500:600:66000 --method wkb --output a.csv";
    assert_eq!(scratch.output(LINEAR, line).status.code(), Some(2));
    assert_eq!(
        (scratch.names(), scratch.read("a.csv")),
        (vec!["a.csv".into()], "old".into())
    );
}

#[test]
fn links_are_followed_and_permissions_kept() {
    let scratch = Scratch::new();
    let mode = |name| scratch.path(name).metadata().unwrap().permissions().mode() & 0o777;
    scratch.write("old", "old");
    fs::set_permissions(scratch.path("old"), Permissions::from_mode(0o640)).unwrap();
    for target in ["old", "new"] {
        let link = format!("{target}.csv");
        symlink(target, scratch.path(&link)).unwrap();
        scratch.run(STATIC, &format!("{SMALL} --output {link}"));
        assert!(scratch.path(&link).is_symlink());
        assert_eq!(scratch.read(target), scratch.run(STATIC, SMALL));
    }
    assert_eq!(mode("old"), 0o640);
    assert_eq!(scratch.names(), ["new", "new.csv", "old", "old.csv"]);
}

#[test]
fn an_inherited_descriptor_is_written_in_place() {
    let scratch = Scratch::new();
    for path in ["-", "/dev/stdout", "/dev/fd/1"] {
        scratch.write("log", "earlier\n");
        let log = File::options()
            .append(true)
            .open(scratch.path("log"))
            .unwrap();
        let mut command = scratch.command(STATIC, &format!("{SMALL} --output {path}"));
        assert!(command.stdout(log).status().unwrap().success());
        assert_eq!(
            scratch.read("log"),
            format!("earlier\n{}", scratch.run(STATIC, SMALL))
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_status_1() {
    let output = Scratch::new().output(STATIC, &format!("{SMALL} --output /dev/full"));
    assert_eq!(output.status.code(), Some(1));
    assert!(text(&output.stderr).contains("cannot write to /dev/full"));
}
