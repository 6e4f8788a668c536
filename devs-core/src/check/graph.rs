//! A rule table as a graph over the numbers of its states.
//!
//! The compiler interprets this slowly and gives up on a long computation, so names are looked up by bisection, once.

use super::table::Declaration;
use super::text::order;
use crate::description::{Rule, RuleKind, Target, Timing};
use core::cmp::Ordering;

impl Declaration {
    pub(super) const fn number(&self, state: &str) -> Option<usize> {
        let (mut low, mut high) = (0, self.by_name.len());
        while low < high {
            let middle = (low + high) / 2;
            match order(state, self.states[self.by_name[middle]].name) {
                Ordering::Less => high = middle,
                Ordering::Greater => low = middle + 1,
                Ordering::Equal => return Some(self.by_name[middle]),
            }
        }
        None
    }
}

#[derive(Debug)]
pub(super) struct Graph<const STATES: usize> {
    /// The first internal rule that can apply in each state.
    pub internal: [Option<&'static Rule>; STATES],
    /// The state to which each state leads at once and for certain.
    pub forced: [Option<usize>; STATES],
    pub reachable: [bool; STATES],
    /// A rule that returns `Next` may enter any state, and give it any deadline.
    pub has_choice: bool,
    pub has_start_rule: bool,
    /// Whether the model can start in its first state, with the deadline that is declared for it.
    pub starts_as_declared: bool,
}

impl<const STATES: usize> Graph<STATES> {
    /// Passes over unknown names, which have a check of their own.
    pub const fn new(declared: &Declaration, mut rules: &'static [Rule]) -> Self {
        let mut graph = Self {
            internal: [None; STATES],
            forced: [None; STATES],
            reachable: [false; STATES],
            has_choice: false,
            has_start_rule: false,
            starts_as_declared: false,
        };
        let (mut initial, mut has_default_start) = ([false; STATES], true);
        let (mut leads, mut chooses) = ([[false; STATES]; STATES], [false; STATES]);
        while let [rule, rest @ ..] = rules {
            let target = if let Target::State(name) = rule.target { declared.number(name) } else { None };
            let is_start = matches!(rule.kind, RuleKind::Start);
            if is_start {
                match (target, rule.target) {
                    (Some(state), _) => initial[state] = true,
                    (_, Target::Chosen) => (initial, graph.has_choice) = ([true; STATES], true),
                    _ => graph.starts_as_declared = true,
                }
                (graph.has_start_rule, has_default_start) = (true, has_default_start && rule.guard.is_some());
            }
            let (is_wildcard, mut at) = (rule.states.is_empty() && !is_start, 0);
            while at < if is_wildcard { STATES } else { rule.states.len() } {
                if let Some(state) = if is_wildcard { Some(at) } else { declared.number(rule.states[at]) } {
                    if let Some(target) = target {
                        leads[state][target] = true;
                    }
                    if matches!(rule.target, Target::Chosen) {
                        (chooses[state], graph.has_choice) = (true, true);
                    }
                    if matches!((rule.kind, graph.internal[state]), (RuleKind::Internal, None)) {
                        graph.internal[state] = Some(rule);
                        if matches!((declared.states[state].timing, rule.guard), (Timing::Immediate, None)) {
                            graph.forced[state] = target;
                        }
                    }
                }
                at += 1;
            }
            rules = rest;
        }
        graph.starts_as_declared |= has_default_start;
        initial[0] |= graph.starts_as_declared;
        graph.reachable = reachable(initial, &leads, &chooses);
        graph
    }
}

/// A search from the states that are `reached` at the start.
const fn reachable<const STATES: usize>(
    mut reached: [bool; STATES],
    leads: &[[bool; STATES]; STATES],
    chooses: &[bool; STATES],
) -> [bool; STATES] {
    let (mut queue, mut count, mut state) = ([0; STATES], 0, 0);
    while state < STATES {
        if reached[state] {
            (queue[count], count) = (state, count + 1);
        }
        state += 1;
    }
    let mut visited = 0;
    while visited < count && count < STATES {
        let (state, mut next) = (queue[visited], 0);
        while next < STATES {
            if !reached[next] && (leads[state][next] || chooses[state]) {
                (reached[next], queue[count]) = (true, next);
                count += 1;
            }
            next += 1;
        }
        visited += 1;
    }
    reached
}
