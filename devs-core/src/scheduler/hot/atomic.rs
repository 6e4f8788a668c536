//! The run state of an atomic model, and its three transitions.

use super::simulator::{Editable, Simulator, Turn};
use super::step::{Halt, Step};
use crate::model::adjustment::Adjustment;
use crate::model::behavior::{Atomic, Behavior, Context, Entered};
use crate::model::description::Description;
use crate::model::interface::{Ports, State};
use crate::model::next::{Choice, Delay, Next, Timing};
use crate::model::present::as_of;
use crate::model::time::{Key, Keyed, NEVER, Time};
use crate::scheduler::between::setup::Setup;
use crate::scheduler::watching::error::Cause;
use crate::scheduler::watching::inspect::{Status, Visitor};
use crate::scheduler::watching::observer::{EventKind, Observer, TransitionKind};
use crate::scheduler::watching::path::Path;

/// In a saved state's number, says that the time at which it was entered follows.
const WITH_ENTERED: u64 = 1 << 32;

/// The run state of an atomic model.
pub struct AtomicRun<M: Atomic> {
    state: M::State,
    /// The time of the last transition.
    last: Key,
    entered: <M::State as State>::Entered,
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
        is_continuous: M::IS_CONTINUOUS,
        can_deadlock: M::CAN_DEADLOCK,
        ..Description::EMPTY
    };

    #[inline]
    fn new() -> Self {
        Self { state: M::State::ALL[0], last: 0, entered: Entered::at(0), inbox: M::Inputs::default() }
    }

    #[inline]
    fn start(&mut self, model: &mut M, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        if setup.is_restoring() {
            return self.restore(setup);
        }
        if setup.is_dormant() {
            return Ok(NEVER);
        }
        (self.last, self.entered) = (setup.now, Entered::at(setup.now));
        let first = model.start_life(self.context(setup.now, NEVER));
        let Beginning { state, since, due } = begin(model, self.state, first, setup.now)
            .map_err(|(state, cause)| setup.fail(M::NAME, Some(state), cause))?;
        (self.state, self.last, self.entered) = (state, since, Entered::at(since));
        setup.emit(&setup.path, M::NAME, || EventKind::Start { state: state.name(), deadline: time(due) });
        setup.tell_values(model, M::NAME);
        Ok(due)
    }

    fn adjust(model: &mut M, how: Adjustment<'_, M::Time>) -> bool {
        model.__adjust(how);
        true
    }

    fn end(&mut self, model: &mut M, due: Key, setup: &Setup<'_, M::Time>) {
        model.end_life(self.context(setup.now, due));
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
        M::output(model, self.context(step.now, step.now), out);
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
        let mut cx = self.context(step.now, turn.due);
        let before = step.watches::<M>().then(|| model.read_watched());
        let reached = (M::IS_CONTINUOUS && before.is_some()).then(|| as_of(cx.now(), || model.read_watched()));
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
                self.enter(Outcome { kind, next, state, due }, turn, path, step);
                step.tell_course(model, before, reached, path);
                return Ok(due);
            }
            cx = cx.entering(state, due);
        }
        let next = model.external(cx, &mut self.inbox);
        let (state, due) = resolve(model, next, cx, Some((cx.state, cx.due)), step)?;
        self.enter(Outcome { kind, next, state, due }, turn, path, step);
        step.tell_course(model, before, reached, path);
        Ok(due)
    }

    fn visit(&self, model: &M, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        visitor.model(path, Status::new(Self::DESCRIPTION, Some(self.state.name()), due));
        crate::scheduler::watching::watch::visit(model, M::NAME, path, visitor);
        if M::CAN_DEADLOCK {
            visitor.deadlocked(path, &|add| model.list_deadlocked_in(self.state, add));
        }
        let entered = self.entered.time();
        visitor.word(self.state.index() as u64 | entered.map_or(0, |_| WITH_ENTERED));
        entered.into_iter().for_each(|entered| visitor.word(entered));
        visitor.word(self.last);
        visitor.word(due);
    }

    fn edit<R>(
        &mut self,
        mut model: &mut M,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let before = setup.watches::<M>().then(|| model.read_watched());
        if M::IS_CONTINUOUS && !setup.is_dormant() {
            // What its solver has worked out ahead of the run no longer holds.
            model.before_edit(self.context(setup.now, *due));
            *due = setup.now;
        }
        let result = change(&mut model);
        setup.tell_changes(model, M::NAME, before);
        result
    }
}

