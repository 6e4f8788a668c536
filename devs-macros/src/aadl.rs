//! `aadl!`: reads its arguments, has `devs-aadl` translate the file, and passes on what that has to say.

use std::path::PathBuf;

use devs_aadl::Options;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Ident, LitStr, Path, Result, Token, Type, bracketed, parenthesized, token};

const KEYS: [&str; 6] = ["root", "search", "bind", "execution", "time", "crate"];

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let Arguments { file, options } = match syn::parse2(input) {
        Ok(arguments) => arguments,
        Err(error) => return error.into_compile_error(),
    };
    let translation = devs_aadl::translate(&from_manifest(&file), &options);
    let warnings = translation.warnings.iter().map(|message| warning(message, file.span()));
    // Cargo builds again when an included file changes. A constant with no name is not kept in the program.
    let files = translation.files.iter().filter_map(|path| path.to_str());
    let errors = translation.errors.iter().map(|message| Error::new(file.span(), message).into_compile_error());
    let items = translation.items.unwrap_or_else(|_| errors.collect());
    quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
        #(#warnings)*
        #items
    }
}

/// The only warning that a macro can raise on stable Rust is the use of something deprecated.
fn warning(message: &str, span: Span) -> TokenStream {
    quote_spanned! {span=>
        const _: () = {
            #[deprecated(note = #message)]
            struct Aadl;
            let _ = Aadl;
        };
    }
}

fn from_manifest(path: &LitStr) -> PathBuf {
    let manifest = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).or_else(|| std::env::current_dir().ok());
    manifest.unwrap_or_default().join(path.value())
}

struct Arguments {
    file: LitStr,
    options: Options,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let file = input.parse().map_err(|error| {
            Error::new(error.span(), "expected the path of an AADL file, as in `aadl!(\"models/pump.aadl\")`")
        })?;
        let (mut options, mut seen) = (Options::default(), Vec::new());
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.is_empty() {
                break;
            }
            let key = input.call(Ident::parse_any)?;
            if seen.contains(&key) {
                return Err(Error::new(key.span(), format!("`{key}` is given twice")));
            }
            argument(&key, input, &mut options)?;
            seen.push(key);
        }
        Ok(Arguments { file, options })
    }
}

fn argument(key: &Ident, input: ParseStream, options: &mut Options) -> Result<()> {
    let name = key.to_string();
    if !KEYS.contains(&name.as_str()) {
        let advice = match KEYS.iter().find(|known| strsim::osa_distance(known, &name) <= 2) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "it takes `root`, `search`, `bind`, `execution`, `time` and `crate`".to_owned(),
        };
        return Err(Error::new(key.span(), format!("`aadl!` has no argument `{key}`; {advice}")));
    }
    if name == "bind" {
        if !input.peek(token::Paren) {
            return Err(Error::new(key.span(), "expected `bind(\"classifier\" = RustModel, ..)`"));
        }
        let content;
        parenthesized!(content in input);
        options.bindings = content.parse_terminated(binding, Token![,])?.into_iter().collect();
        return Ok(());
    }
    input.parse::<Token![=]>()?;
    match name.as_str() {
        "root" => options.root = Some(input.parse::<LitStr>()?.value()),
        "execution" => match input.parse::<Ident>() {
            Ok(value) if value == "standard" => options.standard = true,
            _ => return Err(Error::new(key.span(), "expected `execution = standard`")),
        },
        "time" => options.time = Some(input.parse::<Type>()?.into_token_stream()),
        "crate" => options.krate = input.call(Path::parse_mod_style)?.into_token_stream(),
        _ => {
            if !input.peek(token::Bracket) {
                return Err(input.error("expected a list of folders, as in `search = [\"models/common\"]`"));
            }
            let content;
            bracketed!(content in input);
            let folders = Punctuated::<LitStr, Token![,]>::parse_terminated(&content)?;
            options.search = folders.iter().map(from_manifest).collect();
        }
    }
    Ok(())
}

fn binding(input: ParseStream) -> Result<(String, TokenStream)> {
    let classifier = input.parse::<LitStr>()?.value();
    input.parse::<Token![=]>()?;
    Ok((classifier, input.parse::<Type>()?.into_token_stream()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrong_arguments_are_named() {
        for (input, cause) in [
            (quote!(), "expected the path of an AADL file"),
            (quote!("a.aadl", rot = "x"), "did you mean `root`?"),
            (quote!("a.aadl", root = "x", root = "y"), "`root` is given twice"),
            (quote!("a.aadl", search = "lib"), "expected a list of folders"),
            (quote!("a.aadl", bind = Air), "expected `bind("),
            (quote!("a.aadl", execution = strict), "expected `execution = standard`"),
            (quote!("no-such-file.aadl"), "cannot read"),
        ] {
            let expansion = expand(input).to_string();
            assert!(expansion.contains("compile_error") && expansion.contains(cause), "{expansion}");
        }
    }

    #[test]
    fn every_file_that_was_read_is_included_so_that_an_edit_causes_a_rebuild() {
        let expansion = expand(quote!("../examples/isolette/isolette.aadl")).to_string();
        let included: Vec<_> =
            expansion.split("include_bytes").skip(1).filter_map(|rest| rest.split('"').nth(1)).collect();
        for name in ["isolette.aadl", "isolette_data.aadl", "regulator.aadl"] {
            assert!(included.iter().any(|path| path.ends_with(name)), "{included:?}");
        }
    }
}
