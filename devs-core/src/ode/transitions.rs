//! Makes equations an atomic model.
//!
//! After each transition the solver is one step ahead of the run, and the scheduler's deadline is where that step
//! stops. Whatever happens sooner takes the values from the step's curve, and drops the rest of it.

use super::Equations;
use super::fault::Fault;
use super::planning::Planner;
use super::solver::{Pace, Stay};
use super::step::{between, seconds};
use super::system::System;
use super::track::{Instant, Met};
use super::values::first_unsound;
use crate::model::behavior::Entered;
use crate::model::next::Choice;
use crate::model::time::{Key, Keyed, NEVER};
use crate::{Behavior, Context, Next};
use alloc::format;
use core::mem;

/// How many crossings in a row may come with next to no time between.
const TALLEST_PILE: u32 = 100;
/// Room for the conditions of later states, so that listing them does not allocate.
const SPARE_TRACKS: usize = 8;

#[diagnostic::do_not_recommend]
impl<M: Equations> Behavior for M {
    const IS_CONTINUOUS: bool = true;

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        let solver = self.solver_mut();
        (solver.stay, solver.step, solver.pace, solver.now) = (None, None, Pace::default(), cx.now);
        solver.tracks.clear();
        let mut driver = Driver { model: self, cx };
        let outcome = driver.start();
        driver.finish(outcome)
    }

    fn end_life(&mut self, cx: Context<Self>) {
        let (values, cx) = (values_at(self, cx.now), own_context(self, cx));
        let solver = self.solver_mut();
        (solver.latest, solver.stay, solver.step) = (values.clone(), None, None);
        self.on_end(cx, &values);
    }

    fn before_edit(&mut self, cx: Context<Self>) {
        // A fault that the edit does not mend is met again in the transition that follows it.
        let _ = Driver { model: self, cx }.arrive();
        self.solver_mut().step = None;
    }

    #[inline]
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        match happening(self, cx) {
            Some(Happening::Deadline) => self.deadline_output(own_context(self, cx), &values_at(self, cx.now), out),
            Some(Happening::Event { event, .. }) => {
                self.event_output(own_context(self, cx), event, &values_at(self, cx.now), out);
            }
            None => {}
        }
    }

    #[inline]
    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        transition(happening(self, cx), self, cx, None)
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        transition(None, self, cx, Some(input))
    }

    fn confluent(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        transition(happening(self, cx), self, cx, Some(input))
    }
}

/// What the model is to be told of.
enum Happening<E> {
    Deadline,
    Event { event: E, key: u64 },
}

/// What is due now. The output and the transition after it get the same answer.
#[inline]
fn happening<M: Equations>(model: &M, cx: Context<M>) -> Option<Happening<M::Event>> {
    let solver = model.solver();
    if solver.stay?.due == cx.now {
        return Some(Happening::Deadline);
    }
    let key = solver.tracks.iter().find(|track| track.is_pending || track.due == cx.now)?.key;
    // After an edit the list may be another, so the event is found by its key.
    let mut found = None;
    System { model, state: cx.state }.list(seconds::<M::Time>(cx.now), &values_at(model, cx.now), |reading| {
        if reading.key == key {
            found = Some(Happening::Event { event: reading.event, key });
        }
    });
    found
}

#[inline]
fn values_at<M: Equations>(model: &M, now: Key) -> M::Values {
    let solver = model.solver();
    solver.step.as_ref().map_or_else(|| solver.latest.clone(), |step| step.at::<M::Time>(now))
}

/// The context as it would be without the solver's steps.
fn own_context<M: Equations>(model: &M, cx: Context<M>) -> Context<M> {
    let Some(Stay { entered, last, due }) = model.solver().stay else { return cx };
    Context { last, entered: Entered::at(entered), due, ..cx }
}

fn transition<M: Equations>(
    happening: Option<Happening<M::Event>>,
    model: &mut M,
    cx: Context<M>,
    input: Option<&mut M::Inputs>,
) -> Next<M> {
    let mut driver = Driver { model, cx };
    let outcome = driver.advance(happening, input);
    driver.finish(outcome)
}

/// What ends a run.
enum Failure<M: Equations> {
    Solver(Fault),
    /// The model returned this, and the scheduler will say what is wrong with it.
    Model(Next<M>),
}

