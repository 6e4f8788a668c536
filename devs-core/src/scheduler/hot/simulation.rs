//! The event loop, and the calls that drive it.

use super::simulator::{Model, Simulator, Turn};
use super::step::{Halt, Outbox, Place, Step};
use crate::model::interface::Ports;
use crate::model::probe::show_declared;
use crate::model::time::{Key, Keyed, NEVER, Time};
use crate::scheduler::between::agenda::Agenda;
use crate::scheduler::watching::error::{Cause, Error};
use crate::scheduler::watching::livelock::Guard;
use crate::scheduler::watching::observer::{Borrowed, Observer};
use crate::scheduler::watching::path::Path;
use core::fmt;
use core::ops::ControlFlow;

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// The end time was reached, and there are events after it.
    TimeReached,
    /// Every model is passive and no input is scheduled.
    Passive,
    /// The condition held.
    Condition,
    /// The run was asked to stop from outside.
    Requested,
}

/// When the event loop hands control back before its end time.
#[derive(Clone, Copy, PartialEq)]
enum Pause {
    Never,
    /// After a step with output, and after every 64th.
    Often,
    EveryStep,
}

/// The one copy of the event loop that every way of running shares, with the whole model inlined into it.
///
/// It is a method of the model so that the compiler puts it into the same codegen unit as the user's transitions.
/// From another unit, and without LTO, only the smallest of them could be inlined.
trait EventLoop: Model {
    #[inline(never)]
    fn event_loop<O: Observer<Self::Time>>(
        simulation: &mut Simulation<Self, O>,
        end: Key,
        pause: Pause,
        also: impl Observer<Self::Time>,
    ) -> Result<bool, Halt> {
        simulation.advance(end, pause, also)
    }
}

impl<M: Model> EventLoop for M {}

/// The event loop of a run that is observed. It is kept out of the model's codegen unit: a second caller there would
/// stop the compiler from inlining long transitions into the plain loop, in every program that can also write a trace.
#[inline(never)]
fn observed_loop<M: Model, O: Observer<M::Time>>(
    simulation: &mut Simulation<M, O>,
    end: Key,
    pause: Pause,
    also: impl Observer<M::Time>,
) -> Result<bool, Halt> {
    simulation.advance(end, pause, also)
}

/// One run of a model, from time zero.
///
/// However a run is cut into calls, it takes the same steps.
pub struct Simulation<M: Model, O = ()> {
    pub(crate) model: M,
    pub(crate) run: M::Run,
    pub(crate) observer: O,
    pub(crate) agenda: Agenda<M>,
    outputs: M::Outputs,
    pub(crate) now: Key,
    /// The model's deadline.
    pub(crate) due: Key,
    pub(crate) steps: u64,
    pub(crate) guard: Guard,
    pub(crate) fault: Option<Error<M::Time>>,
    /// Whether any kind of model in it can, once that has been asked.
    pub(crate) can_deadlock: Option<bool>,
}

impl<M: Model> Simulation<M> {
    /// Sets up a run of `model`. A fault found on the way is returned by the first call that runs it.
    pub fn new(model: M) -> Self {
        let (mut this, unobserved) = (Self::unstarted(model, ()), &mut ());
        let mut step = Step::<_, _, false>::new(0, 0, unobserved, &mut this.fault);
        this.due = step.setup(&Path::ROOT, |setup| this.run.start(&mut this.model, setup)).flatten().unwrap_or(NEVER);
        this
    }

    /// Has `observer` watch the run from here on. It first sees a start for every atomic model, and then
    /// the messages that are under way.
    pub fn with_observer<O: Observer<M::Time>>(self, mut observer: O) -> Simulation<M, O> {
        self.announce_to(&mut observer);
        self.swap_observer(observer).0
    }

