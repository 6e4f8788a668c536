//! Draws the state machine of an atomic model in the usual notation of DEVS: `port?` is input, `port!` is output, and
//! internal transitions are dashed.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::drawing::{Drawing, Edge, Group, Id, Line, Node, expression};
use crate::description::{Description, Rule, RuleKind, State, Target, Timing};

pub(super) fn draw(model: &Description, drawing: &mut Drawing) {
    drawing.open(Group::Machine, format!("States of {}", model.name));
    let initial = drawing.node(Node::Initial);
    let states: Vec<Id> = model.states.iter().map(|state| drawing.node(state_node(state, model.rules))).collect();
    let named = |name: &str| model.states.iter().position(|state| state.name == name).map(|position| states[position]);
    drawing.edges.push(Edge { from: initial.into(), to: states[0].into(), line: Line::Solid, label: Vec::new() });
    if model.rules.is_empty() {
        drawing.node(Node::Remark("no #[behavior] rules to show"));
    }

    let (mut any, mut chosen) = (None, None);
    for rule in model.rules {
        let line = match rule.kind {
            RuleKind::Internal => Line::Dashed,
            RuleKind::External => Line::Solid,
            RuleKind::Confluent => Line::Bold,
            RuleKind::Output => continue,
        };
        let sources = match rule.states {
            [] if states.len() == 1 => states.clone(),
            [] => Vec::from([*any.get_or_insert_with(|| drawing.node(Node::Remark("any state")))]),
            names => names.iter().filter_map(|name| named(name)).collect(),
        };
        for from in sources {
            let to = match rule.target {
                Target::State(name) => named(name).unwrap_or(from),
                Target::Chosen => *chosen.get_or_insert_with(|| drawing.node(Node::Remark("chosen at run time"))),
                Target::Resume | Target::None => from,
            };
            drawing.edges.push(Edge { from: from.into(), to: to.into(), line, label: label(rule) });
        }
    }
    drawing.close();
}

/// Output belongs to the state, not to an edge: it comes at the deadline, whichever transition follows.
fn state_node(state: &State, rules: &[Rule]) -> Node {
    let passive = state.timing == Timing::Never;
    let mut details = Vec::from([match state.timing {
        Timing::Never => "passive".into(),
        Timing::Immediate => "at once".into(),
        Timing::Fixed | Timing::Computed => format!("after {}", expression(state.deadline)),
    }]);
    let applies = |rule: &&Rule| rule.states.contains(&state.name) || (rule.states.is_empty() && !passive);
    let outputs = rules.iter().filter(|rule| rule.kind == RuleKind::Output).filter(applies);
    details.extend(outputs.map(|rule| trigger(rule, '!').unwrap_or_else(|| format!("{}()", rule.name))));
    Node::State { name: state.name, details, passive }
}

/// The port and the guard, if the rule has either.
fn trigger(rule: &Rule, mark: char) -> Option<String> {
    let port = rule.port.map(|port| format!("{port}{mark}"));
    let guard = rule.guard.map(|guard| format!("if {}", expression(guard)));
    port.into_iter().chain(guard).reduce(|port, guard| format!("{port} {guard}"))
}

fn label(rule: &Rule) -> Vec<String> {
    let resumes = if rule.target == Target::Resume { ", resume" } else { "" };
    trigger(rule, '?').into_iter().chain([format!("{}(){resumes}", rule.name)]).collect()
}
