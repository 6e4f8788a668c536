//! Follows connections through the levels, from the task that sends to each that receives.

use super::Builder;
use super::property::{Assumed, Owner};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::model::{Body, Coupling, Expression, Link, Node, Pairs, TaskPort, Times, TypeId};
use crate::resolve::scope::{Scoped, Versions, latest};
use crate::syntax::ast::{Connection, Property};

/// Where a message is: at a port of an instance, on its way out or in.
#[derive(Clone, Copy, PartialEq)]
struct Stop {
    instance: usize,
    port: usize,
    is_leaving: bool,
}

/// The way that a message has come.
#[derive(Clone)]
struct Route {
    stops: Vec<Stop>,
    /// Each with the instance that has it.
    connections: Vec<(usize, usize)>,
}

impl<'a> Builder<'_, 'a> {
    pub fn port_properties(&self, instance: usize, port: usize) -> Vec<Scoped<'a, Property>> {
        let outline = self.instances[instance].component.map(|component| &self.resolver.outlines[component]);
        outline.and_then(|outline| outline.port_properties.get(port)).cloned().unwrap_or_default()
    }

    fn connections(&self, instance: usize) -> &[Versions<'a, Connection>] {
        self.instances[instance].component.map_or(&[], |component| &self.resolver.outlines[component].connections)
    }

    pub fn add_links(&mut self, instance: usize) -> Result<()> {
        for version in self.connections(instance).concat() {
            version.item.properties.iter().for_each(|property| self.warn_if_unused(property));
            if version.shares_data {
                let message = "shared data is not simulated, so no thread waits for another to let go of it";
                self.warn_once("data access", version.span, message.to_owned());
            }
        }
        for port in 0..self.ports(instance).len() {
            let direction = self.ports(instance)[port].direction;
            if instance == 0 && direction.input {
                self.follow((0, port), Stop { instance, port, is_leaving: false })?;
            }
            if let Some(task) = self.instances[instance].task.filter(|_| direction.output) {
                self.follow((task, port), Stop { instance, port, is_leaving: true })?;
            }
        }
        Ok(())
    }

    fn follow(&mut self, from: TaskPort, start: Stop) -> Result<()> {
        let mut pending = vec![Route { stops: vec![start], connections: Vec::new() }];
        while let Some(route) = pending.pop() {
            let stop = route.stops[route.stops.len() - 1];
            let instance = &self.instances[stop.instance];
            self.resolver.count_declarations(route.stops.len(), instance.name.span)?;
            let triggers = self.triggers.iter();
            let triggers =
                triggers.filter(|it| Stop { instance: it.instance, port: it.port, is_leaving: it.is_leaving } == stop);
            let (end, holder) = match (stop.is_leaving, instance.task) {
                (true, _) => (instance.parent.is_none().then_some(0), instance.parent),
                (false, task) => (task, task.is_none().then_some(stop.instance)),
            };
            let ends: Vec<_> = triggers.map(|it| it.to).chain(end.map(|task| (task, stop.port))).collect();
            ends.into_iter().try_for_each(|to| self.add_link(from, to, &route))?;
            let Some((holder, Body::Coupled { couplings, .. })) = holder.and_then(|it| Some((it, self.body(it)?)))
            else {
                continue;
            };
            for coupling in couplings.iter().rev() {
                for next in
                    self.onward(stop, holder, coupling).into_iter().rev().filter(|next| !route.stops.contains(next))
                {
                    let mut route = route.clone();
                    route.stops.push(next);
                    route.connections.push((holder, coupling.connection));
                    pending.push(route);
                }
            }
        }
        Ok(())
    }

    /// Where a coupling of `holder` takes a message from `stop`.
    fn onward(&self, stop: Stop, holder: usize, Coupling { from, to, pairs, .. }: &Coupling) -> Vec<Stop> {
        let place = self.instances[stop.instance].place.filter(|_| stop.is_leaving);
        let (member, element) = (place.map(|(member, _)| member), place.map_or(0, |(_, element)| element));
        if (from.member, from.port) != (member, stop.port) || from.element.is_some_and(|only| only != element) {
            return Vec::new();
        }
        // An end that is one element counts as an array of one.
        let source = if from.element.is_some() { 0 } else { element };
        let joins = |target: usize| match pairs {
            Pairs::All => true,
            Pairs::OneToOne => source == target,
            Pairs::Listed(pairs) => pairs.contains(&(source, target)),
        };
        if to.member.is_none() {
            return joins(0)
                .then_some(Stop { instance: holder, port: to.port, is_leaving: true })
                .into_iter()
                .collect();
        }
        let is_target = |&child: &usize| {
            self.instances[child].place.is_some_and(|(member, element)| {
                Some(member) == to.member
                    && to.element.map_or_else(|| joins(element), |only| only == element && joins(0))
            })
        };
        let targets = self.instances[holder].children.iter().copied().filter(is_target);
        targets.map(|instance| Stop { instance, port: to.port, is_leaving: false }).collect()
    }

    fn add_link(&mut self, from: TaskPort, to: TaskPort, route: &Route) -> Result<()> {
        let (first, mut when) = (route.stops[0].instance, Vec::new());
        for &(holder, connection) in &route.connections {
            let modes = latest(&self.connections(holder)[connection], |it| it.modes.as_ref());
            when.extend(self.instances[holder].when.clone());
            when = self.narrowed(&when, holder, modes.map(|it| it.item))?;
        }
        let is_sampled = self.system.tasks[to.0].ports[to.1].queue.is_none();
        for (when, (timing, latency)) in
            self.in_each_mode(first, &when, |it, assumed| it.link_timing(route, assumed))?
        {
            let timing = timing.filter(|&timing| timing == "Delayed" || (timing == "Immediate" && is_sampled));
            self.system.links.push(Link { from, to, timing, latency, when });
        }
        if self.system.links.len() > limits::PAIRS {
            let message = format!("this makes more than the limit of {} connections between leaves", limits::PAIRS);
            return Err(Diagnostic::at(self.instances[first].name.span, message));
        }
        self.add_conversion(from, to, first);
        Ok(())
    }

    /// The timing that any part of a route declares, and the sum of their latencies.
    fn link_timing(&mut self, route: &Route, assumed: &Assumed) -> Result<(Option<&'static str>, Option<Times>)> {
        let ends = [route.stops[0], route.stops[route.stops.len() - 1]].map(|Stop { instance, port, .. }| {
            (instance, self.ports(instance)[port].name.clone(), self.port_properties(instance, port))
        });
        let connections = route.connections.iter().map(|&(holder, connection)| {
            let versions = &self.connections(holder)[connection];
            let own = versions.iter().flat_map(|it| it.item.properties.iter().map(|property| it.part(property)));
            (holder, versions[0].name.as_ref().map(|name| name.text.clone()).unwrap_or_default(), own.collect())
        });
        let (mut timing, mut latency) = (None, None::<Times>);
        for (position, (instance, name, own)) in connections.chain(ends).collect::<Vec<_>>().into_iter().enumerate() {
            let owner = Owner { instance, part: Some((&name, &own)) };
            let found = self.find(owner, "Timing", assumed)?;
            let declared =
                self.literal(found, "timing", &["Sampled", "Immediate", "Delayed"])?.filter(|&it| it != "Sampled");
            if let Some(found) = found.filter(|_| timing.zip(declared).is_some_and(|(old, new)| old != new)) {
                return Err(Diagnostic::at(found.value.span, "one connection cannot be both immediate and delayed"));
            }
            timing = timing.or(declared);
            let found = self.find(owner, "Latency", assumed)?.filter(|_| position < route.connections.len());
            if let Some([least, most]) = self.times(found)? {
                let [low, high] = latency.unwrap_or_default();
                latency = Some([low.saturating_add(least), high.saturating_add(most)]);
            }
        }
        Ok((timing, latency))
    }

    /// A value goes straight from the type of its sender to that of its receiver.
    fn add_conversion(&mut self, from: TaskPort, to: TaskPort, sender: usize) {
        let [source, target] = [from, to].map(|(task, _)| &self.system.tasks[task]);
        let (sent, taken, span) =
            (source.ports[from.1].message, target.ports[to.1].message, self.instances[sender].name.span);
        if (to.0 != 0 && target.code.is_none())
            || self.resolver.types.kind(taken).parts() == 0
            || taken == TypeId::EVENT
        {
            return;
        }
        let has_value = from.0 == 0 || source.code.is_some();
        match self.resolver.carried(Expression { node: Node::Message, ty: sent, span }, taken).filter(|_| has_value) {
            Some(conversion) => _ = self.system.conversions.entry(taken.0).or_default().insert(sent.0, conversion),
            None if to.0 == 0 && !has_value => {}
            None => {
                let [from, to] = [(source, from.1), (target, to.1)]
                    .map(|(task, port)| format!("{}.{}", task.name, task.ports[port].name));
                let why = if has_value { "sends another type" } else { "has no behaviour behind it" };
                self.resolver.warn(span, format!("`{from}` {why}, so `{to}` gets no value from it"));
            }
        }
    }
}
