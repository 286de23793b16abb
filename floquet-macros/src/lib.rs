//! The `floquet_system!` macro. Use it through the `floquet` crate.

use proc_macro::TokenStream;

/// The expansion needs only the `floquet` crate, whose macro of this name puts `$crate` first.
#[proc_macro]
pub fn floquet_system(input: TokenStream) -> TokenStream {
    floquet_codegen::expand(input.into()).into()
}
