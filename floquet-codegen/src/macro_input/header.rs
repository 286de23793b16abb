//! What may precede the model: `$crate`, attributes, and `pub struct Name;`.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::TokenError;
use crate::{Kind, limits};

pub(super) struct Header {
    /// The path of the `floquet` crate, under whatever name the user's crate knows it.
    pub root: TokenStream,
    /// The user's whole call of the macro.
    pub call: Span,
    pub attributes: TokenStream,
    /// The `cfg` attributes, which apply to every item.
    pub conditions: TokenStream,
    pub documented: bool,
    pub visibility: TokenStream,
    pub name: Ident,
    pub order: usize,
    pub kind: Kind,
}

impl Default for Header {
    fn default() -> Header {
        Header {
            root: quote!(::floquet),
            call: Span::call_site(),
            attributes: TokenStream::new(),
            conditions: TokenStream::new(),
            documented: false,
            visibility: quote!(pub),
            name: Ident::new("System", Span::call_site()),
            order: limits::DEFAULT_ORDER,
            kind: Kind::Periodic,
        }
    }
}

pub(super) fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// The tokens of `stream`, out of the invisible groups that `macro_rules!` puts round its arguments.
fn unwrapped(stream: TokenStream) -> Vec<TokenTree> {
    let open = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            unwrapped(group.stream())
        }
        other => vec![other],
    };
    stream.into_iter().flat_map(open).collect()
}

impl Header {
    /// Fills in what `input` starts with, and gives the rest. A wrong attribute goes into `errors`.
    pub fn read(
        &mut self,
        input: TokenStream,
        errors: &mut Vec<TokenError>,
    ) -> Result<Vec<TokenTree>, TokenError> {
        let tokens: Vec<TokenTree> = input.into_iter().collect();
        let mut rest = tokens.as_slice();
        if let [root, after @ ..] = rest
            && matches!(root, TokenTree::Ident(word) if word == "$crate")
        {
            (self.root, self.call, rest) = (quote!(#root), root.span(), after);
        }
        while let [hash, TokenTree::Group(attribute), after @ ..] = rest
            && is_punct(hash, '#')
            && attribute.delimiter() == Delimiter::Bracket
        {
            errors.extend(self.attribute(hash, attribute).err());
            rest = after;
        }
        let is_struct =
            |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "struct");
        let keyword = rest
            .iter()
            .take(3) // `pub`, `(crate)`, `struct`
            .take_while(|token| !is_punct(token, '='))
            .position(is_struct);
        if let Some(keyword) = keyword
            && let [TokenTree::Ident(name), after @ ..] = &rest[keyword + 1..]
        {
            self.visibility = rest[..keyword].iter().cloned().collect();
            self.name = name.clone();
            if !after.first().is_some_and(|token| is_punct(token, ';')) {
                let message = format!(
                    "write `struct {name};` and then the model, whose parameters become the fields"
                );
                return Err(TokenError::at(
                    after.first().map_or(name.span(), TokenTree::span),
                    message,
                ));
            }
            rest = &after[1..];
        }
        Ok(rest.to_vec())
    }

    fn attribute(&mut self, hash: &TokenTree, attribute: &Group) -> Result<(), TokenError> {
        let words = unwrapped(attribute.stream());
        match words.first().map(TokenTree::to_string).as_deref() {
            Some("order") => self.order = order(&words[1..], attribute.span())?,
            Some("pulse") if words.len() == 1 => self.kind = Kind::Pulse,
            Some("cfg") => self.conditions.extend(quote!(#hash #attribute)),
            name => {
                self.documented |= name == Some("doc");
                self.attributes.extend(quote!(#hash #attribute));
            }
        }
        Ok(())
    }
}

fn order(argument: &[TokenTree], span: Span) -> Result<usize, TokenError> {
    let number = match argument {
        [TokenTree::Group(group)] => group.stream().to_string(),
        [equals, number] if is_punct(equals, '=') => number.to_string(),
        _ => String::new(),
    };
    number.parse().ok().filter(|&order| order <= limits::ORDER).ok_or_else(|| {
        let limit = limits::ORDER;
        TokenError::at(span, format!("the order is a whole number, up to the limit of {limit}; write it as in `#[order(20)]`"))
    })
}
