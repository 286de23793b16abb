//! Program → Rust, laid out to be read.

mod arithmetic;
mod constants;
mod cycle;
mod parts;
mod routine;
mod step;

use routine::Printer;

use crate::program::{Fourier, Literal, Program};
use crate::{Kind, Model};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The field that holds `parameter`.
fn field_name(parameter: &str, model: &Model) -> String {
    let mut field = parameter.to_owned();
    if matches!(parameter, "self" | "Self" | "super" | "crate") {
        while model.parameters.contains(&field) {
            field.push('_');
        }
    } else if KEYWORDS
        .split_whitespace()
        .any(|keyword| keyword == parameter)
    {
        field.insert_str(0, "r#");
    }
    field
}

pub(crate) const STRUCT_DOC: &str = "/// The parameters of a model.\n";
pub(crate) const STRUCT_ATTRIBUTES: &str =
    "#[derive(Clone, Copy, Debug, PartialEq)]\n#[allow(non_snake_case, dead_code)]\n";

/// All that `floquet_system!` emits for a struct `System`, with the series up to `order`.
pub fn rust(program: &Program, order: usize) -> String {
    let (fields, implementation) = (
        fields(&program.model),
        implementation(program, "System", order, "::floquet"),
    );
    format!("{STRUCT_DOC}{STRUCT_ATTRIBUTES}pub struct System {fields}\n\n{implementation}")
}

/// The body of the struct.
pub(crate) fn fields(model: &Model) -> String {
    let field = |name: &String| {
        format!(
            "\n    /// The parameter `{name}`.\n    pub {}: f64,",
            field_name(name, model)
        )
    };
    format!(
        "{{{}\n}}",
        model.parameters.iter().map(field).collect::<String>()
    )
}

/// The item that makes the struct `name` a model. A module of its own keeps the user's names out.
/// `root` is the path of the `floquet` crate.
pub(crate) fn implementation(program: &Program, name: &str, order: usize, root: &str) -> String {
    let model = &program.model;
    let values = list(
        model
            .parameters
            .iter()
            .map(|name| format!("self.{}", field_name(name, model))),
    );
    let (cycle_methods, formulas) = cycle::print(program, order).unwrap_or_default();
    let (step_method, step) = step::print(program).unzip();
    let (part_method, parts) = parts::print(program);
    let text = text_form("Code", "None");
    let formulas = indent(
        &format!("\n{text}{formulas}{}{parts}", step.unwrap_or_default()),
        2,
    );
    let methods = [
        description(program, order),
        evaluation(program),
        vec![part_method],
        cycle_methods,
        Vec::from_iter(step_method),
        series(program, order),
    ]
    .concat();
    let methods = indent(&methods.join("\n"), 3);
    format!(
        "const _: () = {{
    impl {root}::Compiled for {name} {{
        fn model() -> {root}::Model {{
            {root}::Model::from_program(generated::Code)
        }}

        fn values(&self) -> ::std::vec::Vec<f64> {{
            ::std::vec![{values}]
        }}
    }}

    #[allow(clippy::all, clippy::pedantic)]
    mod generated {{
        use {root}::__private::*;

        pub(super) struct Code;
{formulas}
        impl Program for Code {{
{methods}        }}
    }}
}};
"
    )
}

fn description(program: &Program, order: usize) -> Vec<String> {
    let model = &program.model;
    let names = list(model.parameters.iter().map(|name| format!("{name:?}")));
    let (slots, holds_period) = (program.constants.slots.len(), model.holds_period());
    let cycle_order = program.cycle_order();
    let ((jumps, baths), kicks) = (model.losses(), model.kicks());
    let (loss_parameters, is_pulse) = (model.loss_parameters(), model.kind == Kind::Pulse);
    let features = match jumps || is_pulse || baths + kicks > 0 {
        true => format!(
            "\n    .with(Features {{ jumps: {jumps}, baths: {baths}, loss_parameters: {loss_parameters:#b}, kicks: {kicks}, is_pulse: {is_pulse} }})"
        ),
        false => String::new(),
    };
    let mut methods = vec![
        method("source(&self) -> &str", &format!("{:?}", model.source)),
        method(
            "parameter(&self, index: usize) -> Option<&str>",
            &format!("[{names}].get(index).copied()"),
        ),
        method(
            "outline(&self) -> Outline",
            &format!(
                "Outline::new({slots}, {order}, {order}, {holds_period}, {cycle_order}){features}"
            ),
        ),
    ];
    if !model.waveforms.is_empty() {
        methods.push(method(
            "waveform(&self, index: usize) -> Option<(&str, Option<&Arc<Spline>>)>",
            "self.text().waveform(index)",
        ));
        methods.push(method(
            "with_waveform(&self, index: usize, samples: Arc<Spline>) -> Arc<dyn Program>",
            "self.text().with_waveform(index, samples)",
        ));
    }
    if !model.warnings.is_empty() {
        let body = format!("{:#?}\n.get(index).copied()", model.warnings);
        methods.push(method(
            "warning(&self, index: usize) -> Option<&str>",
            &body,
        ));
    }
    methods
}

