//! Wrong models: each error marks the offending tokens and says what to write.

use floquet::compile;

/// `«…»` in `marked` is what the carets must cover.
#[track_caller]
pub fn refuses(marked: &str, advice: &str) {
    let text = marked.replace(['«', '»'], "");
    let error = compile(&text).expect_err(&text);
    let (before, rest) = marked.split_once('«').unwrap();
    let width = rest.split_once('»').unwrap().0.chars().count();
    let carets = format!(
        "| {}{}",
        " ".repeat(before.chars().count()),
        "^".repeat(width)
    );
    assert!(error.to_string().ends_with(&carets), "{marked}\n{error}");
    assert!(error.message().contains(advice), "{marked}\n{error}");
    assert_eq!(error.to_string().matches(" --> ").count(), 1, "{error}");
}

#[test]
fn what_is_not_periodic() {
    refuses("f1 = a + «v*t»", "`v*t` is not periodic");
    refuses("f1 = «t*sin(w*t)»", "not periodic");
    refuses("f1 = «exp(-t)»", "not periodic");
    refuses("f1 = sin(«w*t*t»)", "not periodic");
    refuses("f1 = «1/t»", "not periodic");
    refuses("f1 = v*cos(2*«ωt» + phi)", "write `ω*t`");
    refuses("f1 = «sin(t)»", "as in `sin(w*t)`");
    refuses("f1 = «sin(n*w*t)»", "whole number");
    refuses("f1 = «sin(w*t/3)»", "whole number");
    refuses("f1 = «cos(wd*t)»", "`wd` is a parameter: write `w`");
    refuses("f1 = «sin(2*Pi*t/T)»", "write `pi`");
    refuses("f1 = sin(w*t/2)^2 + «sin(1.5*w*t)»", "whole multiples");
    refuses("f1 = exp(«sin(w*t/2)»)", "`2*T`");
    refuses("f1 = sign(«sin(w*t/2)»)", "`2*T`");
    refuses("f1 = abs(1 + «cos(w*t/2)»)", "`2*T`");
    refuses("x = «v*t»; H = sx + x", "not periodic");
}

#[test]
fn what_is_not_hermitian() {
    refuses("H = sz + «sx*sy»", "not Hermitian");
    refuses("H = a*sz + «g*sp»", "`g*sp + g*sm`");
    refuses("H = «g*sp» + h*sm", "not Hermitian");
    refuses("f1 = «g*exp(i*w*t)»", "real form");
    refuses("f1 = a*«sx»", "`H = …`");
    refuses("H = «exp(sx)»", "matrix where a number must stand");
    refuses("H = «1/sz»", "matrix where a number must stand");
    refuses("f1 = «sqrt(i)»", "imaginary unit");
    refuses("H = a*«I» + sz", "`s0`");
    refuses("H = a*sz + b*«Sx»", "write `sx`");
    refuses("«H» = a*cos(w*t)", "holds no matrix");
}

#[test]
fn what_is_not_finite_or_real() {
    refuses("f1 = «a/0»", "divides by zero");
    refuses("f1 = «1/((a + b)*c - a*c - b*c)»", "divides by zero");
    refuses("f1 = «tan(pi/2)»", "divides by zero");
    refuses("f1 = a*«sqrt(-1)»", "not a real number");
    refuses("f1 = «log(0)»", "infinite");
    refuses("f1 = «9^9^9»", "infinite");
    refuses("f1 = «1e999»", "range of f64");
    refuses("f1 = «1e-999»", "range of f64");
}

