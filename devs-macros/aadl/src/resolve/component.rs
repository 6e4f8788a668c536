//! Decides what kind of model a component is: atomic, coupled, bound to Rust, or passive.

use super::Resolver;
use super::connection::Holder;
use super::interface::{Feature, Found, Shape};
use super::scope::{Declared, Scoped, Versions, latest};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::model::{
    Behavior, Body, Component, Coupling, End, Expression, Member, Node, Origin, Pairs, Port, Test, TypeId,
};
use crate::syntax::ast::{Connection, Direction, Name, PortKind, Property, Subcomponent, Value};
use crate::{annex, limits};

pub(super) const BEHAVIOR: &str = "behavior_specification";

/// What the components around a component need to know of it.
#[derive(Default)]
pub(super) struct Outline<'a> {
    pub features: Vec<Feature>,
    pub lineage: Vec<Declared<'a>>,
    pub connections: Vec<Versions<'a, Connection>>,
    /// Those in the declaration of each port.
    pub port_properties: Vec<Vec<Scoped<'a, Property>>>,
    /// The components in it, itself included.
    instances: usize,
    /// Whether nothing in it ever sends or takes a message.
    is_passive: bool,
}

/// The subcomponents of one component.
#[derive(Default)]
pub(super) struct Contents<'a> {
    pub members: Vec<Member>,
    /// Those that are no part of the simulation: plain data, subprograms, and whatever has no classifier.
    pub inert: Vec<&'a Name>,
    /// Those whose declaration has an error.
    pub broken: Vec<&'a Name>,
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

    /// Resolves one classifier. Its members are resolved first, so their outlines exist. It gets one kind of body: a
    /// DEVS annex, a bound Rust model, members, a script, or none. To have two of the first three is an error.
    fn build(&mut self, declared: Declared<'a>) -> Result<(Component, Outline<'a>)> {
        let lineage = self.lineage(declared)?;
        let (mut features, Found { mut ports, properties: port_properties, .. }) = self.interface(&lineage)?;
        let annex = self.annex(&lineage, "devs")?;
        let binding = self.binding(&lineage);
        let mut contents = self.contents(&lineage)?;
        // A thread or a device is one task, whatever it is made of.
        let is_task = self.standard && matches!(declared.category, "thread" | "device");
        if is_task && contents.members.iter().all(|member| self.outlines[member.component].is_passive) {
            contents.members.clear();
            contents.inert.extend(lineage.iter().flat_map(|it| &it.item.subcomponents).map(|it| &it.name));
        }
        let mut instances = 1usize;
        for member in &contents.members {
            let count = member.dimensions.iter().product::<usize>();
            instances = instances.saturating_add(count.saturating_mul(self.outlines[member.component].instances));
        }
        if instances > limits::INSTANCES {
            return Err(too_many(declared.name.span));
        }
        let mut holder = Holder { lineage: &lineage, features: &mut features, ports: &mut ports, contents: &contents };
        let mut couplings = self.couplings(&mut holder)?;
        if annex.is_none() && binding.is_none() {
            if !self.standard {
                self.add_relays(declared, &ports, &mut contents.members, &mut couplings);
            }
        } else if let Some(through) = couplings.iter().find(|it| it.from.member.is_none() && it.to.member.is_none()) {
            let message = "a component with behaviour of its own cannot join two of its own ports";
            return Err(Diagnostic::at(through.conversion.span, message));
        }
        let is_passive = annex.is_none()
            && binding.is_none()
            && contents.members.iter().all(|member| self.outlines[member.component].is_passive);
        if !self.standard && binding.is_none() && (annex.is_some() || !contents.members.is_empty()) {
            self.check_modes(&lineage, is_passive)?;
        }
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
            // A port with an error is missing, and the annex would be blamed for that.
            (Some(_), None, None) if features.iter().any(|it| matches!(it.shape, Shape::Broken)) => {
                (Body::Atomic(Behavior::passive()), Vec::new())
            }
            (Some(body), None, None) => {
                let add_port = |ports: &mut Vec<Port>, name: &str, input: bool, message| {
                    let direction = Direction { input, output: !input };
                    ports.push(Port { name: name.to_owned(), direction, kind: PortKind::Data, message });
                };
                let (declared_ports, annex) = (ports.len(), annex::parse(self.sources, *body)?);
                let hears = annex.externals.iter().any(|external| external.port.is("dispatch"));
                if self.standard && hears && !ports.iter().any(|port| port.name.eq_ignore_ascii_case("dispatch")) {
                    add_port(&mut ports, "dispatch", true, TypeId::EVENT);
                }
                let (behavior, mut tests) = self.behavior(body.package, &annex, &ports)?;
                tests.retain(|test| test.port < declared_ports);
                if behavior.prints() {
                    add_port(&mut ports, "printed", false, TypeId::TEXT);
                }
                (Body::Atomic(behavior), tests)
            }
            (None, Some(binding), None) => (Body::Bound(binding), Vec::new()),
            (None, None, first) if first.is_some() || !couplings.is_empty() => {
                if self.standard
                    && let Some(body) = self.annex(&lineage, BEHAVIOR)?
                {
                    self.warn(*body, format!("`{name}` is no leaf, so its Behavior Annex is left out"));
                }
                if self.standard && declared.category == "thread" {
                    let message = format!(
                        "`{name}` is a thread, so it is one task: it can hold no behaviour or pass-through connection"
                    );
                    return Err(Diagnostic::at(name.span, message));
                }
                let tests = self.inherited_tests(&ports, &contents.members, &couplings);
                (Body::Coupled { members: contents.members, couplings }, tests)
            }
            (None, None, _) if self.standard => {
                let body = self
                    .annex(&lineage, BEHAVIOR)?
                    .filter(|_| !features.iter().any(|it| matches!(it.shape, Shape::Broken)));
                let script = body.map(|body| self.script(&lineage, body, &ports)).transpose()?.flatten();
                (script.map_or(Body::Idle, Body::Script), Vec::new())
            }
            (None, None, _) => {
                self.warn_passive(&lineage);
                (Body::Atomic(Behavior::passive()), Vec::new())
            }
        };
        let (connections, is_passive) = (self.connections(&lineage)?, is_passive && !matches!(body, Body::Script(_)));
        Ok((
            Component { origin: self.origin(declared), ports, body, tests },
            Outline { features, lineage, connections, port_properties, instances, is_passive },
        ))
    }

    /// Modes can be left out only where they would change nothing.
    fn check_modes(&mut self, lineage: &[Declared<'a>], is_passive: bool) -> Result<()> {
        let name = &lineage[lineage.len() - 1].item.name;
        let mut uses = lineage.iter().flat_map(|it| {
            let annexes = it.item.annexes.iter().filter(|annex| annex.name.is("devs")).map(|annex| &annex.modes);
            let members = it.item.subcomponents.iter().map(|member| &member.modes);
            annexes.chain(members).chain(it.item.connections.iter().map(|connection| &connection.modes)).flatten()
        });
        if let Some(modes) = uses.next().filter(|_| !is_passive) {
            let error = Diagnostic::at(modes.span, format!("`{name}` uses modes, which this run would not follow"));
            return Err(error.help("add `execution = standard`, or describe the modes as `states` of a DEVS annex"));
        }
        if let Some(mode) = lineage.iter().find_map(|it| it.item.modes.first()) {
            let warning = Diagnostic::at(mode.name.span, format!("the modes of `{name}` are left out"));
            self.warnings.push(warning.help("`execution = standard` follows them"));
        }
        Ok(())
    }

    /// Leads each connection between two of the component's own ports through a subcomponent.
    fn add_relays(
        &mut self,
        holder: Declared,
        ports: &[Port],
        members: &mut Vec<Member>,
        couplings: &mut Vec<Coupling>,
    ) {
        let mut onward = Vec::new();
        for coupling in couplings.iter_mut().filter(|it| it.from.member.is_none() && it.to.member.is_none()) {
            let target = &ports[coupling.to.port];
            let port = |name: &str, input: bool| Port {
                name: name.to_owned(),
                direction: Direction { input, output: !input },
                ..target.clone()
            };
            let name = format!("to_{}", target.name);
            let origin = Origin { name: format!("{}_{name}", holder.name).replace('.', "_"), ..self.origin(holder) };
            let end = |port| End { member: Some(members.len()), element: None, port };
            let conversion = Expression { node: Node::Message, ty: target.message, span: coupling.conversion.span };
            onward.push(Coupling {
                from: end(1),
                to: coupling.to,
                pairs: Pairs::All,
                conversion,
                connection: coupling.connection,
            });
            coupling.to = end(0);
            members.push(Member { name, component: self.components.len(), dimensions: Vec::new() });
            let ports = vec![port("input", true), port("output", false)];
            self.components.push(Component { origin, ports, body: Body::Relay, tests: Vec::new() });
            self.outlines.push(Outline { instances: 1, ..Outline::default() });
        }
        couplings.extend(onward);
    }

    /// The text of the nearest annex with this name in a lineage.
    pub(super) fn annex(&self, lineage: &[Declared<'a>], name: &str) -> Result<Option<Scoped<'a, Span>>> {
        let mut nearest = None;
        for ancestor in lineage {
            let annexes = || ancestor.item.annexes.iter().filter(|annex| annex.name.is(name));
            if let Some(modes) = annexes().find_map(|annex| annex.modes.as_ref()).filter(|_| self.standard) {
                return Err(Diagnostic::at(modes.span, "an annex that holds only in some modes is not supported"));
            }
            self.check_distinct("annex", annexes().map(|annex| &annex.name))?;
            if let Some(annex) = annexes().next() {
                nearest = annex.body.as_ref().map(|body| ancestor.part(body));
            }
        }
        Ok(nearest)
    }

    fn warn_passive(&mut self, lineage: &[Declared<'a>]) {
        let declared = lineage[lineage.len() - 1];
        let name = &declared.item.name;
        let misspelt = declared.annexes.iter().find(|it| strsim::osa_distance(&it.name.key(), "devs") == 1);
        let help = match (misspelt, self.implementations(declared).next()) {
            (Some(annex), _) => format!("did you mean `annex devs`, and not `annex {}`?", annex.name),
            (_, Some(other)) => format!("did you mean its implementation, `{}`?", other.name),
            _ => format!("give it an annex, or a Rust model with `bind(\"{name}\" = YourModel)`"),
        };
        let mut message = format!("`{name}` has no DEVS annex and no subcomponent to simulate, so it is passive");
        let left_out = left_out(lineage);
        if !left_out.is_empty() {
            message += &format!("; left out: its {}", left_out.join(", "));
        }
        if !left_out.is_empty() || matches!(declared.category, "thread" | "device") {
            message += "; `execution = standard` runs it as the standard says";
        }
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
            let (name, member) = (&versions[0].item.name, self.member(lineage, &versions));
            match self.recover(member)? {
                Some(Some(member)) => contents.members.push(member),
                Some(None) => contents.inert.push(name),
                None => contents.broken.push(name),
            }
        }
        Ok(contents)
    }

    /// `None` if the subcomponent is no part of the simulation.
    fn member(&mut self, lineage: &[Declared<'a>], versions: &Versions<'a, Subcomponent>) -> Result<Option<Member>> {
        let (name, category) = (&versions[0].item.name, versions[versions.len() - 1].category);
        let is_plain = matches!(category, "data" | "subprogram" | "subprogram group");
        let reference = latest(versions, |version| version.classifier.as_ref());
        let declared = reference.map(|reference| self.member_classifier(lineage, reference)).transpose()?.flatten();
        let Some((reference, declared)) = reference.zip(declared) else {
            if !is_plain && !self.standard {
                self.warn(name.span, format!("`{name}` has no classifier, so it is passive"));
            }
            return Ok(None);
        };
        if declared.category != category && declared.category != "abstract" && category != "abstract" {
            let message =
                format!("`{}` is a {}, but `{name}` is declared a {category}", declared.name, declared.category);
            return Err(Diagnostic::at(reference.span(), message));
        }
        if is_plain && self.is_inert(declared)? {
            return Ok(None);
        }
        let dimensions = self.sizes(versions)?;
        Ok(Some(Member { name: name.text.clone(), component: self.component(declared, reference.span())?, dimensions }))
    }

    pub(super) fn sizes(&self, versions: &Versions<'a, Subcomponent>) -> Result<Vec<usize>> {
        let sizes = self.dimensions(versions)?.into_iter();
        let sizes = sizes.map(|size| self.count(size, "the size of an array", limits::INSTANCES));
        let sizes = sizes.collect::<Result<Vec<_>>>()?;
        if sizes.iter().copied().fold(1, usize::saturating_mul) > limits::INSTANCES {
            return Err(too_many(versions[0].name.span));
        }
        Ok(sizes)
    }

    /// Whether data or a subprogram has neither behaviour nor ports.
    fn is_inert(&mut self, declared: Declared<'a>) -> Result<bool> {
        let lineage = self.lineage(declared)?;
        Ok(self.annex(&lineage, "devs")?.is_none()
            && self.binding(&lineage).is_none()
            && self.interface(&lineage)?.1.ports.is_empty())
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

/// What a passive component declares of its own execution.
fn left_out(lineage: &[Declared]) -> Vec<String> {
    let has = |test: &dyn Fn(&Declared) -> bool| lineage.iter().any(test);
    let timing = ["Dispatch_Protocol", "Period", "Compute_Execution_Time", "Deadline"].into_iter();
    let timing = timing.filter(|name| has(&|it| it.properties.iter().any(|property| property.name.name.is(name))));
    let parts = [
        ("Behavior Annex", has(&|it| it.annexes.iter().any(|annex| annex.name.is(BEHAVIOR)))),
        ("modes", has(&|it| !it.modes.is_empty())),
        ("flows", has(&|it| !it.flows.is_empty())),
    ];
    let parts = parts.into_iter().filter(|&(_, is_there)| is_there).map(|(name, _)| name.to_owned());
    timing.map(|name| format!("`{name}`")).chain(parts).collect()
}

fn too_many(span: Span) -> Diagnostic {
    Diagnostic::at(span, format!("this makes more than the limit of {} components", limits::INSTANCES))
}
