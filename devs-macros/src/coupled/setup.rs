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
    let (mut checks, mut uses, mut fills) = (Vec::new(), Vec::new(), Vec::new());
    for route in &plan.routes {
        let (scopes, [from, to]) = (&route.coupling.scopes[..], ends(plan, route));
        let indexes = from.iter().chain(&to);
        let check = (from.is_some() || to.is_some()).then(|| {
            nest(this, scopes, hygienic!(#(#indexes;)*), |_, pattern, over, body| {
                let over = this.adopt(over);
                hygienic!(for #pattern in #over { #body })
            })
        });
        let Some(row) = &route.reach.table else {
            checks.extend(check);
            continue;
        };
        // Filling a table checks its indexes.
        checks.push(hygienic!(#private::if_alloc! { {} else { #check } }));
        let (columns, table) = (columns(route, row), route.table);
        let (read, counted, width) = (route.reads.whole, route.reads.counted, columns.len());
        let [source, destination] = [route.source, route.receiving()].map(|end| optional(end, krate));
        uses.push(hygienic! {
            #private::TableUse { read: #read, counted: #counted, ends: [#source, #destination], width: #width }
        });
        let to = optional(to, krate);
        let add = hygienic! {
            let (sender, fixed): (_, #private::Option<#private::usize>) = (#from, #to);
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
        fn check_couplings(
            &#this,
            parts: &Self::Parts,
            setup: &#private::Setup<'_, #time>,
        ) -> #private::Result<(), #private::Halt> {
            #(#checks)*
            #private::Ok(())
        }

        #fill_table
    }
}

/// For each end whose indexes no message picks: the number of the member, or a return with the fault.
fn ends(plan: &Plan<'_>, route: &Route<'_>) -> [Option<TokenStream>; 2] {
    let (krate, number) = (&plan.coupled.interface.krate, route.number);
    [(&route.coupling.from, route.source), (&route.coupling.to, route.receiving())].map(|(end, component)| {
        let (ty, slot) = (checked(&plan.components[component?].ty), slot(component?));
        let index = typed::indexes(plan, end.fixed_indexes().filter(|indexes| !indexes.is_empty())?);
        Some(hygienic!(#krate::__private::check_index::<Self, #ty>(&parts.#slot, #index, #number, setup)?))
    })
}
