//! Works out how the standard would execute a model.
//!
//! Properties, bindings and flows reach across levels, so one classifier may run differently in two places. The
//! components are therefore resolved as ever, and then laid out as a tree of instances, whose leaves become tasks.

mod flow;
mod idle;
mod instance;
mod modes;
mod processor;
mod property;
mod task;
mod wiring;

use std::collections::HashSet;

use self::instance::Instance;
use super::Resolver;
use super::scope::Declared;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Body, Component, System};

struct Builder<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    /// The root is the first, and a parent comes before its children.
    instances: Vec<Instance<'a>>,
    /// For each of the system's processors, its instance.
    processors: Vec<usize>,
    triggers: Vec<modes::Trigger>,
    /// What has been warned of, where once is enough.
    warned: HashSet<String>,
    system: System,
}

impl<'a> Resolver<'a> {
    /// Adds the component that runs `root`, which has been resolved as `component`.
    pub(super) fn add_system(&mut self, root: Declared<'a>, component: usize) -> Result<()> {
        let (instances, processors, triggers, warned, system) = Default::default();
        let mut builder = Builder { resolver: self, instances, processors, triggers, warned, system };
        builder.add_root(root, component)?;
        // Each stage rests on the one before, so its errors would only come again.
        for stage in [Builder::add_task, Builder::add_transitions, Builder::add_links, Builder::add_flows] {
            if builder.resolver.errors.is_empty() {
                for instance in 0..builder.instances.len() {
                    let done = stage(&mut builder, instance);
                    builder.resolver.recover(done)?;
                }
            }
        }
        builder.choose_policies()?;
        builder.warn_of_idle_tasks();
        let body = Body::System(builder.system);
        let Component { origin, ports, tests, .. } = &self.components[component];
        self.components.push(Component { origin: origin.clone(), ports: ports.clone(), tests: tests.clone(), body });
        Ok(())
    }
}

impl Builder<'_, '_> {
    fn warn_once(&mut self, topic: &str, span: Span, message: String) {
        if self.warned.insert(topic.to_ascii_lowercase()) {
            self.resolver.warn(span, message);
        }
    }

    fn warn_with_help(&mut self, span: Span, message: String, help: &str) {
        self.resolver.warnings.push(Diagnostic::at(span, message).help(help));
    }
}
