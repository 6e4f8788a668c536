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
}

impl<const STATES: usize> Graph<STATES> {
    /// Passes over unknown names, which have a check of their own.
    pub const fn new(declared: &Declaration, mut rules: &'static [Rule]) -> Self {
        let mut graph =
            Self { internal: [None; STATES], forced: [None; STATES], reachable: [false; STATES], has_choice: false };
        let (mut leads, mut chooses) = ([[false; STATES]; STATES], [false; STATES]);
        while let [rule, rest @ ..] = rules {
            let target = if let Target::State(name) = rule.target { declared.number(name) } else { None };
            let (is_wildcard, mut at) = (rule.states.is_empty(), 0);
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
        graph.reachable = reachable(&leads, &chooses);
        graph
    }
}

/// A search from the initial state.
const fn reachable<const STATES: usize>(leads: &[[bool; STATES]; STATES], chooses: &[bool; STATES]) -> [bool; STATES] {
    let (mut reached, mut queue) = ([false; STATES], [0; STATES]);
    reached[0] = true;
    let (mut visited, mut count) = (0, 1);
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
