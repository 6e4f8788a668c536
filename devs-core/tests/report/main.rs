//! The pages, as far as they can be checked without a browser. `.ci/checks/report` does the rest.
#![cfg(feature = "report")]

mod limits;
mod models;
mod networks;
mod page;
mod recording;
mod samples;
#[cfg(feature = "experiment")]
mod study;
mod sweep;
mod text;
