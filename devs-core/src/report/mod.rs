//! Pages of results, each one HTML file that works offline.

mod page;
mod sweep;

pub use sweep::Sweep;
