//! The syntax of the DEVS annex, of the Java in its actions, and of the Behavior Annex.

pub(crate) mod ast;
pub(crate) mod behavior;
mod expression;
mod java;
mod sections;

pub(crate) use java::refusal;
pub(crate) use sections::parse;
