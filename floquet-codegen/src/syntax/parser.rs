//! Tokens → one statement, with a physicist's precedence.
//!
//! ```text
//! statement = name ["(t)"] "=" value | ("jump" | "bath") "(" value {"," value} ")"
//! value     = sum {("<" | "<=" | ">" | ">=") sum}
//! sum       = product {("+" | "-") product}
//! product   = signed {("*" | "/" | "%") signed}
//! signed    = {"+" | "-"} (number "j" | [number] power)      only `pi` may follow a number
//! power     = operand ["²"] ["^" signed]
//! operand   = number | name | name "(" [value {"," value}] ")" | "(" value ")" | "[" row "," row "]"
//! row       = "[" value "," value "]"
//! ```

use super::lexer::{Kind, Token};
use super::{Expression, Form, Relation, Statement, advice};
use crate::diagnostic::Result;
use crate::{Diagnostic, Span, limits};

pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// The index of `token`.
    index: usize,
    token: &'a Token,
    /// The token before `token`.
    last: Span,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token], index: usize) -> Self {
        Parser {
            text,
            tokens,
            index,
            token: &tokens[index],
            last: Span::default(),
            depth: 0,
        }
    }

    fn valid(&self) -> Result<()> {
        match &self.token.kind {
            Kind::Invalid(fault) => Err(fault.clone()),
            _ => Ok(()),
        }
    }

    fn advance(&mut self) -> Result<Token> {
        let passed = self.token;
        self.index = (self.index + 1).min(self.tokens.len() - 1);
        (self.last, self.token) = (passed.span, &self.tokens[self.index]);
        self.valid().map(|()| passed.clone())
    }

    fn at(&self, symbol: char) -> bool {
        self.token.kind == Kind::Symbol(symbol)
    }

    fn at_exponent(&self) -> bool {
        self.at('^') || matches!(self.token.kind, Kind::Raised(_))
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

    /// The statement, and the index of the token that ends it.
    pub fn statement(mut self) -> Result<(Statement, usize)> {
        self.valid()?;
        let target = self.sum()?;
        let shown = target.span;
        if let Form::Call {
            name, name_span, ..
        } = &target.form
            && matches!(name.as_str(), "jump" | "bath")
            && self.ends_statement()
        {
            let statement = Statement {
                is_loss: true,
                name: name.clone(),
                name_span: *name_span,
                value: target,
            };
            return Ok((statement, self.index));
        }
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
            } if matches!(&arguments[..], [only] if only.is_name("t")) => (name, name_span),
            _ => {
                return Err(shown.error(
                    "only a name can stand before `=`; write `name = expression`, as in `f1 = v*sin(w*t)`",
                ));
            }
        };
        let value = self.value()?;
        if !self.ends_statement() {
            return Err(self.unexpected()?);
        }
        let statement = Statement {
            is_loss: false,
            name,
            name_span,
            value,
        };
        Ok((statement, self.index))
    }

    /// The error for a token that cannot follow a whole expression.
    fn unexpected(&mut self) -> Result<Diagnostic> {
        let before = self.last;
        if self.at('[') || self.at(']') {
            return Ok(advice::stray_character(self.text, self.token.span));
        }
        let Token { kind, span } = self.advance()?;
        Ok(match kind {
            Kind::Symbol(')') => span.error("this `)` closes nothing; remove it, or add a `(`"),
            Kind::Symbol('=') if before.quote(self.text) == "dtype" => before
                .to(span)
                .error("a matrix needs no `dtype`; leave it out"),
            Kind::Symbol('=') if self.at('=') => span.to(self.token.span).error(
                "there is no test for equality; compare with `<`, `<=`, `>` or `>=`, or write a kick as `kick(t0)`",
            ),
            Kind::Symbol('=') => {
                span.error("a statement has one `=`; separate statements with `;`")
            }
            Kind::Symbol(',') if matches!(self.token.kind, Kind::Number(_)) => {
                span.error("a comma cannot stand here; write decimals with a point, as in `1.5`")
            }
            Kind::Symbol(',') => {
                span.error("a comma cannot stand here; separate statements with `;`")
            }
            Kind::Name(name) if matches!(name.as_str(), "if" | "else") => {
                span.error("write a choice as `if(condition, a, b)`")
            }
            Kind::Name(name) if self.depth == 0 && (self.at('=') || matches!(name.as_str(), "jump" | "bath")) => span.error(format!(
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

    /// `first`, and the operands that `direct` and `inverse` join to it.
    fn chain(
        &mut self,
        first: Expression,
        [direct, inverse]: [char; 2],
        operand: fn(&mut Self) -> Result<Expression>,
        form: fn(Vec<(bool, Expression)>) -> Form,
    ) -> Result<Expression> {
        if !self.at(direct) && !self.at(inverse) {
            return Ok(first);
        }
        let start = first.span;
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

    fn value(&mut self) -> Result<Expression> {
        let (mut operands, mut relations) = (vec![self.sum()?], Vec::new());
        loop {
            relations.push(match self.token.kind {
                Kind::Symbol('<') => Relation::Less,
                Kind::Symbol('≤') => Relation::AtMost,
                Kind::Symbol('>') => Relation::Greater,
                Kind::Symbol('≥') => Relation::AtLeast,
                _ if relations.is_empty() => return Ok(operands.remove(0)),
                _ => break,
            });
            self.advance()?;
            operands.push(self.sum()?);
        }
        Ok(Expression {
            span: operands[0].span.to(self.last),
            form: Form::Comparison(operands, relations),
        })
    }

    fn sum(&mut self) -> Result<Expression> {
        let first = self.product()?;
        self.chain(first, ['+', '-'], Self::product, Form::Sum)
    }

    fn product(&mut self) -> Result<Expression> {
        let first = self.signed()?;
        self.product_from(first)
    }

    /// A remainder takes the whole product before it, and then starts another.
    fn product_from(&mut self, first: Expression) -> Result<Expression> {
        let dividend = self.chain(first, ['*', '/'], Self::signed, Form::Product)?;
        if !self.eat('%')? {
            return Ok(dividend);
        }
        let (name_span, start) = (self.last, dividend.span);
        let form = Form::Call {
            name: "%".to_owned(),
            name_span,
            arguments: vec![dividend, self.signed()?],
        };
        let span = start.to(self.last);
        if matches!(self.token.kind, Kind::Name(_) | Kind::Number(_)) {
            return Err(name_span.error("`%` is the remainder; comments start with `#`"));
        }
        self.nested(|parser| parser.product_from(Expression { form, span }))
    }

    fn signed(&mut self) -> Result<Expression> {
        let start = self.token.span;
        let mut negative = false;
        while self.at('+') || self.at('-') {
            negative ^= self.at('-');
            self.advance()?;
        }
        let power = self.suffixed_number()?.map_or_else(|| self.power(), Ok)?;
        if !negative {
            return Ok(power);
        }
        Ok(Expression {
            form: Form::Sum(vec![(true, power)]),
            span: start.to(self.last),
        })
    }

    /// `2pi` or `2j`, which is one factor: `w/2pi` is `w/(2*pi)`. Refused where readers disagree.
    fn suffixed_number(&mut self) -> Result<Option<Expression>> {
        let (before, after) = self.tokens.split_at(self.index);
        let [first, second, ..] = after else {
            return Ok(None);
        };
        let (Kind::Number(number), Kind::Name(suffix)) = (&first.kind, &second.kind) else {
            return Ok(None);
        };
        let is_pi = matches!(suffix.as_str(), "pi" | "π");
        let is_imaginary = matches!(suffix.as_str(), "i" | "j" | "J" | "im");
        if first.span.end != second.span.start || !(is_pi || is_imaginary) {
            return Ok(None);
        }
        let whole = first.span.to(second.span);
        let earlier = |back| before.iter().nth_back(back).map(|token| &token.kind);
        let is_exponent = |back| earlier(back) == Some(&Kind::Symbol('^'));
        let ends_fraction = earlier(0) == Some(&Kind::Symbol('/'))
            && matches!(earlier(1), Some(Kind::Number(_)))
            && !is_exponent(2);
        self.advance()?;
        let form = if is_pi {
            let factor = Expression {
                form: Form::Number(number.clone()),
                span: first.span,
            };
            Form::Product(vec![(false, factor), (false, self.power()?)])
        } else {
            self.advance()?;
            Form::Imaginary(number.clone(), suffix.clone())
        };
        let span = first.span.to(self.last);
        if is_exponent(0) || (is_pi && ends_fraction) || (self.at_exponent() && !number.is(1)) {
            let (shown, digits) = (whole.quote(self.text), first.span.quote(self.text));
            let factor = if is_pi { "pi" } else { "i" };
            return Err(whole.error(format!(
                "`{shown}` can be grouped in two ways here; write `({digits}*{factor})` for one number, or else `{digits}*{suffix}`"
            )));
        }
        self.raised(Expression { form, span }).map(Some)
    }

    fn power(&mut self) -> Result<Expression> {
        let base = self.operand()?;
        if let Form::Name(name) = &base.form
            && crate::check::is_function(name)
            && self.at_exponent()
        {
            return Err(base.span.to(self.token.span).error(format!(
                "the exponent follows the argument; write `{name}(…)^2`"
            )));
        }
        self.raised(base)
    }

    /// `base` with the exponents that follow it.
    fn raised(&mut self, mut base: Expression) -> Result<Expression> {
        let raise = |base: Expression, exponent: Expression| Expression {
            span: base.span.to(exponent.span),
            form: Form::Power(Box::new([base, exponent])),
        };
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
            Kind::Symbol('[') if self.at('[') => self.nested(Self::matrix)?,
            Kind::Symbol('[') => return Err(advice::stray_character(self.text, span)),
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
        let inner = self.value()?;
        self.close(open)?;
        Ok(inner)
    }

    /// What follows the first bracket of `[[a, b], [c, d]]`.
    fn matrix(&mut self) -> Result<Form> {
        let open = self.last;
        let mut entries = Vec::new();
        // `x` stands for an entry, and `?` for a comma that may end a list.
        for expected in "[x,x?],[x,x?]?]".chars() {
            match expected {
                'x' if !self.at(']') => entries.push(self.value()?),
                '?' => drop(self.eat(',')?),
                _ if self.eat(expected)? => {}
                _ => {
                    let message = format!("this is not a 2×2 matrix; {}", advice::MATRIX);
                    return Err(open.to(self.token.span).error(message));
                }
            }
        }
        Ok(Form::Matrix(entries))
    }

    fn arguments(&mut self) -> Result<Vec<Expression>> {
        let open = self.last;
        let mut arguments = Vec::new();
        while (arguments.is_empty() && !self.at(')')) || self.eat(',')? {
            arguments.push(self.value()?);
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
