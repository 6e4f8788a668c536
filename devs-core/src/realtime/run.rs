//! The paced run loops.

#[cfg(feature = "std")]
use core::{cmp::Ordering, time::Duration};

#[cfg(feature = "std")]
use super::handle::{Inbox, Request};
use super::{Clock, Pacer};
use crate::{Error, Model, Observer, Simulation, Stop, Time};

impl<C: Clock> Pacer<C> {
    /// [`Simulation::run_until_with`], with each step held back until it is due.
    ///
    /// A finite `end` is waited for even if the model goes passive before it. With an infinite one the run ends when
    /// the model is passive.
    ///
    /// # Errors
    /// If the run fails.
    pub fn run_until<M: Model, O: Observer<M::Time>>(
        &mut self,
        simulation: &mut Simulation<M, O>,
        end: M::Time,
        mut on_output: impl FnMut(M::Time, &mut M::Outputs),
    ) -> Result<Stop, Error<M::Time>> {
        loop {
            let next = earlier(simulation.next_time(), end);
            if next < Time::INFINITY && self.wait(simulation.now(), next) < next {
                continue;
            }
            if next < end {
                step(simulation, &mut on_output)?;
            } else {
                return simulation.run_until_with(end, on_output);
            }
        }
    }

    /// [`run_until`](Self::run_until), obeying the handles of `inbox`.
    ///
    /// Input takes the simulated time that the clock has reached, but never passes a step that is due: it joins that
    /// step. So a flood of input delays no timer. A passive model waits for input until `end`, or until the last
    /// handle is dropped if `end` is infinite. [`Handle::stop`](super::Handle::stop) gives [`Stop::Requested`].
    ///
    /// # Errors
    /// If the run fails.
    #[cfg(feature = "std")]
    pub fn serve<M: Model, O: Observer<M::Time>>(
        &mut self,
        simulation: &mut Simulation<M, O>,
        inbox: &mut Inbox<M::Inputs>,
        end: M::Time,
        mut on_output: impl FnMut(M::Time, &mut M::Outputs),
    ) -> Result<Stop, Error<M::Time>> {
        inbox.listen();
        loop {
            let (now, next) = (simulation.now(), earlier(simulation.next_time(), end));
            let request = inbox.request();
            let hopeless = next == Time::INFINITY && request == Request::Deserted;
            // The simulation words the error for an end that has passed or is not a number.
            if hopeless || end.partial_cmp(&now).is_none_or(Ordering::is_lt) || simulation.check().is_err() {
                return simulation.run_until_with(end, on_output);
            }
            match request {
                Request::Pause => self.rest(),
                Request::Stop => {
                    inbox.take_stop();
                    let reached = self.wait_at_most(now, next, Duration::ZERO);
                    self.restart();
                    // The part of the wait that has passed is not to be waited again by the next call.
                    if reached < next {
                        simulation.run_until(reached)?;
                    }
                    return Ok(Stop::Requested);
                }
                Request::Input => {
                    // A run that is flat out, with no step to join, has no reason to move its clock.
                    let standing = self.factor() == 0.0 && simulation.next_time() > end;
                    let at = if standing { now } else { self.wait_at_most(now, next, Duration::ZERO) };
                    simulation.schedule(at, |inputs| *inputs = inbox.take_input())?;
                    if at == end {
                        return simulation.run_until_with(end, on_output);
                    }
                    step(simulation, &mut on_output)?;
                }
                Request::Nothing | Request::Deserted => {
                    let due = self.wait(now, next) == next && inbox.request() == request;
                    if due && next == end {
                        return simulation.run_until_with(end, on_output);
                    } else if due {
                        step(simulation, &mut on_output)?;
                    }
                }
            }
        }
    }
}

fn earlier<T: Time>(step: T, end: T) -> T {
    if step < end { step } else { end }
}

fn step<M: Model, O: Observer<M::Time>>(
    simulation: &mut Simulation<M, O>,
    on_output: &mut impl FnMut(M::Time, &mut M::Outputs),
) -> Result<(), Error<M::Time>> {
    let at = simulation.next_time();
    if let Some(outputs) = simulation.step()?.filter(|outputs| !crate::Ports::is_empty(&**outputs)) {
        on_output(at, outputs);
    }
    Ok(())
}
