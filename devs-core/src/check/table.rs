//! Checks a rule table against the states and ports that its model declares.

use super::graph::Graph;
use super::text::{Names, Text, contains, nearest, same};
use crate::description::{Rule, State, Timing};

/// What `#[atomic]` declares, free of the model's generic parameters.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub model: &'static str,
    pub states: &'static [State],
    /// The numbers of the states, sorted by their names.
    pub by_name: &'static [usize],
    pub inputs: &'static [&'static str],
    pub outputs: &'static [&'static str],
}

#[derive(Debug)]
pub struct RuleTable<const STATES: usize> {
    declared: Declaration,
    graph: Graph<STATES>,
}

impl<const STATES: usize> RuleTable<STATES> {
    pub const fn new(declared: Declaration, rules: &'static [Rule]) -> Self {
        Self { declared, graph: Graph::new(&declared, rules) }
    }

    #[track_caller]
    pub const fn state(&self, name: &str) {
        self.number(name);
    }

    #[track_caller]
    const fn number(&self, name: &str) -> usize {
        match self.declared.number(name) {
            Some(number) => number,
            None => Text::new(&["`", self.declared.model, "` has no state `", name, "`"])
                .and_suggestion(name, Names::States(self.declared.states), "states")
                .refuse(),
        }
    }

    #[track_caller]
    pub const fn target(&self, name: &str) {
        let Declaration { model, states, .. } = self.declared;
        if self.declared.number(name).is_none() && nearest(name, Names::Plain(&["resume"])).is_some() {
            Text::new(&["`", model, "` has no state `", name, "`; to stay and keep the deadline, write `resume`"])
                .refuse();
        }
        if same(states[self.number(name)].deadline, "_") {
            Text::new(&["`", name, " = _` declares no deadline, so the rule must give one: remove `=> ", name])
                .and(&["` and return `Next::hold(", model, "State::", name, ", delay)`"])
                .refuse();
        }
    }

    #[track_caller]
    pub const fn input(&self, name: &str) {
        let Declaration { model, inputs, outputs, .. } = self.declared;
        if contains(inputs, name) {
            return;
        }
        if contains(outputs, name) {
            Text::new(&["`", name, "` is an output of `", model, "`, and this rule needs an input"])
                .and_suggestion("", Names::Plain(inputs), "inputs")
                .refuse();
        }
        Text::new(&["`", model, "` has no input `", name, "`"])
            .and_suggestion(name, Names::Plain(inputs), "inputs")
            .refuse();
    }

    #[track_caller]
    pub const fn output(&self, name: &str) {
        let Declaration { model, inputs, outputs, .. } = self.declared;
        if contains(outputs, name) {
            return;
        }
        if contains(inputs, name) || self.declared.number(name).is_some() {
            let what = if contains(inputs, name) { "an input" } else { "a state" };
            Text::new(&[
                "`",
                name,
                "` is ",
                what,
                " of `",
                model,
                "`, and an output rule ends with the port it sends on",
            ])
            .and_suggestion("", Names::Plain(outputs), "outputs")
            .refuse();
        }
        Text::new(&["`", model, "` has no output `", name, "`"])
            .and_suggestion(name, Names::Plain(outputs), "outputs")
            .refuse();
    }

    #[track_caller]
    pub const fn starts_with_deadline(&self) {
        let (model, State { name, deadline, .. }) = (self.declared.model, self.declared.states[0]);
        if self.graph.starts_as_declared && same(deadline, "_") {
            Text::new(&["`", model, "` can start in `", name, "`, whose deadline is `_`: declare one, or add a "])
                .and(&["`#[start]` rule with no guard that returns `Next::hold(", model, "State::", name, ", delay)`"])
                .refuse();
        }
    }

    #[track_caller]
    pub const fn deadlines_handled(&self) {
        let mut number = 0;
        while number < STATES {
            let State { name, deadline, timing } = self.declared.states[number];
            if !matches!(timing, Timing::Never) && self.graph.internal[number].is_none() {
                Text::new(&["state `", name, "` has the deadline `", deadline, "`, but no rule says what happens "])
                    .and(&["then: add `#[internal(", name, " => NextState)]`, or declare `", name, " = INF`"])
                    .refuse();
            }
            number += 1;
        }
    }

    /// Checks a state of a rule that fires at a deadline.
    #[track_caller]
    pub const fn times_out(&self, rule: &str, state: &str) {
        let number = self.number(state);
        let can_be_held = self.graph.has_choice && self.graph.internal[number].is_some();
        if matches!(self.declared.states[number].timing, Timing::Never) && !can_be_held {
            Text::new(&["the rule `", rule, "` can never fire in state `", state, "`: it waits for a deadline, and `"])
                .and(&[state, "` never times out; name a state that does (one with deadline `0` acts at once)"])
                .refuse();
        }
    }

    #[track_caller]
    pub const fn any_times_out(&self, rule: &str) {
        let mut states = self.declared.states;
        while let [state, rest @ ..] = states {
            if self.graph.has_choice || !matches!(state.timing, Timing::Never) {
                return;
            }
            states = rest;
        }
        Text::new(&["the rule `", rule, "` can never fire: it waits for a deadline, and no state of `"])
            .and(&[self.declared.model, "` times out"])
            .refuse();
    }

    /// Checks that an unguarded internal rule does not close a cycle of zero-time states by entering `target`.
    #[track_caller]
    pub const fn lets_time_pass(&self, rule: &str, target: &str) {
        let start = self.number(target);
        let (mut state, mut steps) = (start, 0);
        while let (Some(next), Some(last)) = (self.graph.forced[state], self.graph.internal[state])
            && steps < STATES
        {
            if next == start && same(last.name, rule) {
                self.refuse_cycle(start);
            }
            (state, steps) = (next, steps + 1);
        }
    }

    #[track_caller]
    const fn refuse_cycle(&self, start: usize) -> ! {
        let states = self.declared.states;
        let (mut text, mut state) = (Text::new(&["time would never pass: `", states[start].name, "`"]), start);
        while let Some(next) = self.graph.forced[state] {
            (text, state) = (text.and(&[" => `", states[next].name, "`"]), next);
            if state == start {
                break;
            }
        }
        text.and(&[" is a cycle of states with deadline 0; give one a later deadline, or leave the cycle by a "])
            .and(&["guarded rule above this one"])
            .refuse()
    }

    #[track_caller]
    pub const fn all_reachable(&self) {
        let (Declaration { model, states, .. }, mut number) = (self.declared, 0);
        while number < STATES {
            if !self.graph.reachable[number] {
                let (name, initial) = (states[number].name, states[0].name);
                let text = Text::new(&["state `", name, "` cannot be reached: no chain of rules leads there from "]);
                let text = match self.graph.has_start_rule {
                    true => text.and(&["where the start rules put `", model, "`"]),
                    false => text.and(&["`", initial, "`, where `", model, "` starts"]),
                };
                text.and(&["; end a rule with `=> ", name, "`, or remove the state"]).refuse();
            }
            number += 1;
        }
    }
}
