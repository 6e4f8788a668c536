//! Fills the user's module as it is imported: first the native part, then the Python files that are built on it.

use clap::Args;
use devs_core::Time;
use devs_core::description::Port;
use pyo3::exceptions::PyImportError;
use pyo3::{prelude::*, types::PyDict};

use crate::engine::Run;
use crate::module::{Exportable, Module, Recipe};
use crate::native::{Handle, Maker};
use crate::{episode::Episode, experiment::Findings, fault, options};

/// Each imports only those before it.
const SOURCES: [(&str, &str); 6] = [
    ("_checks", include_str!("../package/_checks.py")),
    ("_options", include_str!("../package/_options.py")),
    ("_simulation", include_str!("../package/_simulation.py")),
    ("_experiment", include_str!("../package/_experiment.py")),
    ("_environment", include_str!("../package/_environment.py")),
    ("__init__", include_str!("../package/__init__.py")),
];

/// What `module!` expands to.
///
/// # Errors
/// If numpy is missing, or two measures or two tables have one name.
pub fn install<M: Exportable, A: Args + Sync + 'static>(
    target: &Bound<'_, PyModule>,
    module: Module<M, A>,
) -> PyResult<()>
where
    Run<M>: Send,
{
    let (py, recipe) = (target.py(), Recipe::from(module));
    let native = submodule(target, "_native")?;
    let ports = |ports: &[Port]| Vec::from_iter(ports.iter().map(|port| (port.name, port.message)));
    let keywords = Vec::from_iter(recipe.command.get_arguments().map(options::describe));
    native.add("NAME", M::DESCRIPTION.name)?;
    native.add("ABOUT", recipe.command.get_about().map(ToString::to_string).unwrap_or_default())?;
    native.add("INPUTS", ports(M::DESCRIPTION.inputs))?;
    native.add("OUTPUTS", ports(M::DESCRIPTION.outputs))?;
    native.add("KEYWORDS", pythonize::pythonize(py, &keywords)?)?;
    native.add("MEASURES", names("measures", &recipe.readers.measures)?)?;
    native.add("TABLES", names("tables", &recipe.readers.tables)?)?;
    native.add("UNTIL", recipe.until.as_secs_f64())?;
    native.add("MAKER", Maker(Box::new(recipe)))?;
    load(target, &native)
}

fn names<T>(kind: &str, named: &[(String, T)]) -> PyResult<Vec<String>> {
    let names = Vec::from_iter(named.iter().map(|(name, _)| name.clone()));
    match (0..names.len()).find(|&place| names[..place].contains(&names[place])) {
        Some(place) => Err(PyImportError::new_err(format!("two {kind} are called `{}`", names[place]))),
        None => Ok(names),
    }
}

#[pyfunction]
fn unknown(kind: &str, name: &str, names: Vec<String>) -> String {
    fault::unknown(kind, name, &names)
}

/// The part of the work that does not depend on the model's type.
fn load(target: &Bound<'_, PyModule>, native: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = target.py();
    native.add("ModelError", py.get_type::<fault::ModelError>())?;
    native.add_class::<Episode>()?;
    native.add_class::<Findings>()?;
    native.add_class::<Handle>()?;
    native.add_function(wrap_pyfunction!(unknown, native)?)?;
    let builtins = py.import("builtins")?;
    for (name, source) in SOURCES {
        let module = submodule(target, name)?;
        let code = builtins.call_method1("compile", (source, format!("<{}>", module.name()?), "exec"))?;
        builtins.call_method1("exec", (code, module.dict()))?;
        if name == "__init__" {
            for public in module.index()? {
                let public: String = public.extract()?;
                target.add(&public, module.getattr(&public)?)?;
            }
            target.setattr("__doc__", module.getattr("__doc__")?)?;
        }
    }
    Ok(())
}

/// A new module inside `target`, which its siblings can import by a relative name.
fn submodule<'py>(target: &Bound<'py, PyModule>, name: &str) -> PyResult<Bound<'py, PyModule>> {
    let (py, package) = (target.py(), target.name()?);
    let module = PyModule::new(py, &format!("{package}.{name}"))?;
    module.setattr("__package__", &package)?;
    target.setattr(if name == "__init__" { "_public" } else { name }, &module)?;
    py.import("sys")?.getattr("modules")?.cast_into::<PyDict>()?.set_item(module.name()?, &module)?;
    Ok(module)
}
