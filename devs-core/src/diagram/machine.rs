//! Draws the state machine of an atomic model in the usual notation of DEVS: `port?` is input, `port!` is output, and
//! internal transitions are dashed.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::drawing::{Drawing, Enclosure, Id, Node, Stroke, expression};
use crate::description::{Description, Rule, RuleKind, State, Target, Timing};

pub(super) fn draw(model: &Description, drawing: &mut Drawing) {
    drawing.open(Enclosure::Machine, format!("States of {}", model.name));
    let initial = drawing.node(Node::Initial);
    let states: Vec<Id> = model.states.iter().map(|state| drawing.node(state_node(state, model.rules))).collect();
    let named = |name: &str| model.states.iter().position(|state| state.name == name).map(|position| states[position]);
    if !model.rules.iter().any(|rule| rule.kind == RuleKind::Start && rule.guard.is_none()) {
        drawing.edge(initial.into(), states[0].into(), Stroke::Solid, None);
    }
    if model.rules.is_empty() {
        drawing.node(Node::Remark("no #[behavior] rules to show"));
    }

    let (mut any, mut chosen) = (None, None);
    for rule in model.rules {
        let line = match rule.kind {
            RuleKind::Internal => Stroke::Dashed,
            RuleKind::External if rule.target == Target::Resume => continue,
            RuleKind::External | RuleKind::Start => Stroke::Solid,
            RuleKind::Confluent => Stroke::Bold,
            RuleKind::Output | RuleKind::End | RuleKind::Deadlocked => continue,
        };
        let sources = match rule.states {
            [] if rule.kind == RuleKind::Start => Vec::from([initial]),
            [] if states.len() == 1 => states.clone(),
            [] => Vec::from([*any.get_or_insert_with(|| drawing.node(Node::Remark("any state")))]),
            names => names.iter().filter_map(|name| named(name)).collect(),
        };
        for from in sources {
            let to = match rule.target {
                Target::State(name) => named(name).unwrap_or(from),
                Target::Chosen => *chosen.get_or_insert_with(|| drawing.node(Node::Remark("chosen at run time"))),
                Target::First => states[0],
                Target::Resume | Target::None => from,
            };
            drawing.edge(from.into(), to.into(), line, Some(label(rule)));
        }
    }
    drawing.close();
}

/// Output belongs to the state, not to an edge: it comes at the deadline, whichever transition follows. So does input
/// after which the model resumes, as it never leaves the state.
fn state_node(state: &State, rules: &[Rule]) -> Node {
    let passive = state.timing == Timing::Never;
    let mut details = Vec::from([match state.timing {
        Timing::Never => "passive".into(),
        Timing::Immediate => "at once".into(),
        Timing::Computed if state.deadline == "_" => "deadline set on entry".into(),
        Timing::Fixed | Timing::Computed => format!("after {}", expression(state.deadline)),
    }]);
    let applies = |rule: &&Rule| rule.states.contains(&state.name) || (rule.states.is_empty() && !passive);
    let outputs = rules.iter().filter(|rule| rule.kind == RuleKind::Output).filter(applies);
    details.extend(outputs.map(|rule| trigger(rule, '!').unwrap_or_else(|| format!("{}()", rule.name))));
    let resumes = |rule: &&Rule| rule.kind == RuleKind::External && rule.target == Target::Resume;
    let here = |rule: &&Rule| rule.states.is_empty() || rule.states.contains(&state.name);
    details.extend(rules.iter().filter(resumes).filter(here).map(label));
    Node::State { name: state.name, details, passive }
}

/// The port and the guard, if the rule has either.
fn trigger(rule: &Rule, mark: char) -> Option<String> {
    let port = rule.port.map(|port| format!("{port}{mark}"));
    let guard = rule.guard.map(|guard| format!("if {}", expression(guard)));
    port.into_iter().chain(guard).reduce(|port, guard| format!("{port} {guard}"))
}

fn label(rule: &Rule) -> String {
    let trigger = trigger(rule, '?').map(|trigger| trigger + " / ").unwrap_or_default();
    let resumes = if rule.target == Target::Resume { ", resume" } else { "" };
    format!("{trigger}{}(){resumes}", rule.name)
}
