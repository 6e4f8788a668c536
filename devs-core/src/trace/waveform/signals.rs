//! The signals that a waveform has used so far, and their declarations in its header.

use std::{
    format,
    io::{self, Write},
    string::String,
    vec::Vec,
};

use hashbrown::HashMap;
use vcd::{IdCode, SimulationCommand, Value, VarType};

use crate::trace::record::{Kind, Record};

type Header<'a> = vcd::Writer<&'a mut dyn Write>;

pub(super) struct Signals {
    components: HashMap<String, Component>,
    codes: Codes,
}

/// Hands out the short codes by which changes name their signals.
pub(super) struct Codes(IdCode);

impl Codes {
    pub(super) fn issue(&mut self) -> IdCode {
        // A code that starts with `$` could spell a keyword such as `$end`.
        loop {
            self.0 = self.0.next();
            if !format!("{}", self.0).starts_with('$') {
                return self.0;
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Signal {
    /// A wire that is high while the model is in that state.
    State,
    Deadline,
    /// An event for one kind of transition.
    Transition,
}

#[derive(Default)]
pub(super) struct Component {
    /// The wire that is high.
    pub state: Option<IdCode>,
    signals: Vec<(Signal, String, IdCode)>,
    ports: Vec<Port>,
}

pub(super) struct Port {
    kind: Kind,
    name: String,
    /// The messages so far. It shows a message that equals the one before, and several at once.
    pub count: u64,
    pub count_code: IdCode,
    pub number: Option<IdCode>,
    pub text: Option<IdCode>,
    pub text_bytes: usize,
}

impl Signals {
    pub(super) const STEP: IdCode = IdCode::FIRST;

    pub(super) fn new() -> Self {
        Self { components: HashMap::new(), codes: Codes(Self::STEP) }
    }

    pub(super) fn component(&mut self, record: &Record) -> (&mut Component, &mut Codes) {
        (self.components.entry_ref(record.path.as_str()).or_default(), &mut self.codes)
    }

    /// Writes a scope for each component, nested as they are.
    pub(super) fn declare(&self, out: &mut Header<'_>) -> io::Result<()> {
        out.add_module("top")?;
        out.var_def(VarType::Reg, 64, Self::STEP, "step", None)?;
        let mut open: Vec<&str> = Vec::new();
        for (path, component) in self.in_order() {
            let segments: Vec<&str> = path.split_terminator('.').collect();
            let shared = open.iter().zip(&segments).take_while(|(a, b)| a == b).count();
            open.drain(shared..).try_for_each(|_| out.upscope())?;
            segments[shared..].iter().try_for_each(|segment| out.add_module(&identifier(segment)))?;
            open = segments;
            component.declare(out)?;
        }
        (0..=open.len()).try_for_each(|_| out.upscope())
    }

    /// Sets the states and counts to zero, which a viewer would otherwise show as unknown until they first change.
    pub(super) fn write_initial_values(&self, out: &mut Header<'_>) -> io::Result<()> {
        out.begin(SimulationCommand::Dumpvars)?;
        for (_, component) in self.in_order() {
            for (_, _, code) in component.signals.iter().filter(|(signal, ..)| *signal == Signal::State) {
                out.change_scalar(*code, Value::V0)?;
            }
            component.ports.iter().try_for_each(|port| out.change_vector(port.count_code, [Value::V0]))?;
        }
        out.end()
    }

    /// By name, and members of an array by index.
    fn in_order(&self) -> Vec<(&String, &Component)> {
        fn key(path: &str) -> impl Iterator<Item = (&str, usize, &str)> {
            path.split_terminator('.').map(|segment| {
                let (name, index) = segment.split_once('[').unwrap_or((segment, ""));
                (name, index.len(), index)
            })
        }
        let mut components: Vec<_> = self.components.iter().collect();
        components.sort_by(|a, b| key(a.0).cmp(key(b.0)));
        components
    }
}

impl Component {
    pub(super) fn signal(&mut self, signal: Signal, name: &str, codes: &mut Codes) -> IdCode {
        if let Some(known) = self.signals.iter().find(|known| known.0 == signal && known.1 == name) {
            return known.2;
        }
        let code = codes.issue();
        let place = self.signals.partition_point(|known| known.0 <= signal);
        self.signals.insert(place, (signal, name.into(), code));
        code
    }

    pub(super) fn port(&mut self, record: &Record, codes: &mut Codes) -> &mut Port {
        let known = self.ports.iter().position(|port| port.kind == record.kind && port.name == record.port);
        let index = known.unwrap_or_else(|| {
            let (kind, name, count_code) = (record.kind, record.port.clone(), codes.issue());
            self.ports.push(Port { kind, name, count: 0, count_code, number: None, text: None, text_bytes: 1 });
            self.ports.len() - 1
        });
        &mut self.ports[index]
    }

    fn declare(&self, out: &mut Header<'_>) -> io::Result<()> {
        for (signal, name, code) in &self.signals {
            match signal {
                Signal::State => out.var_def(VarType::Wire, 1, *code, &format!("state_{}", identifier(name)), None)?,
                Signal::Deadline => out.var_def(VarType::Real, 64, *code, name, None)?,
                Signal::Transition => out.var_def(VarType::Event, 1, *code, name, None)?,
            }
        }
        for port in &self.ports {
            // No identifier has a `$`, so the suffixes cannot clash with another port's name.
            let name = format!("{}_{}", port.kind.name(), identifier(&port.name));
            if let Some(code) = port.number {
                out.var_def(VarType::Real, 64, code, &name, None)?;
            }
            if let Some(code) = port.text {
                out.var_def(VarType::Reg, 8 * port.text_bytes as u32, code, &format!("{name}$text"), None)?;
            }
            out.var_def(VarType::Reg, 64, port.count_code, &format!("{name}$count"), None)?;
        }
        Ok(())
    }
}

/// VCD is ASCII, and Rust's identifiers need not be: `é` becomes `_ue9_`.
fn identifier(name: &str) -> String {
    let mut ascii = String::new();
    for character in name.chars() {
        if character.is_ascii_graphic() {
            ascii.push(character);
        } else {
            ascii.push_str(&format!("_u{:x}_", u32::from(character)));
        }
    }
    ascii
}
