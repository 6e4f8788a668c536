//! The signals that a waveform has used so far, and their declarations in its header.

use std::{
    format,
    io::{self, Write},
    string::String,
    vec::Vec,
};

use hashbrown::HashMap;
use vcd::{IdCode, SimulationCommand, Value, VarType};

use crate::scheduler::watching::path::Segment;
use crate::tag::Tag;
use crate::trace::record::EventText;

type Declarations<'a> = vcd::Writer<&'a mut dyn Write>;

pub(super) struct Scopes {
    components: HashMap<String, Scope>,
    codes: Codes,
    step: SignalCode,
}

/// The short name by which a change names its signal, spelled once: with a line feed, and then zeros.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct SignalCode([u8; 8]);

impl SignalCode {
    /// `None` if it starts with `$`, and so could spell a keyword such as `$end`.
    fn new(id: IdCode) -> Option<Self> {
        let mut line = [0; 8];
        writeln!(&mut line[..], "{id}").expect("seven characters name more signals than memory holds");
        (line[0] != b'$').then_some(Self(line))
    }

    fn len(self) -> usize {
        8 - u64::from_le_bytes(self.0).leading_zeros() as usize / 8
    }

    fn id(self) -> IdCode {
        String::from_utf8_lossy(&self.0[..self.len() - 1]).parse().expect("it was spelled from one")
    }

    #[inline]
    pub(super) fn end_line(self, out: &mut Vec<u8>) {
        out.extend(self.0);
        out.truncate(out.len() - 8 + self.len());
    }
}

/// Hands out the codes, from this one on.
pub(super) struct Codes(IdCode);

