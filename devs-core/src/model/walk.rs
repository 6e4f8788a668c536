//! Lists the kinds of model inside a description, which can lead in a circle.

use super::description::Description;
use alloc::collections::BTreeMap;
use alloc::{vec, vec::Vec};
use core::ptr;

/// Every description below `root`, breadth first from the root, each with the places of its components in the list.
///
/// A constant can have several addresses, so a kind may be listed more than once. Each component always gives the same
/// address, so the list ends.
pub(crate) fn reachable(root: &'static Description) -> Vec<(&'static Description, Vec<usize>)> {
    let mut kinds = vec![(root, Vec::new())];
    let mut places = BTreeMap::from([(ptr::from_ref(root), 0)]);
    let mut visited = 0;
    while let Some(&(description, _)) = kinds.get(visited) {
        for inner in description.components.iter().map(|component| component.description()) {
            let place = *places.entry(ptr::from_ref(inner)).or_insert_with(|| {
                kinds.push((inner, Vec::new()));
                kinds.len() - 1
            });
            kinds[visited].1.push(place);
        }
        visited += 1;
    }
    kinds
}