fn evaluation(program: &Program) -> Vec<String> {
    let polynomials = match &program.polynomials {
        Some(field) => {
            let components = field
                .each_ref()
                .map(|component| format!("    {},\n", fourier(component)));
            format!("Some([\n{}])", components.concat())
        }
        None => "None".to_owned(),
    };
    vec![
        method(
            "constants(&self, parameters: &[f64], period: Ball, hbar: f64, constants: &mut [Ball])",
            &printed_or_interpreted(
                constants::print(program),
                "constants(parameters, period, hbar, constants)",
            ),
        ),
        // It runs a few times for a whole map, so it is not worth printing.
        method(
            "regions(&self, parameters: &[Region], period: Region, hbar: f64) -> Vec<Region>",
            &interpreted("regions(parameters, period, hbar)"),
        ),
        method(
            "polynomials<'a>(&self, constants: &'a [Ball]) -> Option<[Fourier<'a>; 3]>",
            &polynomials,
        ),
        method(
            "field(&self, jets: &mut dyn Jets, constants: &[Ball]) -> [Jet; 3]",
            &printed_or_interpreted(
                Printer::new(&program.field(), &[]).whole(|f| format!("[{}]", f.join(", "))),
                "field(jets, constants)",
            ),
        ),
        method(
            "trace(&self, jets: &mut dyn Jets, constants: &[Ball]) -> Jet",
            &printed_or_interpreted(
                Printer::new(&program.trace(), &[]).whole(|f| f[0].to_owned()),
                "trace(jets, constants)",
            ),
        ),
    ]
}

fn series(program: &Program, order: usize) -> Vec<String> {
    let scalar_equation = Printer::new(&program.scalar_equation(), &["m[0]", "m[1]", "m[2]"])
        .whole(|x| {
            let lambda = if x[0] == "lambda" { "" } else { "lambda: " };
            format!(
                "ScalarEquation {{ {lambda}{}, q: [{}] }}",
                x[0],
                x[1..].join(", ")
            )
        });
    vec![
        method(
            "densities(&self, jets: &mut dyn Jets, field: [Jet; 3], orders: &mut [LocalOrder])",
            &Printer::new(
                &program.densities(order),
                &["field[0]", "field[1]", "field[2]"],
            )
            .by_order(
                |k| format!("jets.order() < {k}"),
                |x| {
                    format!(
                        "LocalOrder {{ density: {}, bloch: [{}] }}",
                        x[0],
                        x[1..].join(", ")
                    )
                },
            ),
        ),
        method(
            "scalar_equation(&self, jets: &mut dyn Jets, constants: &[Ball], m: [Jet; 3]) -> ScalarEquation",
            &printed_or_interpreted(scalar_equation, "scalar_equation(jets, constants, m)"),
        ),
        method(
            "s_odd(&self, jets: &mut dyn Jets, q: [Jet; 3], unit: Jet, orders: &mut [Jet])",
            &Printer::new(&program.s_odd(order), &["q[0]", "q[1]", "q[2]", "unit"])
                .by_order(|k| format!("orders.len() <= {k}"), |x| x[0].to_owned()),
        ),
    ]
}

/// The most lines in a method. Thousands take rustc minutes, and run no faster than a loop over them.
const LONGEST_METHOD: usize = 500;

/// `body`, or if that is too long, the same `call` on the interpreter.
fn printed_or_interpreted(body: String, call: &str) -> String {
    let statements = body.lines().count();
    if statements <= LONGEST_METHOD {
        return body;
    }
    format!(
        "// {statements} lines, run as a loop.\n{}",
        interpreted(call)
    )
}

/// A body that makes `call` on the interpreter.
fn interpreted(call: &str) -> String {
    format!("self.text().{call}")
}

/// The method `text` of the struct `name`, which is this `part` of the model.
fn text_form(name: &str, part: &str) -> String {
    format!(
        "impl {name} {{
    /// The same program as the interpreter runs it, for what is seldom needed or too long to print.
    fn text(&self) -> &'static dyn Program {{
        static TEXT: OnceLock<Arc<dyn Program>> = OnceLock::new();
        interpreted(&TEXT, &Code, {part})
    }}
}}
"
    )
}

/// A method, with `_` before each argument that its body does not use.
fn method(signature: &str, body: &str) -> String {
    let code = body
        .lines()
        .map(|line| line.split("//").next().unwrap_or_default());
    let words: std::collections::HashSet<&str> = code
        .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .collect();
    let mark = |argument: &str| match argument.split_once(':') {
        Some((name, _)) if !words.contains(name) && !name.contains([' ', '<']) => {
            format!("_{argument}")
        }
        _ => argument.to_owned(),
    };
    format!(
        "fn {} {{\n{}}}\n",
        list(signature.split(", ").map(mark)),
        indent(body, 1)
    )
}

fn indent(code: &str, levels: usize) -> String {
    let margin = "    ".repeat(levels);
    let shift = |line: &str| {
        if line.is_empty() {
            "\n".to_owned()
        } else {
            format!("{margin}{line}\n")
        }
    };
    code.lines().map(shift).collect()
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn ball(Literal { value, exact }: Literal) -> String {
    format!(
        "Ball::{}({value:?})",
        if exact { "exact" } else { "rounded" }
    )
}

fn fourier(
    Fourier {
        harmonics, slots, ..
    }: &Fourier,
) -> String {
    format!("Fourier {{ harmonics: &{harmonics:?}, amplitudes: &constants[{slots:?}] }}")
}

/// `3 calls`, `1 call`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