impl Codes {
    pub(super) fn issue(&mut self) -> SignalCode {
        loop {
            let next = self.0.next();
            if let Some(code) = SignalCode::new(std::mem::replace(&mut self.0, next)) {
                return code;
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Signal {
    /// A wire that is high while the model is in that state.
    State,
    Deadline,
    /// An event for one kind of transition, or for a clash.
    Transition,
    /// A watched value.
    Value,
}

#[derive(Default)]
pub(super) struct Scope {
    /// The wire that is high.
    pub state: Option<SignalCode>,
    signals: Vec<(Signal, String, SignalCode)>,
    ports: Vec<PortCodes>,
}

pub(super) struct PortCodes {
    kind: Tag,
    name: String,
    /// The messages so far. It shows a message that equals the one before, and several at once.
    pub count: u64,
    pub count_code: SignalCode,
    pub number: Option<SignalCode>,
    pub text: Option<SignalCode>,
    pub text_bytes: usize,
}

impl Scopes {
    pub(super) fn new() -> Self {
        let mut codes = Codes(IdCode::FIRST);
        Self { components: HashMap::new(), step: codes.issue(), codes }
    }

    pub(super) fn step(&self) -> SignalCode {
        self.step
    }

    pub(super) fn component(&mut self, path: &str) -> (&mut Scope, &mut Codes) {
        (self.components.entry_ref(path).or_default(), &mut self.codes)
    }

    /// Writes a scope for each component, nested as they are.
    pub(super) fn declare(&self, out: &mut Declarations<'_>) -> io::Result<()> {
        out.add_module("top")?;
        out.var_def(VarType::Reg, 64, self.step.id(), "step", None)?;
        let mut open: Vec<&str> = Vec::new();
        for (path, component) in self.in_order() {
            let segments: Vec<&str> = Segment::all(path).map(|segment| segment.0).collect();
            let shared = open.iter().zip(&segments).take_while(|(a, b)| a == b).count();
            open.drain(shared..).try_for_each(|_| out.upscope())?;
            segments[shared..].iter().try_for_each(|segment| out.add_module(&identifier(segment)))?;
            open = segments;
            component.declare(out)?;
        }
        (0..=open.len()).try_for_each(|_| out.upscope())
    }

    /// Sets the states and counts to zero, which a viewer would otherwise show as unknown until they first change.
    pub(super) fn write_initial_values(&self, out: &mut Declarations<'_>) -> io::Result<()> {
        out.begin(SimulationCommand::Dumpvars)?;
        for (_, component) in self.in_order() {
            component.codes_of(Signal::State).try_for_each(|code| out.change_scalar(code.id(), Value::V0))?;
            component.ports.iter().try_for_each(|port| out.change_vector(port.count_code.id(), [Value::V0]))?;
        }
        out.end()
    }

    /// By name, and members of an array by index.
    fn in_order(&self) -> Vec<(&String, &Scope)> {
        let mut components: Vec<_> = self.components.iter().collect();
        components.sort_by_cached_key(|(path, _)| {
            let subscripts = |segment| Vec::from_iter(Segment::subscripts(segment).map(|text| (text.len(), text)));
            Vec::from_iter(Segment::all(path).map(|segment| (segment.name(), subscripts(segment))))
        });
        components
    }
}

impl Scope {
    pub(super) fn signal(&mut self, signal: Signal, name: &str, codes: &mut Codes) -> SignalCode {
        if let Some(known) = self.signals.iter().find(|known| known.0 == signal && known.1 == name) {
            return known.2;
        }
        let code = codes.issue();
        let place = self.signals.partition_point(|known| known.0 <= signal);
        self.signals.insert(place, (signal, name.into(), code));
        code
    }

    pub(super) fn codes_of(&self, signal: Signal) -> impl Iterator<Item = SignalCode> {
        self.signals.iter().filter(move |known| known.0 == signal).map(|known| known.2)
    }

    pub(super) fn port(&mut self, record: &EventText<'_>, codes: &mut Codes) -> &mut PortCodes {
        let known = self.ports.iter().position(|port| port.kind == record.kind && port.name == record.port);
        let index = known.unwrap_or_else(|| {
            let (kind, name, count_code) = (record.kind, record.port.into(), codes.issue());
            self.ports.push(PortCodes { kind, name, count: 0, count_code, number: None, text: None, text_bytes: 1 });
            self.ports.len() - 1
        });
        &mut self.ports[index]
    }

    fn declare(&self, out: &mut Declarations<'_>) -> io::Result<()> {
        for (signal, name, code) in &self.signals {
            match signal {
                Signal::State => {
                    out.var_def(VarType::Wire, 1, code.id(), &format!("state_{}", identifier(name)), None)?
                }
                Signal::Value => {
                    out.var_def(VarType::Real, 64, code.id(), &format!("value_{}", identifier(name)), None)?
                }
                Signal::Deadline => out.var_def(VarType::Real, 64, code.id(), name, None)?,
                Signal::Transition => out.var_def(VarType::Event, 1, code.id(), name, None)?,
            }
        }
        for port in &self.ports {
            // No identifier has a `$`, so the suffixes cannot clash with another port's name.
            let name = format!("{}_{}", port.kind.name(), identifier(&port.name));
            if let Some(code) = port.number {
                out.var_def(VarType::Real, 64, code.id(), &name, None)?;
            }
            if let Some(code) = port.text {
                out.var_def(VarType::Reg, 8 * port.text_bytes as u32, code.id(), &format!("{name}$text"), None)?;
            }
            out.var_def(VarType::Reg, 64, port.count_code.id(), &format!("{name}$count"), None)?;
        }
        Ok(())
    }
}

/// VCD is ASCII, and Rust's identifiers need not be: `é` becomes `_ue9_`. A member's name may also hold
/// what a viewer would take for the end of a name or of a scope.
fn identifier(name: &str) -> String {
    let mut ascii = String::new();
    for character in name.chars() {
        if character.is_ascii_alphanumeric() || "_-[]".contains(character) {
            ascii.push(character);
        } else {
            ascii.push_str(&format!("_u{:x}_", u32::from(character)));
        }
    }
    ascii
}
