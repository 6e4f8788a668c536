//! Checks the couplings of a model against the types of its components.

use core::marker::PhantomData;

use super::text::{Names, Text, same};
use crate::description::{Port, Shape};
use crate::scheduler::hot::component::{self, InputsOf, OutputsOf, TimeOf};
use crate::{Atomic, Ports, Time};

/// Asks about any type. An inherent constant is found first, and where its bound fails, that of [`NotAModel`] is.
#[derive(Debug)]
pub struct Probe<T: ?Sized>(PhantomData<T>);

impl<C: component::Component> Probe<C> {
    pub const FACTS: Option<Facts> = Some(Facts {
        shape: C::SHAPE,
        time: TimeOf::<C>::NAME,
        inputs: InputsOf::<C>::PORTS,
        outputs: OutputsOf::<C>::PORTS,
    });
}

impl<M: Atomic> Probe<M> {
    pub const IS_ATOMIC: bool = true;
}

impl<A: Advised> Probe<A> {
    pub const ADVICE: Option<&str> = Some(A::ADVICE);
}

/// A type of ours that is a model only for some of its arguments, or a component that holds one.
pub trait Advised {
    /// What to say after the type's name if it is no model.
    const ADVICE: &str;
}

macro_rules! advised {
    ($advice:expr => $([$($parameter:tt)*] $type:ty),*) => {$(
        impl<$($parameter)*> Advised for $type {
            const ADVICE: &str = $advice;
        }
    )*};
}

advised!(A::ADVICE => [A: Advised] Option<A>, [A: Advised, const N: usize] [A; N]);
advised!(A::ADVICE => [A: Advised + crate::Interface] crate::Lifetime<A>);
#[cfg(feature = "alloc")]
advised!(A::ADVICE => [A: Advised] alloc::vec::Vec<A>, [A: Advised] alloc::boxed::Box<A>);
#[cfg(feature = "blocks")]
advised!(
    "cannot make that message, since a source makes a `Job`. Let it send `Job`, the default, and build yours on the \
     coupling, as in `source.job.map(|job| ...)`; or implement `From<Job>` for your type. For random attributes, \
     couple the port `drawn` of an `Arrivals`"
    => [M, T: Time] crate::blocks::Source<M, T>, [M, T: Time] crate::blocks::Arrivals<M, T>
);

pub trait NotAModel {
    const FACTS: Option<Facts> = None;
    const IS_ATOMIC: bool = false;
    const ADVICE: Option<&str> = None;
}

impl<T: ?Sized> NotAModel for Probe<T> {}

#[derive(Clone, Copy, Debug)]
pub struct Facts {
    shape: Shape,
    time: &'static str,
    inputs: &'static [Port],
    outputs: &'static [Port],
}

/// What messages call the inputs, or the outputs.
struct Wording {
    /// As in a declaration.
    keyword: &'static str,
    singular: &'static str,
    plural: &'static str,
    /// Where such a port of a component stands in a coupling.
    side: &'static str,
}

const INPUT: Wording = Wording { keyword: "in", singular: "input", plural: "inputs", side: "right" };
const OUTPUT: Wording = Wording { keyword: "out", singular: "output", plural: "outputs", side: "left" };

/// A field of a coupled model that is known to be a component, or a variant of a `#[one_of]` enum.
#[derive(Debug)]
pub struct KnownComponent {
    name: &'static str,
    facts: Facts,
}

impl KnownComponent {
    #[track_caller]
    pub const fn new(
        name: &'static str,
        ty: &str,
        facts: Option<Facts>,
        is_atomic: bool,
        advice: Option<&str>,
    ) -> Self {
        match (facts, advice) {
            (Some(facts), _) => Self { name, facts },
            (None, Some(advice)) => Text::new(&["`", ty, "` ", advice]).refuse(),
            _ if is_atomic => Text::new(&["the atomic model `", ty, "` has no behavior: write one, or see that "])
                .and(&["these arguments meet the bounds of the one it has"])
                .refuse(),
            _ => Text::new(&["`", ty, "` is not a model; if `", name, "` is data, mark it `#[param]`. A component "])
                .and(&["is a model, or a `Box`, `Option`, array or `Vec` of one, nested up to three deep"])
                .refuse(),
        }
    }

    /// A variant of a `#[one_of]` enum.
    #[track_caller]
    pub const fn variant(
        name: &'static str,
        ty: &str,
        facts: Option<Facts>,
        is_atomic: bool,
        advice: Option<&str>,
    ) -> Self {
        match facts {
            Some(Facts { shape: Shape::One, .. }) => {}
            None if is_atomic => {}
            _ => Text::new(&["`", ty, "` is not one model, and the variant `", name, "` must hold one; "])
                .and(&["data or several models go into a `coupled!` struct"])
                .refuse(),
        }
        Self::new(name, ty, facts, is_atomic, advice)
    }

    #[track_caller]
    pub const fn joins_input(&self, offered: &str, port: &str) {
        self.joins(offered, port, INPUT, self.facts.inputs);
    }

    #[track_caller]
    pub const fn joins_output(&self, offered: &str, port: &str) {
        self.joins(offered, port, OUTPUT, self.facts.outputs);
    }

    #[track_caller]
    const fn joins(&self, offered: &str, port: &str, wording: Wording, ports: &'static [Port]) {
        let Wording { keyword, singular, plural, .. } = wording;
        if !has(ports, port) {
            Text::new(&["`", self.name, "` has no ", singular, " `", port, "`"])
                .and_suggestion(port, Names::Ports(ports), plural)
                .and(&[
                    " (to join `",
                    offered,
                    "` to another, put `#[ports(",
                    keyword,
                    "(",
                    offered,
                    " = other))]` on the ",
                ])
                .and(&["variant; for none, `", offered, " = _`)"])
                .refuse();
        }
    }

