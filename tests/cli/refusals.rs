//! Requests that make no sense. Most would take hours if the work came before the check.

use crate::program::{LINEAR, Scratch, text};

#[track_caller]
fn assert_refused(model: &str, line: &str, reason: &str) {
    let scratch = Scratch::new();
    let output = scratch.output(model, line);
    let message = text(&output.stderr);
    assert!(message.contains(reason), "{line}: {message}");
    assert_eq!(output.status.code(), Some(2), "{line}");
    assert!(output.stdout.is_empty() && scratch.names().is_empty());
}

#[test]
fn bad_values() {
    for (line, reason) in [
        ("spectrum v=1 T=1", "`Delta`"),
        ("spectrum v=1 delta=1 T=1", "`Delta`"),
        ("spectrum v=1 Delta=1", "give the period"),
        ("spectrum v=1 Delta=1 T=1 w=1", "not both"),
        ("spectrum v=1 Delta=1 T=0:1:1e9", "must be positive"),
        ("spectrum v=1 Delta=1 T=1:2", "number of points"),
        ("spectrum v=1 Delta=1 T=1:2:0.1", "not a step"),
        ("spectrum v=nan Delta=1 T=1", "not a finite number"),
        ("spectrum v=1:2:1e5 Delta=1 T=1:2:1e5", "1e9 grid points"),
        ("spectrum v=1 Delta=1 T=1:1e15:1e9", "1e14"),
        ("spectrum v=1 Delta=1 T=1 t=1", "only `evolve`"),
        ("evolve v=1 Delta=1 T=1", "give the times"),
        ("evolve v=1 Delta=1 T=1 t=0:1e20:1e9", "1e15"),
        ("pulse v=1 Delta=1 w=1 t=1", "a start and a stop"),
        ("pulse v=1 Delta=1 w=1 t=0:1 --start 0", "leave out `start`"),
        (
            "spectrum v=1 Delta=1 T=1:2:1e9 --derivative x",
            "choose from v, Delta",
        ),
        (
            "spectrum v=1 Delta=1 T=1 hbar=1,2 --track",
            "cannot be hbar",
        ),
        ("spectrum v=@a Delta=1 T=1", "use --points"),
        ("gaps v=1:2 Delta=1 T=1:2", "both intervals"),
        ("gaps v=1 Delta=1", "periods to search"),
        ("gaps v=1 Delta=1 T=5", "T=LO:HI"),
        ("gaps v=1 Delta=1 T=5:40:100", "T=LO:HI"),
        ("gaps v=1 Delta=1 T=40:5", "LO must be less"),
        ("gaps v=1 Delta=1 T=1:1e9", "resonances, past the limit"),
        ("gaps v=1:1e4:1e6 Delta=1 T=1:1e6", "at v=10000.0"),
    ] {
        assert_refused(LINEAR, line, reason);
    }
}

#[test]
fn bad_options_and_files() {
    for (line, reason) in [
        ("spectrum T=1:2:1e9 --tolerance 0", "positive"),
        ("spectrum T=1:2:1e9 --order 25", "limit of 24"),
        ("spectrum T=1:2:1e9 --method magic", "possible values"),
        ("spectrum T=1:2:1e9 --output a.xlsx", ".csv, .json or .npy"),
        ("spectrum T=1:2:1e9 --output no/a.csv", "no directory"),
        ("spectrum T=1:2:1e9 --plot a.jpg", ".svg or .png"),
        ("spectrum T=1:2:1e9 --plot a.svg --show x", "choose from"),
        ("spectrum T=1 --plot a.svg", "swept"),
        ("gaps T=1:1e7 --plot a.jpg", ".svg or .png"),
        ("evolve T=1 t=0:1:1e9 --state 0,0,0", "no direction"),
        ("evolve T=1 t=0:1:1e9 --state left", "not a state"),
        ("explain --output a.csv", "writes text"),
    ] {
        assert_refused(LINEAR, &format!("{line} v=1 Delta=1"), reason);
    }
}

#[test]
fn plots_of_too_many_swept_names() {
    for (line, reason) in [
        ("average T=1:2:1e3", "room for two"),
        ("gaps T=1:100", "room for one"),
        ("stokes", "room for no"),
        ("voros", "room for no"),
    ] {
        let line = format!("{line} v=1:2:1e3 Delta=1:2:1e3 --plot a.png");
        assert_refused(LINEAR, &line, reason);
    }
}

#[test]
fn bad_models() {
    assert_refused("f1 = sine(w*t)", "spectrum T=1", "write `sin`");
    assert_refused("@missing", "spectrum T=1", "cannot read the model");
    assert_refused("f1 = 1/sin(w*t)", "gaps T=1:9", "finite");
    for (model, values, reason) in [
        ("f1 = cos(w*t)^p", "p=2", "write a number for an exponent"),
        ("f1 = abs(cos(w*t))^p", "p=2", "keep the base above zero"),
        ("f1 = abs(sin(w*t))^0.3", "", "multiple of 1/16"),
        ("f1 = sin(w*t)/abs(sin(w*t))", "", "sign(x) for x/abs(x)"),
        ("H = sz + cos(w*t)*tau_x", "", "write `sx`"),
        ("H = sz + cos(w*t)*sigy", "", "write `sy`"),
        ("f1 = cos(w*t + Pi)", "", "write `pi`"),
        ("f1 = tau*cos(w*t)", "", "as in tau=1"),
    ] {
        assert_refused(model, &format!("spectrum T=1 {values}"), reason);
    }
    assert_refused("f1 = sign(sin(w*t))", "voros", "trigonometric polynomial");
}
