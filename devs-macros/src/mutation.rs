//! Feeds the macros valid input with a few tokens changed. None may panic, or write what is not Rust.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;
use std::panic::{AssertUnwindSafe, catch_unwind};

const ROUNDS: usize = 400;

/// A linear congruential generator: every run tries the same inputs.
struct Choices(u64);

impl Choices {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }
}

/// Every token and every group, at any depth.
fn trees(tokens: TokenStream) -> Vec<TokenTree> {
    let with_contents = |token: TokenTree| match &token {
        TokenTree::Group(group) => [trees(group.stream()), vec![token]].concat(),
        _ => vec![token],
    };
    tokens.into_iter().flat_map(with_contents).collect()
}

/// Changes the tree that has the number `countdown`.
fn mutate(tokens: TokenStream, countdown: &mut usize, spare: &[TokenTree], choices: &mut Choices) -> TokenStream {
    let mut result = Vec::new();
    for token in tokens {
        *countdown = countdown.wrapping_sub(1);
        if *countdown != usize::MAX {
            result.push(match token {
                TokenTree::Group(group) => {
                    Group::new(group.delimiter(), mutate(group.stream(), countdown, spare, choices)).into()
                }
                token => token,
            });
            continue;
        }
        // A token of the same kind is the likeliest to get past the parser.
        let same_kind = |other: &&TokenTree| std::mem::discriminant(*other) == std::mem::discriminant(&token);
        let alike: Vec<_> = spare.iter().filter(same_kind).collect();
        match choices.below(8) {
            0 => {}
            1 => break,
            2 => result.extend([token.clone(), token]),
            3 => result.extend([spare[choices.below(spare.len())].clone(), token]),
            _ => result.push(alike[choices.below(alike.len())].clone()),
        }
    }
    result.into_iter().collect()
}

