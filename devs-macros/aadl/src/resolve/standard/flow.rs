//! Finds the ways through a leaf that its flows declare, and the connections that each end-to-end flow runs over.

use super::Builder;
use super::property::Owner;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::model::{self, Path, TaskPort, When};
use crate::resolve::position;
use crate::resolve::scope::Scoped;
use crate::syntax::ast::{Flow, FlowKind, Name, Property, Segment};

/// One way that a flow can go. Modes and arrays give it several.
#[derive(Clone, Default)]
struct Way {
    /// For each task on it, the ports by which it may come and go.
    hops: Vec<(Vec<TaskPort>, Vec<TaskPort>)>,
    when: When,
    /// Why it cannot be followed.
    gap: Option<String>,
}

impl<'a> Builder<'_, 'a> {
    /// The flows that the types or the implementations of an instance declare, without refinements.
    fn flows(&self, instance: usize, of_implementations: bool) -> impl Iterator<Item = &'a Flow> {
        let lineage =
            self.instances[instance].lineage.iter().filter(move |it| it.implements().is_some() == of_implementations);
        lineage.flat_map(|it| &it.item.flows).filter(|flow| !flow.elements.is_empty())
    }

    pub fn flow_specifications(&self, instance: usize) -> Vec<&'a Flow> {
        self.flows(instance, false).collect()
    }

    fn flow_properties(&self, instance: usize, name: &Name) -> Vec<Scoped<'a, Property>> {
        let versions =
            self.instances[instance].lineage.iter().flat_map(|it| it.item.flows.iter().map(|flow| it.part(flow)));
        let versions = versions.filter(|flow| flow.name.is(&name.text));
        versions.flat_map(|flow| flow.item.properties.iter().map(move |it| flow.part(it))).collect()
    }

    /// The ports at which a flow specification comes in and goes out. It has none at an access feature.
    fn flow_ends(&self, instance: usize, flow: &Flow) -> Result<(Vec<usize>, Vec<usize>)> {
        let features = self.instances[instance].lineage.iter().flat_map(|it| &it.item.features);
        let ports = |path: &[Segment], is_input: bool| {
            position(&path[0].name, "feature", features.clone().map(|it| it.name.text.as_str()))?;
            let faces = |&port: &usize| {
                let direction = self.ports(instance)[port].direction;
                if is_input { direction.input } else { direction.output }
            };
            Ok(self.ports_under(instance, path).into_iter().filter(faces).collect())
        };
        let (first, last) = (&flow.elements[0], &flow.elements[flow.elements.len() - 1]);
        let inputs = if flow.kind == FlowKind::Source { Vec::new() } else { ports(first, true)? };
        Ok((inputs, if flow.kind == FlowKind::Sink { Vec::new() } else { ports(last, false)? }))
    }

    /// `delays` is for a leaf that has no execution time of its own to stand for the latency of its flows.
    pub fn paths_through(&mut self, instance: usize, delays: bool) -> Result<Vec<Path>> {
        let mut paths = Vec::new();
        for flow in self.flow_specifications(instance) {
            let ((inputs, outputs), own) =
                (self.flow_ends(instance, flow)?, self.flow_properties(instance, &flow.name));
            let ends = |ports: &[usize], is_open: bool| {
                if is_open { vec![None] } else { ports.iter().copied().map(Some).collect() }
            };
            let (inputs, outputs) =
                (ends(&inputs, flow.kind == FlowKind::Source), ends(&outputs, flow.kind == FlowKind::Sink));
            let owner = Owner { instance, part: Some((&flow.name.text, &own)) };
            let when = self.narrowed(&Vec::new(), instance, flow.modes.as_ref())?;
            let latencies = self.in_each_mode(instance, &when, |builder, assumed| {
                if delays { builder.times(builder.find(owner, "Latency", assumed)?) } else { Ok(None) }
            })?;
            for (when, latency) in latencies {
                self.resolver.count_declarations(inputs.len() * outputs.len() * 64, flow.name.span)?;
                let pairs = inputs.iter().flat_map(|&from| outputs.iter().map(move |&to| (from, to)));
                paths.extend(pairs.map(|(from, to)| Path { from, to, latency, when: when.clone() }));
            }
        }
        Ok(paths)
    }

    pub fn add_flows(&mut self, instance: usize) -> Result<()> {
        for flow in self.flows(instance, true).filter(|flow| flow.kind == FlowKind::EndToEnd).collect::<Vec<_>>() {
            let above = if instance == 0 { String::new() } else { format!("{}.", self.instances[instance].path) };
            let (name, own) = (format!("{above}{}", flow.name), self.flow_properties(instance, &flow.name));
            let owner = Owner { instance, part: Some((&flow.name.text, &own)) };
            let (mut found, mut gap) =
                (Vec::new(), "it passes a component or a connection that carries no messages".to_owned());
            for way in self.ways(instance, flow, 0)? {
                match self.links_of(&way) {
                    Ok(links) if links.is_empty() => {}
                    Ok(links) => {
                        let bounds = self.in_each_mode(instance, &way.when, |it, assumed| {
                            it.times(it.find(owner, "Latency", assumed)?)
                        })?;
                        found.extend(
                            bounds.into_iter().map(|(when, bound)| (links.clone(), bound.map(|[_, most]| most), when)),
                        );
                    }
                    Err(why) => gap = why.unwrap_or(gap),
                }
            }
            if found.is_empty() {
                self.resolver.warn(flow.name.span, format!("the flow `{name}` is not measured: {gap}"));
            }
            let is_alone = found.len() == 1;
            for ((links, bound, when), number) in found.into_iter().zip(1..) {
                let name = if is_alone { name.clone() } else { format!("{name}#{number}") };
                self.system.flows.push(model::Flow { name, links, bound, when });
            }
        }
        Ok(())
    }

    /// The connections between the hops of a way, or where there is none if that can be said.
    fn links_of(&self, way: &Way) -> std::result::Result<Vec<(TaskPort, TaskPort)>, Option<String>> {
        let link = |pair: &[(Vec<TaskPort>, Vec<TaskPort>)]| {
            let (outputs, inputs) = (&pair[0].1, &pair[1].0);
            let found = self.system.links.iter().find(|link| outputs.contains(&link.from) && inputs.contains(&link.to));
            found.map(|link| (link.from, link.to)).ok_or_else(|| {
                let [from, to] = [outputs.first()?, inputs.first()?].map(|&(task, _)| &self.system.tasks[task].name);
                Some(format!("no connection leads from its port of `{from}` to its port of `{to}`"))
            })
        };
        if way.gap.is_some() {
            return Err(way.gap.clone());
        }
        way.hops.windows(2).map(link).collect()
    }

    /// The ways of an end-to-end flow or a flow implementation. Its connections follow from its other elements.
    fn ways(&self, instance: usize, flow: &Flow, depth: usize) -> Result<Vec<Way>> {
        if depth > limits::DEPTH {
            return Err(Diagnostic::at(flow.name.span, format!("`{}` contains itself, or goes too deep", flow.name)));
        }
        let holder = &self.instances[instance];
        let mut ways =
            vec![Way { when: self.narrowed(&holder.when, instance, flow.modes.as_ref())?, ..Way::default() }];
        for element in &flow.elements {
            let is_named = |flow: &&Flow| flow.kind == FlowKind::EndToEnd && element[0].name.is(&flow.name.text);
            let children =
                holder.children.iter().filter(|&&child| self.instances[child].name.is(&element[0].name.text));
            let children: Vec<_> = children.copied().collect();
            let next = match (self.flows(instance, true).find(is_named), &element[..]) {
                (Some(inner), [_]) => self.ways(instance, inner, depth + 1)?,
                (_, [_, name]) if !children.is_empty() => {
                    let each = children.iter().map(|&child| self.ways_through(child, &name.name, depth + 1));
                    each.collect::<Result<Vec<_>>>()?.concat()
                }
                (_, [_]) if !children.is_empty() => children.iter().filter_map(|&child| self.any_way(child)).collect(),
                _ => {
                    let known = holder.lineage.iter().flat_map(|it| {
                        let (members, features) = (it.item.subcomponents.iter(), it.item.features.iter());
                        let named = members.map(|it| &it.name).chain(features.map(|it| &it.name)).chain(&it.item.calls);
                        named.chain(it.item.connections.iter().filter_map(|it| it.name.as_ref()))
                    });
                    position(&element[0].name, "element", known.map(|name| name.text.as_str()))?;
                    continue;
                }
            };
            let count = ways.len() * next.len();
            self.resolver
                .count_declarations(count * ways.first().map_or(1, |way| way.hops.len() + 1), flow.name.span)?;
            let join = |way: &Way, next: &Way| Way {
                hops: [&way.hops[..], &next.hops].concat(),
                when: way.when.iter().chain(next.when.iter().filter(|it| !way.when.contains(it))).cloned().collect(),
                gap: way.gap.clone().or(next.gap.clone()),
            };
            ways = ways.iter().flat_map(|way| next.iter().map(|next| join(way, next))).collect();
            // Arrays would multiply the ways, and most of those lead nowhere.
            if count > 1 && ways.iter().any(|way| self.links_of(way).is_ok()) {
                ways.retain(|way| self.links_of(way).is_ok());
            }
        }
        Ok(ways)
    }

    /// The ways of one flow of a subcomponent.
    fn ways_through(&self, instance: usize, name: &Name, depth: usize) -> Result<Vec<Way>> {
        let specifications = self.flow_specifications(instance);
        let flow = specifications[position(name, "flow", specifications.iter().map(|it| it.name.text.as_str()))?];
        if let Some(task) = self.instances[instance].task {
            let (inputs, outputs) = self.flow_ends(instance, flow)?;
            let [inputs, outputs] = [inputs, outputs].map(|ports| ports.into_iter().map(|port| (task, port)).collect());
            return Ok(vec![Way {
                hops: vec![(inputs, outputs)],
                when: self.instances[instance].when.clone(),
                gap: None,
            }]);
        }
        let implementations = self.flows(instance, true).filter(|it| it.name.is(&name.text));
        let ways = implementations.map(|it| self.ways(instance, it, depth)).collect::<Result<Vec<_>>>()?.concat();
        let gap = Some(format!(
            "`{}` has no implementation of its flow `{name}` that leads to a port",
            self.instances[instance].path
        ));
        Ok(if ways.is_empty() { vec![Way { gap, ..Way::default() }] } else { ways })
    }

    /// The way through a leaf that a flow names without naming a flow of it.
    fn any_way(&self, instance: usize) -> Option<Way> {
        let task = self.instances[instance].task?;
        let ports: Vec<_> = (0..self.ports(instance).len()).map(|port| (task, port)).collect();
        Some(Way { hops: vec![(ports.clone(), ports)], when: self.instances[instance].when.clone(), gap: None })
    }
}
