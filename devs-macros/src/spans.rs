//! Places generated tokens, which decides where the compiler's errors point.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::Path;

/// The spans of some tokens' first and last. An expression that starts with one and ends with the other is underlined
/// like the whole, which `Span::join` does only on nightly.
#[derive(Clone, Copy)]
pub(crate) struct Ends {
    pub first: Span,
    pub last: Span,
}

/// The path of the hidden checks, placed so that an error in a call points at `span`.
pub(crate) fn check_module(krate: &Path, span: Span) -> TokenStream {
    let krate = placed(krate, span);
    quote_spanned!(span=> #krate::__private::check)
}

/// A call of one of the hidden checks, whose failure underlines the user's tokens from `first` to `last`.
pub(crate) fn check_call(
    krate: &Path,
    check: &str,
    Ends { first, last }: Ends,
    arguments: &TokenStream,
) -> TokenStream {
    let (module, arguments) = (check_module(krate, first), quote_spanned!(last=> (#arguments)));
    let segments = check.split("::").map(|segment| Ident::new(segment, first));
    quote_spanned!(first=> #module #(::#segments)* #arguments)
}

/// The same tokens, as if the user had written them at `span`.
pub(crate) fn placed(tokens: impl ToTokens, span: Span) -> TokenStream {
    map_tokens(tokens.into_token_stream(), &mut |mut token| {
        // `$crate` means something only with the span it came with.
        let is_crate = matches!(&token, TokenTree::Ident(name) if name == "$crate");
        token.set_span(if is_crate { token.span().located_at(span) } else { span });
        token
    })
}

/// The value of `expr`, as an expression that seems to run from `first` to `last`.
pub(crate) fn spanning(expr: &TokenStream, Ends { first, last }: Ends) -> TokenStream {
    let tuple = quote_spanned!(first=> (#expr,));
    let field = syn::Index { index: 0, span: last };
    quote_spanned!(last=> #tuple.#field)
}

pub(crate) fn ends(tokens: impl ToTokens) -> Ends {
    let mut spans = tokens.into_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    Ends { first, last: spans.last().unwrap_or(first) }
}

/// Rewrites every token, a group after its contents.
pub(crate) fn map_tokens(tokens: TokenStream, rewrite: &mut impl FnMut(TokenTree) -> TokenTree) -> TokenStream {
    let each = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => {
            let mut inside = Group::new(group.delimiter(), map_tokens(group.stream(), rewrite));
            inside.set_span(group.span());
            rewrite(inside.into())
        }
        token => rewrite(token),
    });
    each.collect()
}