fn survives(valid: &TokenStream, expand: impl Fn(TokenStream) -> TokenStream) {
    let is_refusal =
        |output: &TokenStream| trees(output.clone()).iter().any(|token| token.to_string() == "compile_error");
    assert!(!is_refusal(&expand(valid.clone())));
    let odd = quote!(r#in _ Self self crate 'a 340282366920938463463374607431768211456 1e999 "{}" b'x' () [] {} @ # -);
    let (spare, size) = (trees(quote!(#valid #odd)), trees(valid.clone()).len());
    let (mut choices, mut accepted) = (Choices(1), 0);
    for _ in 0..ROUNDS {
        let mut input = valid.clone();
        for _ in 0..=choices.below(3) {
            input = mutate(input, &mut choices.below(size), &spare, &mut choices);
        }
        let output = catch_unwind(AssertUnwindSafe(|| expand(input.clone())));
        let output = output.unwrap_or_else(|_| panic!("the macro panics on: {input}"));
        if !output.to_string().contains("compile_error") {
            accepted += 1;
            if let Err(error) = syn::parse2::<syn::File>(output) {
                // The compiler never hands an attribute a method body that does not parse.
                let has_broken_body =
                    valid.to_string().starts_with("impl") && syn::parse2::<syn::Item>(input.clone()).is_err();
                assert!(has_broken_body, "{error}, in the expansion of: {input}");
            }
        }
    }
    assert!(accepted > ROUNDS / 50 && accepted < ROUNDS, "{accepted} inputs were accepted");
}

fn atomic_arguments() -> TokenStream {
    quote! {
        states(#[doc = "Waits."] Idle = INF, Now = 0, Busy = self.service * 2.0, Held = _),
        in(job: Vec<&'a T>; N, stop), out(done: u32; 4),
        time = Nanos, crate = ::devs, test_inputs(0.5 => stop, 1.0 => job(Vec::new())),
    }
}

fn atomic_item() -> TokenStream {
    quote!(
        pub struct Server<'a, T: Clone + 'a = u8, const N: usize = 1>
        where
            T: Copy,
        {
            service: &'a T,
        }
    )
}

#[test]
fn atomic_survives_its_arguments() {
    survives(&atomic_arguments(), |arguments| crate::atomic::expand(arguments, atomic_item()));
}

#[test]
fn atomic_survives_its_item() {
    survives(&atomic_item(), |item| crate::atomic::expand(atomic_arguments(), item));
}

#[test]
fn behavior_survives() {
    let table = quote! {
        impl<'a, T: Clone> parts::Server<'a, T> where T: Copy {
            const LIMIT: usize = 3;
            #[external(Idle | Now, job if id > self.last && cx.now() > 0.0 => Busy)]
            fn take(&mut self, Job { id, mut size }: Job, cx: Context<Self>) { self.last = size; }
            #[cfg(test)] #[external(_, job => resume)] #[confluent(Busy, job => Busy)]
            pub fn queue(&mut self, jobs: &mut Bag<Job, 4>) -> Result<(), &'static str> { Ok(()) }
            #[internal(Busy)] fn choose(&mut self) -> Next<Self> { Next::resume() }
            #[internal(Now => Idle)] fn rest();
            #[start(if self.ok => Busy)] #[start] #[end(Busy)] fn count(&mut self) { self.lives += 1; }
            #[deadlocked(Idle if self.ok)] fn waits(&self) -> &str { "a job" }
            #[output(Busy if self.ok => done)] fn emit(&self) -> impl Iterator<Item = u8> { self.jobs.iter() }
        }
    };
    survives(&table, |item| crate::behavior::expand(quote!(crate = ::devs), item));
    survives(&quote!(in_turn, crate = devs::inner), |arguments| {
        crate::behavior::expand(arguments, quote!(impl Server {}))
    });
}

#[test]
fn coupled_survives() {
    let model = quote! {
        @(test) true
        pub struct Shop<'a, M: Model, const N: usize> {
            door: Door<'a>, #[parallel] tills: [Till; N], #[cfg(test)] inner: Vec<Self>, #[param] links: M, pair: [Till; 2],
        }
        in(open: u8; 2); out(done); change(hire: usize); time = Nanos; select(|all| all.last()); test_inputs(1.0 => open(1));
        self.open.map(|x| x).filter(keep) -> door.open;
        door.job -> tills[|job| job.till].job.filter_map(f);
        for i in 0..N { if i > 0 { tills[i].done -> tills[i - 1].job; } else { tills[i].done -> self.done; } }
        #[cfg(test)] for &(a, b) in &self.links { for k in 0..=2 { inner[a].done.map(|x| k) -> inner[b].open; } }
        for i in 0..2 { pair[i].done -> pair[1].job; }
        pair[0].hire -> self.hire;
    };
    survives(&model, crate::coupled::expand);
}

#[test]
fn delays_grids_and_lets_survive() {
    let model = quote! {
        struct Net { cells: [[Cell; 2]; 2], #[param] links: Vec<Link> }
        in(job: u8);
        let (a, b): (usize, usize) = (0, 1);
        self.job.flat_map(f).after(1.0).capacity(4) -> cells[a][|job| b].job;
        for y in 1..2 { for x in 0..y { let up = y - 1; cells[up][x + 1].done -> cells[y][x].job.after_with(|m| m.t); } }
        for link in &self.links { cells[link.y][0].done.map(|m| format!("{link}")) -> cells[0][0].job; }
    };
    survives(&model, crate::coupled::expand);
}

#[test]
fn one_of_survives() {
    let arguments = quote!(in(job: T), out(done: u32; 2), time = Nanos);
    let item = quote! {
        pub enum Node<T> { Till(Till<T>), #[ports(in(job = _), out(done = paid, done = left))] Inner(Box<Self>) }
    };
    survives(&arguments, |arguments| crate::coupled::one_of::expand(arguments, item.clone()));
    survives(&item, |item| crate::coupled::one_of::expand(arguments.clone(), item));
}
