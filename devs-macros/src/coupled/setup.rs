//! The code that runs the couplings' loops outside a step: to check their indexes, and to fill their tables.

use super::assertions::checked;
use super::plan::{Plan, Route};
use super::reach::Row;
use super::route::{columns, item_number, nest};
use super::step::{optional, slot};
use super::typed;
use proc_macro2::TokenStream;

/// The items of `impl Coupled` that concern set-up.
pub(super) fn members(plan: &Plan<'_>) -> TokenStream {
    let (krate, time, this) = (&plan.coupled.interface.krate, plan.coupled.interface.time(), &plan.this);
    let private = hygienic!(#krate::__private);
    let (mut walks, mut uses, mut fills) = (Vec::new(), Vec::new(), Vec::new());
    for route in &plan.routes {
        let (scopes, number, [from, to]) = (&route.coupling.scopes[..], route.number, ends(plan, route));
        let link = hygienic!(if !link(#number, #from, #to) { break 'coupling; });
        let walk = nest(this, scopes, link, |_, pattern, over, body| {
            let over = this.adopt(over);
            hygienic!(for #pattern in #over { #body })
        });
        let has_index = [&route.coupling.from, &route.coupling.to]
            .iter()
            .any(|end| end.fixed_indexes().is_some_and(|all| !all.is_empty()));
        // Filling a table checks its indexes.
        let is_checked = match route.reach.table {
            Some(_) => hygienic!(#private::if_alloc! { { false } else { true } }),
            None => hygienic!(#has_index),
        };
        // No message ever runs the loops of a source that has no members, so they need not be sound then.
        let has_senders = route.source.map(slot).map(|slot| hygienic!(&& #private::AnySlot::count(&parts.#slot) > 0));
        walks.push(hygienic! {
            let is_checked = #is_checked;
            if (!__ALL && is_checked) || (__ALL #has_senders) { 'coupling: { #walk } }
        });
        let Some(row) = &route.reach.table else { continue };
        let (columns, table) = (columns(route, row), route.table);
        let (read, counted, width) = (route.reads.whole, route.reads.counted, columns.len());
        let [source, destination] = [route.source, route.receiving()].map(|end| optional(end, krate));
        uses.push(hygienic! {
            #private::TableUse { read: #read, counted: #counted, ends: [#source, #destination], width: #width }
        });
        let add = hygienic! {
            let (sender, fixed) = #private::check_link::<Self>(#number, #from, #to, setup)?;
            let receiver = fixed.unwrap_or(0);
            rows.add(sender, fixed, [#(#columns),*]);
        };
        let fill = nest(this, scopes, add, |place, pattern, over, body| match (this.adopt(over), item_number(place)) {
            (over, item) if matches!(row, Row::Items) => {
                hygienic!(for (#item, #pattern) in #private::numbered(#over) { #body })
            }
            (over, _) => hygienic!(for #pattern in #over { #body }),
        });
        fills.push(hygienic!(#table => { #fill }));
    }
    let count = uses.len();
    let fill_table = (count > 0).then(|| {
        hygienic! {
            #private::if_alloc! {{
                fn fill_table(
                    &#this,
                    parts: &Self::Parts,
                    table: #private::usize,
                    rows: &mut #private::Rows,
                    setup: &#private::Setup<'_, #time>,
                ) -> #private::Result<(), #private::Halt> {
                    match table {
                        #(#fills)*
                        _ => {}
                    }
                    #private::Ok(())
                }
            } else {}}
        }
    });
    hygienic! {
        const TABLES: &'static [#private::TableUse] = &[#(#uses),*];
        type Tables = #private::Inline<#count>;

        #[inline]
        fn walk_links<const __ALL: #private::bool>(
            &#this,
            parts: &Self::Parts,
            link: &mut impl ::core::ops::FnMut(#private::usize, #private::End, #private::End) -> #private::bool,
        ) {
            #(#walks)*
        }

        #fill_table
    }
}

/// The `End`s of the route, for the indexes that its scopes have come to.
fn ends(plan: &Plan<'_>, route: &Route<'_>) -> [TokenStream; 2] {
    let krate = &plan.coupled.interface.krate;
    let private = hygienic!(#krate::__private);
    [(&route.coupling.from, route.source), (&route.coupling.to, route.receiving())].map(|(end, component)| {
        match (component, end.fixed_indexes()) {
            (Some(component), Some(indexes)) => {
                let (ty, slot, index) =
                    (checked(&plan.components[component].ty), slot(component), typed::indexes(plan, indexes));
                hygienic!(#private::find::<#ty>(&parts.#slot, #index))
            }
            (Some(_), None) => hygienic!(#private::Ok(#private::None)),
            (None, _) => hygienic!(#private::Ok(#private::Some(0))),
        }
    })
}
