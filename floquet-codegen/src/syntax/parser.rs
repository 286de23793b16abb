//! Tokens → statements, with a physicist's precedence.
//!
//! ```text
//! statement = name ["(t)"] "=" sum
//! sum       = product {("+" | "-") product}
//! product   = signed {("*" | "/") signed}
//! signed    = {"+" | "-"} operand ["²"] ["^" signed]
//! operand   = number | name | name "(" [sum {"," sum}] ")" | "(" sum ")"
//! ```

use super::lexer::{Kind, Lexer, Token};
use super::{Expression, Form, Statement, advice};
use crate::diagnostic::Result;
use crate::{Diagnostic, Span, limits};

pub(crate) fn parse(text: &str) -> Result<Vec<Statement>> {
    let mut lexer = Lexer::new(text);
    let token = lexer.next()?;
    let mut parser = Parser {
        text,
        lexer,
        token,
        last: Span::default(),
        depth: 0,
    };
    let mut statements = Vec::new();
    loop {
        match parser.token.kind {
            Kind::End => return Ok(statements),
            Kind::Break | Kind::Symbol(';') => drop(parser.advance()?),
            _ => statements.push(parser.statement()?),
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token,
    /// The token before `token`.
    last: Span,
    depth: usize,
}

impl Parser<'_> {
    fn advance(&mut self) -> Result<Token> {
        self.last = self.token.span;
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    fn at(&self, symbol: char) -> bool {
        self.token.kind == Kind::Symbol(symbol)
    }

    fn eat(&mut self, symbol: char) -> Result<bool> {
        let found = self.at(symbol);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn ends_statement(&self) -> bool {
        matches!(self.token.kind, Kind::End | Kind::Break | Kind::Symbol(';'))
    }

    fn statement(&mut self) -> Result<Statement> {
        let target = self.sum()?;
        let shown = target.span;
        if !self.eat('=')? {
            if self.ends_statement() {
                return Err(shown.error(format!(
                    "this expression is given to nothing; write `H = {0}` or `f1 = {0}`, or start a comment with `#`",
                    shown.quote(self.text)
                )));
            }
            if matches!(
                shown.quote(self.text).as_str(),
                "let" | "const" | "var" | "def"
            ) {
                return Err(shown.error("a definition needs no keyword; write `name = expression`"));
            }
            return Err(self.unexpected()?);
        }
        let (name, name_span) = match target.form {
            Form::Name(name) => (name, shown),
            Form::Call {
                name,
                name_span,
                arguments,
            } if is_time(&arguments) => (name, name_span),
            _ => {
                return Err(shown.error(
                    "only a name can stand before `=`; write `name = expression`, as in `f1 = v*sin(w*t)`",
                ));
            }
        };
        let value = self.sum()?;
        if !self.ends_statement() {
            return Err(self.unexpected()?);
        }
        Ok(Statement {
            name,
            name_span,
            value,
        })
    }

    /// The error for a token that cannot follow a whole expression.
    fn unexpected(&mut self) -> Result<Diagnostic> {
        let before = self.last;
        let Token { kind, span } = self.advance()?;
        Ok(match kind {
            Kind::Symbol(')') => span.error("this `)` closes nothing; remove it, or add a `(`"),
            Kind::Symbol('=') => {
                span.error("a statement has one `=`; separate statements with `;`")
            }
            Kind::Symbol(',') if matches!(self.token.kind, Kind::Number(_)) => {
                span.error("a comma cannot stand here; write decimals with a point, as in `1.5`")
            }
            Kind::Symbol(',') => {
                span.error("a comma cannot stand here; separate statements with `;`")
            }
            Kind::Name(name) if self.at('=') && self.depth == 0 => span.error(format!(
                "a `;` is missing before `{name}`; end each statement with one"
            )),
            Kind::Raised(_) => span.error("a second exponent needs brackets; write `(x^a)^b`"),
            _ => advice::missing_operator(self.text, before, span),
        })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::NESTING {
            return Err(self.last.error(format!(
                "the nesting is deeper than the limit of {}; name an inner part, as in `x = …`",
                limits::NESTING
            )));
        }
        self.depth += 1;
        let parsed = parse(self)?;
        self.depth -= 1;
        Ok(parsed)
    }

    /// Operands joined by `direct` and `inverse`.
    fn chain(
        &mut self,
        [direct, inverse]: [char; 2],
        operand: fn(&mut Self) -> Result<Expression>,
        form: fn(Vec<(bool, Expression)>) -> Form,
    ) -> Result<Expression> {
        let start = self.token.span;
        let first = operand(self)?;
        if !self.at(direct) && !self.at(inverse) {
            return Ok(first);
        }
        let mut parts = vec![(false, first)];
        while self.at(direct) || self.at(inverse) {
            let inverted = self.at(inverse);
            self.advance()?;
            parts.push((inverted, operand(self)?));
        }
        Ok(Expression {
            form: form(parts),
            span: start.to(self.last),
        })
    }

    fn sum(&mut self) -> Result<Expression> {
        self.chain(['+', '-'], Self::product, Form::Sum)
    }

    fn product(&mut self) -> Result<Expression> {
        self.chain(['*', '/'], Self::signed, Form::Product)
    }

    fn signed(&mut self) -> Result<Expression> {
        let start = self.token.span;
        let mut negative = false;
        while self.at('+') || self.at('-') {
            negative ^= self.at('-');
            self.advance()?;
        }
        let power = self.power()?;
        if !negative {
            return Ok(power);
        }
        Ok(Expression {
            form: Form::Sum(vec![(true, power)]),
            span: start.to(self.last),
        })
    }

    fn power(&mut self) -> Result<Expression> {
        let raise = |base: Expression, exponent: Expression| Expression {
            span: base.span.to(exponent.span),
            form: Form::Power(Box::new([base, exponent])),
        };
        let mut base = self.operand()?;
        if let Form::Name(name) = &base.form
            && crate::check::is_function(name)
            && (self.at('^') || matches!(self.token.kind, Kind::Raised(_)))
        {
            return Err(base.span.to(self.token.span).error(format!(
                "the exponent follows the argument; write `{name}(…)^2`"
            )));
        }
        if let Kind::Raised(number) = &self.token.kind {
            let form = Form::Number(number.clone());
            base = raise(
                base,
                Expression {
                    form,
                    span: self.advance()?.span,
                },
            );
        }
        if self.eat('^')? {
            base = raise(base, self.nested(Self::signed)?);
        }
        Ok(base)
    }

    fn operand(&mut self) -> Result<Expression> {
        if self.ends_statement() {
            return Err(self.last.error(format!(
                "nothing follows `{}`; write a number, a name or a bracket after it",
                self.last.quote(self.text)
            )));
        }
        let Token { kind, span } = self.advance()?;
        let form = match kind {
            Kind::Number(number) => Form::Number(number),
            Kind::Name(name) if self.eat('(')? => {
                let arguments = self.nested(Self::arguments)?;
                Form::Call {
                    name,
                    name_span: span,
                    arguments,
                }
            }
            Kind::Name(name) => Form::Name(name),
            Kind::Symbol('(') => self.nested(Self::bracket)?.form,
            _ => {
                return Err(span.error(format!(
                    "`{}` cannot stand here; write a number, a name or a bracket",
                    span.quote(self.text)
                )));
            }
        };
        Ok(Expression {
            form,
            span: span.to(self.last),
        })
    }

    fn bracket(&mut self) -> Result<Expression> {
        let open = self.last;
        let inner = self.sum()?;
        self.close(open)?;
        Ok(inner)
    }

    fn arguments(&mut self) -> Result<Vec<Expression>> {
        let open = self.last;
        let mut arguments = Vec::new();
        while (arguments.is_empty() && !self.at(')')) || self.eat(',')? {
            arguments.push(self.sum()?);
        }
        self.close(open)?;
        Ok(arguments)
    }

    fn close(&mut self, open: Span) -> Result<()> {
        if self.eat(')')? {
            return Ok(());
        }
        if !self.ends_statement() {
            let error = self.unexpected()?;
            // An `=` after the stray token shows that it starts the next statement.
            if !self.at('=') {
                return Err(error);
            }
        }
        Err(open.error("this `(` is never closed; add a `)`"))
    }
}

fn is_time(arguments: &[Expression]) -> bool {
    matches!(arguments, [Expression { form: Form::Name(name), .. }] if name == "t")
}
