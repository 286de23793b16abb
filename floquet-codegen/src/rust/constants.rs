//! The body of `constants`.

use super::{ball, counted};
use crate::program::{Program, ScalarStep};

pub(super) fn print(program: &Program) -> String {
    let mut lines = Vec::new();
    let mut names: Vec<String> = Vec::new();
    for &step in &program.constants.steps {
        let mut bind = |expression: String| {
            lines.push(format!("let x{} = {expression};", lines.len()));
            format!("x{}", lines.len() - 1)
        };
        names.push(match step {
            ScalarStep::Literal(literal) if literal.value == 0.0 => "Ball::ZERO".to_owned(),
            ScalarStep::Literal(literal) => ball(literal),
            ScalarStep::Pi => "Ball::PI".to_owned(),
            ScalarStep::Period => "period".to_owned(),
            ScalarStep::Hbar => "Ball::exact(hbar)".to_owned(),
            ScalarStep::Parameter(index) => format!("Ball::exact(parameters[{index}])"),
            ScalarStep::Frequency => bind("frequency(period)".to_owned()),
            ScalarStep::Neg(a) => bind(format!("-{}", names[a])),
            ScalarStep::Scale(factor, a) => bind(format!("{} * {}", ball(factor), names[a])),
            ScalarStep::Add(a, b) => bind(format!("{} + {}", names[a], names[b])),
            ScalarStep::Mul(a, b) => bind(format!("{} * {}", names[a], names[b])),
            ScalarStep::Div(a, b) => bind(format!("{} / {}", names[a], names[b])),
            ScalarStep::Apply(function, a) if function.takes_jets() => {
                bind(format!("{}.apply(Function::{function:?})", names[a]))
            }
            ScalarStep::Apply(function, a) => {
                bind(format!("{}.apply_inverse(Inverse::{function:?})", names[a]))
            }
            ScalarStep::Pow(a, b) => bind(format!("{}.pow({})", names[a], names[b])),
            ScalarStep::Atan2(y, x) => bind(format!("{}.atan2({})", names[y], names[x])),
            ScalarStep::Mod(a, b) => bind(format!("{}.modulo({})", names[a], names[b])),
            ScalarStep::Thermal(a, b) => bind(format!("{}.thermal({})", names[a], names[b])),
            ScalarStep::Choose([sign, a, b]) => bind(format!(
                "{}.choose({}, {})",
                names[sign], names[a], names[b]
            )),
            ScalarStep::Analytic(value, a, point) => bind(format!(
                "analytic({}, {}, {point:?}, period)",
                names[value], names[a]
            )),
        });
    }
    lines.insert(0, format!("// {}.", counted(lines.len(), "operation")));
    let slots = program.constants.slots.iter().enumerate();
    lines
        .extend(slots.map(|(slot, &register)| format!("constants[{slot}] = {};", names[register])));
    lines.join("\n")
}
