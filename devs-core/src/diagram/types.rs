//! Tells whether two descriptions are of the same type.
//!
//! Neither the name nor the address can: `Pool<A>` and `Pool<B>` share a name, and a constant may have many addresses.

use alloc::vec::Vec;
use core::ptr;

use crate::description::{Description, Port};

/// Whether `a` and `b`, and all that is inside them, would be drawn the same.
pub(super) fn same(a: &Description, b: &Description) -> bool {
    let mut pairs = Vec::from([(a, b)]);
    let mut next = 0;
    while let Some(&(a, b)) = pairs.get(next) {
        next += 1;
        if ptr::eq(a, b) {
            continue;
        }
        if !same_surface(a, b) {
            return false;
        }
        for (a, b) in a.components.iter().zip(b.components) {
            let (a, b) = (a.description(), b.description());
            if !pairs.iter().any(|&(left, right)| ptr::eq(left, a) && ptr::eq(right, b)) {
                pairs.push((a, b));
            }
        }
    }
    true
}

fn same_surface(a: &Description, b: &Description) -> bool {
    let port = |port: &Port| (port.name, port.message);
    a.name == b.name
        && same_by(a.inputs, b.inputs, port)
        && same_by(a.outputs, b.outputs, port)
        && same_by(a.changes, b.changes, port)
        && same_by(a.states, b.states, |state| (state.name, state.deadline))
        && same_by(a.rules, b.rules, |rule| (rule.kind, rule.name, rule.states, rule.port, rule.guard, rule.target))
        && same_by(a.components, b.components, |component| (component.name, component.shape))
        && same_by(a.couplings, b.couplings, |coupling| coupling.text)
}

fn same_by<T, Key: PartialEq>(a: &[T], b: &[T], key: impl Fn(&T) -> Key) -> bool {
    a.iter().map(&key).eq(b.iter().map(&key))
}
