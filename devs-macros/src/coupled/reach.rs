//! Decides how a message finds its destinations.
//!
//! A coupling has one meaning: its loops and conditions run afresh for each message, from the outside in, and where
//! the source's index is the sender's the message goes. What is chosen here only saves work.

use super::ast::{Coupling, Scope};
use super::scopes::{binder, is_free_of, is_safe, is_variable, loops_of, variables_in};
use crate::tokens::bare;
use proc_macro2::Ident;
use syn::{BinOp, Expr};

/// How the destinations of a message are found.
pub(super) struct Reach<'a> {
    /// The loops that need not run, since the sender's index says what their variable is.
    pub(super) solved: Vec<Solved<'a>>,
    /// What a row holds, if the loops run beforehand into a table. `solved` then serves where there is no allocator.
    pub(super) table: Option<Row>,
}

/// A range loop whose variable, plus or minus constants, is one of the source's indexes.
pub(super) struct Solved<'a> {
    /// Its place among the scopes.
    pub(super) place: usize,
    /// Which of the source's indexes.
    pub(super) level: usize,
    /// The constants, outermost first.
    pub(super) offsets: Vec<Offset<'a>>,
}

pub(super) enum Offset<'a> {
    Plus(&'a Expr),
    Minus(&'a Expr),
}

/// What a table keeps of each coupling.
pub(super) enum Row {
    /// The receiver, and these variables of range loops, which the coupling's functions read.
    Values(Vec<Ident>),
    /// For each loop, the number of the item. The functions read values whose type only the compiler knows, so a
    /// message goes through the scopes again with just those items.
    Items,
}

impl<'a> Reach<'a> {
    /// `is_steady` says that the scopes and indexes read no component's contents, so that a table could not go stale.
    pub(super) fn new(coupling: &'a Coupling, is_steady: bool) -> Self {
        let (scopes, mut reach) = (&coupling.scopes[..], Self { solved: Vec::new(), table: None });
        for (level, index) in coupling.from.indexes.iter().enumerate() {
            let solved = solve(index, scopes).filter(|(place, _)| !reach.solves(*place));
            reach.solved.extend(solved.map(|(place, offsets)| Solved { place, level, offsets }));
        }
        // The sender would have to be searched for.
        let is_hidden = !coupling.from.indexes.iter().all(|index| reach.is_settled(index, scopes));
        // A loop outside would have to run before it is known whether the sender takes part at all.
        let is_buried = |&Solved { place, .. }: &Solved<'_>| {
            let mut outer = (0..place).skip_while(|&outer| !reach.runs(outer, scopes));
            !reach.is_settled(scopes[place].expr(), &scopes[..place])
                || outer.any(|outer| matches!(scopes[outer], Scope::If(_)))
        };
        if is_hidden || (is_steady && reach.solved.iter().any(is_buried)) {
            reach.table = Some(row(coupling));
        }
        reach
    }

    pub(super) fn solves(&self, place: usize) -> bool {
        self.solved.iter().any(|solved| solved.place == place)
    }

    /// Whether the scope at `place` is a loop that has to run.
    pub(super) fn runs(&self, place: usize, scopes: &[Scope]) -> bool {
        scopes[place].is_loop() && !self.solves(place)
    }

    /// Whether `expr`, inside `scopes`, has one value for one message, however the loops that run go on.
    pub(super) fn is_settled(&self, expr: &Expr, scopes: &[Scope]) -> bool {
        loops_of(expr, scopes).all(|place| self.solves(place))
    }
}

/// Reads `index`, inside `scopes`, as the variable of a range loop plus or minus constants.
fn solve<'a>(index: &'a Expr, scopes: &'a [Scope]) -> Option<(usize, Vec<Offset<'a>>)> {
    match bare(index) {
        Expr::Path(path) => {
            let place = binder(scopes, path.path.get_ident()?)?;
            match &scopes[place] {
                Scope::Let(pattern, value) if is_variable(pattern) => solve(value, &scopes[..place]),
                scope => scope.is_range_loop().then(|| (place, Vec::new())),
            }
        }
        Expr::Binary(sum) => {
            let with = |variable, constant: &'a Expr, offset: fn(&'a Expr) -> Offset<'a>| {
                let (place, mut offsets) = solve(variable, scopes)?;
                // The constant is needed where the loop stands, outside the conditions within.
                let (outer, inner) = scopes.split_at(place);
                let is_constant =
                    is_safe(constant) && is_free_of(constant, inner) && loops_of(constant, outer).next().is_none();
                offsets.insert(0, offset(constant));
                is_constant.then_some((place, offsets))
            };
            match sum.op {
                BinOp::Add(_) => {
                    with(&sum.left, &sum.right, Offset::Plus).or_else(|| with(&sum.right, &sum.left, Offset::Plus))
                }
                BinOp::Sub(_) => with(&sum.left, &sum.right, Offset::Minus),
                _ => None,
            }
        }
        _ => None,
    }
}

fn row(coupling: &Coupling) -> Row {
    let (scopes, mut kept) = (&coupling.scopes[..], Vec::new());
    let is_mixed = coupling.to.fixed_indexes().is_none() && coupling.to.pickers().count() < coupling.to.indexes.len();
    for variable in coupling.functions().flat_map(|function| variables_in(function, scopes)) {
        if !binder(scopes, &variable).is_some_and(|place| scopes[place].is_range_loop()) {
            return Row::Items;
        }
        if !kept.contains(&variable) {
            kept.push(variable);
        }
    }
    if is_mixed { Row::Items } else { Row::Values(kept) }
}
