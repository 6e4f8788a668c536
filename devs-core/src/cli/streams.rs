//! Finds random streams that give the same numbers, which bias a result and show in no other way.

use std::{cell::RefCell, format, string::String, vec::Vec};

use crate::Model;
use crate::model::adjustment::{Adjustment, OnStreams};
use crate::scheduler::hot::simulator::Simulator;

/// A warning, if two streams of `model` are alike. It has not started, since one draw would set them apart.
pub(super) fn like_streams<M: Model>(model: &mut M) -> Option<String> {
    let streams = RefCell::new(Vec::new());
    let note = |mark, holder| streams.borrow_mut().push((mark, holder));
    M::Run::adjust(model, Adjustment::Streams(OnStreams::Show(&note)));
    let mut streams = streams.into_inner();
    streams.sort_unstable();
    let twins = streams.chunk_by(|a, b| a.0 == b.0).find(|twins| twins.len() > 1)?;
    let (count, (_, first), (_, last)) = (twins.len(), twins[0], twins[twins.len() - 1]);
    let holders = if first == last { format!("`{first}`") } else { format!("`{first}` and `{last}`") };
    Some(format!(
        "warning: {count} random streams, in {holders}, give the same numbers, which biases the results unless it is \
         meant; give each its own number in `Random::new(seed, stream)`, or use `copies` in place of `clone`"
    ))
}
