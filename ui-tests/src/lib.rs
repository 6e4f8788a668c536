//! What the compiler says about wrong models, and the code in the manual.

#[cfg(doctest)]
mod manual;
