//! The input of `floquet_system!` → its expansion.

mod header;
mod transcript;

use header::Header;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use transcript::Transcript;

use crate::program::Program;
use crate::rust;

/// A message about the tokens from `first` to `last`.
struct Complaint {
    first: Span,
    last: Span,
    message: String,
}

impl Complaint {
    fn at(span: Span, message: impl Into<String>) -> Complaint {
        Complaint {
            first: span,
            last: span,
            message: message.into(),
        }
    }
}

/// The expansion of `floquet_system! { input }`.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut header = Header::default();
    let expansion = header
        .read(input)
        .and_then(|body| system(&header, Transcript::new(body)?));
    expansion.unwrap_or_else(|complaint| stub(&header, complaint))
}

fn system(header: &Header, transcript: Transcript) -> Result<TokenStream, Complaint> {
    let model = crate::check(&transcript.text).map_err(|fault| transcript.locate(&fault))?;
    let program = Program::new(model);
    let Header {
        attributes,
        conditions,
        visibility,
        name,
        ..
    } = header;
    let tokens = |code: &str| {
        code.parse::<TokenStream>().map_err(|_| {
            Complaint::at(
                Span::call_site(),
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
    let implementation = tokens(&rust::implementation(
        &program,
        &name.to_string(),
        header.order,
    ))?;
    Ok(quote! {
        #conditions #doc #derives #attributes #visibility struct #name #fields
        #conditions #implementation
    })
}

/// The error, inside a type that stands in for the struct. Rust says nothing more about any use of
/// a type that an error keeps it from resolving, whatever fields the user gives it.
fn stub(
    header: &Header,
    Complaint {
        first,
        last,
        message,
    }: Complaint,
) -> TokenStream {
    let Header {
        conditions,
        visibility,
        name,
        ..
    } = header;
    // Rust underlines a macro call from its first token to its last.
    let (call, argument) = (
        quote_spanned!(first=> ::core::compile_error!),
        quote_spanned!(last=> (#message)),
    );
    quote!(#conditions #visibility type #name = <[(); #call #argument] as ::core::ops::Deref>::Target;)
}
