//! Gives each instance its modes, and finds the ports that switch them.

use super::Builder;
use crate::diagnostic::{Diagnostic, Result};
use crate::model::{Modes, Task, TaskPort, TaskPortPlan, Timing, TypeId, When};
use crate::resolve::position;
use crate::resolve::scope::{Scoped, latest};
use crate::syntax::ast::{InModes, Name, Subcomponent, Transition};

/// The modes of an instance. One that requires its modes sees those of its parent's set under its own names.
pub(super) struct View {
    set: usize,
    /// Each name, with the modes of the set that it stands for.
    names: Vec<(String, Vec<usize>)>,
}

/// A port whose messages also go to a set of modes.
pub(super) struct Trigger {
    pub instance: usize,
    pub port: usize,
    pub is_leaving: bool,
    pub to: TaskPort,
}

impl View {
    fn modes(&self, name: &Name) -> Result<&[usize]> {
        position(name, "mode", self.names.iter().map(|(name, _)| name.as_str())).map(|found| &self.names[found].1[..])
    }
}

impl<'a> Builder<'_, 'a> {
    /// The set and the modes that `in modes` means for an instance: its own, or those of the nearest around it.
    pub fn modes_named(&self, instance: usize, written: &InModes) -> Result<(usize, Vec<usize>)> {
        let mut readings = self.ancestry(instance).filter_map(|it| self.instances[it].modes.as_ref()).map(|view| {
            let modes = written.names.iter().map(|(name, _)| view.modes(name)).collect::<Result<Vec<_>>>()?;
            Ok((view.set, modes.concat()))
        });
        let first = readings.next().unwrap_or_else(|| Err(Diagnostic::at(written.span, "this component has no modes")));
        first.or_else(|error| readings.find(Result::is_ok).unwrap_or(Err(error)))
    }

    /// `when`, and also the modes of `in modes` if there is one.
    pub fn narrowed(&self, when: &When, instance: usize, modes: Option<&InModes>) -> Result<When> {
        let mut when = when.clone();
        when.extend(modes.map(|modes| self.modes_named(instance, modes)).transpose()?);
        when.sort();
        when.dedup();
        Ok(when)
    }

    pub fn add_modes(&mut self, index: usize, declared: &[Scoped<'a, Subcomponent>]) -> Result<()> {
        let written = latest(declared, |it| it.modes.as_ref()).map(|it| it.item);
        let parent = self.instances[index].parent;
        self.instances[index].when = self.narrowed(&self.instances[index].when, parent.unwrap_or(0), written)?;
        let instance = &self.instances[index];
        let modes: Vec<_> = instance.lineage.iter().flat_map(|it| &it.item.modes).collect();
        let Some(first) = modes.first() else { return Ok(()) };
        self.resolver.check_distinct("mode", modes.iter().map(|mode| &mode.name))?;
        let view = if let Some(outer) =
            parent.and_then(|it| self.instances[it].modes.as_ref()).filter(|_| first.required)
        {
            let mut names: Vec<_> = modes.iter().map(|mode| (mode.name.text.clone(), Vec::new())).collect();
            let mapped: Vec<_> = written.iter().flat_map(|it| &it.names).collect();
            for (name, theirs) in &outer.names {
                let own = mapped.iter().find(|(outer, _)| outer.is(name)).and_then(|(_, own)| own.as_ref());
                let known = names.iter().map(|(name, _)| name.as_str());
                let own = own.map(|own| position(own, "mode", known)).transpose()?;
                if let Some(own) = own.or_else(|| names.iter().position(|(own, _)| own.eq_ignore_ascii_case(name))) {
                    names[own].1.extend(theirs);
                }
            }
            View { set: outer.set, names }
        } else {
            let mut initials = modes.iter().enumerate().filter(|(_, mode)| mode.initial).map(|(index, _)| index);
            let initial = match (initials.next(), initials.next()) {
                (Some(initial), None) => initial,
                (None, _) if first.required => {
                    let message = format!("nothing gives `{}` its modes, so it stays in the first", instance.path);
                    self.resolver.warn(first.name.span, message);
                    0
                }
                _ => return Err(Diagnostic::at(first.name.span, "exactly one mode must be `initial`")),
            };
            let modes: Vec<_> = modes.iter().map(|mode| mode.name.text.clone()).collect();
            // A connection may hold during a transition, which takes no time.
            let transitions = instance.lineage.iter().flat_map(|it| &it.item.transitions);
            let transitions = transitions.filter_map(|it| Some((it.name.as_ref()?.text.clone(), Vec::new())));
            let names =
                modes.iter().enumerate().map(|(index, name)| (name.clone(), vec![index])).chain(transitions).collect();
            self.system.modes.push(Modes { name: instance.path.clone(), modes, initial, transitions: Vec::new() });
            View { set: self.system.modes.len() - 1, names }
        };
        self.instances[index].modes = Some(view);
        Ok(())
    }

    /// The triggers of an instance lead to a task of their own, which is active when the instance is.
    pub fn add_transitions(&mut self, index: usize) -> Result<()> {
        let instance = &self.instances[index];
        let transitions: Vec<_> = instance.lineage.iter().flat_map(|it| &it.item.transitions).collect();
        if !transitions.is_empty() {
            let (name, variants) =
                (format!("modes of {}", instance.path), vec![(instance.when.clone(), Timing::default())]);
            self.system.tasks.push(Task { name, code: None, ports: Vec::new(), variants, paths: Vec::new() });
        }
        transitions.into_iter().try_for_each(|transition| self.add_transition(index, transition))
    }

    fn add_transition(&mut self, index: usize, transition: &Transition) -> Result<()> {
        transition.properties.iter().for_each(|property| self.warn_if_unused(property));
        let instance = &self.instances[index];
        let view = instance.modes.as_ref().filter(|view| self.system.modes[view.set].name == instance.path);
        let view =
            view.ok_or_else(|| Diagnostic::at(transition.from.span, "this component has no modes of its own"))?;
        let mode = |name| position(name, "mode", self.system.modes[view.set].modes.iter().map(String::as_str));
        let (set, from, to) = (view.set, mode(&transition.from)?, mode(&transition.to)?);
        let task = self.system.tasks.len() - 1;
        for path in &transition.triggers {
            let instance = &self.instances[index];
            let children = instance.children.iter().copied();
            let children = children.filter(|&it| path.len() > 1 && self.instances[it].name.is(&path[0].name.text));
            let own =
                self.ports_under(index, path).into_iter().map(|it| (index, it, !self.ports(index)[it].direction.input));
            let inner = children
                .flat_map(|child| self.ports_under(child, &path[1..]).into_iter().map(move |it| (child, it, true)));
            let (ports, name): (Vec<_>, _) = (inner.chain(own).collect(), &path[path.len() - 1].name);
            if ports.is_empty() {
                let internals = instance.lineage.iter().flat_map(|it| &it.item.internals).map(|it| it.text.as_str());
                if !internals.chain(["self", "processor"]).any(|known| path[0].name.is(known)) {
                    return Err(Diagnostic::at(
                        path[0].name.span.to(name.span),
                        format!("there is no port `{name}` here"),
                    ));
                }
                self.resolver.warn(name.span, format!("nothing raises the internal event `{name}`"));
            }
            for (instance, port, is_leaving) in ports {
                let is_same = |it: &&Trigger| (it.instance, it.port, it.to.0) == (instance, port, task);
                let trigger = self.triggers.iter().find(is_same).map(|known| known.to).unwrap_or_else(|| {
                    let ports = &mut self.system.tasks[task].ports;
                    ports.push(TaskPortPlan { name: name.text.clone(), message: TypeId::EVENT, queue: None });
                    self.triggers.push(Trigger { instance, port, is_leaving, to: (task, ports.len() - 1) });
                    (task, ports.len() - 1)
                });
                self.system.modes[set].transitions.push((from, trigger, to));
            }
        }
        Ok(())
    }
}