/// What a transition returned, and the state and deadline that this leads to.
struct Outcome<M: Atomic> {
    kind: TransitionKind,
    next: Next<M>,
    state: M::State,
    due: Key,
}

impl<M: Behavior> AtomicRun<M> {
    #[inline(always)]
    fn context(&self, now: Key, due: Key) -> Context<M> {
        Context { state: self.state, last: self.last, entered: self.entered, now, due }
    }

    /// Reads the words that `visit` wrote, and gives the deadline.
    fn restore(&mut self, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        let word = setup.saved(|word| word & !WITH_ENTERED < M::State::ALL.len() as u64)?.ok_or(Halt)?;
        self.state = M::State::ALL[(word & !WITH_ENTERED) as usize];
        // A model that started with time elapsed may have its last transition before time 0.
        let is_past = |key| {
            let time = time::<M::Time>(key);
            key <= setup.now || (time < M::Time::ZERO && (M::Time::ZERO - time) < M::Time::INFINITY)
        };
        if word & WITH_ENTERED != 0 {
            self.entered = Entered::at(setup.saved(is_past)?.ok_or(Halt)?);
        } else if self.entered.time().is_some() {
            let reason = "a model has the key `time_in_state`, but was saved without it, so that time is not known";
            return Err(setup.fail(M::NAME, None, Cause::Failed(reason)));
        }
        self.last = setup.saved(is_past)?.ok_or(Halt)?;
        setup.saved_deadline()?.ok_or(Halt)
    }

    /// Ends a transition: enters what it returned.
    #[inline(always)]
    fn enter<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        Outcome { kind, next, state, due }: Outcome<M>,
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
        // A confluent transition that resumes has entered a state in its internal half.
        if kind != TransitionKind::External || !next.resumes() {
            self.entered = Entered::at(step.now);
        }
        step.emit(path, M::NAME, || EventKind::Transition {
            kind,
            from: from.name(),
            to: state.name(),
            deadline: time(due),
            clash: next.clash,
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

/// How a life starts: in `state`, which was entered at the time `since`.
struct Beginning<S> {
    state: S,
    since: Key,
    due: Key,
}

/// The state to blame for a fault, and its cause.
type Fault<T> = (&'static str, Cause<T>);

/// What `first` leads to, for a model that starts at `now`.
#[inline]
fn begin<M: Atomic>(
    model: &M,
    initial: M::State,
    first: Next<M>,
    now: Key,
) -> Result<Beginning<M::State>, Fault<M::Time>> {
    let (first, elapsed) = match first.choice {
        Choice::Resume => return Err((initial.name(), Cause::ResumedAtStart)),
        Choice::Begun { state, timing, time, elapsed } => {
            let invalid = || (state.name(), Cause::InvalidElapsed(elapsed));
            if !(M::Time::ZERO..M::Time::INFINITY).contains(&elapsed) {
                return Err(invalid());
            }
            let shortened = |delay| match delay {
                delay if delay >= elapsed => Ok(Next::hold(state, delay - elapsed)),
                delay if delay >= M::Time::ZERO => Err(invalid()),
                faulty => Ok(Next::hold(state, faulty)),
            };
            let first = match timing {
                Timing::Hold => shortened(time)?,
                Timing::Until => Next::until(state, time),
                Timing::Declared => match model.declared_deadline(state) {
                    Delay::After(delay) => shortened(delay)?,
                    Delay::Zero => shortened(M::Time::ZERO)?,
                    Delay::Never | Delay::Undeclared => Next::enter(state),
                },
            };
            (first, Some(elapsed))
        }
        _ => (first, None),
    };
    let (state, due) = first.resolve(model, now, None).ok_or_else(|| diagnose(model, initial, first.choice))?;
    Ok(Beginning { state, since: elapsed.map_or(now, |elapsed| (time::<M::Time>(now) - elapsed).bits()), due })
}

fn time<T: Time>(key: Key) -> T {
    T::from_key(key)
}

/// Why `choice` could not be entered, and the state to blame.
#[inline(always)]
fn diagnose<M: Atomic>(model: &M, current: M::State, choice: Choice<M::State, M::Time>) -> Fault<M::Time> {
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
        Choice::Begun { state, .. } => (state.name(), Cause::ElapsedAfterStart),
        Choice::Fail(why, blamed) => (blamed.unwrap_or(current).name(), Cause::failed(why)),
        Choice::DefaultConfluent => {
            (current.name(), Cause::Failed("only the scheduler can call the default `confluent`"))
        }
        Choice::Missing => (current.name(), Cause::NoInternalTransition),
    }
}
