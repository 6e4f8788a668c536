//! The syntax of the DEVS annex, and of the Java in its actions.

pub(crate) mod ast;
mod expression;
mod java;
mod sections;

pub(crate) use java::refusal;
pub(crate) use sections::parse;
