//! What a `#[partitioned]` list adds: its checks, and the calls at the border between partitions.
//!
//! Each method of [`Border`] takes code of an ordinary model, and gives it back unchanged if there is no such list.

use super::assertions::checked;
use super::ast::{Coupling, Field, Role, Scope};
use super::delays;
use super::describe::endpoint_text;
use super::plan::{Destination, Plan, Route};
use super::reads::Reads;
use super::step::slot;
use crate::tokens::{bare_type, name, type_text};
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::{Attribute, Error, Expr, Meta, Result, Token, Type, parse::ParseStream};

/// The expression in `#[partitioned(lookahead = expression)]`.
pub(super) fn lookahead(attribute: &Attribute) -> Result<Expr> {
    const FORM: &str =
        "write `#[partitioned(lookahead = ...)]`, with the least delay of a coupling to or from a member";
    let Meta::List(list) = &attribute.meta else { return Err(Error::new_spanned(attribute, FORM)) };
    list.parse_args_with(|input: ParseStream<'_>| {
        if !input.parse::<Ident>().is_ok_and(|key| key == "lookahead") || input.parse::<Token![=]>().is_err() {
            return Err(Error::new_spanned(attribute, FORM));
        }
        let lookahead = input.parse()?;
        input.parse::<Option<Token![,]>>()?;
        Ok(lookahead)
    })
}

/// Refuses all that would make a result depend on the partitioning.
pub(super) fn check(plan: &Plan<'_>) -> Result<()> {
    let mut lists = plan.components.iter().filter(|field| field.role == Role::Partitioned);
    let Some(Field { name: list, ty, .. }) = lists.next() else { return Ok(()) };
    if let Some(second) = lists.next() {
        let message = "a model has one `#[partitioned]` list; for members of several kinds, use `#[one_of]`";
        return Err(Error::new(second.name.span(), message));
    }
    if !matches!(bare_type(ty), Type::Path(path) if path.path.segments.last().is_some_and(|it| it.ident == "Partitioned"))
    {
        let message = format!(
            "each partition builds only its own members, so `{list}` is a `devs_core::partition::Partitioned<Member>`, not \
             a `{}`; make it with `Partitioned::new(len, |index| ...)`",
            type_text(ty)
        );
        return Err(Error::new_spanned(ty, message));
    }
    if let Some(port) = plan.coupled.changes.first() {
        let message = "a model with a `#[partitioned]` list cannot change its structure, since only one partition would \
                       hear of it; put the part that changes into a component";
        return Err(Error::new(port.name.span(), message));
    }
    plan.coupled.lookahead.iter().try_for_each(|lookahead| reads_only_data(plan, lookahead))?;
    for route in &plan.routes {
        let coupling @ Coupling { scopes, from, to } = route.coupling;
        if Border(plan).is_crossed_by(route) && coupling.delay().is_none() {
            let message = format!(
                "this coupling can lead from one partition to another, so it needs a delay of at least the lookahead: \
                 `{}.after(...) -> {}`",
                endpoint_text(from),
                endpoint_text(to)
            );
            return Err(super::check::whole(coupling, message));
        }
        let exprs = scopes.iter().map(Scope::expr).chain(&from.indexes).chain(&to.indexes).chain(coupling.functions());
        exprs.into_iter().try_for_each(|expr| reads_only_data(plan, expr))?;
    }
    Ok(())
}

