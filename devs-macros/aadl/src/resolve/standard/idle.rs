//! Finds the tasks that can never run. They show no missed deadline and add no load, which could pass for good news.

use super::Builder;
use crate::model::{Body, Condition, Link, Script, Task};

impl Task {
    fn is_always(&self, dispatches: &[Option<&str>]) -> bool {
        self.variants.iter().all(|(_, timing)| dispatches.contains(&timing.dispatch))
    }

    fn is_free(&self) -> bool {
        self.is_always(&[None])
    }
}

impl Script {
    fn has_timeout(&self) -> bool {
        self.states
            .iter()
            .flat_map(|state| &state.transitions)
            .any(|it| matches!(it.condition, Condition::Timeout(Some(_))))
    }
}

impl Builder<'_, '_> {
    fn code(&self, task: &Task) -> Option<&Body> {
        task.code.map(|code| &self.resolver.components[code].body)
    }

    /// For each task, whether a clock dispatches it, or a message can come that makes it run.
    fn live_tasks(&self) -> Vec<bool> {
        let tasks = &self.system.tasks;
        let is_clocked = |task: &Task| {
            !task.is_always(&[None, Some("Sporadic"), Some("Aperiodic")])
                || matches!(self.code(task), Some(Body::Script(script)) if script.has_timeout())
        };
        let mut live: Vec<_> = tasks.iter().map(is_clocked).collect();
        let wakes = |&Link { from: (sender, output), to: (receiver, input), .. }: &Link, live: &[bool]| {
            let sends = match self.code(&tasks[sender]) {
                // What comes before the first complete state needs no dispatch.
                Some(Body::Script(script)) => live[sender] || !script.states[script.initial].is_complete,
                Some(_) => true,
                None => sender == 0 || (live[sender] && tasks[sender].paths.iter().any(|it| it.to == Some(output))),
            };
            sends
                && (tasks[receiver].is_free()
                    || tasks[receiver].ports[input].queue.as_ref().is_some_and(|it| it.triggers))
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for link in &self.system.links {
                if !live[link.to.0] && wakes(link, &live) {
                    (live[link.to.0], has_grown) = (true, true);
                }
            }
        }
        live
    }

    pub fn warn_of_idle_tasks(&mut self) {
        for (index, is_live) in self.live_tasks().into_iter().enumerate() {
            let Some(instance) = self.instances.iter().find(|it| it.task == Some(index)) else { continue };
            let (task, span) = (&self.system.tasks[index], instance.name.span);
            let (message, help) = if !task.is_free() && !is_live {
                let help = "give it a `Period`, or give a sender behaviour or a flow through the port";
                (format!("no event can reach `{}`, so it is never dispatched", task.name), help)
            } else if task.is_free() && task.paths.iter().any(|path| path.from.is_none()) {
                let help = "give it a `Period`, or behaviour";
                (format!("`{}` is never dispatched, so its flow sources send nothing", task.name), help)
            } else {
                continue;
            };
            let other = instance.lineage.last().and_then(|&it| self.resolver.implementations(it).next());
            let help = other
                .map_or(help.to_owned(), |it| format!("{help}; or did you mean its implementation, `{}`?", it.name));
            self.warn_with_help(span, message, &help);
        }
    }
}