#[test]
fn wrong_names() {
    refuses("f1 = «sine»(w*t)", "write `sin`");
    refuses("f1 = «Cos»(w*t)", "write `cos`");
    refuses("f1 = «A»(1 + cos(w*t))", "`A*(…)`");
    refuses("f1 = «step»(w*t)", "`heaviside(x)`");
    refuses("H = «Sx»()", "write `sx`");
    refuses("f1 = a*«sin»", "is a function");
    refuses("f1 = «asinh(sin(w*t))»", "constants only");
    refuses("f1 = «sin(a, b)»", "one argument");
    refuses("f1 = «e^(-a)»", "`exp(-a)`");
    refuses("«F1» = a; f3 = b", "write `f1`");
    refuses("x = a; «y» = x; f3 = b", "nothing uses it");
    refuses("«h» = a*sx", "write `H`");
    refuses("f1 = a; «f1» = b", "given twice");
    refuses("f1 = a; «fx» = b", "first as `f1`");
    refuses("H = sx; «f3» = b", "beside `H`");
    refuses("f1 = x; x = y; y = «x»", "in terms of itself");
    refuses("«w» = 2; f1 = sin(w*t)", "when you solve");
    refuses("«hbar» = 1; f1 = a", "option of the solver");
}

#[test]
fn foreign_or_broken_syntax() {
    refuses("f1 = sin(«2 w» t)", "`2*w`");
    refuses("f1 = «2 pi»", "`2*pi`");
    refuses("f1 = «2(»a + b)", "`2*(…)`");
    refuses("f1 = «sin w»*t", "`sin(…)`");
    refuses("f1 = «sin^»2(w*t)", "`sin(…)^2`");
    refuses("f1 = «Sin[»w t]", "`sin(…)`");
    refuses("f1 = (w*t)«.»sin()", "`sin(…)`");
    refuses("f1 = f64«:»:sin(a)", "without its path");
    refuses("f1 = «1.0f64»", "write `1.0`");
    refuses("f1 = «1j*a»", "must be real");
    refuses("f1 = «|»a|", "`abs(…)`");
    refuses("f1 = «√»2", "`sqrt(…)`");
    refuses("f1 = «\\»Delta", "LaTeX");
    refuses("H = g*sp + h«.»c.", "V + conj(V)");
    refuses("f1 = a «//» 2", "comment starts with `#`");
    refuses("f1 = 1«,»5", "with a point");
    refuses("f1 = a«,» f3 = b", "with `;`");
    refuses("f1 = a «f3» = b", "`;` is missing");
    refuses("f1 = a «=» b", "one `=`");
    refuses("«let» x = a", "no keyword");
    refuses("«a*sx»", "`H = a*sx`");
    refuses("«2*f1» = a", "only a name");
    refuses("f1 = sin«(»w*t; f3 = b", "never closed");
    refuses("f1 = a«)»", "closes nothing");
    refuses("f1 = a «+»", "nothing follows");
    refuses("f1 = «*»a", "cannot stand here");
}

#[test]
fn a_factor_joined_to_its_function() {
    for (name, product) in [
        ("vsin", "v*sin"),
        ("Acos", "A*cos"),
        ("Asin", "A*sin"),
        ("Deltasin", "Delta*sin"),
        ("Ωcos", "Ω*cos"),
        ("A0cos", "A0*cos"),
        ("A_sin", "A*sin"),
        ("isin", "i*sin"),
        ("vSin", "v*sin"),
        ("gexp", "g*exp"),
        ("vsign", "v*sign"),
        ("ktanh", "k*tanh"),
    ] {
        refuses(&format!("f1 = «{name}»(w*t)"), &format!("`{product}(…)`"));
    }
    refuses("f1 = «acos(w*t)»", "`a*cos(…)`");
    refuses("f1 = «arsinh»(a)", "write `asinh`");
    refuses("v = 2; f1 = «vsin»(w*t)", "`v*sin(…)`");
}

