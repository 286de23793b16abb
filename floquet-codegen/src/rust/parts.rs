//! The code of a model's losses, and the way to its other parts.

use super::{evaluation, indent, method, text_form};
use crate::program::Program;

/// The method `part`, and a program for each vector of the losses.
pub(super) fn print(program: &Program) -> (String, String) {
    let (mut arms, mut programs) = (String::new(), String::new());
    for (index, part) in (0..).map_while(|index| Some((index, program.model.loss(index)?))) {
        let part = Program::new(part);
        let (slots, holds_period) = (part.constants.slots.len(), part.model.holds_period());
        let mut methods = vec![
            method("source(&self) -> &str", "Code.source()"),
            method(
                "parameter(&self, index: usize) -> Option<&str>",
                "Code.parameter(index)",
            ),
            method(
                "outline(&self) -> Outline",
                &format!("Outline::new({slots}, 0, 0, {holds_period}, 0)"),
            ),
        ];
        methods.extend(evaluation(&part));
        methods.push(method(SIGNATURE, "self.text().part(part)"));
        let text = text_form(
            &format!("Loss{index}"),
            &format!("Some(Part::Loss({index}))"),
        );
        programs += &format!(
            "\nstruct Loss{index};\n\n{text}\nimpl Program for Loss{index} {{\n{}}}\n",
            indent(&methods.join("\n"), 1)
        );
        arms += &format!("    Part::Loss({index}) => Some(Arc::new(Loss{index})),\n");
    }
    let body = match arms.is_empty() {
        true => "self.text().part(part)".to_owned(),
        false => format!("match part {{\n{arms}    _ => self.text().part(part),\n}}"),
    };
    (method(SIGNATURE, &body), programs)
}

const SIGNATURE: &str = "part(&self, part: Part) -> Option<Arc<dyn Program>>";
