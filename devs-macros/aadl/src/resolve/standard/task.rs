//! Makes a task of each leaf, with its dispatch and its queues.

use super::Builder;
use super::property::{Assumed, Owner};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::model::{Body, Condition, Port, PortQueue, Task, TaskPortPlan, Timing};
use crate::syntax::ast::PortKind;

const PROTOCOLS: &[&str] = &["Periodic", "Sporadic", "Aperiodic", "Timed", "Hybrid", "Background"];

impl<'a> Builder<'_, 'a> {
    /// Whether messages end at an instance. They also do at one that declares flows and leads nothing further in.
    fn is_task(&self, index: usize) -> bool {
        let instance = &self.instances[index];
        match self.body(index) {
            Some(Body::Coupled { couplings, .. }) => {
                couplings.iter().all(|it| it.from.member.is_some() && it.to.member.is_some())
                    && !self.flow_specifications(index).is_empty()
            }
            Some(Body::Idle) | None => {
                !self.ports(index).is_empty() || matches!(instance.category, "thread" | "device")
            }
            Some(_) => true,
        }
    }

    pub fn add_task(&mut self, index: usize) -> Result<()> {
        if index == 0 {
            let plan = |port: &Port| TaskPortPlan { name: port.name.clone(), message: port.message, queue: None };
            let (ports, variants) = (self.ports(0).iter().map(plan).collect(), vec![Default::default()]);
            self.system.tasks.push(Task { name: "outside".to_owned(), code: None, ports, variants, paths: Vec::new() });
        }
        self.warn_if_given(Owner::whole(index), self.instances[index].category, "Latency");
        if !self.is_task(index) {
            return Ok(());
        }
        let when = self.instances[index].when.clone();
        let variants = self.in_each_mode(index, &when, |builder, assumed| builder.timing(index, assumed))?;
        if variants.is_empty() {
            return Ok(());
        }
        let ports = (0..self.ports(index).len()).map(|port| self.port(index, port)).collect::<Result<_>>()?;
        let has_code = matches!(self.body(index), Some(Body::Atomic(_) | Body::Bound(_) | Body::Script(_)));
        let instance = &self.instances[index];
        let (name, code) = (instance.path.clone(), instance.component.filter(|_| has_code));
        let has_time = variants.iter().any(|(_, it)| it.execution.is_some());
        let delays = !has_time && !has_code && instance.category != "thread";
        let mut paths = self.paths_through(index, !has_time)?;
        if !delays && paths.iter().any(|path| path.latency.is_some()) {
            let message =
                format!("`{name}` has no `Compute_Execution_Time`, and the `Latency` of its flows is not simulated");
            self.resolver.warn(self.instances[index].name.span, message);
            paths.iter_mut().for_each(|path| path.latency = None);
        }
        paths.retain(|_| !has_code);
        self.instances[index].task = Some(self.system.tasks.len());
        self.system.tasks.push(Task { name, code, ports, variants, paths });
        Ok(())
    }

    /// The timing of an instance in the `assumed` modes; the default for one that is never dispatched. It has a period,
    /// which is above zero, exactly if its protocol needs one.
    fn timing(&mut self, index: usize, assumed: &Assumed) -> Result<Timing> {
        let (instance, owner) = (&self.instances[index], Owner::whole(index));
        let (path, span, is_thread) = (instance.path.clone(), instance.name.span, instance.category == "thread");
        if !instance.children.is_empty()
            || ["processor", "bus", "memory"].iter().any(|it| instance.category.ends_with(it))
        {
            if matches!(self.body(index), Some(Body::Script(_))) {
                return Err(Diagnostic::at(
                    span,
                    format!("`{path}` cannot be dispatched, so its Behavior Annex cannot run"),
                ));
            }
            return Ok(Timing::default());
        }
        let protocol = self.literal(self.find(owner, "Dispatch_Protocol", assumed)?, "dispatch protocol", PROTOCOLS)?;
        let period = match is_thread || protocol.is_some() {
            true => self.inherited(index, "Period", assumed)?,
            false => self.find(owner, "Period", assumed)?,
        };
        let execution = self.times(self.find(owner, "Compute_Execution_Time", assumed)?)?;
        let runs_by_itself = matches!(self.body(index), Some(Body::Atomic(_) | Body::Bound(_)));
        let is_script = matches!(self.body(index), Some(Body::Script(_)));
        let mut dispatch = match protocol {
            Some(protocol) => protocol,
            None if period.is_some() => "Periodic",
            None if is_script || execution.is_some() || (is_thread && !runs_by_itself) => "Aperiodic",
            None => return Ok(Timing::default()),
        };
        let mut time = |name| {
            let found = self.inherited(index, name, assumed)?;
            let found = if found.is_some_and(|it| it.is_period()) { period } else { found };
            found.map(|found| self.time(found.value)).transpose()
        };
        let (offset, deadline) = (time("Dispatch_Offset")?, time("Deadline")?);
        let period = period.map(|found| self.time(found.value)).transpose()?.filter(|&period| period > 0);
        let deadline = deadline.or(period.filter(|_| dispatch != "Background"));
        if period.is_none() && !matches!(dispatch, "Aperiodic" | "Background") {
            let message = format!("`{path}` is {} but has no `Period` above zero", dispatch.to_lowercase());
            if dispatch == "Periodic" && is_thread {
                return Err(Diagnostic::at(span, message));
            }
            self.resolver.warn(span, format!("{message}, so only events dispatch it"));
            dispatch = "Aperiodic";
        }
        let period = period.filter(|_| !matches!(dispatch, "Aperiodic" | "Background"));
        self.check_code(index, dispatch, execution.is_some());
        let priority = self.integer(self.inherited(index, "Priority", assumed)?)?;
        let processor = if is_thread { self.processor_of(index, assumed)? } else { None };
        Ok(Timing { dispatch: Some(dispatch), period, offset, deadline, execution, priority, processor })
    }

    /// Warns of code that will not run as its author means it to.
    fn check_code(&mut self, index: usize, dispatch: &str, takes_time: bool) {
        let mut warnings = Vec::new();
        match self.instances[index].lineage.iter().find_map(|it| it.item.calls.first()) {
            Some(call) if takes_time => {
                let message = "subprogram calls are not run: the `Compute_Execution_Time` of a thread stands for them";
                self.warn_once("calls", call.span, message.to_owned());
            }
            Some(call) => {
                let message = "subprogram calls are not run, and no `Compute_Execution_Time` stands for them here";
                warnings.push((call.span, message.to_owned()));
            }
            None => {}
        }
        let instance = &self.instances[index];
        if let Some(Body::Script(script)) = self.body(index).filter(|_| dispatch != "Timed") {
            let has_bare = |state: &&crate::model::ScriptState| {
                state.transitions.iter().any(|it| matches!(it.condition, Condition::Timeout(None)))
            };
            for state in script.states.iter().filter(has_bare) {
                warnings.push((
                    state.span,
                    format!("`{}` is not timed, so a `timeout` with no time never comes", instance.path),
                ));
            }
        }
        warnings.into_iter().for_each(|(span, message)| self.resolver.warn(span, message));
    }

    fn port(&mut self, index: usize, number: usize) -> Result<TaskPortPlan> {
        let Port { name, direction, kind, message } = self.ports(index)[number].clone();
        let own = self.port_properties(index, number);
        own.iter().for_each(|property| self.warn_if_unused(property.item));
        let owner = Owner { instance: index, part: Some((&name, &own)) };
        ["Compute_Execution_Time", "Latency"].into_iter().for_each(|it| self.warn_if_given(owner, "port", it));
        if kind == PortKind::Data || !direction.input {
            return Ok(TaskPortPlan { name, message, queue: None });
        }
        let size = self.fixed(owner, "Queue_Size")?;
        let size = match (size, self.integer(size)?) {
            (Some(found), Some(0)) => {
                self.resolver.warn(found.value.span, "a `Queue_Size` of 0 is taken as 1".to_owned());
                1
            }
            (Some(found), _) => self.resolver.count(found.value, "the size of a queue", limits::INSTANCES)?,
            (None, _) => 1,
        };
        let overflow = self.fixed(owner, "Overflow_Handling_Protocol")?;
        let overflow = self.literal(overflow, "overflow protocol", &["DropOldest", "DropNewest", "Error"])?;
        let dequeue = self.literal(
            self.fixed(owner, "Dequeue_Protocol")?,
            "dequeue protocol",
            &["OneItem", "AllItems", "MultipleItems"],
        )?;
        let takes_all = dequeue.is_some_and(|protocol| protocol != "OneItem");
        if dequeue == Some("MultipleItems") {
            let span = self.instances[index].name.span;
            self.warn_once("MultipleItems", span, "`MultipleItems` is taken as `AllItems`".to_owned());
        }
        let mut triggers = true;
        if let Some(found) = self.fixed(Owner::whole(index), "Dispatch_Trigger")? {
            let paths = self.paths(found)?;
            // A path may start from a component further out.
            let named = |path: &[_]| {
                (0..path.len()).flat_map(|skip| self.ports_under(index, &path[skip..])).collect::<Vec<_>>()
            };
            if let Some(wrong) = paths.iter().find(|path| named(path.item).is_empty()) {
                return Err(Diagnostic::at(wrong[0].name.span, format!("there is no port `{}` here", wrong[0].name)));
            }
            triggers = paths.iter().any(|path| named(path.item).contains(&number));
        }
        if let Some(Body::Script(script)) = self.body(index) {
            triggers &= script.awaits(number);
            if let Some(&(_, span)) = script.peeks.iter().find(|&&(port, _)| port == number && takes_all) {
                let error = Diagnostic::at(
                    span,
                    "`?` inside an expression is not supported for a port that gives all its items",
                );
                return Err(error.help(format!("take the item first, with `{name}?(variable)`")));
            }
        }
        let urgency = self.integer(self.fixed(owner, "Urgency")?)?.unwrap_or(0);
        let queue = PortQueue { size, overflow: overflow.unwrap_or("DropOldest"), takes_all, triggers, urgency };
        Ok(TaskPortPlan { name, message, queue: Some(queue) })
    }
}
