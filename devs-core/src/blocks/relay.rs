//! The behavior of the blocks that send jobs on one step after they come.

/// Implements `Behavior` for a block with the states `Idle` and `Sending`, the field `outbox`, whose messages go to
/// `$port`, and the method `receive`. One that keeps jobs for longer names its `absence` and has `pending`. One with a
/// second output names it last: its field has the same name, and is empty whenever `outbox` is.
macro_rules! relay {
    ($block:ident, $state:ident, $port:ident $(, $absence:ident $(, $also:ident)?)?) => {
        impl<M: Clone, T: Time> $crate::Behavior for $block<M, T> {
            #[inline]
            fn output(&self, _: $crate::Context<Self>, out: &mut Self::Outputs) {
                out.$port.extend(self.outbox.iter().cloned());
                $($(out.$also.extend(self.$also.iter().cloned());)?)?
            }

            #[inline]
            fn internal(&mut self, _: $crate::Context<Self>) -> $crate::Next<Self> {
                self.outbox.clear();
                $($(self.$also.clear();)?)?
                $crate::Next::enter($state::Idle)
            }

            #[inline]
            fn external(&mut self, cx: $crate::Context<Self>, input: &mut Self::Inputs) -> $crate::Next<Self> {
                match self.receive(input, cx.now()) {
                    Ok(()) => $crate::Next::enter(if self.outbox.is_empty() { $state::Idle } else { $state::Sending }),
                    Err(reason) => $crate::Next::fail(reason),
                }
            }

            fn start_life(&mut self, cx: $crate::Context<Self>) -> $crate::Next<Self> {
                $(if let Err(reason) = self.$absence.end(cx.now(), self.pending() > 0) {
                    return $crate::Next::fail(reason);
                })?
                self.external(cx, &mut Self::Inputs::default())
            }

            $(fn end_life(&mut self, cx: $crate::Context<Self>) {
                self.$absence.begin(cx.now());
            })?
        }
    };
}

pub(super) use relay;
