//! Writes data types and constant values.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Lowering, code, origin_doc};
use crate::model::{Kind, TypeId, Value};

/// The plain Rust number that a numeric type is, or that it wraps.
pub(super) fn primitive(kind: &Kind) -> Ident {
    match kind {
        Kind::Integer { bits, signed: true } => format_ident!("i{bits}"),
        Kind::Integer { bits, signed: false } => format_ident!("u{bits}"),
        Kind::Real { bits } => format_ident!("f{bits}"),
        Kind::IntegerRange(..) => format_ident!("i64"),
        _ => format_ident!("f64"),
    }
}

impl Lowering<'_> {
    pub(super) fn data_types(&self) -> TokenStream {
        (0..self.types.all.len()).filter_map(|index| self.declaration(TypeId(index))).collect()
    }

    /// A sentence on a port, a variable or a field, with its unit.
    pub(super) fn doc(&self, what: &str, name: &str, ty: TypeId) -> String {
        format!("The {what} {}{}.", code(name), self.unit(ty))
    }

    fn unit(&self, ty: TypeId) -> String {
        self.types.all[ty.0].unit.as_ref().map(|unit| format!(", in {}", code(unit))).unwrap_or_default()
    }

    pub(super) fn ty(&self, id: TypeId) -> TokenStream {
        self.names.types.get(&id).map_or_else(|| self.definition(id), |name| quote!(#name))
    }

    /// What a type that is neither an enumeration nor a struct stands for.
    fn definition(&self, id: TypeId) -> TokenStream {
        let krate = &self.options.krate;
        match self.types.all[id.0].kind {
            Kind::Event | Kind::Enumeration(_) | Kind::Struct(_) => quote!(()),
            Kind::Boolean => quote!(bool),
            Kind::Character => quote!(char),
            Kind::Text => quote!(::std::string::String),
            ref number @ (Kind::Integer { .. } | Kind::Real { .. }) => {
                let name = primitive(number);
                quote!(#name)
            }
            Kind::IntegerRange(low, high) => {
                let [low, high] = [low, high].map(Literal::i64_unsuffixed);
                quote!(#krate::range::Ranged<#krate::range::Integers<#low, #high>>)
            }
            Kind::RealRange(..) => {
                let bounds = self.names.bounds.get(&id);
                quote!(#krate::range::Ranged<#bounds>)
            }
            Kind::Array(element, _) => {
                let element = self.ty(element);
                quote!(::std::vec::Vec<#element>)
            }
            Kind::Alias(base) => self.ty(base),
        }
    }

    fn declaration(&self, id: TypeId) -> Option<TokenStream> {
        let ty = &self.types.all[id.0];
        let (name, parts, krate) = (self.names.types.get(&id)?, &self.names.parts[id.0], &self.options.krate);
        let detail = match self.types.kind(id) {
            Kind::IntegerRange(low, high) => format!(", from {low} to {high}"),
            Kind::RealRange(low, high) => format!(", from {low} to {high}"),
            Kind::Array(_, Some(length)) => format!(", of length {length}"),
            _ => String::new(),
        };
        let doc = format!("{}{detail}{}.", origin_doc(ty.origin.as_ref()?), self.unit(id));
        let (definition, serde) = (self.definition(id), self.derive_serde());
        let item = match &ty.kind {
            Kind::Enumeration(spellings) => self.enumeration(name, parts, spellings),
            Kind::Struct(fields) => {
                let copy = self.types.is_copy(id).then(|| quote!(Copy,));
                let fields = fields.iter().zip(parts).map(|((spelling, ty), field)| {
                    let (doc, ty) = (self.doc("element", spelling, *ty), self.ty(*ty));
                    let rust_name = field.to_string().replace("r#", "");
                    let is_free = fields.iter().all(|(other, _)| *other != rust_name);
                    let alias = is_free.then(|| quote!(#[serde(alias = #rust_name)]));
                    quote!(#[doc = #doc] #[serde(rename = #spelling)] #alias pub #field: #ty)
                });
                let body = if parts.is_empty() { quote!(;) } else { quote!({ #(#fields),* }) };
                let strict = (!parts.is_empty()).then(|| quote!(#[serde(deny_unknown_fields)]));
                quote!(#[derive(Clone, #copy Debug, PartialEq)] #serde #strict pub struct #name #body)
            }
            &Kind::RealRange(low, high) => {
                let (bounds, [low, high]) = (self.names.bounds.get(&id), [low, high].map(Literal::f64_unsuffixed));
                let bounds_doc = format!("The bounds of [`{name}`].");
                quote! {
                    pub type #name = #definition;
                    #[doc = #bounds_doc]
                    #[derive(Clone, Copy, Debug)]
                    pub struct #bounds;
                    impl #krate::range::Bounds for #bounds {
                        type Value = f64;
                        const MIN: f64 = #low;
                        const MAX: f64 = #high;
                    }
                }
            }
            _ => quote!(pub type #name = #definition;),
        };
        Some(quote!(#[doc = #doc] #item))
    }

    /// An enumerator is written as the file spells it, and read in any letter case.
    fn enumeration(&self, name: &Ident, variants: &[Ident], spellings: &[String]) -> TokenStream {
        let docs = spellings.iter().map(|spelling| format!("The enumerator {}.", code(spelling)));
        let (serde, result) = (self.serde(), quote!(::core::result::Result));
        quote! {
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub enum #name { #(#[doc = #docs] #variants),* }

            impl #name {
                /// The enumerator as the AADL file spells it.
                #[must_use]
                pub const fn name(self) -> &'static str {
                    match self { #(Self::#variants => #spellings),* }
                }
            }

            impl ::core::fmt::Display for #name {
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    formatter.pad(self.name())
                }
            }

            impl #serde::Serialize for #name {
                fn serialize<__S: #serde::Serializer>(&self, serializer: __S) -> #result<__S::Ok, __S::Error> {
                    serializer.serialize_str(self.name())
                }
            }

            impl<'de> #serde::Deserialize<'de> for #name {
                fn deserialize<__D: #serde::Deserializer<'de>>(deserializer: __D) -> #result<Self, __D::Error> {
                    let text = <::std::string::String as #serde::Deserialize>::deserialize(deserializer)?;
                    let found = [#(Self::#variants),*].iter().copied().find(|it| it.name().eq_ignore_ascii_case(&text));
                    found.ok_or_else(|| #serde::de::Error::unknown_variant(&text, &[#(#spellings),*]))
                }
            }
        }
    }

    pub(super) fn value(&self, value: &Value, ty: TypeId) -> TokenStream {
        let literal = match value {
            Value::Event => return quote!(()),
            Value::Boolean(value) => return quote!(#value),
            Value::Character(character) => return quote!(#character),
            Value::Text(text) => return quote!(::std::string::String::from(#text)),
            &Value::Enumerator(index) => {
                let base = self.types.base(ty);
                let (name, variant) = (self.ty(base), &self.names.parts[base.0][index]);
                return quote!(#name::#variant);
            }
            Value::Compound(parts) if parts.len() > 8 && parts.iter().all(|part| *part == parts[0]) => {
                let &Kind::Array(element, _) = self.types.kind(ty) else {
                    return self.compound(ty, parts, |part, ty| self.value(part, ty));
                };
                let (each, length) = (self.value(&parts[0], element), parts.len());
                return quote!(::std::vec![#each; #length]);
            }
            Value::Compound(parts) => return self.compound(ty, parts, |part, ty| self.value(part, ty)),
            // Left to itself, Rust takes a literal for an `i32`.
            &Value::Integer(large) if ty == TypeId::INTEGER && i32::try_from(large).is_err() => {
                Literal::i64_suffixed(large as i64)
            }
            &Value::Integer(value) => Literal::i128_unsuffixed(value),
            Value::Real(infinite) if infinite.is_infinite() => {
                let (sign, number) = ((*infinite < 0.0).then(|| quote!(-)), primitive(self.types.kind(ty)));
                return self.wrap(quote!(#sign #number::INFINITY), ty);
            }
            &Value::Real(value) => Literal::f64_unsuffixed(value),
        };
        self.wrap(quote!(#literal), ty)
    }

    /// A plain number as a value of a numeric type.
    pub(super) fn wrap(&self, number: TokenStream, ty: TypeId) -> TokenStream {
        let name = self.ty(ty);
        if self.types.kind(ty).is_range() { quote!(<#name>::new(#number)) } else { number }
    }

    /// A struct or an array, from its parts.
    pub(super) fn compound<T>(
        &self,
        ty: TypeId,
        parts: &[T],
        lower: impl Fn(&T, TypeId) -> TokenStream,
    ) -> TokenStream {
        let base = self.types.base(ty);
        match self.types.kind(ty) {
            &Kind::Array(element, _) => {
                let elements = parts.iter().map(|part| lower(part, element));
                quote!(::std::vec::Vec::from([#(#elements),*]))
            }
            Kind::Struct(fields) if !fields.is_empty() => {
                let (name, names) = (self.ty(base), &self.names.parts[base.0]);
                let values = parts.iter().zip(fields).map(|(part, &(_, field))| lower(part, field));
                quote!(#name { #(#names: #values),* })
            }
            _ => self.ty(base),
        }
    }
}
