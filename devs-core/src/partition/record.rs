//! An observer's event as data, which can wait, and travel to the leader.

use std::{fmt, format, string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use crate::model::{description::Description, time::Key, walk::reachable};
use crate::scheduler::{watching::links::Wiring, watching::path::Member};
use crate::{Event, EventKind, Link, Observer, Path, Time, TransitionKind};

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    /// Innermost first.
    path: Vec<Segment>,
    model: String,
    pub(super) kind: Kind,
}

#[derive(Serialize, Deserialize)]
struct Segment {
    name: String,
    #[serde(with = "AnyMember")]
    member: Member,
    label: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Member")]
enum AnyMember {
    Only,
    At(usize),
    Cell { number: u32, indexes: [u32; 3], depth: u8 },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "TransitionKind")]
enum AnyTransition {
    Internal,
    External,
    Confluent,
}

/// As [`EventKind`].
#[derive(Serialize, Deserialize)]
pub(super) enum Kind {
    Start {
        state: String,
        deadline: Key,
    },
    End,
    Output(Message),
    Input(Message),
    Ignored(Message),
    Discarded(Message),
    Delayed(Message, Key),
    Transition {
        #[serde(with = "AnyTransition")]
        kind: TransitionKind,
        from: String,
        to: String,
        deadline: Key,
        clash: bool,
    },
    Value {
        name: String,
        bits: u64,
    },
    Links {
        members: usize,
        links: Vec<KeptLink>,
    },
}

type Show<'a> = &'a mut dyn FnMut(&Link<'_>);

/// The ends are as paths from the model that has the coupling.
#[derive(Serialize, Deserialize)]
pub(super) struct KeptLink {
    coupling: String,
    from: Option<Segment>,
    to: Option<Option<Segment>>,
}

/// The links of a larger model are not kept. Only the report reads any, and it draws none for so many members.
const MOST_LINKED: usize = 10_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Message {
    port: String,
    text: String,
}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Record {
    pub(super) fn of<T: Time>(event: &Event<'_, T>) -> Self {
        let keep = |port: &str, message: &dyn fmt::Debug| Message { port: port.into(), text: format!("{message:?}") };
        let kind = match event.kind {
            EventKind::Start { state, deadline } => Kind::Start { state: state.into(), deadline: deadline.bits() },
            EventKind::End => Kind::End,
            EventKind::Output { port, message } => Kind::Output(keep(port, message)),
            EventKind::Input { port, message } => Kind::Input(keep(port, message)),
            EventKind::Ignored { port, message } => Kind::Ignored(keep(port, message)),
            EventKind::Discarded { port, message } => Kind::Discarded(keep(port, message)),
            EventKind::Delayed { port, message, arrival } => Kind::Delayed(keep(port, message), arrival.bits()),
            EventKind::Transition { kind, from, to, deadline, clash } => {
                Kind::Transition { kind, from: from.into(), to: to.into(), deadline: deadline.bits(), clash }
            }
            EventKind::Value { name, value } => Kind::Value { name: name.into(), bits: value.to_bits() },
            EventKind::Links(Wiring { members, list }) => {
                let mut links = Vec::new();
                let end = |path: &Path<'_>| (path.depth() > event.path.depth()).then(|| Segment::of(path));
                if members <= MOST_LINKED {
                    list(&mut |Link { coupling, from, to, .. }| {
                        links.push(KeptLink { coupling: coupling.text.into(), from: end(from), to: to.map(end) });
                    });
                }
                Kind::Links { members, links }
            }
        };
        let outwards = std::iter::successors(Some(event.path), |path| path.parent()).filter(|it| it.parent().is_some());
        Self { path: outwards.map(Segment::of).collect(), model: event.model.into(), kind }
    }

    /// Shows the event again, as one of the step with this number and time in a run of `root`.
    pub(super) fn replay<T: Time>(
        &self,
        root: &'static Description,
        step: u64,
        time: T,
        observer: &mut dyn Observer<T>,
    ) {
        descend(&Path::ROOT, &self.path, &mut |path| {
            let list = |show: Show<'_>| self.list_links(root, path, show);
            observer.observe(&Event { step, time, path, model: &self.model, kind: self.kind(&list) });
        });
    }

    fn list_links(&self, root: &'static Description, within: &Path<'_>, show: Show<'_>) {
        let Kind::Links { links, .. } = &self.kind else { return };
        let couplings: Vec<_> = reachable(root).into_iter().flat_map(|(kind, _)| kind.couplings).collect();
        for KeptLink { coupling, from, to } in links {
            let Some(coupling) = couplings.iter().find(|known| known.text == coupling) else { continue };
            let from = &from.as_ref().map_or(*within, |end| end.under(within));
            let to = to.as_ref().map(|to| to.as_ref().map_or(*within, |end| end.under(within)));
            show(&Link { within, coupling, from, to: to.as_ref() });
        }
    }

    fn kind<'a, T: Time>(&'a self, list: &'a dyn Fn(Show<'_>)) -> EventKind<'a, T> {
        match &self.kind {
            Kind::Start { state, deadline } => EventKind::Start { state, deadline: T::from_key(*deadline) },
            Kind::End => EventKind::End,
            Kind::Output(message) => EventKind::Output { port: &message.port, message },
            Kind::Input(message) => EventKind::Input { port: &message.port, message },
            Kind::Ignored(message) => EventKind::Ignored { port: &message.port, message },
            Kind::Discarded(message) => EventKind::Discarded { port: &message.port, message },
            Kind::Delayed(message, due) => {
                EventKind::Delayed { port: &message.port, message, arrival: T::from_key(*due) }
            }
            &Kind::Transition { kind, ref from, ref to, deadline, clash } => {
                EventKind::Transition { kind, from, to, deadline: T::from_key(deadline), clash }
            }
            Kind::Value { name, bits } => EventKind::Value { name, value: f64::from_bits(*bits) },
            Kind::Links { members, .. } => EventKind::Links(Wiring { members: *members, list }),
        }
    }
}

impl Segment {
    fn of(path: &Path<'_>) -> Self {
        Self { name: path.name().into(), member: path.member(), label: path.label().map(String::from) }
    }

    fn under<'a>(&'a self, parent: &'a Path<'a>) -> Path<'a> {
        parent.child(&self.name, self.member).labelled(self.label.as_deref())
    }
}

fn descend(parent: &Path<'_>, segments: &[Segment], arrive: &mut dyn FnMut(&Path<'_>)) {
    match segments {
        [] => arrive(parent),
        [inner @ .., next] => descend(&next.under(parent), inner, arrive),
    }
}
