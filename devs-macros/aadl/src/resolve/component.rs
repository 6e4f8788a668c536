//! Decides what kind of model a component is: atomic, coupled, bound to Rust, or passive.

use super::Resolver;
use super::interface::Feature;
use super::scope::{Declared, Scoped, Versions, latest};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{Behavior, Body, Component, Coupling, Member, Port, Test};
use crate::syntax::ast::{Name, Subcomponent, Value};
use crate::{annex, limits};

/// What the component around a component needs to know of it.
pub(super) struct Outline {
    pub features: Vec<Feature>,
    /// The components in it, itself included.
    instances: usize,
}

/// The subcomponents of one component.
#[derive(Default)]
pub(super) struct Contents<'a> {
    pub members: Vec<Member>,
    /// Those that are no part of the simulation: plain data, subprograms, and whatever has no classifier.
    pub inert: Vec<&'a Name>,
}

impl<'a> Resolver<'a> {
    pub(super) fn component(&mut self, declared: Declared<'a>, used_at: Span) -> Result<usize> {
        if let Some(&known) = self.known_components.get(&declared.key()) {
            return Ok(known);
        }
        if declared.category == "feature group" {
            return Err(Diagnostic::at(used_at, format!("`{}` is a feature group, not a component", declared.name)));
        }
        let (component, outline) = self.inside(declared, used_at, |resolver| resolver.build(declared))?;
        self.known_components.insert(declared.key(), self.components.len());
        self.components.push(component);
        self.outlines.push(outline);
        Ok(self.components.len() - 1)
    }

    fn build(&mut self, declared: Declared<'a>) -> Result<(Component, Outline)> {
        let lineage = self.lineage(declared)?;
        let (features, ports) = self.interface(&lineage)?;
        let annex = self.annex(&lineage)?;
        let binding = self.binding(&lineage);
        if let Some(span) = lineage.iter().find_map(|it| it.modal).filter(|_| binding.is_none()) {
            let error = Diagnostic::at(span, format!("`{}` uses modes, which are not supported", declared.name));
            return Err(
                error.help("describe the modes as `states` of a DEVS annex, or bind the component to a Rust model")
            );
        }
        let contents = self.contents(&lineage)?;
        let mut instances = 1usize;
        for member in &contents.members {
            let count = member.dimensions.iter().product::<usize>();
            instances = instances.saturating_add(count.saturating_mul(self.outlines[member.component].instances));
        }
        if instances > limits::INSTANCES {
            return Err(too_many(declared.name.span));
        }
        let couplings = self.couplings(&lineage, &features, &ports, &contents)?;
        let name = &declared.item.name;
        let (body, tests) = match (annex, binding, contents.members.first()) {
            (Some(_), Some(_), _) | (_, Some(_), Some(_)) => {
                let why = if annex.is_some() { "a DEVS annex" } else { "subcomponents" };
                let message = format!("`{name}` has {why}, so it cannot be bound to a Rust model");
                return Err(Diagnostic::at(name.span, message).help("only a leaf with no annex can be bound"));
            }
            (Some(_), _, Some(member)) => {
                let message = format!("`{name}` has both a DEVS annex and a subcomponent, `{}`", member.name);
                return Err(Diagnostic::at(name.span, message).help("move the annex to a subcomponent of its own"));
            }
            (Some(body), None, None) => {
                let (behavior, tests) = self.behavior(body.package, &annex::parse(self.sources, *body)?, &ports)?;
                (Body::Atomic(behavior), tests)
            }
            (None, Some(binding), None) => (Body::Bound(binding), Vec::new()),
            (None, None, Some(_)) => {
                let tests = self.inherited_tests(&ports, &contents.members, &couplings);
                (Body::Coupled { members: contents.members, couplings }, tests)
            }
            (None, None, None) => {
                self.warn_passive(declared);
                (Body::Atomic(Behavior::passive()), Vec::new())
            }
        };
        Ok((Component { origin: self.origin(declared), ports, body, tests }, Outline { features, instances }))
    }

