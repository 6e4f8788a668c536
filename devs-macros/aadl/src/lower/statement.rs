//! Writes statements. What can fail leaves its function with `Err(&'static str)`.

use proc_macro2::{Ident, Literal, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::expression::Body;
use crate::limits;
use crate::model::{Expression, Place, Root, Statement, Step, TypeId};

fn label(kind: &str, number: usize) -> TokenStream {
    let (tick, name) = (Punct::new('\'', Spacing::Joint), format_ident!("{kind}_{number}"));
    quote!(#tick #name)
}

fn local(number: usize) -> Ident {
    format_ident!("local_{number}")
}

impl Body<'_, '_> {
    /// A whole action. All its loops count their turns together, so that nesting them cannot multiply the limit.
    pub fn action(&self, statements: &[Statement]) -> TokenStream {
        let tokens = self.statements(statements);
        if !Statement::any(statements, &|it| matches!(it, Statement::Declare(..) | Statement::Loop { .. })) {
            return tokens;
        }
        // Rust's advice on a local or a label that is not used would point at no line of the file.
        quote!(#[allow(unused)] { let mut turns = 0u32; #tokens };)
    }

    fn statements(&self, statements: &[Statement]) -> TokenStream {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Assign(place, value) => self.assignment(place, self.expression(value)),
            Statement::If { arms, otherwise } => {
                let conditions = arms.iter().map(|(condition, _)| self.expression(condition));
                let bodies = arms.iter().map(|(_, body)| self.statements(body));
                let otherwise = (!otherwise.is_empty()).then(|| self.statements(otherwise)).into_iter();
                quote!(#(if #conditions { #bodies })else* #(else { #otherwise })*)
            }
            Statement::Declare(number, value) => {
                let (name, ty, value) = (local(*number), self.lowering.ty(value.ty), self.expression(value));
                quote!(let mut #name: #ty = #value;)
            }
            Statement::Block(body) => {
                let body = self.statements(body);
                quote!({ #body })
            }
            Statement::Loop { label: number, condition, tests_first, body, update } => {
                let (exit, turn) = (label("exit", *number), label("turn", *number));
                let endless = self.failure(&format!("still holds after {} turns", limits::TURNS), condition.span);
                let (condition, body, update) =
                    (self.expression(condition), self.statements(body), self.statements(update));
                let test = quote!(if !(#condition) { break #exit; });
                let (before, after) = if *tests_first { (Some(test), None) } else { (None, Some(test)) };
                let most = Literal::u32_unsuffixed(limits::TURNS);
                quote! {
                    #exit: loop {
                        #before
                        turns += 1;
                        if turns > #most {
                            return ::core::result::Result::Err(#endless);
                        }
                        #turn: { #body }
                        #update
                        #after
                    }
                }
            }
            Statement::Switch { label: number, conditions, bodies } => {
                let exit = label("exit", *number);
                let default = conditions.iter().position(Vec::is_empty).unwrap_or(bodies.len());
                let tests = conditions.iter().enumerate().filter(|(_, any)| !any.is_empty()).map(|(case, any)| {
                    let any = any.iter().map(|condition| self.expression(condition));
                    quote!(if #(#any)||* { #case } else)
                });
                let (cases, bodies) = (0..bodies.len(), bodies.iter().map(|body| self.statements(body)));
                quote!(#exit: { let first = #(#tests)* { #default }; #(if first <= #cases { #bodies })* })
            }
            Statement::Break(number) => {
                let exit = label("exit", *number);
                quote!(break #exit;)
            }
            Statement::Continue(number) => {
                let turn = label("turn", *number);
                quote!(break #turn;)
            }
            Statement::Send(port, value) => self.send(*port, value.ty, self.expression(value)),
            Statement::Dequeue(port) => {
                let count = port.count.iter().map(|&count| &self.variables[count]);
                let next = port.rest.zip(port.value).map(|(rest, value)| {
                    let (rest, value) = (&self.variables[rest], &self.variables[value]);
                    quote!(if let ::core::option::Option::Some(next) = self.#rest.pop() { self.#value = next; })
                });
                quote!(#(self.#count = i64::max(self.#count - 1, 0);)* #next)
            }
            Statement::Compute(times) => {
                let [least, most] = times.each_ref().map(|time| self.duration(time));
                self.order(quote!(Compute(#least..=#most)))
            }
            Statement::Print(line) => {
                let (printed, line) = (&self.variables[self.variables.len() - 1], self.expression(line));
                quote!({ let line = #line; self.#printed.push(line); })
            }
        }
    }

    fn order(&self, order: TokenStream) -> TokenStream {
        let (orders, krate) = (&self.variables[self.variables.len() - 1], &self.lowering.options.krate);
        quote!({ let order = #krate::executive::Order::#order; self.#orders.push(order); })
    }

    pub fn send(&self, port: usize, ty: TypeId, value: TokenStream) -> TokenStream {
        let wrapper = self.lowering.wrapper(ty);
        self.order(quote!(Send(#port, ::core::option::Option::Some(#wrapper(#value)))))
    }

    pub fn duration(&self, seconds: &Expression) -> TokenStream {
        let (wrong, seconds) = (self.failure("is negative, or no time", seconds.span), self.expression(seconds));
        quote!(::core::time::Duration::try_from_secs_f64(#seconds).map_err(|_| #wrong)?)
    }

    /// An index may read the variable that is being changed, so all are worked out first.
    fn assignment(&self, place: &Place, value: TokenStream) -> TokenStream {
        let names: Vec<_> = (0..place.indexes().count()).map(|number| format_ident!("index_{number}")).collect();
        let mut next = names.iter().map(|name| quote!(#name));
        let target = self.path(place, quote!(get_mut), &mut |_| next.next().unwrap_or_default());
        let indexes = place.indexes().map(|index| self.expression(index));
        match names.is_empty() {
            true => quote!(#target = #value;),
            false => quote!({ #(let #names: i64 = #indexes;)* #target = #value; }),
        }
    }

    pub fn place(&self, place: &Place) -> TokenStream {
        self.path(place, quote!(get), &mut |index| self.expression(index))
    }

    fn path(&self, place: &Place, get: TokenStream, index: &mut dyn FnMut(&Expression) -> TokenStream) -> TokenStream {
        let root = match place.root {
            Root::Variable(variable) => {
                let name = &self.variables[variable];
                quote!(self.#name)
            }
            Root::Local(number) => {
                let name = local(number);
                quote!(#name)
            }
        };
        place.steps.iter().fold(root, |path, step| match step {
            Step::Field(owner, field) => {
                let field = &self.lowering.names.parts[owner.0][*field];
                quote!(#path.#field)
            }
            Step::Element(written, whole) => {
                let (index, outside) = (index(written), self.failure("is outside its array", *whole));
                let index = quote!(<usize as ::core::convert::TryFrom<i64>>::try_from(#index).unwrap_or(usize::MAX));
                quote!((*#path.#get(#index).ok_or(#outside)?))
            }
        })
    }
}
