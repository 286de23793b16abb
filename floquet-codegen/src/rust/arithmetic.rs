//! The body of a function of plain arithmetic.

use super::counted;
use crate::arithmetic::{Arithmetic, Operation};

/// A longer operand gets a line of its own, which keeps lines near 100 characters.
const LONGEST_OPERAND: usize = 48;

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Name,
}

/// The statements up to and with one output.
pub(super) struct Paragraph {
    pub output: usize,
    pub statements: String,
    pub products: usize,
    pub sums: usize,
}

impl Paragraph {
    pub fn cost(&self) -> String {
        let (products, sums) = (counted(self.products, "product"), counted(self.sums, "sum"));
        format!("{products}, {sums}")
    }
}

/// `code`, in terms of `amplitude(slot)`, `input[index]` and `output(index, value)`. An operation that
/// has no name and is used once is written where it is used.
pub(super) fn paragraphs(code: &Arithmetic) -> Vec<Paragraph> {
    use Binding::*;
    let (uses, mut paragraphs) = (code.uses(), Vec::new());
    let mut texts: Vec<(String, Binding)> = Vec::new();
    let (mut statements, mut products, mut sums, mut unnamed) = (String::new(), 0, 0, 0);
    for (register, &operation) in code.operations.iter().enumerate() {
        let at = |operand: usize, least: Binding| match &texts[operand] {
            (text, binding) if *binding < least => format!("({text})"),
            (text, _) => text.clone(),
        };
        let (text, binding) = match operation {
            _ if uses[register] == 0 => (String::new(), Name),
            Operation::Input(index) => (format!("input[{index}]"), Name),
            Operation::Amplitude(slot) => (format!("amplitude({slot})"), Name),
            Operation::Add(a, b) => (format!("{} + {}", at(a, Sum), at(b, Product)), Sum),
            Operation::Sub(a, b) => (format!("{} - {}", at(a, Sum), at(b, Product)), Sum),
            Operation::Mul(a, b) => (format!("{} * {}", at(a, Product), at(b, Name)), Product),
            Operation::Scale(a, factor) => (at(a, Product) + &times(factor), Product),
            Operation::Shift(a, term) => (format!("{} + {term:?}", at(a, Sum)), Sum),
            Operation::Output(output, value) => {
                let value = value.map_or("input[0].zero()".to_owned(), |a| at(a, Sum));
                statements += &format!("output({output}, {value});\n");
                paragraphs.push(Paragraph {
                    output,
                    statements: std::mem::take(&mut statements),
                    products: std::mem::take(&mut products),
                    sums: std::mem::take(&mut sums),
                });
                (String::new(), Name)
            }
        };
        if operation.computes() {
            products += usize::from(binding == Product);
            sums += usize::from(binding == Sum);
        }
        let name = match code.names.get(&register) {
            _ if text.is_empty() => None,
            None if uses[register] > 1 || text.len() > LONGEST_OPERAND => {
                unnamed += 1;
                Some(format!("x{unnamed}"))
            }
            name => name.cloned(),
        };
        texts.push(match name {
            Some(name) => {
                statements += &format!("let {name} = {text};\n");
                (name, Name)
            }
            None => (text, binding),
        });
    }
    paragraphs
}

/// ` * factor`, with a small factor as a fraction if that is exact.
fn times(factor: f64) -> String {
    let denominator = (0..f64::MANTISSA_DIGITS)
        .map(|bits| f64::from(bits).exp2())
        .find(|power| (factor * power).fract() == 0.0);
    match denominator {
        Some(power) if power > 4.0 && power < 1e6 => {
            format!(" * ({:?} / {power:?})", factor * power)
        }
        _ => format!(" * {factor:?}"),
    }
}