    /// The text of the nearest DEVS annex in a lineage.
    pub(super) fn annex(&self, lineage: &[Declared<'a>]) -> Result<Option<Scoped<'a, Span>>> {
        let mut nearest = None;
        for ancestor in lineage {
            let annexes = || ancestor.item.annexes.iter().filter(|annex| annex.name.is("devs"));
            self.check_distinct("annex", annexes().map(|annex| &annex.name))?;
            if let Some(annex) = annexes().next() {
                nearest = annex.body.as_ref().map(|body| ancestor.part(body));
            }
        }
        Ok(nearest)
    }

    fn warn_passive(&mut self, declared: Declared<'a>) {
        let name = &declared.item.name;
        let misspelt = declared.annexes.iter().find(|it| strsim::osa_distance(&it.name.key(), "devs") == 1);
        let help = match (misspelt, self.implementations(declared).next()) {
            (Some(annex), _) => format!("did you mean `annex devs`, and not `annex {}`?", annex.name),
            (_, Some(other)) => format!("did you mean its implementation, `{}`?", other.name),
            _ => format!("give it an annex, or a Rust model with `bind(\"{name}\" = YourModel)`"),
        };
        let message = format!("`{name}` has no DEVS annex and no subcomponent to simulate, so it is passive");
        self.warnings.push(Diagnostic::at(name.span, message).help(help));
    }

    pub(super) fn subcomponents(&self, lineage: &[Declared<'a>]) -> Result<Vec<Versions<'a, Subcomponent>>> {
        self.members(lineage, "subcomponent", |it| &it.subcomponents, |it| (Some(&it.name), it.refined))
    }

    /// The sizes of a subcomponent, as written. There are none unless it is an array.
    pub(super) fn dimensions(&self, versions: &Versions<'a, Subcomponent>) -> Result<Vec<Scoped<'a, Value>>> {
        if let Some(list) = latest(versions, |it| it.element_list.as_ref()) {
            let error =
                Diagnostic::at(*list, "a list of implementations for the elements of an array is not supported");
            return Err(error.help("declare a subcomponent for each implementation"));
        }
        let Some(sized) = versions.iter().rfind(|version| !version.dimensions.is_empty()) else {
            return Ok(Vec::new());
        };
        let sizes = sized.item.dimensions.iter().map(|size| size.as_ref().map(|size| sized.part(size)));
        sizes.collect::<Option<_>>().ok_or_else(|| Diagnostic::at(sized.name.span, "this array needs a size"))
    }

    fn contents(&mut self, lineage: &[Declared<'a>]) -> Result<Contents<'a>> {
        let mut contents = Contents::default();
        for versions in self.subcomponents(lineage)? {
            let (name, category) = (&versions[0].item.name, versions[versions.len() - 1].category);
            let is_plain = matches!(category, "data" | "subprogram" | "subprogram group");
            let Some(reference) = latest(&versions, |version| version.classifier.as_ref()) else {
                if !is_plain {
                    self.warnings
                        .push(Diagnostic::at(name.span, format!("`{name}` has no classifier, so it is passive")));
                }
                contents.inert.push(name);
                continue;
            };
            let declared = self.member_classifier(lineage, reference)?;
            if declared.category != category && declared.category != "abstract" && category != "abstract" {
                let message =
                    format!("`{}` is a {}, but `{name}` is declared a {category}", declared.name, declared.category);
                return Err(Diagnostic::at(reference.span(), message));
            }
            if is_plain && self.is_inert(declared)? {
                contents.inert.push(name);
                continue;
            }
            let sizes = self.dimensions(&versions)?.into_iter();
            let sizes = sizes.map(|size| self.count(size, "the size of an array", limits::INSTANCES));
            let dimensions = sizes.collect::<Result<Vec<_>>>()?;
            if dimensions.iter().copied().fold(1, usize::saturating_mul) > limits::INSTANCES {
                return Err(too_many(name.span));
            }
            let component = self.component(declared, reference.span())?;
            contents.members.push(Member { name: name.text.clone(), component, dimensions });
        }
        Ok(contents)
    }

    /// Whether data or a subprogram has neither behaviour nor ports.
    fn is_inert(&mut self, declared: Declared<'a>) -> Result<bool> {
        let lineage = self.lineage(declared)?;
        Ok(self.annex(&lineage)?.is_none()
            && self.binding(&lineage).is_none()
            && self.interface(&lineage)?.1.is_empty())
    }

    /// The test inputs of the members, on the ports that lead to them. One that an earlier member has is not repeated.
    fn inherited_tests(&self, ports: &[Port], members: &[Member], couplings: &[Coupling]) -> Vec<Test> {
        let mut tests = Vec::new();
        for (position, member) in members.iter().enumerate() {
            let earlier = tests.len();
            for test in &self.components[member.component].tests {
                let mut inputs = couplings.iter().filter(|coupling| coupling.from.member.is_none());
                let leading =
                    inputs.find(|coupling| coupling.to.member == Some(position) && coupling.to.port == test.port);
                let Some(Coupling { from, conversion, .. }) = leading else { continue };
                let value = self.converted_value(&test.value, conversion.ty, ports[from.port].message);
                let test = value.map(|value| Test { port: from.port, value });
                tests.extend(test.filter(|test| !tests[..earlier].contains(test)));
            }
        }
        tests
    }
}

fn too_many(span: Span) -> Diagnostic {
    Diagnostic::at(span, format!("this makes more than the limit of {} components", limits::INSTANCES))
}