    #[track_caller]
    pub const fn keeps_time(&self, model: &str, time: &str, place: &str) {
        if !same(self.facts.time, time) {
            Text::new(&["`", self.name, "` counts time in `", self.facts.time, "`, but `", model, "` in `", time])
                .and(&["`; a model and its components have one time type: write `time = ", self.facts.time])
                .and(&[place, ", or `time = ", time, "` in the component"])
                .refuse();
        }
    }

    #[track_caller]
    pub const fn can_be_parallel(&self) {
        if matches!(self.facts.shape, Shape::One) {
            Text::new(&["`#[parallel]` shares the members of an array or a `Vec` among threads, and `", self.name])
                .and(&["` is one model"])
                .refuse();
        }
    }

    #[track_caller]
    pub const fn output(&self, port: &str) {
        self.port(port, OUTPUT, self.facts.outputs, self.facts.inputs);
    }

    #[track_caller]
    pub const fn input(&self, port: &str) {
        self.port(port, INPUT, self.facts.inputs, self.facts.outputs);
    }

    #[track_caller]
    const fn port(&self, port: &str, wording: Wording, right: &'static [Port], wrong: &[Port]) {
        let Wording { singular: kind, plural, side, .. } = wording;
        if has(right, port) {
            return;
        }
        if has(wrong, port) {
            let other = if same(kind, "input") { "output" } else { "input" };
            Text::new(&[
                "`",
                port,
                "` is an ",
                other,
                " of `",
                self.name,
                "`, but the ",
                side,
                " of `->` needs an ",
                kind,
            ])
            .and_suggestion("", Names::Ports(right), plural)
            .refuse();
        }
        Text::new(&["`", self.name, "` has no ", kind, " `", port, "`"])
            .and_suggestion(port, Names::Ports(right), plural)
            .refuse();
    }

    /// Checks that a coupling gives `count` indexes.
    #[track_caller]
    pub const fn takes_indexes(&self, port: &str, count: usize) {
        let name = self.name;
        match self.facts.shape {
            Shape::One if count > 0 => {
                Text::new(&["`", name, "` is one model, so it takes no index: write `", name, ".", port, "`"]).refuse()
            }
            Shape::Array(_) | Shape::Vec if count == 0 => {
                Text::new(&["`", name, "` holds several models, so say which: `", name, "[0].", port, "`, or `", name])
                    .and(&["[i].", port, "` in a `for` loop"])
                    .refuse()
            }
            Shape::Array(_) | Shape::Vec if count > 1 => {
                Text::new(&["`", name, "` is a list, so it takes one index: write `", name, "[i].", port, "`"]).refuse()
            }
            Shape::Grid(depth) if count != depth => {
                let [count, indexes] = if depth == 2 { ["two", "[y][x]."] } else { ["three", "[z][y][x]."] };
                Text::new(&[
                    "`",
                    name,
                    "` is a grid, so it takes ",
                    count,
                    " indexes: write `",
                    name,
                    indexes,
                    port,
                    "`",
                ])
                .refuse()
            }
            _ => {}
        }
    }

    /// Checks the indexes `start..end`.
    #[track_caller]
    pub const fn has_members(&self, start: usize, end: usize) {
        if let Shape::Array(length) = self.facts.shape
            && start < end
            && end > length
        {
            Text::new(&["the index "])
                .and_number(end - 1)
                .and(&[" is out of range: `", self.name, "` has length "])
                .and_number(length)
                .and(&[", and indexes start at 0"])
                .refuse();
        }
    }
}

const fn has(mut ports: &[Port], name: &str) -> bool {
    while let [port, rest @ ..] = ports {
        if same(port.name, name) {
            return true;
        }
        ports = rest;
    }
    false
}

#[track_caller]
pub const fn has_capacity(port: &str, capacity: usize) {
    if capacity == 0 {
        Text::new(&["the port `", port, "` has capacity 0, so it could hold no message; the least is 1, the default"])
            .refuse();
    }
}

#[track_caller]
pub const fn has_threads(component: &str) {
    if cfg!(not(feature = "parallel")) {
        Text::new(&["`#[parallel]` on `", component, "` needs the feature `parallel` of devs-core"]).refuse();
    }
}

#[track_caller]
pub const fn holds_mail(capacity: usize) {
    if capacity == 0 {
        Text::new(&["a coupling of capacity 0 could have no message under way; the least is 1"]).refuse();
    }
}

#[diagnostic::on_unimplemented(message = "an index is a `usize`, not `{Self}`", label = "expected `usize`")]
pub trait Index {
    fn index(self) -> usize;
}

#[diagnostic::do_not_recommend]
impl Index for usize {
    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

/// The cases in `ui-tests` are built without the kit, since the compiler's hints would list its blocks.
#[cfg(all(test, feature = "blocks"))]
mod tests {
    use super::{KnownComponent, NotAModel, Probe};

    type Roads = Probe<alloc::vec::Vec<crate::blocks::Source<u8>>>;

    #[test]
    #[should_panic(expected = "`Vec<Source<u8>>` cannot make that message, since a source makes a `Job`")]
    fn a_source_of_another_type_says_how_to_make_it() {
        KnownComponent::new("roads", "Vec<Source<u8>>", Roads::FACTS, Roads::IS_ATOMIC, Roads::ADVICE);
    }
}
