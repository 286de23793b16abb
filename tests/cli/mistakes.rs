//! Input as people type it: warned about, accepted, or refused with its cause.

use crate::program::{LINEAR, STATIC, Scratch, Table, table, text};

/// The table of a run that succeeds with one warning, which holds each of `phrases`.
#[track_caller]
pub fn warned(model: &str, line: &str, phrases: &[&str]) -> Table {
    let output = Scratch::new().output(model, line);
    let message = text(&output.stderr);
    assert!(
        output.status.success() && message.starts_with("warning: "),
        "{line}: {message}"
    );
    assert_eq!(message.matches("warning: ").count(), 1, "{line}: {message}");
    assert!(
        phrases.iter().all(|phrase| message.contains(phrase)),
        "{line}: {message}"
    );
    Table(text(&output.stdout).to_owned())
}

#[test]
fn a_step_in_place_of_a_count_keeps_its_meaning_and_is_warned_about() {
    for (range, count, meant) in [
        ("5:5:40", 40, "5:40:8"),
        ("1:0.1:5", 5, "1:5:41"),
        ("1:0.1:10", 10, "1:10:91"),
        ("1:0.3:5", 5, "1:4.9:14"),
        ("10:5:100", 100, "10:100:19"),
        ("5:0.5:100", 100, "5:100:191"),
        ("0:0.1:2", 2, "0:2:21"),
        ("0:0.5:10", 10, "0:10:21"),
        ("-5:1:5", 5, "-5:5:11"),
        ("-20:0.5:20", 20, "-20:20:81"),
    ] {
        let read = format!("read as {count} points");
        let found = warned(STATIC, &format!("spectrum T=1 a={range}"), &[&read, meant]);
        assert_eq!(found.numbers("a").len(), count);
    }
    warned(STATIC, "spectrum a=1 T=5:5:40", &["`T=5:5:40`", "5:40:8"]);
    warned(STATIC, "spectrum a=1 T=1:0.1:5", &["`T=1:0.1:5`", "1:5:41"]);
}

#[test]
fn the_name_and_the_period_tell_a_step_from_a_count() {
    for (words, meant) in [
        ("T=1 t=0:0.1:100", "0:100:1001"),
        ("T=1 t=0:0.1:10", "0:10:101"),
        ("t=0:0.1:20 w=1", "0:20:201"),
        ("T=1,2 t=0:0.01:20", "0:20:2001"),
        ("t=1 w=1:0.5:10", "1:10:19"),
    ] {
        warned(STATIC, &format!("evolve a=1 {words}"), &[meant]);
    }
    for words in [
        "T=1 t=0:0.1:101",
        "T=1 t=0:0.5:100",
        "T=0.01 t=0:0.1:100",
        "T=1e-9 t=0:1e-10:100",
        "T=20 t=0:1:100",
        "t=1 w=2:0.5:200",
    ] {
        table(STATIC, &format!("evolve a=1 {words}"));
    }
}

#[test]
fn a_decimal_comma_and_a_dash_keep_their_meaning_and_are_warned_about() {
    for (value, read, meant, numbers) in [
        ("0,05", "list of 0 and 5", "0.05", &[0.0, 5.0][..]),
        ("1,05e-1", "list of 1 and 0.5", "1.05e-1", &[1.0, 0.5]),
        ("-0,5", "and 5", "-0.5", &[0.0, 5.0]),
        ("0,25", "list of 0 and 25", "0.25", &[0.0, 25.0]),
        ("1,000", "list of 1 and 0", "not grouped", &[1.0, 0.0]),
        ("1–3", "= -2", "1:3:COUNT", &[-2.0]),
        ("-1—0.5", "= -1.5", "-1:0.5:COUNT", &[-1.5]),
        ("1-3", "= -2", "1:3:COUNT", &[-2.0]),
        ("0–sqrt(4),7", "= -2", "0:sqrt(4):COUNT", &[-2.0, 7.0]),
    ] {
        let found = warned(
            STATIC,
            &format!("spectrum T=0.01 a={value}"),
            &[read, meant],
        );
        let angles: Vec<f64> = numbers.iter().map(|a: &f64| 0.01 * a.abs()).collect();
        found.assert_near("theta", &angles, 1e-10);
    }
}

