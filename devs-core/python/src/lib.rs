//! Turns a model into a Python module, with one call of [`module!`]. The manual's page is `docs/python.md`.
//!
//! The Rust side knows the model's types, and hides them behind two traits: `module::Factory` makes runs, and
//! `engine::Engine` is one. What users call is written in Python, in the folder `package`, and is compiled in as text.

#[cfg(panic = "abort")]
compile_error!("with `panic = \"abort\"`, a panic in the model would end the Python interpreter");

mod columns;
mod engine;
mod episode;
mod experiment;
mod fault;
mod gauges;
mod module;
mod native;
mod options;
mod package;
mod pulse;
mod recorders;
mod value;

pub use module::Module;

/// Makes this crate the Python module `name`, from a [`Module`]. The name is that of the crate's library.
///
/// The model and the messages on its own ports derive `Clone`, `Serialize` and `Deserialize`, and are `Send`.
///
/// ```ignore
/// devs_python::module!(shop, Module::with_options(shop).until(480.0).measure("cost", Shop::cost));
/// ```
#[macro_export]
macro_rules! module {
    ($name:ident, $module:expr $(,)?) => {
        fn __devs_python_install(target: $crate::__private::Target<'_, '_>) -> $crate::__private::pyo3::PyResult<()> {
            $crate::__private::install(target, $module)
        }

        // In a module of its own, so that the user may have a function called `name`.
        mod __devs_python {
            #[$crate::__private::pyo3::pymodule]
            #[pyo3(crate = "::devs_python::__private::pyo3")]
            fn $name(target: $crate::__private::Target<'_, '_>) -> $crate::__private::pyo3::PyResult<()> {
                super::__devs_python_install(target)
            }
        }
    };
}

#[doc(hidden)]
pub mod __private {
    pub use crate::package::install;
    pub use pyo3;

    pub type Target<'a, 'py> = &'a pyo3::Bound<'py, pyo3::types::PyModule>;
}
