//! Writes a run's files so that no earlier result and no input is lost.
//!
//! [`Files`] checks the names before the run, and [`replace`] writes a file whole or not at all. The command line, the
//! console and snapshots write in this way, and a program with a `main` of its own can too.
//!
//! ```
//! use devs_core::file::{self, Files};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (jobs, table) = (folder.path().join("jobs.csv"), folder.path().join("table.csv"));
//! let mut files = Files::new();
//! files.reads("the input", &jobs);
//! files.writes("the table", &table)?;
//! assert!(files.writes("the report", &jobs).is_err());
//!
//! file::replace(&table, |out| writeln!(out, "wait,4.1"))?;
//! # Ok::<(), std::io::Error>(())
//! ```

mod claims;
mod draft;
mod identity;

pub use claims::Files;
pub use draft::replace;
#[allow(unused_imports, reason = "only some features need it")]
pub(crate) use draft::scratch;
