//! Combines what the rules for several messages say comes next.

use crate::model::next::Choice;
use crate::{Atomic, Next};

#[inline]
pub fn has_failed<M: Atomic>(next: &Next<M>) -> bool {
    matches!(next.choice, Choice::Fail(_))
}

/// A rule that resumes leaves standing what an earlier one said.
#[inline]
pub fn unless_resuming<M: Atomic>(next: &mut Next<M>, later: Next<M>) {
    if !matches!(later.choice, Choice::Resume) {
        *next = later;
    }
}