impl<M: Equations> From<Fault> for Failure<M> {
    fn from(fault: Fault) -> Self {
        Self::Solver(fault)
    }
}

/// One transition. The state in `cx` follows the model's.
struct Driver<'a, M: Equations> {
    model: &'a mut M,
    cx: Context<M>,
}

impl<M: Equations> Driver<'_, M> {
    fn start(&mut self) -> Result<Next<M>, Failure<M>> {
        self.tell(false, M::on_start)?;
        self.model.solver_mut().tracks.reserve(SPARE_TRACKS);
        self.plan()?;
        Ok(self.wait())
    }

    /// Any transition. With nothing to tell, and within the solver's step, it only moves the latest values. Otherwise
    /// it brings the values to now, tells the model of the happening and then of the input, and plans afresh from what
    /// the model left.
    #[inline]
    fn advance(
        &mut self,
        happening: Option<Happening<M::Event>>,
        input: Option<&mut M::Inputs>,
    ) -> Result<Next<M>, Failure<M>> {
        let (now, solver) = (self.cx.now, self.model.solver_mut());
        let is_quiet = happening.is_none() && input.is_none();
        if let Some(step) = &solver.step
            && is_quiet
            && now < step.stop
        {
            solver.latest = step.at::<M::Time>(now);
            return Ok(self.wait());
        }
        let has_waited = now > solver.now;
        if solver.stay.is_none() {
            // An edit has put a new solver in, which knows nothing of the state's deadline.
            self.tell(false, |_, cx, _| Next::enter(cx.state()))?;
        }
        let has_crossed = self.arrive()?;
        let solver = self.model.solver_mut();
        if !is_quiet && has_waited {
            solver.pace.strain = 0;
            if !has_crossed {
                solver.pace.pile = 0;
            }
        }
        match happening {
            Some(Happening::Deadline) => _ = self.tell(false, M::on_deadline)?,
            Some(Happening::Event { event, key }) => {
                let told = solver.tracks.iter_mut().find(|track| track.key == key && track.is_pending);
                told.into_iter().for_each(|track| track.is_pending = false);
                self.tell(true, |model, cx, values| model.on_event(cx, event, values))?;
            }
            None => {}
        }
        let ignores_rest = match input {
            Some(input) => self.tell(true, |model, cx, values| model.on_input(cx, input, values))?,
            None => false,
        };
        self.plan()?;
        Ok(Next { ignores_rest, ..self.wait() })
    }

    /// Brings the values and the conditions to the present, and says whether one was crossed on the way. The step
    /// stays only if the next can go on from its end.
    #[inline]
    fn arrive(&mut self) -> Result<bool, Fault> {
        let (now, values) = (self.cx.now, values_at(self.model, self.cx.now));
        let solver = self.model.solver_mut();
        let has_waited = now > mem::replace(&mut solver.now, now);
        solver.latest = values;
        if has_waited {
            solver.tracks.iter_mut().for_each(|track| track.probe = None);
        }
        let step_width = solver.step.as_ref().map(|step| step.width);
        let met = self.update_tracks(step_width)?;

        let solver = self.model.solver_mut();
        let Some(step) = &solver.step else { return Ok(false) };
        if let Some(Met { event, was_touching }) = &met {
            let is_sudden = between::<M::Time>(step.start, now) < 1e-6 * step.width
                && !solver.tolerance.tells_apart(&step.curve.first, &solver.latest);
            let piles = *was_touching || is_sudden || now - step.start <= 4;
            solver.pace.pile = if piles { solver.pace.pile + 1 } else { 0 };
            if solver.pace.pile > TALLEST_PILE {
                return Err(Fault::PileUp { event: format!("{event:?}") });
            }
        }
        if now == step.end {
            solver.pace.width = Some(step.next_width);
        } else {
            if now == step.stop && met.is_none() {
                // The search gave up here, so this much of a step is all that it can manage.
                solver.pace.width = Some(between::<M::Time>(step.start, now));
            }
            solver.step = None;
        }
        Ok(met.is_some())
    }

    #[inline]
    fn update_tracks(&mut self, step_width: Option<f64>) -> Result<Option<Met<M::Event>>, Fault> {
        let mut tracks = mem::take(&mut self.model.solver_mut().tracks);
        let system = System { model: &*self.model, state: self.cx.state };
        let met =
            Instant { system, now: self.cx.now, values: &self.model.solver().latest }.update(&mut tracks, step_width);
        self.model.solver_mut().tracks = tracks;
        met
    }

    /// Makes one of the model's own transitions, and says whether it ignored its input.
    fn tell(
        &mut self,
        may_resume: bool,
        transition: impl FnOnce(&mut M, Context<M>, &mut M::Values) -> Next<M>,
    ) -> Result<bool, Failure<M>> {
        let (cx, solver) = (own_context(self.model, self.cx), self.model.solver_mut());
        solver.step = None;
        // The model may put a new solver in, and that is then known by having no stay.
        let Stay { entered, .. } = *solver.stay.get_or_insert(Stay { entered: cx.now, last: cx.now, due: NEVER });
        let mut values = solver.latest.clone();
        let next = transition(self.model, cx, &mut values);
        if let Choice::Begun { .. } = next.choice {
            return Err(Fault::Setting(
                "a model of equations cannot start `with_elapsed`; give it the values of that time",
            )
            .into());
        }
        let current = may_resume.then_some((cx.state, cx.due));
        let (state, due) = next.resolve(self.model, cx.now, current).ok_or(Failure::Model(next))?;
        self.cx.state = state;

        let solver = self.model.solver_mut();
        if solver.stay.is_some() {
            solver.latest = values;
        }
        solver.stay = Some(Stay { entered: if next.resumes() { entered } else { cx.now }, last: cx.now, due });
        solver.now = cx.now;
        solver.check_settings()?;
        solver.check_length("values", &solver.latest)?;
        if let Some(index) = first_unsound(&solver.latest) {
            return Err(Fault::Value { index, value: solver.latest[index] }.into());
        }
        self.update_tracks(None)?;
        Ok(next.ignores_rest)
    }

    /// The first of the deadline, the timers and the events that are pending.
    #[inline]
    fn next_fixed(&self) -> Key {
        let solver = self.model.solver();
        let times = solver.tracks.iter().map(|track| if track.is_pending { self.cx.now } else { track.due });
        times.fold(solver.stay.map_or(NEVER, |stay| stay.due), Key::min)
    }

    #[inline]
    fn plan(&mut self) -> Result<(), Fault> {
        let limit = self.next_fixed();
        let solver = self.model.solver_mut();
        if limit == self.cx.now {
            solver.step = None;
            return Ok(());
        }
        let (mut tracks, mut pace) = (mem::take(&mut solver.tracks), solver.pace);
        let system = System { model: &*self.model, state: self.cx.state };
        let step = Planner { system, solver: self.model.solver(), tracks: &mut tracks, pace: &mut pace }.plan(limit);
        let solver = self.model.solver_mut();
        (solver.tracks, solver.pace) = (tracks, pace);
        solver.step = step?;
        if !M::WATCHED.is_empty() {
            solver.divide_for_drawing::<M::Time>();
        }
        Ok(())
    }

    /// Sleeps until the next thing that the model or its observers need.
    #[inline]
    fn wait(&self) -> Next<M> {
        let (now, solver) = (self.cx.now, self.model.solver());
        let wake = match &solver.step {
            None => self.next_fixed(),
            Some(step) if M::WATCHED.is_empty() => step.stop,
            Some(step) => {
                // A crossing or a deadline may make a value jump, so the curve gets a point just before it.
                let wake = step.next_part::<M::Time>(now);
                let may_jump = solver.stay.is_some_and(|stay| stay.due == wake)
                    || solver.tracks.iter().any(|track| track.due == wake && track.is_crossing());
                if may_jump && wake - 1 > now { wake - 1 } else { wake }
            }
        };
        Next::until(self.cx.state, M::Time::from_key(wake))
    }

    #[inline]
    fn finish(self, outcome: Result<Next<M>, Failure<M>>) -> Next<M> {
        outcome.unwrap_or_else(|failure| {
            self.model.solver_mut().step = None;
            match failure {
                Failure::Solver(fault) => Next::fail(fault),
                Failure::Model(next) if next.resumes() && self.cx.due != NEVER => {
                    Next::fail("the model resumed at its deadline; `on_deadline` must enter a state")
                }
                Failure::Model(next) => next,
            }
            .blaming(self.cx.state)
        })
    }
}
