//! Lays out the tree of instances, and hands each the property associations that reach it.

use super::Builder;
use super::modes::View;
use super::property::Association;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::model::{Body, Port, When};
use crate::resolve::component::BEHAVIOR;
use crate::resolve::scope::{Declared, Scoped, Versions};
use crate::syntax::ast::{Name, Segment, Subcomponent, ValueKind};

pub(super) struct Instance<'a> {
    /// From the root, which itself goes by its classifier.
    pub path: String,
    pub name: &'a Name,
    /// Its place in an array, counted from 1.
    pub indexes: Vec<usize>,
    pub category: &'static str,
    /// `None` if it has no classifier.
    pub component: Option<usize>,
    pub lineage: Vec<Declared<'a>>,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// Which member of its parent's component it is, and which element of that.
    pub place: Option<(usize, usize)>,
    /// Those that the run uses, for it or for something in it. A later one overrides an earlier one.
    pub associations: Vec<Association<'a>>,
    pub modes: Option<View>,
    /// When it is active.
    pub when: When,
    pub task: Option<usize>,
}

impl<'a> Builder<'_, 'a> {
    pub fn add_root(&mut self, root: Declared<'a>, component: usize) -> Result<()> {
        let instance = self.instance(root.name.text.clone(), &root.item.name, root.category, Some(component));
        self.add(instance, &[])
    }

    fn instance(&self, path: String, name: &'a Name, category: &'static str, component: Option<usize>) -> Instance<'a> {
        let lineage = component.map(|it| self.resolver.outlines[it].lineage.clone()).unwrap_or_default();
        let (indexes, parent, children, place, associations, modes, when, task) = Default::default();
        Instance {
            path,
            name,
            indexes,
            category,
            component,
            lineage,
            parent,
            children,
            place,
            associations,
            modes,
            when,
            task,
        }
    }

    /// `declared` is its subcomponent declaration.
    fn add(&mut self, mut instance: Instance<'a>, declared: &[Scoped<'a, Subcomponent>]) -> Result<()> {
        let (index, lineage) = (self.instances.len(), instance.lineage.clone());
        if index == limits::EXECUTED {
            let message = format!("`execution = standard` takes no more than the limit of {index} components");
            return Err(Diagnostic::at(instance.name.span, message));
        }
        let own = lineage.iter().flat_map(|it| it.item.properties.iter().map(|property| (it.part(property), index)));
        let holder = instance.parent.unwrap_or(index);
        let given =
            declared.iter().flat_map(|it| it.item.properties.iter().map(|property| (it.part(property), holder)));
        for (property, holder) in own.chain(given) {
            self.warn_if_unused(property.item);
            if !property.is_used() {
                continue;
            }
            let paths = property.item.applies_to.iter().map(Vec::as_slice);
            let paths = paths.chain(property.applies_to.is_empty().then_some(&[][..]));
            instance.associations.extend(paths.map(|rest| Association { property, rest, holder }));
        }
        if let Some(parent) = instance.parent {
            for &association in &self.instances[parent].associations {
                if let Some((first, rest)) = association.rest.split_first()
                    && self.names(association.property.part(first), &instance)?
                {
                    instance.associations.push(Association { rest, ..association });
                }
            }
            self.instances[parent].children.push(index);
        }
        let annexes = lineage.iter().flat_map(|it| &it.item.annexes).map(|annex| &annex.name);
        for name in annexes.filter(|name| !name.is("devs") && !name.is(BEHAVIOR)) {
            let message = format!("the annex `{name}` is not simulated, here or elsewhere");
            self.warn_once(&format!("annex {name}"), name.span, message);
        }
        self.resolver.count_declarations(instance.associations.len(), instance.name.span)?;
        self.instances.push(instance);
        let unread = Diagnostic::all(lineage.iter().flat_map(|it| it.item.unread.clone()).collect());
        let modes = unread.and_then(|()| self.add_modes(index, declared));
        self.resolver.recover(modes)?;
        let is_leaf = !matches!(self.body(index), Some(Body::Coupled { .. }));
        if !(is_leaf && matches!(self.instances[index].category, "thread" | "device")) {
            for versions in self.resolver.subcomponents(&lineage)? {
                self.add_children(index, &versions)?;
            }
        }
        self.check_targets(index)
    }

    fn add_children(&mut self, parent: usize, versions: &Versions<'a, Subcomponent>) -> Result<()> {
        let (name, mut category) = (&versions[0].item.name, versions[versions.len() - 1].category);
        let members = if let Some(Body::Coupled { members, .. }) = self.body(parent) { &members[..] } else { &[] };
        let member = members.iter().position(|member| name.is(&member.name));
        let component = member.map(|member| members[member].component);
        if let Some(component) = component.filter(|_| category == "abstract") {
            category = self.resolver.components[component].origin.category;
        }
        if member.is_none() && matches!(category, "data" | "subprogram" | "subprogram group") {
            return Ok(());
        }
        let sizes = self.resolver.sizes(versions)?;
        for element in 0..sizes.iter().product() {
            let index = |axis: usize| element / sizes[axis + 1..].iter().product::<usize>() % sizes[axis] + 1;
            let indexes: Vec<_> = (0..sizes.len()).map(index).collect();
            let above = if parent == 0 { String::new() } else { format!("{}.", self.instances[parent].path) };
            let path = indexes.iter().fold(format!("{above}{name}"), |path, index| format!("{path}[{index}]"));
            let (place, when) = (member.map(|member| (member, element)), self.instances[parent].when.clone());
            let instance = self.instance(path, name, category, component);
            self.add(Instance { indexes, parent: Some(parent), place, when, ..instance }, versions)?;
        }
        Ok(())
    }

    /// Whether `cpu`, `cpu[2]` or `cpu[1 .. 2]` takes in an instance.
    fn names(&self, segment: Scoped<'a, Segment>, instance: &Instance) -> Result<bool> {
        let mut is_named = segment.name.is(&instance.name.text);
        for (written, index) in
            segment.item.indexes.iter().zip(&instance.indexes).filter(|_| segment.name.is(&instance.name.text))
        {
            let ends = if let ValueKind::Range(ends) = &written.kind { ends.each_ref() } else { [written; 2] };
            let [low, high] = ends.map(|end| self.resolver.count(segment.part(end), "an index", limits::INSTANCES));
            is_named &= (low?..=high?).contains(index);
        }
        Ok(is_named)
    }

    /// The instances that a path names from inside `holder`.
    pub fn reached(&self, holder: usize, path: Scoped<'a, Vec<Segment>>) -> Result<Vec<usize>> {
        let mut reached = vec![holder];
        for segment in path.item {
            let children: Vec<_> = reached.iter().flat_map(|&it| self.instances[it].children.clone()).collect();
            reached.clear();
            for &child in &children {
                reached.extend(self.names(path.part(segment), &self.instances[child])?.then_some(child));
            }
            if reached.is_empty() {
                let error =
                    Diagnostic::at(segment.name.span, format!("there is no subcomponent `{}` here", segment.name));
                return Err(error.suggest(&segment.name.text, children.iter().map(|&it| &self.instances[it].name.text)));
            }
        }
        Ok(reached)
    }

    /// A property that the run depends on must apply to something, or a slip would leave it out in silence.
    fn check_targets(&mut self, index: usize) -> Result<()> {
        let instance = &self.instances[index];
        let known = instance.lineage.iter().flat_map(|it| {
            let (members, features) = (it.item.subcomponents.iter(), it.item.features.iter());
            let named = members.map(|it| &it.name).chain(features.map(|it| &it.name));
            let named = named.chain(it.item.connections.iter().filter_map(|it| it.name.as_ref()));
            named.chain(it.item.flows.iter().map(|it| &it.name)).chain(&it.item.calls).chain(&it.item.internals)
        });
        let known: Vec<_> = known.map(|name| name.text.as_str()).collect();
        let mut errors = Vec::new();
        for association in &instance.associations {
            let Some(first) = association.rest.first() else { continue };
            let mut children = instance.children.iter().map(|&child| &self.instances[child]);
            let is_child = children.clone().any(|child| child.name.is(&first.name.text));
            if !is_child {
                errors.extend(crate::resolve::position(&first.name, "element", known.iter().copied()).err());
            } else if !children.any(|child| self.names(association.property.part(first), child) == Ok(true)) {
                errors.push(Diagnostic::at(first.name.span, format!("`{}` has no such element", first.name)));
            }
        }
        self.resolver.recover(Diagnostic::all(errors)).map(drop)
    }

    pub fn body(&self, instance: usize) -> Option<&Body> {
        self.instances[instance].component.map(|component| &self.resolver.components[component].body)
    }

    pub fn ports(&self, instance: usize) -> &[Port] {
        self.instances[instance].component.map_or(&[], |component| &self.resolver.components[component].ports)
    }

    /// The ports that a path names: one, or all those of a group or an array.
    pub fn ports_under(&self, instance: usize, path: &[Segment]) -> Vec<usize> {
        let ports = self.ports(instance).iter().enumerate();
        ports.filter(|(_, port)| lies_under(&port.name, path)).map(|(index, _)| index).collect()
    }

    /// The instance, its parent, and so on to the root.
    pub fn ancestry(&self, instance: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(instance), |&it| self.instances[it].parent)
    }
}

/// Whether a dotted name, such as that of a port, is or lies inside what a path names.
pub(super) fn lies_under(name: &str, path: &[Segment]) -> bool {
    let mut parts = name.split('.');
    let matches = |segment: &Segment, part: &str| match segment.indexes.first().map(|index| &index.kind) {
        Some(ValueKind::Integer(index, _)) => part.eq_ignore_ascii_case(&format!("{}[{index}]", segment.name)),
        _ => part.split('[').next().is_some_and(|name| segment.name.is(name)),
    };
    !path.is_empty() && path.iter().all(|segment| parts.next().is_some_and(|part| matches(segment, part)))
}
