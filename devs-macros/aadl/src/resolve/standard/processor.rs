//! Follows the bindings of threads to processors, and finds how each processor schedules them.

use super::Builder;
use super::property::{Assumed, Found, Owner};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::model::{Processor, Timing};
use crate::syntax::ast::ValueKind;

/// Each policy, and the names that tools have for it.
const POLICIES: &[(&str, &[&str])] = &[
    (
        "FixedPriority",
        &[
            "POSIX_1003_Highest_Priority_First_Protocol",
            "HPF",
            "Highest_Priority_First",
            "Fixed_Priority",
            "FixedPriority",
        ],
    ),
    ("RateMonotonic", &["RMS", "RM", "Rate_Monotonic_Protocol", "Rate_Monotonic"]),
    ("DeadlineMonotonic", &["DMS", "DM", "Deadline_Monotonic_Protocol", "Deadline_Monotonic"]),
    ("EarliestDeadlineFirst", &["EDF", "Earliest_Deadline_First_Protocol", "Earliest_Deadline_First"]),
];

impl<'a> Builder<'_, 'a> {
    pub fn processor_of(&mut self, thread: usize, assumed: &Assumed) -> Result<Option<usize>> {
        let Some(binding) = self.inherited(thread, "Actual_Processor_Binding", assumed)? else { return Ok(None) };
        let Some(mut target) = self.bound_to(binding)? else { return Ok(None) };
        for _ in 0..limits::DEPTH {
            let instance = &self.instances[target];
            if instance.category != "virtual processor" {
                break;
            }
            let message = format!(
                "the partition `{}` is not simulated: its threads share the processor with all others",
                instance.path
            );
            self.resolver.warn(instance.name.span, message);
            let next = match self.find(Owner::whole(target), "Actual_Processor_Binding", assumed)? {
                Some(binding) => self.bound_to(binding)?,
                None => self.instances[target].parent.filter(|&it| self.instances[it].category.ends_with("processor")),
            };
            let Some(next) = next else { break };
            target = next;
        }
        if !self.processors.contains(&target) {
            self.processors.push(target);
        }
        Ok(self.processors.iter().position(|&known| known == target))
    }

    /// A system stands for the processors in it.
    fn bound_to(&mut self, binding: Found<'a>) -> Result<Option<usize>> {
        let mut targets = Vec::new();
        for path in self.paths(binding)? {
            for named in self.reached(binding.holder, path)? {
                let is_inside =
                    |&it: &usize| self.instances[it].category == "processor" && self.ancestry(it).any(|it| it == named);
                let inside: Vec<_> = (0..self.instances.len()).filter(is_inside).collect();
                targets.extend(if self.instances[named].category == "system" && !inside.is_empty() {
                    inside
                } else {
                    vec![named]
                });
            }
        }
        if let [first, _, ..] = targets[..] {
            let message = format!("a thread runs on one processor, so only `{}` is used", self.instances[first].path);
            self.resolver.warn(binding.value.span, message);
        }
        Ok(targets.first().copied())
    }

    /// Each thread with its timings.
    fn threads(&self) -> impl Iterator<Item = (usize, &Timing)> {
        let threads = self.instances.iter().enumerate().filter(|(_, instance)| instance.category == "thread");
        let tasks = threads.filter_map(|(index, instance)| Some((index, &self.system.tasks[instance.task?])));
        tasks.flat_map(|(index, task)| task.variants.iter().map(move |(_, timing)| (index, timing)))
    }

    /// Comes after the threads have their timings, since with no `Scheduling_Protocol` the policy depends on whether
    /// all of a processor's threads have a priority. It adds the processors in the order of their numbers.
    pub fn choose_policies(&mut self) -> Result<()> {
        for (number, index) in self.processors.clone().into_iter().enumerate() {
            let unranked = self.threads().find(|(_, it)| it.processor == Some(number) && it.priority.is_none());
            let unranked = unranked.map(|(thread, _)| thread);
            let mut policy = if unranked.is_none() { "FixedPriority" } else { "RateMonotonic" };
            let written =
                self.ancestry(index).find_map(|it| self.fixed(Owner::whole(it), "Scheduling_Protocol").transpose());
            let words = written.transpose()?.map(|found| self.words(found)).transpose()?.unwrap_or_default();
            let is_any_ranked = self.threads().any(|(_, it)| it.processor == Some(number) && it.priority.is_some());
            if let Some(thread) = unranked.filter(|_| words.is_empty() && is_any_ranked).map(|it| &self.instances[it]) {
                let message =
                    format!("`{}` has no `Priority`, so its processor goes by rate and not by priority", thread.path);
                self.warn_with_help(thread.name.span, message, "give the processor a `Scheduling_Protocol`");
            }
            if let [first, second, ..] = words[..] {
                self.resolver
                    .warn(second.span, format!("a processor has one scheduling protocol, so only `{first}` is used"));
            }
            if let Some(&word) = words.first() {
                match POLICIES.iter().find(|(_, names)| names.iter().any(|name| word.is(name))) {
                    Some(&(known, _)) => policy = known,
                    None => {
                        let order = if unranked.is_none() { "by their priorities" } else { "in rate-monotonic order" };
                        let message =
                            format!("the scheduling protocol `{word}` is not simulated, so these threads run {order}");
                        self.warn_with_help(word.span, message, "those that are: `HPF`, `RMS`, `DMS` and `EDF`");
                    }
                }
            }
            if let Some(thread) = unranked.filter(|_| policy == "FixedPriority").map(|it| &self.instances[it]) {
                let message = format!("`{}` has no `Priority`, so it comes after every thread that has", thread.path);
                self.resolver.warn(thread.name.span, message);
            }
            let preempts = self.fixed(Owner::whole(index), "Preemptive_Scheduler")?;
            let preempts = preempts.map(|found| match self.resolver.follow(found.value)?.kind {
                ValueKind::Boolean(preempts) => Ok(preempts),
                _ => Err(Diagnostic::at(found.value.span, "expected `true` or `false`")),
            });
            let (name, preempts) = (self.instances[index].path.clone(), preempts.transpose()?.unwrap_or(true));
            self.system.processors.push(Processor { name, policy, preempts });
        }
        let unbound = self.threads().find(|(_, timing)| timing.execution.is_some() && timing.processor.is_none());
        if let Some(thread) = unbound.map(|(thread, _)| &self.instances[thread]) {
            let message =
                format!("`{}` is bound to no processor, so it and any like it never wait for one", thread.path);
            self.warn_with_help(thread.name.span, message, "bind it with `Actual_Processor_Binding`");
        }
        Ok(())
    }
}
