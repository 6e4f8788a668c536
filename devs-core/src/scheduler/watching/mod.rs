//! What tells of a run: observers, paths, statuses, and the errors that end it.

pub(crate) mod deadlock;
pub(crate) mod error;
pub(crate) mod inspect;
pub(crate) mod links;
pub(crate) mod livelock;
pub(crate) mod observer;
pub(crate) mod path;
pub(crate) mod watch;
