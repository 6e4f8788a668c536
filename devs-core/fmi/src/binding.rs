//! Checks a model's ports and settings against an FMU's description, and finds the variable of each.

use crate::description::{Description, Dimension, Variable};
use crate::error::{Fault, fault};
use crate::settings::Settings;
use crate::value::{Data, Kind, Value};

/// A port as `fmu!` declares it.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub(crate) name: &'static str,
    variable: &'static str,
    is_input: bool,
    pub(crate) kind: Kind,
    pub(crate) length: usize,
}

impl Port {
    /// `names` has the port's name, and then the variable's if that is another.
    #[must_use]
    pub const fn new<V: Value>(is_input: bool, names: &[&'static str]) -> Self {
        Self { name: names[0], variable: names[names.len() - 1], is_input, kind: V::KIND, length: V::LENGTH }
    }
}

/// When the standard lets a start value be set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    Configuration,
    Instantiated,
    Initialization,
}

#[derive(Clone)]
pub(crate) struct Start {
    pub(crate) phase: Phase,
    pub(crate) reference: u32,
    pub(crate) data: Data,
}

#[derive(Clone)]
pub(crate) struct Bound {
    pub(crate) port: Port,
    pub(crate) reference: u32,
}

#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) inputs: Vec<Bound>,
    pub(crate) outputs: Vec<Bound>,
    pub(crate) starts: Vec<Start>,
}

impl Binding {
    pub(crate) fn new(description: &Description, ports: &[Port], settings: &Settings) -> Result<Self, Fault> {
        let finder = Finder { description, settings };
        let mut binding = Self { inputs: Vec::new(), outputs: Vec::new(), starts: Vec::new() };
        for (name, data) in &settings.starts {
            let variable = finder.find(name, data.kind(), data.len())?;
            if !variable.is_settable {
                return Err(fault!(Mismatch, "`{name}` cannot be set: it is constant, or the FMU calculates it"));
            }
            let phase = match &*variable.causality {
                "structuralParameter" => Phase::Configuration,
                "input" => Phase::Initialization,
                _ => Phase::Instantiated,
            };
            binding.starts.push(Start { phase, reference: variable.reference, data: data.clone() });
        }
        for &port in ports {
            let name = port.variable.trim_start_matches("r#");
            let Variable { causality, is_tunable, reference, .. } = finder.find(name, port.kind, port.length)?;
            let takes_input = causality == "input" || (causality == "parameter" && *is_tunable);
            if port.is_input && !takes_input {
                let needs = "an input port needs an input or a tunable parameter";
                return Err(fault!(Mismatch, "`{name}` has the causality {causality}, but {needs}"));
            }
            if !port.is_input && causality == "input" {
                return Err(fault!(Mismatch, "`{name}` is an input of the FMU, but its port is an output"));
            }
            let side = if port.is_input { &mut binding.inputs } else { &mut binding.outputs };
            side.push(Bound { port, reference: *reference });
        }
        Ok(binding)
    }
}

struct Finder<'a> {
    description: &'a Description,
    settings: &'a Settings,
}

impl Finder<'_> {
    /// The variable of this name, which must have this type.
    fn find(&self, name: &str, kind: Kind, length: usize) -> Result<&Variable, Fault> {
        let variables = &self.description.variables;
        let Some(variable) = variables.iter().find(|variable| variable.name == name) else {
            let nearest = variables.iter().min_by_key(|variable| strsim::osa_distance(&variable.name, name));
            let hint = nearest.map(|variable| format!("; the nearest name is `{}`", variable.name));
            return Err(fault!(Mismatch, "it has no variable `{name}`{}", hint.unwrap_or_default()));
        };
        let own_kind =
            variable.kind.ok_or_else(|| fault!(Unsupported, "`{name}` is a clock, which is not supported"))?;
        let own_length = self.length(variable).ok_or_else(|| fault!(Broken, "the size of `{name}` is not known"))?;
        if (own_kind, own_length) != (kind, length as u64) {
            let (own, given) = (spell(own_kind, own_length), spell(kind, length as u64));
            return Err(fault!(Mismatch, "`{name}` has the type `{own}`, not `{given}`"));
        }
        Ok(variable)
    }

    fn length(&self, variable: &Variable) -> Option<u64> {
        variable.dimensions.iter().try_fold(1_u64, |product, dimension| match *dimension {
            Dimension::Fixed(length) => product.checked_mul(length),
            Dimension::Of(reference) => {
                let mut names = self.description.variables.iter().filter(|size| size.reference == reference);
                let set =
                    |size: &Variable| self.settings.starts.iter().find(|(name, _)| *name == size.name)?.1.number();
                let length = names.clone().find_map(set).map(|length| length as u64).or_else(|| names.next()?.start);
                product.checked_mul(length?)
            }
        })
    }
}

fn spell(kind: Kind, length: u64) -> String {
    if length == 1 { kind.rust_name().into() } else { format!("[{}; {length}]", kind.rust_name()) }
}
