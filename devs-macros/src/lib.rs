//! The macros of `devs-core`, which re-exports and documents them.
//!
//! Each macro parses its input, checks it, and expands it to thin calls into `devs_core::__private`.

/// `quote!` whose local names cannot meet the user's.
macro_rules! hygienic {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

#[cfg(feature = "aadl")]
mod aadl;
mod atomic;
mod behavior;
mod coupled;
mod fallback;
mod generics;
mod interface;
#[cfg(test)]
mod mutation;
mod names;
mod ports;
mod spans;
mod tokens;

use proc_macro::TokenStream;

/// Declares an atomic model.
#[proc_macro_attribute]
pub fn atomic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    atomic::expand(arguments.into(), item.into()).into()
}

/// Writes an atomic model's behaviour as a table of rules.
#[proc_macro_attribute]
pub fn behavior(arguments: TokenStream, item: TokenStream) -> TokenStream {
    behavior::expand(arguments.into(), item.into()).into()
}

/// Declares a coupled model.
#[proc_macro]
pub fn coupled(input: TokenStream) -> TokenStream {
    coupled::expand(input.into()).into()
}

/// Declares the models of an AADL file.
#[cfg(feature = "aadl")]
#[proc_macro]
pub fn aadl(input: TokenStream) -> TokenStream {
    aadl::expand(input.into()).into()
}
