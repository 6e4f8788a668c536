//! What the compiler says about wrong models, and the code in the manual.

pub mod hygiene;

#[cfg(doctest)]
mod manual;
