//! The code by which `Simulation::reseed` and `reset_statistics` reach a model's own fields.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Field, ItemStruct, Path};

/// A statement that applies `how` to `self`. A model that has no `Reseed` of its own has the fields reseeded for
/// which `is_data` holds.
pub(crate) fn own(item: &ItemStruct, is_data: impl Fn(&Field) -> bool, krate: &Path) -> TokenStream {
    let private = hygienic!(#krate::__private);
    let name = item.ident.to_string();
    // The fields of a packed struct cannot be borrowed.
    let is_packed = item.attrs.iter().any(|attribute| {
        attribute.path().is_ident("repr") && attribute.to_token_stream().to_string().contains("packed")
    });
    let fields = item.fields.iter().zip(item.fields.members());
    // In a tuple struct, `#[cfg]` changes the numbers of the fields that follow.
    let fields = fields.take_while(|(field, _)| field.ident.is_some() || conditions(field).next().is_none());
    let fields = fields.filter(|(field, _)| !is_packed && is_data(field)).map(|(field, member)| {
        let conditions = conditions(field);
        hygienic!(#(#conditions)* let _ = (&#private::Probe::of(&self.#member)).try_streams(&mut self.#member, what, #name);)
    });
    hygienic! {{
        use #private::{WithStatistics as _, WithStreams as _, WithoutStatistics as _, WithoutStreams as _};
        match how {
            #private::Adjustment::Streams(what) if !(&#private::Probe::<Self>::NEW).try_streams(self, what, #name) => { #(#fields)* }
            #private::Adjustment::ResetStatistics(now) => (&#private::Probe::<Self>::NEW).try_reset(self, now),
            _ => {}
        }
    }}
}

fn conditions(field: &Field) -> impl Iterator<Item = &syn::Attribute> {
    field.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"))
}
