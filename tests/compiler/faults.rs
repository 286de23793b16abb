//! All of a model's independent faults are reported, and each only once.

use floquet::compile;

/// Each `«` in `marked` is where a fault must start.
#[track_caller]
fn reports(marked: &str) {
    let mut expected = Vec::new();
    for (line, text) in marked.lines().enumerate() {
        let marks = text.chars().enumerate().filter(|&(_, c)| c == '«');
        for (earlier, (place, _)) in marks.enumerate() {
            expected.push(format!("line {}, column {}", line + 1, place - earlier + 1));
        }
    }
    let report = compile(&marked.replace('«', "")).unwrap_err().to_string();
    let found: Vec<&str> = report
        .lines()
        .filter_map(|line| line.strip_prefix(" --> "))
        .collect();
    assert_eq!(found, expected, "{report}");
}

#[test]
fn independent_faults_come_together() {
    reports("f1 = «v sin(w*t); f2 = «sine(w*t) + «1/0; f3 = «a*t; «x = 1");
    reports("f1 = «sine(«cosine(a))*«Sin(b)");
    reports("f1 = sin«(w*t\nf2 = a «$ b\nf3 = «sqrt(-1)");
    reports("«F1 = a; «F3 = b");
    reports("«w = 2; f1 = a; «f1 = b; f2 = «sin; f3 = x; x = 1 + «x");
    reports("H = «v*t*sx + «g*sp + «sin(w*t/2)*sz");
    reports("H = a*«Sx + b*«Sz");
    reports("H = [[«sine(a), 0], [0, «1/0]]");
    reports("V = «[a b; b -a]\nH = V + «sin(t)*sx");
}

#[test]
fn one_fault_brings_no_others() {
    reports("x = «v*t; f1 = x; f2 = 2*sin(w*t); f3 = x");
    reports("x = «1/0; f1 = x*t; f3 = 1/x");
    reports("n = «2 k; f1 = sin(n*w*t)");
    reports("«let n = 2; f1 = sin(n*w*t)");
    reports("f1 = a «n = 2; f3 = sin(n*w*t)");
    reports("a = 1; f1 = «2 a");
    reports("f1 = a*sx; H = «2 f1");
    reports("«t = 1; f1 = t*a");
    reports("«I = s0; H = a*I + b*I + sx");
    reports("f1 = x; x = «x + x*x");
    reports("H = «sine(a)*sp + g*sm");
    reports("f1 = a*«sin + b*sin");
    reports("H = g*exp(i*w*t)*«Sp + sz");
}

#[test]
fn the_methods_describe_the_first_fault() {
    let error = compile("f1 = v*t\nf3 = sine(a)").unwrap_err();
    assert!(error.message().starts_with("`v*t` is not periodic"));
    assert_eq!((error.line(), error.column()), (Some(1), Some(6)));
}

#[test]
fn the_list_of_faults_has_an_end() {
    for statement in ["f1 = $;", "x = sin(t);", "f1 = (\n", "y = [\n"] {
        let report = compile(&statement.repeat(5000)).unwrap_err().to_string();
        assert_eq!(report.matches(" --> ").count(), 20, "{statement}");
    }
}
