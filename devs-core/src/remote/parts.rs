//! The models inside a guest's model: their paths as they travel, and where they stand.

use std::string::{String, ToString};
use std::vec::Vec;

use serde::{Deserialize, Serialize};

use super::Error;
use crate::description::Description;
use crate::model::time::{Key, Time};
use crate::scheduler::watching::inspect::{Status, Visitor};
use crate::scheduler::watching::path::{Member, Path, Segment};

/// Paths are rebuilt on the stack, so a peer must not choose their length freely.
const DEEPEST: usize = 512;

/// A path from the guest's model down: each component's name, and its index if it has one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Route(Vec<(String, Option<usize>)>);

impl Route {
    pub fn new(path: &Path<'_>) -> Self {
        let outwards = core::iter::successors(Some(path), |path| path.parent()).filter(|path| path.parent().is_some());
        // The protocol has one index. Any other brackets travel with the name.
        let segment = |path: &Path<'_>| match (path.member(), path.label()) {
            (Member::Only | Member::At(_), None) => (path.name().into(), path.index()),
            _ => (path.segment().to_string(), None),
        };
        let mut segments: Vec<_> = outwards.map(segment).collect();
        segments.reverse();
        Self(segments)
    }

    pub fn check(&self) -> Result<(), Error> {
        if self.0.len() <= DEEPEST {
            Ok(())
        } else {
            Err(Error::protocol(format_args!("a path is over {DEEPEST} deep")))
        }
    }

    /// Calls `work` with this route put after `base`.
    pub fn under<R>(&self, base: &Path<'_>, work: impl FnOnce(&Path<'_>) -> R) -> R {
        fn descend<R>(path: &Path<'_>, rest: &[(String, Option<usize>)], work: impl FnOnce(&Path<'_>) -> R) -> R {
            match rest {
                [] => work(path),
                [(name, index), rest @ ..] => descend(&child(path, name, *index), rest, work),
            }
        }
        descend(base, &self.0, work)
    }
}

/// The path that one part of a route stands for.
fn child<'a>(parent: &'a Path<'a>, name: &'a str, index: Option<usize>) -> Path<'a> {
    let (segment, mut indexes, mut depth) = (Segment(name), [0; 3], 0);
    for (text, place) in segment.subscripts().zip(&mut indexes) {
        let Ok(number) = text.parse() else { return parent.child(segment.name(), Member::Only).labelled(Some(text)) };
        (*place, depth) = (number, depth + 1);
    }
    parent.child(
        segment.name(),
        if depth == 0 { index.into() } else { Member::Cell { number: u32::MAX, indexes, depth } },
    )
}

/// One model, atomic or coupled. A list of them has parents first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Part<T> {
    pub path: Route,
    pub model: String,
    pub state: Option<String>,
    pub deadline: T,
}

impl<T: Time> Part<T> {
    pub fn new(path: &Path<'_>, status: Status<T>) -> Self {
        let (model, state) = (status.model().name.into(), status.state().map(Into::into));
        Self { path: Route::new(path), model, state, deadline: status.deadline() }
    }

    pub fn check(&self) -> Result<(), Error> {
        self.path.check().and(key(self.deadline).map(drop))
    }
}

pub(super) fn key<T: Time>(time: T) -> Result<Key, Error> {
    time.key().ok_or_else(|| Error::protocol(format_args!("{time:?} is not a time")))
}

/// The host's own description of the component that `names` lead to, and its own name for `state`.
pub(super) fn resolve<'a>(
    top: &'static Description,
    mut names: impl Iterator<Item = &'a str>,
    state: Option<&str>,
) -> Option<(&'static Description, Option<&'static str>)> {
    let model = names.try_fold(top, |model, segment| {
        let name = Segment(segment).name();
        model.components.iter().find(|component| component.name == name).map(|component| component.description())
    })?;
    let Some(state) = state else { return Some((model, None)) };
    Some((model, Some(model.states.iter().find(|known| known.name == state)?.name)))
}

/// Shows `visitor` those `parts` that `top` describes. The guest's model itself is always shown.
pub(super) fn visit<T: Time>(
    parts: &[Part<T>],
    top: &'static Description,
    base: &Path<'_>,
    visitor: &mut dyn Visitor<T>,
) {
    let mut deepest_wanted = usize::MAX;
    for Part { path: route, state, deadline, .. } in parts {
        let depth = route.0.len();
        if depth > deepest_wanted {
            continue;
        }
        let known = resolve(top, route.0.iter().map(|(name, _)| name.as_str()), state.as_deref());
        let known = known.or((depth == 0).then_some((top, None))).zip(deadline.key());
        let enter = known.is_some_and(|((model, state), due)| {
            route.under(base, |path| visitor.model(path, Status::new(model, state, due)))
        });
        deepest_wanted = if enter { usize::MAX } else { depth };
    }
}
