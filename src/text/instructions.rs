//! Plain arithmetic → the runtime's instructions: products are joined to their sums, and registers reused.

use floquet_codegen::arithmetic::{Arithmetic, Operation};
use floquet_runtime::program::{Formula, Instructions};

struct Assembler<'a> {
    operations: &'a [Operation],
    /// For each operation, how many reads of it are still to come.
    uses: Vec<usize>,
    /// For each operation that has been run, its register.
    places: Vec<Option<usize>>,
    free: Vec<usize>,
    result: Instructions,
}

pub(super) fn assemble(code: &Arithmetic) -> Instructions {
    let mut assembler = Assembler {
        operations: &code.operations,
        uses: code.uses(),
        places: vec![None; code.operations.len()],
        free: Vec::new(),
        result: Instructions {
            list: Vec::new(),
            registers: 0,
        },
    };
    for (index, operation) in code.operations.iter().enumerate() {
        // What is read once may be joined to its reader. The rest is run here, which keeps recursion shallow.
        let may_wait = matches!(operation, Operation::Mul(..) | Operation::Scale(..));
        if assembler.uses[index] > usize::from(may_wait) {
            assembler.run(index);
        }
    }
    assembler.result
}

impl Assembler<'_> {
    fn emit(&mut self, formula: Formula) -> usize {
        let register = self.free.pop().unwrap_or_else(|| {
            self.result.registers += 1;
            self.result.registers - 1
        });
        self.result.list.push((register, formula));
        register
    }

    /// The registers of `operands`. Each is free again after its last read.
    fn read<const N: usize>(&mut self, operands: [usize; N]) -> [usize; N] {
        let registers = operands.map(|index| self.places[index].unwrap_or_else(|| self.run(index)));
        for (index, register) in operands.into_iter().zip(registers) {
            self.uses[index] -= 1;
            if self.uses[index] == 0 {
                self.free.push(register);
            }
        }
        registers
    }

    /// The operation at `index`, if it has been left to its one reader.
    fn waiting(&self, index: usize) -> Option<Operation> {
        self.places[index].is_none().then(|| self.operations[index])
    }

    fn weighted(&self, index: usize) -> (f64, usize) {
        match self.waiting(index) {
            Some(Operation::Scale(a, weight)) => (weight, a),
            _ => (1.0, index),
        }
    }

    /// `a + sign b`.
    fn sum(&mut self, a: usize, sign: f64, b: usize) -> Formula {
        let ((first, x), (second, y)) = (self.weighted(a), self.weighted(b));
        match (self.waiting(a), self.waiting(b)) {
            (Some(Operation::Mul(p, q)), _) => {
                let [p, q, y] = self.read([p, q, y]);
                Formula::ProductPlus(p, q, sign * second, y)
            }
            (_, Some(Operation::Mul(p, q))) if sign > 0.0 => {
                let [p, q, x] = self.read([p, q, x]);
                Formula::ProductPlus(p, q, first, x)
            }
            (_, Some(Operation::Mul(p, q))) => {
                let [p, q, a] = self.read([p, q, a]);
                Formula::LessProduct(p, q, a)
            }
            _ => {
                let [x, y] = self.read([x, y]);
                Formula::Sum(first, x, sign * second, y)
            }
        }
    }

    fn run(&mut self, index: usize) -> usize {
        let formula = match self.operations[index] {
            Operation::Input(index) => Formula::Input(index),
            Operation::Amplitude(slot) => Formula::Amplitude(slot),
            Operation::Add(a, b) => self.sum(a, 1.0, b),
            Operation::Sub(a, b) => self.sum(a, -1.0, b),
            Operation::Mul(a, b) => {
                let [a, b] = self.read([a, b]);
                Formula::Product(a, b)
            }
            Operation::Scale(a, weight) => Formula::Multiple(weight, self.read([a])[0]),
            Operation::Shift(a, term) => {
                let literal = self.emit(Formula::Literal(term));
                let (weight, a) = self.weighted(a);
                let [a] = self.read([a]);
                self.free.push(literal);
                Formula::Sum(weight, a, 1.0, literal)
            }
            Operation::Output(k, value) => {
                let register = match value {
                    Some(a) => self.read([a])[0],
                    None => self.emit(Formula::Literal(0.0)),
                };
                self.result.list.push((register, Formula::Output(k)));
                return register;
            }
        };
        let register = self.emit(formula);
        self.places[index] = Some(register);
        register
    }
}
