//! Text that a user typed, in a file or at the console: how it is encoded, and how a message quotes it.

pub(crate) mod encoding;
pub(crate) mod wording;
