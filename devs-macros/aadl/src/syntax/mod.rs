//! The syntax of core AADL (SAE AS5506, version 2), and the tokens that the annex and its actions share with it.

pub(crate) mod ast;
mod classifier;
pub(crate) mod cursor;
mod dynamics;
pub(crate) mod lexer;
mod member;
mod package;
mod property;

pub(crate) use package::{declared_names, parse};
