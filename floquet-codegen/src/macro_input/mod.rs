//! The input of `floquet_system!` → its expansion.

mod header;
mod transcript;

use header::{Header, is_punct};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use transcript::Transcript;

use crate::program::Program;
use crate::rust;

/// A message about the tokens from `first` to `last`.
struct TokenError {
    first: Span,
    last: Span,
    message: String,
}

impl TokenError {
    fn at(span: Span, message: impl Into<String>) -> TokenError {
        TokenError {
            first: span,
            last: span,
            message: message.into(),
        }
    }
}

/// The expansion of `floquet_system! { input }`.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut header = Header::default();
    let mut errors = Vec::new();
    let transcript = header.read(input, &mut errors).and_then(Transcript::new);
    let expansion = transcript
        .map_err(|error| vec![error])
        .and_then(|transcript| {
            let locate = |fault| transcript.locate(&fault, header.call);
            let checked = crate::check_as(header.kind, &transcript.text);
            let model =
                checked.map_err(|faults| faults.into_iter().map(locate).collect::<Vec<_>>())?;
            system(&header, &Program::new(model)).map_err(|error| vec![error])
        });
    match expansion {
        Ok(expansion) if errors.is_empty() => expansion,
        Ok(_) => stub(&header, &errors),
        Err(more) => {
            errors.extend(more);
            stub(&header, &errors)
        }
    }
}

/// `code` with `root` for each `$`. The token `$crate` cannot be made from text.
fn with_root(code: TokenStream, root: &TokenStream) -> TokenStream {
    let mut replaced = TokenStream::new();
    for token in code {
        match token {
            TokenTree::Group(group) => {
                let inner = with_root(group.stream(), root);
                replaced.extend([TokenTree::from(Group::new(group.delimiter(), inner))]);
            }
            _ if is_punct(&token, '$') => replaced.extend(root.clone()),
            _ => replaced.extend([token]),
        }
    }
    replaced
}

fn system(header: &Header, program: &Program) -> Result<TokenStream, TokenError> {
    let Header {
        attributes,
        conditions,
        visibility,
        name,
        ..
    } = header;
    let tokens = |code: &str| {
        code.parse::<TokenStream>().map_err(|_| {
            TokenError::at(
                header.call,
                "a parameter's name is no Rust identifier; rename it in ASCII",
            )
        })
    };
    let doc = tokens(if header.documented {
        ""
    } else {
        rust::STRUCT_DOC
    })?;
    let derives = tokens(rust::STRUCT_ATTRIBUTES)?;
    let fields = tokens(&rust::fields(&program.model))?;
    let implementation = rust::implementation(program, &name.to_string(), header.order, "$");
    let implementation = with_root(tokens(&implementation)?, &header.root);
    Ok(quote! {
        #conditions #doc #derives #attributes #visibility struct #name #fields
        #conditions #implementation
    })
}

/// The errors, inside a type that stands in for the struct. Rust says nothing more about any use of
/// a type that an error keeps it from resolving, whatever fields the user gives it.
fn stub(header: &Header, errors: &[TokenError]) -> TokenStream {
    let Header {
        conditions,
        visibility,
        name,
        ..
    } = header;
    let errors = errors.iter().map(
        |TokenError {
             first,
             last,
             message,
         }| {
            // Rust underlines a macro call from its first token to its last.
            let call = quote_spanned!(*first=> ::core::compile_error!);
            let argument = quote_spanned!(*last=> (#message));
            quote!([(); #call #argument])
        },
    );
    quote!(#conditions #visibility type #name = <(#(#errors,)*) as ::core::ops::Deref>::Target;)
}