fn reads_only_data(plan: &Plan<'_>, expr: &Expr) -> Result<()> {
    let message = "this may read a component, which can be on another partition; in a model with a `#[partitioned]` list, \
                   read only `#[param]` fields, their methods, and the `len()` of lists";
    if Reads::of(hygienic!(#expr), &plan.marked).components { Err(Error::new_spanned(expr, message)) } else { Ok(()) }
}

/// The field of `__Parts` with a route's messages for other partitions.
fn leaving(route: &Route<'_>) -> Ident {
    format_ident!("leaving_{}", route.delay)
}

#[derive(Clone, Copy)]
pub(super) struct Border<'p, 'a>(pub(super) &'p Plan<'a>);

impl Border<'_, '_> {
    /// The number of the list.
    fn list(self) -> Option<usize> {
        self.0.components.iter().position(|field| field.role == Role::Partitioned)
    }

    fn private(self) -> TokenStream {
        let krate = &self.0.coupled.interface.krate;
        hygienic!(#krate::__private)
    }

    /// Whether the route can lead from one partition to another.
    pub(super) fn is_crossed_by(self, route: &Route<'_>) -> bool {
        route
            .source
            .zip(route.receiving())
            .zip(self.list())
            .is_some_and(|((from, to), list)| from == list || to == list)
    }

    /// Whether the member `receiver` that the route leads to is on this partition, unless it is sure to be.
    fn is_here(self, route: &Route<'_>) -> Option<TokenStream> {
        let (list, to) = (self.list()?, route.receiving()?);
        let slot = slot(list);
        (route.source.is_none() || self.is_crossed_by(route)).then(|| {
            if to == list {
                hygienic!(network.parts.#slot.takes(receiver))
            } else {
                hygienic!(network.parts.#slot.leads())
            }
        })
    }

    fn lookahead(self) -> TokenStream {
        let this = &self.0.this;
        hygienic!(|| Self::__lookahead(#this))
    }

    /// The fields of `__Parts`: name, type and first value.
    pub(super) fn fields(self) -> Vec<(Ident, TokenStream, TokenStream)> {
        if self.list().is_none() {
            return Vec::new();
        }
        let (plan, private) = (self.0, self.private());
        let (item, interface) = (&plan.coupled.item, &plan.coupled.interface);
        let (model, (_, arguments, _), krate, time) =
            (&item.ident, item.generics.split_for_impl(), &interface.krate, interface.time());
        let border = hygienic!(#private::border::Border<#time, <#model #arguments as #krate::Interface>::Outputs>);
        let letters = delays::routes(plan).map(|route| (leaving(route), delays::letter(plan, route)));
        let fields = letters.map(|(name, letter)| (name, hygienic!(#private::border::Leaving<#letter>)));
        let fields = fields.chain([(format_ident!("border"), border)]);
        fields.map(|(name, ty)| (name, checked(ty), hygienic!(#private::Default::default()))).collect()
    }

    /// `delivery` puts a message into a bag. Each partition routes all input, and keeps what is for its own models.
    pub(super) fn deliver(self, route: &Route<'_>, delivery: TokenStream) -> TokenStream {
        match self.is_here(route) {
            Some(is_here) => hygienic!(if #is_here { #delivery }),
            None => delivery,
        }
    }

    /// `ordinary` gives the time at which a message with `delay` arrives.
    pub(super) fn arrival(self, route: &Route<'_>, ordinary: TokenStream) -> TokenStream {
        let (number, lookahead) = (route.delay, self.lookahead());
        if self.is_crossed_by(route) {
            hygienic!(network.parts.border.arrival::<Self, __O, __CLASSIC>(#number, delay, #lookahead, step))
        } else {
            ordinary
        }
    }

    /// `posting` puts `envelope` and `letter` under way.
    pub(super) fn post(self, route: &Route<'_>, posting: TokenStream) -> TokenStream {
        let (Some(is_here), leaving) = (self.is_here(route), leaving(route)) else { return posting };
        let otherwise = route.source.map(|_| hygienic!(else { network.parts.#leaving.push((envelope, letter)); }));
        hygienic!(if #is_here { #posting } #otherwise)
    }

    /// `arriving` delivers the first message of a route.
    pub(super) fn arrive(self, route: &Route<'_>, arriving: TokenStream) -> TokenStream {
        if self.list().is_none() || !matches!(route.destination, Destination::Output) {
            return arriving;
        }
        let (private, mail) = (self.private(), delays::mail(route));
        hygienic!({
            let envelope = #private::AnyMail::first(&network.parts.#mail).copied();
            #arriving
            network.parts.border.collect_arrived(out, envelope);
        })
    }

    /// What comes after the output of the member `number` of a component has been routed.
    pub(super) fn routed(self, component: usize) -> Option<TokenStream> {
        let leaves =
            |route: &Route<'_>| route.source == Some(component) && matches!(route.destination, Destination::Output);
        let collect = || hygienic!(network.parts.border.collect_sent(out, step.now(), #component, number););
        (self.list().is_some() && self.0.routes.iter().any(leaves)).then(collect)
    }

    /// `call` has a component give its output.
    pub(super) fn output(self, component: usize, call: TokenStream) -> TokenStream {
        match self.list() {
            Some(_) => hygienic!({ let outcome = #call; network.parts.border.blame(#component, outcome) }),
            None => call,
        }
    }

    /// `call` has the list make its transitions.
    pub(super) fn transition(call: &TokenStream) -> TokenStream {
        hygienic!({ let outcome = #call; parts.border.spare(outcome, step) })
    }

    /// `ordinary` gives a member of a component for its path. One of the list may be elsewhere, and has no name.
    pub(super) fn member(self, component: usize, number: &TokenStream, ordinary: TokenStream) -> TokenStream {
        let private = self.private();
        if self.list() == Some(component) {
            hygienic!(#private::Labelled { member: #private::Member::At(#number), label: #private::None })
        } else {
            ordinary
        }
    }

    /// What comes before an edit.
    pub(super) fn edit(self) -> Option<TokenStream> {
        self.list().map(|_| hygienic!(parts.border.forget_lookahead();))
    }

    /// Each component's slot, type, field and name.
    fn components(self) -> impl Iterator<Item = (usize, Ident, TokenStream, Ident, String)> {
        let describe = |(number, field): (usize, &&Field)| {
            (number, slot(number), checked(&field.ty), field.name.clone(), name(&field.name))
        };
        self.0.components.iter().enumerate().map(describe).collect::<Vec<_>>().into_iter()
    }

    /// `ordinary` starts the components.
    pub(super) fn start(self, ordinary: TokenStream) -> TokenStream {
        let (Some(list), private) = (self.list(), self.private()) else { return ordinary };
        let starts = self.components().map(|(number, slot, ty, field, name)| {
            let arguments = hygienic!(&mut parts.#slot, &mut self.#field, #name, setup);
            let start = if number == list {
                hygienic!(#private::Slot::<#ty>::start(#arguments))
            } else {
                hygienic!(#private::border::start_other::<#ty>(leads, #arguments))
            };
            hygienic!(#private::border::started(#number, #start)?;)
        });
        let list = &self.0.components[list].name;
        hygienic! {
            let leads = #private::border::leads(&self.#list);
            let lookahead = || Self::__lookahead(self);
            parts.border.start(<Self as #private::Coupled>::NAME, lookahead, setup)?;
            #(#starts)*
        }
    }

    /// `ordinary` shows the components to a visitor.
    pub(super) fn visit(self, ordinary: TokenStream) -> TokenStream {
        let (Some(list), private) = (self.list(), self.private()) else { return ordinary };
        let members = &self.0.components[list].name;
        let visit = |(number, slot, ty, field, name): (usize, Ident, TokenStream, Ident, String)| {
            if number == list {
                return hygienic!(#private::Slot::<#ty>::visit(&parts.#slot, &self.#field, #name, path, visitor););
            }
            let leads = hygienic!(#private::border::leads(&self.#members));
            hygienic!(#private::border::visit_other::<#ty>(#leads, &parts.#slot, &self.#field, #private::Field { parent: path, name: #name }, visitor);)
        };
        self.components().map(visit).collect()
    }

    /// `impl PartitionedModel`.
    pub(super) fn items(self) -> TokenStream {
        let (plan, private) = (self.0, self.private());
        let (Some(list), Some(lookahead)) = (self.list(), &plan.coupled.lookahead) else { return TokenStream::new() };
        let (item, time, this) = (&plan.coupled.item, plan.coupled.interface.time(), &plan.this);
        let (model, mut generics) = (&item.ident, item.generics.clone());
        if !generics.params.is_empty() {
            let letters = delays::routes(plan).map(|route| delays::letter(plan, route));
            let bounds = letters.map(|letter| hygienic!(#letter: ::core::marker::Send + 'static));
            let bounds = bounds
                .chain([hygienic!(Self: 'static)])
                .map(|bound| -> syn::WherePredicate { syn::parse_quote!(#bound) });
            generics.make_where_clause().predicates.extend(bounds);
        }
        let (parameters, arguments, clause) = generics.split_for_impl();
        let (field, ty, list_slot) = (&plan.components[list].name, checked(&plan.components[list].ty), slot(list));
        let lookahead = super::typed::delay(plan, &this.adopt(lookahead));
        let mails = delays::routes(plan).map(|route| {
            let (number, mail, leaving) = (route.delay, delays::mail(route), leaving(route));
            hygienic!(#private::border::Customs::inspect(customs, #number, &mut parts.#mail, &mut parts.#leaving);)
        });
        let retirements = self.components().filter(|(number, ..)| *number != list).map(|(_, slot, ty, field, name)| {
            hygienic!(#private::border::retire::<#ty>(&mut parts.#slot, &mut self.#field, #name, setup);)
        });
        let own_clause = &item.generics.where_clause;
        hygienic! {
            // An ordinary run needs this too, and does without the bounds of the trait.
            impl #parameters #model #arguments #own_clause {
                #[inline]
                fn __lookahead(&#this) -> #time {
                    #lookahead
                }
            }

            #[automatically_derived]
            impl #parameters #private::PartitionedModel for #model #arguments #clause {
                type Member = <#ty as #private::Component>::Member;
                const LIST: #private::usize = #list;

                #[inline]
                fn partitioned_list(&self) -> &#ty {
                    &self.#field
                }

                #[inline]
                fn declared_lookahead(&self) -> #time {
                    Self::__lookahead(self)
                }

                #[inline(always)]
                fn open_partition<'__a>(&'__a mut self, parts: &'__a mut Self::Parts) -> #private::border::Opened<'__a, Self> {
                    #private::border::Opened { list: &mut self.#field, shard: &mut parts.#list_slot, border: &mut parts.border }
                }

                fn declare_mail(parts: &mut Self::Parts, customs: &mut impl #private::border::Customs) {
                    #(#mails)*
                }

                fn retire_others(&mut self, parts: &mut Self::Parts, setup: &#private::Setup<'_, #time>) {
                    #(#retirements)*
                }
            }
        }
    }
}