    /// Shows a new observer what is there already.
    pub(crate) fn announce_to(&self, observer: &mut impl Observer<M::Time>) {
        if self.fault.is_none() {
            let _ = Step::<_, _, false>::new(self.now, self.steps, observer, &mut None).setup(&Path::ROOT, |setup| {
                setup.announce_start(&self.model, &self.run, self.due);
                setup.announce_mail(&self.model, &self.run, |message| message.delayed());
            });
        }
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Calls the event loop that fits the observers.
    #[inline(always)]
    fn enter_loop<A: Observer<M::Time>>(&mut self, end: Key, pause: Pause, also: A) -> Result<bool, Halt> {
        if const { size_of::<(O, A)>() == 0 } {
            M::event_loop(self, end, pause, also)
        } else {
            observed_loop(self, end, pause, also)
        }
    }

    /// Makes steps up to and including the time `end`. Says whether it paused before that.
    #[inline(always)]
    fn advance(&mut self, end: Key, pause: Pause, mut also: impl Observer<M::Time>) -> Result<bool, Halt> {
        if self.fault.is_some() {
            return Err(Halt);
        }
        let end = end.min(NEVER - 1);
        // Before this time there is no input, and no end.
        let mut horizon = self.agenda.next.min(end + 1);
        loop {
            let mut now = self.due;
            if now >= horizon {
                core::hint::cold_path();
                now = now.min(self.agenda.next);
                if now > end {
                    return Ok(false);
                }
                self.agenda.deliver(self.run.inbox());
                horizon = self.agenda.next.min(end + 1);
                // What the host keeps feeding is no loop.
                self.guard.steps = 0;
            }
            if now != self.now {
                (self.now, self.guard.steps) = (now, 0);
            } else if self.guard.steps >= self.guard.watch {
                self.watch_step()?;
            }
            self.guard.steps += 1;
            self.steps += 1;
            let observer = &mut (Borrowed(&mut self.observer), Borrowed(&mut also));
            let step = &mut Step::<_, _, false>::new(now, self.steps, observer, &mut self.fault);

            // Every imminent model gives its output, which goes to the inboxes of its destinations.
            let imminent = self.due == now;
            self.outputs.clear();
            self.run.prepare();
            if imminent {
                step.output(
                    &mut self.model,
                    &mut self.run,
                    Outbox { bags: &mut self.outputs, show: show_declared },
                    Place::TOP,
                )?;
                self.run.anticipate(&self.model, false);
            }
            // Every model that is imminent or has input makes one transition.
            let turn = Turn { due: self.due, imminent, show: show_declared };
            self.due = step.transition(&mut self.model, &mut self.run, turn, Place::TOP)?;

            if pause != Pause::Never
                && (pause == Pause::EveryStep || !self.outputs.is_empty() || self.steps.is_multiple_of(64))
            {
                return Ok(true);
            }
        }
    }

    /// Makes one step, and gives what the top-level model sent in it. Gives `None` if nothing is left to happen.
    ///
    /// # Errors
    /// If the run has failed, in this step or before.
    pub fn step(&mut self) -> Result<Option<&mut M::Outputs>, Error<M::Time>> {
        self.step_with(())
    }

    /// A step that `also` sees too. It has no type of its own, as the event loop is compiled again for each.
    #[cfg(any(feature = "console", feature = "partition"))]
    pub(crate) fn step_watched(
        &mut self,
        also: &mut dyn Observer<M::Time>,
    ) -> Result<Option<&mut M::Outputs>, Error<M::Time>> {
        self.step_with(Borrowed(also))
    }

    fn step_with(&mut self, also: impl Observer<M::Time>) -> Result<Option<&mut M::Outputs>, Error<M::Time>> {
        let stepped = self.enter_loop(NEVER, Pause::EveryStep, also).map_err(|halt| self.error(halt))?;
        Ok(stepped.then_some(&mut self.outputs))
    }

    /// Runs until nothing is left to happen, and leaves the clock at the last step.
    ///
    /// # Errors
    /// If the run fails, has failed before, or ends in a [deadlock](Cause::Deadlock).
    pub fn run(&mut self) -> Result<Stop, Error<M::Time>> {
        self.run_until(M::Time::INFINITY)
    }

    /// Runs for `duration` from now, as [`run_until`](Self::run_until) does.
    ///
    /// # Errors
    /// If the run fails or has failed before, or if `duration` is negative or not a number.
    pub fn run_for(&mut self, duration: M::Time) -> Result<Stop, Error<M::Time>> {
        self.run_until(self.now() + duration)
    }

    /// Makes every step up to and including the time `end`, and leaves the clock there if that is finite.
    ///
    /// # Errors
    /// If the run fails or has failed before, or if `end` has passed or is not a number.
    pub fn run_until(&mut self, end: M::Time) -> Result<Stop, Error<M::Time>> {
        self.run_pausing(end, Pause::Never, |_, _| ControlFlow::Continue(()))
    }

    /// The same as [`run_until`](Self::run_until), and calls `on_output` after each step in which the top-level
    /// model sent something.
    ///
    /// # Errors
    /// If the run fails or has failed before, or if `end` has passed or is not a number.
    pub fn run_until_with(
        &mut self,
        end: M::Time,
        mut on_output: impl FnMut(M::Time, &mut M::Outputs),
    ) -> Result<Stop, Error<M::Time>> {
        self.run_until_or_break(end, |now, outputs| {
            if !outputs.is_empty() {
                on_output(now, outputs);
            }
            ControlFlow::Continue(())
        })
    }

    /// The same as [`run_until_with`](Self::run_until_with), for a run that may have to stop early. `look` is also
    /// called at least every 64 steps, with no output if there is none. A `Break` gives [`Stop::Requested`], and
    /// leaves the clock at that step.
    ///
    /// # Errors
    /// If the run fails or has failed before, or if `end` has passed or is not a number.
    pub fn run_until_or_break(
        &mut self,
        end: M::Time,
        look: impl FnMut(M::Time, &mut M::Outputs) -> ControlFlow<()>,
    ) -> Result<Stop, Error<M::Time>> {
        self.run_pausing(end, Pause::Often, look)
    }

    /// Runs until `condition` holds or nothing is left to happen. It is tried before each step and after the last.
    ///
    /// # Errors
    /// If the run fails, or has failed before.
    pub fn run_until_condition(&mut self, mut condition: impl FnMut(&M) -> bool) -> Result<Stop, Error<M::Time>> {
        self.check()?;
        while !condition(&self.model) {
            if self.step()?.is_none() {
                return self.check_deadlock().map(|()| Stop::Passive);
            }
        }
        Ok(Stop::Condition)
    }

    fn run_pausing(
        &mut self,
        end: M::Time,
        pause: Pause,
        mut on_pause: impl FnMut(M::Time, &mut M::Outputs) -> ControlFlow<()>,
    ) -> Result<Stop, Error<M::Time>> {
        self.check()?;
        let end = end.key().filter(|&end| end >= self.now).ok_or_else(|| self.refusal(Cause::InvalidEndTime(end)))?;
        while self.enter_loop(end, pause, ()).map_err(|halt| self.error(halt))? {
            if on_pause(self.now(), &mut self.outputs).is_break() {
                return Ok(Stop::Requested);
            }
        }
        // A host that stops at a time may be about to send the input that frees the jobs.
        let stalled = if end == NEVER || M::Inputs::PORTS.is_empty() { self.check_deadlock() } else { Ok(()) };
        if end != NEVER && end != self.now {
            (self.now, self.guard.steps) = (end, 0);
            self.observer.clock_moved(M::Time::from_key(end));
        }
        stalled.map(|()| if self.next_time() == M::Time::INFINITY { Stop::Passive } else { Stop::TimeReached })
    }

    /// Schedules input for the top-level model: what `send` puts into the ports joins the first step at `time`.
    ///
    /// Input for one time keeps the order in which it was scheduled.
    ///
    /// # Errors
    /// If the run has failed, or `time` has passed or is not finite. Without feature `alloc`, also if input is waiting
    /// for another time. `send` is then not called.
    pub fn schedule(&mut self, time: M::Time, send: impl FnOnce(&mut M::Inputs)) -> Result<(), Error<M::Time>> {
        self.check()?;
        let key = input_time(&self.agenda, self.now, time).map_err(|cause| self.refusal(cause))?;
        let mut inputs = M::Inputs::default();
        send(&mut inputs);
        self.agenda.add(key, inputs);
        Ok(())
    }

    /// Schedules the inputs that the model declares with `test_inputs(...)`, and counts them.
    ///
    /// # Errors
    /// As for [`schedule`](Self::schedule). None of them is then scheduled.
    pub fn schedule_test_inputs(&mut self) -> Result<usize, Error<M::Time>> {
        self.check()?;
        let (mut staged, mut count) = (Agenda::<M>::new(), Ok(0));
        self.model.test_inputs(&mut |time, inputs| match input_time(&self.agenda, self.now, time)
            .and(input_time(&staged, self.now, time))
        {
            Ok(key) => {
                staged.add(key, inputs);
                count.iter_mut().for_each(|count| *count += 1);
            }
            Err(cause) => count = Err(cause),
        });
        let count = count.map_err(|cause| self.refusal(cause))?;
        while staged.next != NEVER {
            let (key, mut inputs) = (staged.next, M::Inputs::default());
            staged.deliver(&mut inputs);
            self.agenda.add(key, inputs);
        }
        Ok(count)
    }

    /// The simulated time.
    #[must_use]
    pub fn now(&self) -> M::Time {
        M::Time::from_key(self.now)
    }

    /// The time of the next step, for a deadline or for scheduled input. It is infinity if there is none.
    ///
    /// If the run has failed it is the present time, so that a caller who waits for it comes upon the error.
    #[must_use]
    pub fn next_time(&self) -> M::Time {
        M::Time::from_key(if self.fault.is_some() { self.now } else { self.due.min(self.agenda.next) })
    }

    /// The number of steps made.
    #[must_use]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The model. To change it, use [`edit`](Self::edit).
    #[must_use]
    pub fn model(&self) -> &M {
        &self.model
    }

    /// The observer.
    #[must_use]
    pub fn observer(&self) -> &O {
        &self.observer
    }

    /// The observer.
    pub fn observer_mut(&mut self) -> &mut O {
        &mut self.observer
    }

    /// Takes the observer off, and gives it back beside the run, which can go on.
    pub fn without_observer(self) -> (Simulation<M>, O) {
        self.swap_observer(())
    }

    /// The same run with `observer`, which is told nothing, and the one that it had.
    fn swap_observer<N: Observer<M::Time>>(self, observer: N) -> (Simulation<M, N>, O) {
        let Self { model, run, observer: old, agenda, outputs, now, due, steps, guard, fault, can_deadlock } = self;
        (Simulation { model, run, observer, agenda, outputs, now, due, steps, guard, fault, can_deadlock }, old)
    }

    /// Ends the run, and gives back the model and the observer.
    pub fn into_parts(self) -> (M, O) {
        (self.model, self.observer)
    }

    #[inline]
    pub(crate) fn unstarted(model: M, observer: O) -> Self {
        Self {
            model,
            run: M::Run::new(),
            observer,
            agenda: Agenda::new(),
            outputs: M::Outputs::default(),
            now: 0,
            due: NEVER,
            steps: 0,
            guard: Guard::new(Guard::DEFAULT_LIMIT, 0),
            fault: None,
            can_deadlock: None,
        }
    }

    /// Gives the error if the run has failed.
    pub(crate) fn check(&self) -> Result<(), Error<M::Time>> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn error(&self, _: Halt) -> Error<M::Time> {
        self.fault.clone().expect("whoever halts a run records why")
    }

    /// An error of the top-level model, now.
    pub(crate) fn refusal(&self, cause: Cause<M::Time>) -> Error<M::Time> {
        Error::new(M::DESCRIPTION.name, self.status("").and_then(|status| status.state()), self.now(), cause)
    }
}

/// The key of `time`, if `agenda` can take input for it.
fn input_time<M: Model>(agenda: &Agenda<M>, now: Key, time: M::Time) -> Result<Key, Cause<M::Time>> {
    let key = time.key().filter(|key| (now..NEVER).contains(key)).ok_or(Cause::InvalidInputTime(time))?;
    if agenda.has_room_at(key) { Ok(key) } else { Err(Cause::AgendaFull) }
}

impl<M: Model, O: Observer<M::Time>> fmt::Debug for Simulation<M, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("model", &M::DESCRIPTION.name)
            .field("now", &self.now())
            .field("steps", &self.steps)
            .field("fault", &self.fault)
            .finish_non_exhaustive()
    }
}
