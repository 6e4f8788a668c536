//! The run state of an atomic model, and its three transitions.

use super::error::Cause;
use super::inspect::{Status, Visitor};
use super::observer::{EventKind, Observer, TransitionKind};
use super::path::Path;
use super::setup::Setup;
use super::simulator::{Editable, Simulator, Turn};
use super::step::{Halt, Step};
use crate::model::behavior::{Atomic, Behavior, Context};
use crate::model::description::Description;
use crate::model::interface::{Ports, State};
use crate::model::next::{Choice, Delay, Next};
use crate::model::time::{Key, NEVER, Time};

/// The run state of an atomic model.
pub struct AtomicRun<M: Atomic> {
    state: M::State,
    /// The time of the last transition.
    last: Key,
    inbox: M::Inputs,
}

impl<'a, M: Atomic> Editable<'a> for AtomicRun<M> {
    type Editor = &'a mut M;
}

impl<M: Behavior> Simulator<M> for AtomicRun<M> {
    const DESCRIPTION: &'static Description = &Description {
        name: M::NAME,
        inputs: M::Inputs::PORTS,
        outputs: M::Outputs::PORTS,
        states: M::STATES,
        watched: M::WATCHED,
        rules: M::RULES,
        can_deadlock: M::CAN_DEADLOCK,
        ..Description::EMPTY
    };

    #[inline]
    fn new() -> Self {
        Self { state: M::State::ALL[0], last: 0, inbox: M::Inputs::default() }
    }

    #[inline]
    fn start(&mut self, model: &mut M, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        if let Some(state) = setup.saved(|state| state < M::State::ALL.len() as u64)? {
            self.state = M::State::ALL[state as usize];
            self.last = setup.saved(|last| last <= setup.now)?.ok_or(Halt)?;
            return setup.saved_deadline()?.ok_or(Halt);
        }
        if setup.is_dormant() {
            return Ok(NEVER);
        }
        self.last = setup.now;
        let first = model.start_life(Context { state: self.state, last: setup.now, now: setup.now, due: NEVER });
        let Some((state, due)) = first.resolve(model, setup.now, None) else {
            let (state, cause) = diagnose(model, self.state, first.choice);
            return Err(setup.fail(M::NAME, Some(state), cause));
        };
        self.state = state;
        setup.emit(&setup.path, M::NAME, || EventKind::Start { state: state.name(), deadline: time(due) });
        setup.tell_values(model, M::NAME);
        Ok(due)
    }

    fn end(&mut self, model: &mut M, due: Key, setup: &Setup<'_, M::Time>) {
        model.end_life(Context { state: self.state, last: self.last, now: setup.now, due });
    }

    #[inline(always)]
    fn inbox(&mut self) -> &mut M::Inputs {
        &mut self.inbox
    }

    #[inline(always)]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        out: &mut M::Outputs,
        _: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        M::output(model, Context { state: self.state, last: self.last, now: step.now, due: step.now }, out);
        step.check_capacity(M::NAME, || Some(self.state.name()), out)
    }

    #[inline(always)]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        turn: Turn<M>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        step.check_capacity(M::NAME, || Some(self.state.name()), &self.inbox)?;
        let mut cx = Context { state: self.state, last: self.last, now: step.now, due: turn.due };
        let before = step.watches::<M>().then(|| model.read_watched());
        let mut kind = TransitionKind::External;
        // Each of the user's functions is called from one place, which lets the compiler inline even a long one.
        if turn.imminent {
            let has_input = !self.inbox.is_empty();
            kind = if has_input { TransitionKind::Confluent } else { TransitionKind::Internal };
            let own =
                has_input.then(|| model.confluent(cx, &mut self.inbox)).filter(|next| !next.is_default_confluent());
            let next = match own {
                Some(next) => next,
                None => model.internal(cx),
            };
            let (state, due) = resolve(model, next, cx, None, step)?;
            if !has_input || own.is_some() {
                self.enter((kind, next, state, due), turn, path, step);
                step.tell_changes(model, M::NAME, before, path);
                return Ok(due);
            }
            cx = Context { state, last: cx.now, now: cx.now, due };
        }
        let next = model.external(cx, &mut self.inbox);
        let (state, due) = resolve(model, next, cx, Some((cx.state, cx.due)), step)?;
        self.enter((kind, next, state, due), turn, path, step);
        step.tell_changes(model, M::NAME, before, path);
        Ok(due)
    }

    fn visit(&self, model: &M, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        visitor.model(path, Status::new(Self::DESCRIPTION, Some(self.state.name()), due));
        super::watch::visit(model, M::NAME, path, visitor);
        if M::CAN_DEADLOCK {
            visitor.deadlocked(path, &|add| model.list_deadlocked(add));
        }
        for word in [self.state.index() as u64, self.last, due] {
            visitor.word(word);
        }
    }

    fn edit<R>(
        &mut self,
        mut model: &mut M,
        _: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let before = setup.watches::<M>().then(|| model.read_watched());
        let result = change(&mut model);
        setup.tell_changes(model, M::NAME, before);
        result
    }
}

