//! The mistakes in `#[atomic(...)]` that show in its tokens.

use super::parse::{Atomic, State};
use crate::names::distinct;
use crate::ports::unconditional;
use crate::tokens::bare;
use proc_macro2::Ident;
use syn::{Error, Expr, Result, UnOp};

pub(super) fn check(atomic: &Atomic, model: &Ident) -> Result<()> {
    if atomic.states.is_empty() {
        let message = format!(
            "`{model}` has no states; list them with their deadlines, the initial one first, as in \
             `states(Idle = INF, Busy = 1.0)`"
        );
        return Err(Error::new(atomic.states_key.unwrap_or_else(|| model.span()), message));
    }
    distinct(atomic.states.iter().map(|state| &state.name), "state")?;
    atomic.states.iter().try_for_each(state)?;
    atomic.interface.check(model)
}

fn state(State { attributes, name, deadline }: &State) -> Result<()> {
    unconditional(attributes, "state")?;
    if let Expr::Unary(negated) = bare(deadline)
        && matches!(negated.op, UnOp::Neg(_))
        && (matches!(bare(&negated.expr), Expr::Lit(_))
            || matches!(bare(&negated.expr), Expr::Path(path) if path.path.is_ident("INF")))
    {
        let message = format!("the deadline of `{name}` is negative; write `0` for at once, or `INF` for never");
        return Err(Error::new_spanned(deadline, message));
    }
    Ok(())
}
