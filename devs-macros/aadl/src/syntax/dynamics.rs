//! Parses modes, mode transitions and flows.

use super::ast::{Classifier, Flow, FlowKind, InModes, Mode, Transition};
use super::cursor::Cursor;
use crate::diagnostic::Result;

const FLOWS: &[&str] = &["flow source", "flow path", "flow sink", "end to end flow"];

impl Cursor {
    pub(super) fn in_modes(&mut self) -> Result<Option<InModes>> {
        let start = self.span();
        if !self.eat("in modes") {
            return Ok(None);
        }
        self.expect("(")?;
        let names = self.separated(",", |cursor| {
            let name = cursor.name("the name of a mode")?;
            Ok((name, cursor.eat("=>").then(|| cursor.name("the name of a mode")).transpose()?))
        })?;
        self.expect(")")?;
        Ok(Some(InModes { span: self.since(start), names }))
    }

    pub(super) fn mode_or_transition(&mut self, required: bool, classifier: &mut Classifier) -> Result<()> {
        let name = self.is_declaration().then(|| self.member_name("a name")).transpose()?.map(|(name, _)| name);
        if let Some(name) = name.clone().filter(|_| !self.is_ahead(1, "-")) {
            let initial = self.eat("initial");
            self.expect("mode")?;
            self.property_block()?;
            self.expect(";")?;
            classifier.modes.push(Mode { name, initial, required });
            return Ok(());
        }
        let from = self.name("the name of a mode")?;
        self.expect("- [")?;
        let triggers = self.separated(",", Self::path)?;
        self.expect("] ->")?;
        let (to, properties) = (self.name("the name of a mode")?, self.property_block()?);
        self.expect(";")?;
        classifier.transitions.push(Transition { name, from, triggers, to, properties });
        Ok(())
    }

    pub(super) fn flow(&mut self) -> Result<Flow> {
        let (name, refined) = self.member_name("the name of a flow")?;
        let kind = match self.eat_any(FLOWS).ok_or_else(|| self.expected_keyword("a kind of flow", FLOWS))? {
            "flow source" => FlowKind::Source,
            "flow path" => FlowKind::Path,
            "flow sink" => FlowKind::Sink,
            _ => FlowKind::EndToEnd,
        };
        let elements = if refined { Vec::new() } else { self.separated("->", Self::path)? };
        let (properties, modes) = (self.property_block()?, self.in_modes()?);
        self.expect(";")?;
        Ok(Flow { name, kind, elements, properties, modes })
    }
}