impl<M: Behavior> AtomicRun<M> {
    /// Ends a transition: enters what it returned.
    #[inline(always)]
    fn enter<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        (kind, next, state, due): (TransitionKind, Next<M>, M::State, Key),
        turn: Turn<M>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) {
        if kind != TransitionKind::Internal {
            if next.ignores_rest {
                step.messages(path, M::NAME, &self.inbox, turn.show, |port, message| EventKind::Ignored {
                    port,
                    message,
                });
            }
            self.inbox.clear();
        }
        let from = self.state;
        (self.state, self.last) = (state, step.now);
        step.emit(path, M::NAME, || EventKind::Transition {
            kind,
            from: from.name(),
            to: state.name(),
            deadline: time(due),
        });
    }
}

/// The state and the deadline that `next` leads to. `current` is what resuming keeps, where that is allowed.
#[inline(always)]
fn resolve<M: Atomic, O: Observer<M::Time>, const CLASSIC: bool>(
    model: &M,
    next: Next<M>,
    cx: Context<M>,
    current: Option<(M::State, Key)>,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
) -> Result<(M::State, Key), Halt> {
    match next.resolve(model, cx.now, current) {
        Some(entered) => Ok(entered),
        None => {
            let (state, cause) = diagnose(model, cx.state, next.choice);
            Err(step.fail(M::NAME, Some(state), cause))
        }
    }
}

fn time<T: Time>(key: Key) -> T {
    T::from_key(key)
}

/// Why `choice` could not be entered, and the state to blame.
#[inline(always)]
fn diagnose<M: Atomic>(
    model: &M,
    current: M::State,
    choice: Choice<M::State, M::Time>,
) -> (&'static str, Cause<M::Time>) {
    core::hint::cold_path();
    let delay_fault = |delay| if delay >= M::Time::ZERO { Cause::Overflow } else { Cause::InvalidDelay(delay) };
    match choice {
        Choice::Enter(state) => match model.declared_deadline(state) {
            Delay::After(delay) => (state.name(), delay_fault(delay)),
            Delay::Never | Delay::Zero | Delay::Undeclared => (state.name(), Cause::NoDeclaredDeadline),
        },
        Choice::Hold(state, delay) => (state.name(), delay_fault(delay)),
        Choice::Until(state, time) if time > M::Time::INFINITY => (state.name(), Cause::Overflow),
        Choice::Until(state, time) => (state.name(), Cause::InvalidDeadline(time)),
        Choice::Keep(..) | Choice::Resume => (current.name(), Cause::ResumedAtDeadline),
        Choice::Fail(reason) => (current.name(), Cause::Failed(reason)),
        Choice::DefaultConfluent => {
            (current.name(), Cause::Failed("only the scheduler can call the default `confluent`"))
        }
        Choice::Missing => (current.name(), Cause::NoInternalTransition),
    }
}
