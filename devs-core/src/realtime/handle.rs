//! Carries input, pauses and stops from other threads to a paced run.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};

use crate::Ports;

/// How many injections may wait. A sender that outruns the model is told so, and does not fill the memory.
const INBOX_LIMIT: usize = 65_536;

/// Makes a [`Handle`] for other threads, and the [`Inbox`] that [`Pacer::serve`](super::Pacer::serve) reads.
///
/// `I` is the root model's inputs, such as `ServerInputs`.
pub fn channel<I: Ports>() -> (Handle<I>, Inbox<I>) {
    let state = State { inputs: VecDeque::new(), paused: false, stop: false, handles: 1, closed: false, reader: None };
    let shared = Arc::new(Shared(Mutex::new(state)));
    (Handle { shared: Arc::clone(&shared) }, Inbox { shared })
}

struct Shared<I>(Mutex<State<I>>);

struct State<I> {
    inputs: VecDeque<I>,
    paused: bool,
    stop: bool,
    handles: usize,
    closed: bool,
    reader: Option<Thread>,
}

impl<I> Shared<I> {
    fn lock(&self) -> MutexGuard<'_, State<I>> {
        // No user code runs under the lock, so the state is whole even if a thread panicked.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn announce<R>(&self, change: impl FnOnce(&mut State<I>) -> R) -> R {
        let mut state = self.lock();
        let result = change(&mut state);
        if let Some(reader) = &state.reader {
            reader.unpark();
        }
        result
    }
}

/// Feeds, pauses and stops a paced run from any thread. No call waits for the run.
pub struct Handle<I> {
    shared: Arc<Shared<I>>,
}

impl<I: Ports> Handle<I> {
    /// Sends what `fill` puts on the ports. It arrives in a step of its own, after all that was injected before.
    ///
    /// # Errors
    /// If the [`Inbox`] was dropped, or 65,536 injections are waiting in it. Nothing is sent then.
    pub fn inject(&self, fill: impl FnOnce(&mut I)) -> Result<(), InjectError> {
        let mut inputs = I::default();
        fill(&mut inputs);
        // What is refused comes back out, so that no message is dropped under the lock.
        let refused = self.shared.announce(|state| {
            if state.closed {
                Some((InjectError::Closed, inputs))
            } else if state.inputs.len() >= INBOX_LIMIT {
                Some((InjectError::Full, inputs))
            } else {
                state.inputs.push_back(inputs);
                None
            }
        });
        refused.map_or(Ok(()), |(error, _)| Err(error))
    }

    /// Holds the run after its current step. Simulated time stands still and input waits, until
    /// [`resume`](Self::resume) or until the last handle is dropped.
    pub fn pause(&self) {
        self.shared.announce(|state| state.paused = true);
    }

    /// Lets a paused run go on, without making up for the pause.
    pub fn resume(&self) {
        self.shared.announce(|state| state.paused = false);
    }

    /// Makes [`Pacer::serve`](super::Pacer::serve) return after its current step, or its next call return at once.
    /// Input that has not been handled stays in the inbox.
    pub fn stop(&self) {
        self.shared.announce(|state| state.stop = true);
    }
}

impl<I> Clone for Handle<I> {
    fn clone(&self) -> Self {
        self.shared.lock().handles += 1;
        Self { shared: Arc::clone(&self.shared) }
    }
}

impl<I> Drop for Handle<I> {
    fn drop(&mut self) {
        self.shared.announce(|state| state.handles -= 1);
    }
}

impl<I> fmt::Debug for Handle<I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Handle").finish_non_exhaustive()
    }
}

/// The run's end of a [`channel`].
pub struct Inbox<I> {
    shared: Arc<Shared<I>>,
}

/// What the handles want of the run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Request {
    Stop,
    Pause,
    Input,
    Nothing,
    /// Nothing, and no handle is left to ask for more.
    Deserted,
}

impl<I> Inbox<I> {
    /// How many injections wait to be handled.
    pub fn len(&self) -> usize {
        self.shared.lock().inputs.len()
    }

    /// Whether every injection has been handled.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Has the handles wake the calling thread from now on.
    pub(super) fn listen(&mut self) {
        self.shared.lock().reader = Some(thread::current());
    }

    /// The most pressing request. It stays in force until it is taken or withdrawn.
    pub(super) fn request(&self) -> Request {
        let state = self.shared.lock();
        if state.stop {
            Request::Stop
        } else if state.paused && state.handles > 0 {
            Request::Pause
        } else if !state.inputs.is_empty() {
            Request::Input
        } else if state.handles > 0 {
            Request::Nothing
        } else {
            Request::Deserted
        }
    }

    pub(super) fn take_stop(&mut self) {
        self.shared.lock().stop = false;
    }

    pub(super) fn take_input(&mut self) -> I
    where
        I: Default,
    {
        let inputs = self.shared.lock().inputs.pop_front();
        inputs.unwrap_or_default()
    }
}

impl<I> Drop for Inbox<I> {
    fn drop(&mut self) {
        let mut state = self.shared.lock();
        state.closed = true;
        state.reader = None;
    }
}

impl<I> fmt::Debug for Inbox<I> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Inbox").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// Why [`Handle::inject`] sent nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InjectError {
    /// The [`Inbox`] has been dropped.
    Closed,
    /// The [`Inbox`] is full. There is room again once the run has taken some input.
    Full,
}

impl fmt::Display for InjectError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Closed => formatter.write_str("the simulation takes no more input"),
            Self::Full => write!(formatter, "the simulation has {INBOX_LIMIT} injections still to handle"),
        }
    }
}

impl std::error::Error for InjectError {}
