//! Checks a rule table against the states and ports that its model declares.

use super::text::{Names, Text, contains, nearest, position, same};
use crate::description::{Rule, RuleKind, State, Target, Timing};

/// What `#[atomic]` declares, free of the model's generic parameters.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub model: &'static str,
    pub states: &'static [State],
    pub state_names: &'static [&'static str],
    pub inputs: &'static [&'static str],
    pub outputs: &'static [&'static str],
}

#[derive(Debug)]
pub struct Table {
    declared: Declaration,
    rules: &'static [Rule],
    /// A rule that returns `Next` may enter any state, and give it any deadline.
    chooses: bool,
}

impl Table {
    pub const fn new(declared: Declaration, rules: &'static [Rule]) -> Self {
        let (mut chooses, mut rest) = (false, rules);
        while let [rule, others @ ..] = rest {
            chooses |= matches!(rule.target, Target::Chosen);
            rest = others;
        }
        Self { declared, rules, chooses }
    }

    #[track_caller]
    pub const fn state(&self, name: &str) {
        let Declaration { model, state_names, .. } = self.declared;
        if !contains(state_names, name) {
            Text::new(&["`", model, "` has no state `", name, "`"])
                .and_suggestion(name, Names::Plain(state_names), "states")
                .refuse();
        }
    }

    #[track_caller]
    pub const fn target(&self, name: &str) {
        let Declaration { model, state_names, .. } = self.declared;
        if !contains(state_names, name) && nearest(name, Names::Plain(&["resume"])).is_some() {
            Text::new(&["`", model, "` has no state `", name, "`; to stay and keep the deadline, write `resume`"])
                .refuse();
        }
        self.state(name);
        if let Some(at) = position(name, state_names)
            && same(self.declared.states[at].deadline, "_")
        {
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
        let Declaration { model, inputs, outputs, state_names, .. } = self.declared;
        if contains(outputs, name) {
            return;
        }
        if contains(inputs, name) || contains(state_names, name) {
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
    pub const fn deadlines_handled(&self) {
        let mut states = self.declared.states;
        while let [state, rest @ ..] = states {
            if !matches!(state.timing, Timing::Never) && self.internal_rule(state.name).is_none() {
                Text::new(&[
                    "state `",
                    state.name,
                    "` has the deadline `",
                    state.deadline,
                    "`, but no rule says what ",
                ])
                .and(&["happens then: add `#[internal(", state.name, " => NextState)]`, or declare `", state.name])
                .and(&[" = INF`"])
                .refuse();
            }
            states = rest;
        }
    }

    /// Checks a state of a rule that fires at a deadline.
    #[track_caller]
    pub const fn times_out(&self, rule: &str, state: &str) {
        let can_be_held = self.chooses && self.internal_rule(state).is_some();
        if matches!(self.timing(state), Timing::Never) && !can_be_held {
            Text::new(&["the rule `", rule, "` can never fire in state `", state, "`: it waits for a deadline, and `"])
                .and(&[state, "` never times out; name a state that does (one with deadline `0` acts at once)"])
                .refuse();
        }
    }

    #[track_caller]
    pub const fn any_times_out(&self, rule: &str) {
        let mut states = self.declared.states;
        while let [state, rest @ ..] = states {
            if self.chooses || !matches!(state.timing, Timing::Never) {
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
        let (mut state, mut steps) = (target, 0);
        while let Some((last_rule, next)) = self.forced_step(state) {
            steps += 1;
            if same(next, target) && same(last_rule, rule) {
                self.refuse_cycle(target);
            }
            if same(next, target) || steps == self.declared.states.len() {
                return;
            }
            state = next;
        }
    }

    #[track_caller]
    const fn refuse_cycle(&self, start: &str) -> ! {
        let (mut text, mut state) = (Text::new(&["time would never pass: `", start, "`"]), start);
        while let Some((_, next)) = self.forced_step(state) {
            (text, state) = (text.and(&[" => `", next, "`"]), next);
            if same(state, start) {
                break;
            }
        }
        text.and(&[" is a cycle of states with deadline 0; give one a later deadline, or put a guarded rule that "])
            .and(&["leaves the cycle above this one"])
            .refuse()
    }

    /// `reached` is room for the search: one place more than there are rules.
    #[track_caller]
    pub const fn all_reachable<const ROOM: usize>(&self, mut reached: [&'static str; ROOM]) {
        let [initial, others @ ..] = self.declared.state_names else { return };
        reached[0] = initial;
        let (mut visited, mut count) = (0, 1);
        while visited < count {
            let mut rules = self.rules;
            while let [rule, rest @ ..] = rules {
                match rule.target {
                    Target::Chosen if covers(rule, reached[visited]) => return,
                    Target::State(next)
                        if covers(rule, reached[visited]) && !contains(reached.split_at(count).0, next) =>
                    {
                        reached[count] = next;
                        count += 1;
                    }
                    _ => {}
                }
                rules = rest;
            }
            visited += 1;
        }
        let mut others = others;
        while let [state, rest @ ..] = others {
            if !contains(&reached, state) {
                Text::new(&["state `", state, "` cannot be reached: no chain of rules leads there from `", initial])
                    .and(&["`, where `", self.declared.model, "` starts; end a rule with `=> ", state])
                    .and(&["`, or remove the state"])
                    .refuse();
            }
            others = rest;
        }
    }

    const fn timing(&self, state: &str) -> Timing {
        match position(state, self.declared.state_names) {
            Some(at) => self.declared.states[at].timing,
            None => Timing::Computed,
        }
    }

    /// The first internal rule that can apply in a state.
    const fn internal_rule(&self, state: &str) -> Option<&'static Rule> {
        let mut rules = self.rules;
        while let [rule, rest @ ..] = rules {
            if matches!(rule.kind, RuleKind::Internal) && covers(rule, state) {
                return Some(rule);
            }
            rules = rest;
        }
        None
    }

    /// The rule that must fire in a state at once, and the state it enters.
    const fn forced_step(&self, state: &str) -> Option<(&'static str, &'static str)> {
        if !matches!(self.timing(state), Timing::Immediate) {
            return None;
        }
        match self.internal_rule(state) {
            Some(&Rule { name, guard: None, target: Target::State(next), .. }) => Some((name, next)),
            _ => None,
        }
    }
}

const fn covers(rule: &Rule, state: &str) -> bool {
    matches!(rule.states, []) || contains(rule.states, state)
}
