//! Combines what the rules for several messages say comes next.

use crate::model::next::Choice;
use crate::{Atomic, Context, Next};

#[inline]
pub fn has_failed<M: Atomic>(next: &Next<M>) -> bool {
    matches!(next.choice, Choice::Fail(..))
}

/// By default the last rule that does not resume says what comes next. All rules have met the state of `cx`.
#[inline(always)]
pub fn unless_resuming<M: Atomic>(cx: Context<M>, next: &mut Next<M>, later: Next<M>) {
    let leaves = |next: &Next<M>| match next.choice {
        Choice::Enter(state) | Choice::Hold(state, _) | Choice::Until(state, _) => state != cx.state,
        _ => false,
    };
    if !later.resumes() {
        // A whole copy and a rare store take fewer instructions than a copy with one field changed.
        let clash = !next.resumes() && (next.clash || leaves(next) || leaves(&later));
        *next = later;
        if clash {
            core::hint::cold_path();
            next.clash = true;
        }
    }
}

/// In turn, `next` resumes until a rule enters a state, and then holds the state and deadline of `cx`. Anything else is
/// a fault, which the scheduler reports when it resolves it again.
#[inline(always)]
pub fn takes_turns<M: Atomic>(next: &Next<M>) -> bool {
    matches!(next.choice, Choice::Resume | Choice::Keep(..))
}

/// Moves `cx` on to where the next message finds the model, after a rule that said `later`.
#[inline(always)]
pub fn take_turn<M: Atomic>(model: &M, cx: &mut Context<M>, next: &mut Next<M>, later: Next<M>) {
    cx.last = cx.now;
    if later.resumes() {
        return;
    }
    *next = match later.resolve(model, cx.now, None) {
        Some((state, due)) => {
            *cx = cx.entering(state, due);
            Next::new(Choice::Keep(state, due))
        }
        None => later.blaming(cx.state),
    };
}
