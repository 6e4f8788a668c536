//! The macros of `devs-core`.