#[test]
fn clean_values_are_quiet() {
    let ranges =
        "0:1:100 5:40:8 40:5:8 40:5:100 0:0.5:6 0:0.1:50 -5:5:5 -1:1:5 1.2:0.8:50 1:0:11 2:2:1";
    let others = "0,5 0,100 0,0.5 0.0,15 1,2,10 1-3e-11 1-0.01 pi-4 –3 1e-3 linspace(5,5,40)";
    for value in ranges.split(' ').chain(others.split(' ')) {
        table(STATIC, &format!("spectrum T=1 a={value}"));
    }
}

#[test]
fn an_option_that_the_method_ignores_is_warned_about() {
    for command in ["spectrum T=5", "gaps T=1:2", "evolve T=5 t=1"] {
        let line = format!("{command} a=1 --resum pade --method direct");
        warned(STATIC, &line, &["pade is ignored", "`direct`", "`wkb`"]);
    }
    warned(
        STATIC,
        "spectrum a=1 T=5 --order 8 --method leap",
        &["8 is ignored"],
    );
    table(LINEAR, "voros v=1 Delta=1 --order 2 --method direct");
}

#[test]
fn auto_uses_exact_wkb_from_order_4_on_as_the_help_says() {
    for (order, is_wkb) in [(2, false), (3, false), (4, true), (6, true)] {
        let line = format!("spectrum v=0.2 Delta=1 T=3e5 --tolerance 1e-4 --order {order}");
        assert_eq!(table(LINEAR, &line).words("method") == ["wkb"], is_wkb);
    }
    assert!(table("", "spectrum --help").0.contains("Below 4"));
}

#[test]
fn linspace_is_a_range() {
    let scratch = Scratch::new();
    for value in [
        "linspace(5, 40, 8)",
        "np.linspace(5,40,8)",
        "numpy.linspace(5, 8*5, num=8)",
    ] {
        let mut command = scratch.command(STATIC, "spectrum a=1");
        let output = command.arg(format!("T={value}")).output().unwrap();
        let periods = [5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0];
        Table(text(&output.stdout).to_owned()).assert_near("T", &periods, 0.0);
        assert!(output.stderr.is_empty());
    }
}

#[test]
fn a_refusal_names_the_cause_and_the_fix() {
    for (words, advice) in [
        ("T=5..40", "colons, not `..`: 5:40:100"),
        ("T=0.5...4.5", "0.5:4.5:100"),
        ("T=5..=40", "5:40:100"),
        ("T=5..40:10", "colons"),
        ("T=5–40", "5:40:COUNT"),
        ("T=0,05", "0.05"),
        ("w=5GHz", "no units such as `GHz`; keep to one system"),
        ("w=500MHz", "in those units write 2*pi*0.5\n"),
        ("w=2*pi*5.1*MHz", "write 2*pi*0.0051\n"),
        ("w=3meV", "the frequency in GHz\n"),
        ("T=90deg", "write 90*pi/180"),
        ("T=90°", "write 90*pi/180"),
        ("T=2rad", "write 2\n"),
        ("T=0:0.1:1", "write 0:1:11"),
        ("T=0:1:0.1", "write 0:1:11"),
        ("T=0:0.5:2.5", "write 0:2.5:6"),
        ("T=5:-1:1", "write 5:1:5"),
        ("T=1ns:20ns:10", "`ns`"),
        ("T=1e3µs", "write 1000000\n"),
        ("T=np.arange(5,40,5)", "START:STOP:COUNT"),
        ("T=linspace(5,40)", "START, STOP and COUNT"),
        ("T=1,b=2", "more than one `=`"),
        ("--T 5", "as in T=5"),
        ("--T=5:40:8", "as in T=5:40:8"),
        ("-T 5", "as in T=5"),
        ("T=1 --t 5", "as in t=5"),
        ("T=1 --Delta -1", "as in Delta=-1"),
        ("T=1 --tolerence 1e-3", "`--tolerance`"),
    ] {
        let output = Scratch::new().output(STATIC, &format!("spectrum a=1 {words}"));
        let message = text(&output.stderr);
        assert!(message.contains(advice), "{words}: {message}");
        assert_eq!(output.status.code(), Some(2), "{words}");
    }
}