#[test]
fn a_frequency_other_than_w() {
    refuses(
        "f1 = «sin(2*pi*f*t)»",
        "write `w*t` in the model, and give `T=1/f`",
    );
    refuses("f1 = «cos(2*pi*nu*t+phi)»", "`T=1/nu`");
    refuses("f3 = f; f1 = «cos(2π*f*(t - t0))»", "`T=1/f`");
    refuses("f1 = «sin(4*pi*f*t)»", "`2*w*t`");
    refuses("H = «exp(-2j*pi*f*t)»*sp", "`T=1/f`");
    refuses("x = 2*pi*f*t; f1 = «sin(x)»", "`T=1/f`");
    refuses("f1 = «sin(2*pi*t/tau)»", "`T=tau`");
    refuses("f = 50; f1 = «sin(2*pi*f*t)»", "`T=1/50`");
    refuses("f1 = «sin(2.5*t)»", "`w=2.5`");
    refuses("f1 = «sin(2*pi*w*t)»", "leave out `2*pi`");
    refuses(
        "f3 = Omega; f1 = «sin(Omega*t)»",
        "`Omega` is a parameter: write `w`",
    );
    refuses("f1 = «sin(nu*t)»", "`nu` is a parameter: write `w`");
    refuses(
        "f1 = «sin(n*w*t)»",
        "`n` is a parameter: write a whole number",
    );
    refuses("f1 = sin(«2πft»)", "write `w*t`");
    refuses("H = «exp(-iwt)*sp» + exp(iwt)*sm", "`iwt` is one parameter");
    refuses("f1 = cos(«omegat»)", "`omega*t`");
    refuses("«Ω» = 2*w; f1 = sin(Ωt)", "`Ω*t`");
}

#[test]
fn an_imaginary_unit_other_than_i() {
    for phase in ["im*w*t", "j*w*t", "-J*(w*t + phi)", "2*pi*im*t/T"] {
        refuses(
            &format!("V = «exp({phase})»*sp; H = V + conj(V)"),
            "write `i` for the imaginary unit",
        );
    }
    refuses("H = exp(-«I»*w*t)*sp", "write `i` for the imaginary unit");
    refuses("H = «im*(sp - sm)»", "for the imaginary unit write `i`");
}

#[test]
fn a_suffix_that_can_be_read_in_two_ways() {
    refuses("f1 = 1/«2pi»", "`(2*pi)`");
    refuses("f1 = a^«2pi»", "`(2*pi)`");
    refuses("f1 = «2J»^2", "`2*J`");
    refuses("f1 = «(2J)»^2; f3 = J", "`2*J`");
    refuses("f1 = «2J*cos(w*t)»", "`2*J`");
    refuses("f3 = «5GHz»", "no units");
}

#[test]
fn wrong_matrices() {
    let fix = "`[[a, b], [b, -a]]`";
    for marked in [
        "H = «[»a b; b -a]",
        "H = «[»a, b; b, -a]",
        "H = 2*«[»1 0\n0 -1]",
        "H = «[[a b»] [b -a]]",
        "H = «[[a, b];» [b, -a]]",
        "H = «[[a, b, c»], [b, a, c]]",
        "H = «[[a]», [b]]",
        "H = «[[a, b]]»",
        "H = «{»{a, b}, {b, -a}}",
        "H = np.array(«[»a, b])",
    ] {
        refuses(marked, fix);
    }
    refuses("H = «[[a, b], [c, -a]]»", "conj(b)");
    refuses("H = «[[a, 1j], [1j, -a]]»", "not Hermitian");
    refuses(
        "H = [[«sx», 0], [0, 1]]",
        "an entry of a matrix is a number",
    );
    refuses("H = [[«v*t», 0], [0, 1]]", "not periodic");
    refuses("f1 = «[[a, b], [b, -a]]»", "is a matrix");
    refuses("f1 = «[»a + b]*c", "round brackets");
    refuses(
        "H = np.array([[1, 0], [0, -1]], «dtype=»complex)",
        "leave it out",
    );
    refuses("H = «qeye»(3)", "`qeye(2)`");
    refuses("H = «sigma_x» + sigma_x*sx", "write `sx`");
    refuses("H = sp + sp«.»dag()", "`conj(…)`");
}

#[test]
fn an_error_shows_its_line_and_column() {
    let error = compile("# Δ is the gap\r\nf3 = Δ\r\nf1 = Δ*sine(w*t)\r\n").unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3), Some(8)));
    let report = "`sine` is not a known function; write `sin`
 --> line 3, column 8
  | f1 = Δ*sine(w*t)
  |        ^^^^";
    assert_eq!(error.to_string(), report);

    let empty = compile("# nothing\n").unwrap_err();
    assert!(empty.to_string().starts_with("the model is empty"));
    assert_eq!(empty.line(), None);
}
