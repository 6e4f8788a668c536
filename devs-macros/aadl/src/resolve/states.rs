//! Builds the state machine of an annex, and checks its shape.
//!
//! `#[behavior]` checks the same things, but could not say where in the AADL file the fault lies.

use std::collections::HashMap;

use super::expression::Checker;
use super::position;
use crate::annex::ast;
use crate::diagnostic::{Diagnostic, Result};
use crate::model::{Behavior, Node, Port, State, Timeout, TypeId, Value};
use crate::syntax::ast::Name;

impl Checker<'_, '_> {
    /// Gives the states that can be reached, renumbered, among which time is sure to pass. An error in one rule is
    /// noted and the others are still checked; the result is then a passive stand-in.
    pub fn states(&mut self, annex: &ast::Annex, ports: &[Port]) -> Result<Vec<State>> {
        self.resolver.check_distinct("state", annex.states.iter().map(|state| &state.name))?;
        let find = |name: &Name| position(name, "state", annex.states.iter().map(|state| state.name.text.as_str()));
        let (mut states, known_errors) = (Vec::new(), self.resolver.errors.len());
        for (index, written) in annex.states.iter().enumerate() {
            let state = self.state(written, index);
            let passive = State { name: written.name.text.clone(), timeout: None, externals: Vec::new() };
            states.push(self.resolver.recover(state)?.unwrap_or(passive));
        }

        // A state has one rule for its deadline, and one for each port.
        let mut first_rules = HashMap::new();
        let sources = self.resolver.sources;
        let mut claim =
            |from: &Name, port: Option<&Name>| match first_rules.insert((from.key(), port.map(Name::key)), from.span) {
                Some(first) => {
                    let rule = port.map_or("`deltint`".to_owned(), |port| format!("`deltext` for `{port}`"));
                    Err(Diagnostic::at(from.span, format!("`{from}` has a {rule} already, at {}", sources.site(first))))
                }
                None => Ok(()),
            };
        for internal in &annex.internals {
            let action = self.action(&internal.action)?;
            let ends = find(&internal.from).and_then(|from| {
                claim(&internal.from, None)?;
                Ok((from, find(&internal.to)?))
            });
            let Some((from, to)) = self.resolver.recover(ends)? else { continue };
            match &mut states[from].timeout {
                Some(timeout) => (timeout.to, timeout.action) = (to, action),
                None => self.warn_never(&internal.from, "deltint"),
            }
        }
        for external in &annex.externals {
            let added = find(&external.transition.from).and_then(|from| {
                states[from].externals.push(self.external(external, find(&external.transition.to)?, ports)?);
                claim(&external.transition.from, Some(&external.port))
            });
            self.resolver.recover(added)?;
        }
        for written in &annex.outputs {
            let output = find(&written.state).and_then(|from| Ok((from, self.output(written, ports)?)));
            let Some((from, output)) = self.resolver.recover(output)? else { continue };
            match &mut states[from].timeout {
                Some(timeout) => timeout.outputs.push(output),
                None => self.warn_never(&written.state, "outfn"),
            }
        }
        // With a rule missing, the shape of the machine means nothing.
        if states.is_empty() || self.resolver.errors.len() > known_errors {
            return Ok(Behavior::passive().states);
        }
        let kept = self.reachable(&annex.states, &states)?;
        check_time_passes(&annex.states, &states, &kept)?;
        Ok(renumber(states, &kept))
    }

    /// A state that is entered again at its deadline, until a `deltint` says otherwise.
    fn state(&mut self, written: &ast::State, index: usize) -> Result<State> {
        let deadline = self.typed(&written.deadline, TypeId::REAL)?;
        let timeout = match deadline.node {
            Node::Constant(Value::Real(f64::INFINITY)) => None,
            Node::Constant(Value::Real(..0.0)) => {
                return Err(Diagnostic::at(deadline.span, "a deadline cannot be negative"));
            }
            _ if deadline.can_fail(&self.resolver.types) => {
                let error = Diagnostic::at(
                    deadline.span,
                    "a deadline cannot use integer arithmetic or an index, which may fail",
                );
                return Err(error.help("use reals, as in `2.0 * n`, or work it out in an action"));
            }
            _ => Some(Timeout { deadline, outputs: Vec::new(), action: Vec::new(), to: index }),
        };
        Ok(State { name: written.name.text.clone(), timeout, externals: Vec::new() })
    }

    fn warn_never(&mut self, state: &Name, rule: &str) {
        self.warn(state.span, format!("the deadline of `{state}` is INFINITY, so this `{rule}` never fires"));
    }

    /// The states that can be reached: the initial one, and then the others as declared.
    fn reachable(&mut self, written: &[ast::State], states: &[State]) -> Result<Vec<usize>> {
        let mut initials = (0..written.len()).filter(|&index| written[index].initial);
        let Some(initial) = initials.next() else {
            let name = &written[0].name;
            return Err(Diagnostic::at(name.span, "no state is `initial`")
                .help(format!("mark one, as in `{name}: initial ..`")));
        };
        if let Some(second) = initials.next() {
            let message = format!("`{}` is the initial state already", written[initial].name);
            return Err(Diagnostic::at(written[second].name.span, message));
        }
        let (mut reached, mut pending) = (vec![false; states.len()], vec![initial]);
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut reached[index], true) {
                pending.extend(states[index].timeout.iter().map(|timeout| timeout.to));
                pending.extend(states[index].externals.iter().map(|external| external.to));
            }
        }
        for (state, _) in written.iter().zip(&reached).filter(|&(_, reached)| !reached) {
            self.warn(state.name.span, format!("no transition leads to `{}`, so it is left out", state.name));
        }
        Ok(std::iter::once(initial)
            .chain((0..states.len()).filter(|&index| reached[index] && index != initial))
            .collect())
    }
}

/// Refuses a cycle of states that all take no time.
fn check_time_passes(written: &[ast::State], states: &[State], kept: &[usize]) -> Result<()> {
    let at_once = |&index: &usize| {
        let timeout = states[index].timeout.as_ref()?;
        matches!(timeout.deadline.node, Node::Constant(Value::Real(0.0))).then_some(timeout.to)
    };
    for &start in kept {
        let onward = || std::iter::successors(at_once(&start), at_once).take(states.len());
        if let Some(length) = onward().position(|index| index == start) {
            let names = std::iter::once(start).chain(onward().take(length + 1)).map(|index| &*states[index].name);
            let message = format!("time cannot pass: {} takes no time", names.collect::<Vec<_>>().join(" -> "));
            let error = Diagnostic::at(written[start].name.span, message);
            return Err(error
                .help("a state with no `deltint` is entered again; give one of these a later deadline or a way out"));
        }
    }
    Ok(())
}

fn renumber(states: Vec<State>, kept: &[usize]) -> Vec<State> {
    let places: HashMap<usize, usize> = kept.iter().enumerate().map(|(new, &old)| (old, new)).collect();
    let mut states: Vec<_> = states.into_iter().enumerate().filter(|(old, _)| places.contains_key(old)).collect();
    states.sort_by_key(|(old, _)| places[old]);
    let retarget = |(_, mut state): (usize, State)| {
        let targets =
            state.externals.iter_mut().map(|it| &mut it.to).chain(state.timeout.iter_mut().map(|it| &mut it.to));
        targets.for_each(|to| *to = places[to]);
        state
    };
    states.into_iter().map(retarget).collect()
}
