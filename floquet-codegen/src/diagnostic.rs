//! What is wrong with a model, and where.

use crate::limits;

/// The characters of one word in a message: more than any name that someone would type.
const LONGEST_WORD: usize = 100;
/// The characters of model text quoted in a message, which leave room for the advice.
const LONGEST_QUOTE: usize = 60;
/// The characters shown before a fault. With twice as many from it on, a line is 120 wide.
const MARGIN: usize = 40;

/// A range of bytes in the text of a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    pub(crate) fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }

    pub(crate) fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            span: self,
            message: shorten_words(&message.into()),
        }
    }

    /// The text, on one line and short enough for a message.
    pub(crate) fn quote(self, text: &str) -> String {
        let words: Vec<&str> = text[self.start..self.end].split_whitespace().collect();
        let line: String = words.join(" ").chars().map(printable).collect();
        clip(&line, LONGEST_QUOTE)
    }
}

/// A message quotes names, and a name may be as long as the model.
pub(crate) fn shorten_words(message: &str) -> String {
    let words: Vec<String> = message
        .split(' ')
        .map(|word| clip(word, LONGEST_WORD))
        .collect();
    words.join(" ")
}

fn clip(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// One fault: its cause and its fix, and the offending text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The offending text.
    pub span: Span,
    /// The cause and the fix.
    pub message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;

/// The faults found so far, in the order of the text.
#[derive(Clone, Default)]
pub(crate) struct Faults(Vec<Diagnostic>);

impl Faults {
    /// Notes `fault`, unless its text has one already: that is then most likely the cause.
    pub fn add(&mut self, fault: Diagnostic) {
        let Span { start, end } = fault.span;
        if !self.is_full()
            && !self
                .spans()
                .any(|span| span.start < end && start < span.end)
        {
            let place = self
                .0
                .partition_point(|earlier| earlier.span.start <= start);
            self.0.insert(place, fault);
        }
    }

    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.iter().map(|fault| fault.span)
    }

    pub fn is_full(&self) -> bool {
        self.0.len() == limits::FAULTS
    }

    pub fn into_result(self) -> std::result::Result<(), Vec<Diagnostic>> {
        if self.0.is_empty() {
            Ok(())
        } else {
            Err(self.0)
        }
    }
}

pub(crate) fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn printable(c: char) -> char {
    if c.is_control() { ' ' } else { c }
}

impl Diagnostic {
    /// The line and the column, in characters, both counted from 1.
    pub fn position(&self, text: &str) -> (usize, usize) {
        let before = &text[..self.span.start];
        let line = before.matches(ends_line).count() - before.matches("\r\n").count();
        let column = before.chars().rev().take_while(|&c| !ends_line(c)).count();
        (line + 1, column + 1)
    }

    /// The message, then its place, and the offending line with carets beneath.
    pub fn render(&self, text: &str) -> String {
        if self.span.end == 0 {
            return self.message.clone();
        }
        let (line, column) = self.position(text);
        let in_line = |c: &char| !ends_line(*c);
        let before = text[..self.span.start].chars().rev().take_while(in_line);
        let mut shown: Vec<char> = before.take(MARGIN).collect();
        if column - 1 > MARGIN {
            shown.push('…');
        }
        shown.reverse();
        let indent = " ".repeat(shown.len());
        let mut after = text[self.span.start..].chars().take_while(in_line);
        shown.extend(after.by_ref().take(2 * MARGIN));
        shown.extend(after.next().map(|_| '…'));
        let shown: String = shown.into_iter().map(printable).collect();
        let marked = text[self.span.start..self.span.end]
            .chars()
            .take_while(in_line);
        let carets = "^".repeat(marked.count().clamp(1, 2 * MARGIN));
        format!(
            "{}\n --> line {line}, column {column}\n  | {shown}\n  | {indent}{carets}",
            self.message
        )
    }
}
