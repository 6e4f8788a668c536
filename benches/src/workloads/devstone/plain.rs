//! DEVStone as a plain loop over the flattened graph.

use super::{Counters, DevStone, Kind, Wiring};
use crate::harness::Sample;

/// The last message that an atomic model was sent, and how many it was sent in this step.
#[derive(Clone, Copy, Default)]
struct Inbox {
    message: u32,
    count: u32,
}

struct Graph<T> {
    targets: Vec<T>,
    counters: Vec<Counters>,
    inboxes: Vec<Inbox>,
    receiving: Vec<u32>,
    firing: Vec<u32>,
}

pub(super) fn run(size: DevStone) -> Sample {
    // Outside HOmod an atomic model has at most one target, which a loop written for that shape would exploit.
    match size.kind {
        Kind::HoMod => run_with(size, Vec::push, Vec::as_slice),
        _ => run_with(size, |target, to| *target = Some(to), Option::as_slice),
    }
}

fn run_with<T: Clone + Default>(size: DevStone, add: impl Fn(&mut T, u32), list: impl Fn(&T) -> &[u32]) -> Sample {
    Sample::take(
        || Graph::new(size, add),
        |graph| graph.run(list),
        |graph| graph.counters.iter().map(Counters::counts).sum(),
    )
}

impl<T: Clone + Default> Graph<T> {
    /// Numbers the atomic models level by level from the outermost, and delivers the first messages.
    fn new(size: DevStone, add: impl Fn(&mut T, u32)) -> Self {
        let wiring = Wiring::new(size.kind, size.width);
        let count = wiring.atomics * (size.depth - 1) + 1;
        let mut targets = vec![T::default(); count];
        let mut receiving = Vec::with_capacity(count);
        for level in 0..size.depth - 1 {
            let first = level * wiring.atomics;
            let fed = wiring.fed.iter().map(|index| (first + index) as u32);
            for &(from, to) in &wiring.links {
                add(&mut targets[first + from], (first + to) as u32);
            }
            if size.kind == Kind::HoMod && level > 0 {
                for above in &mut targets[first - wiring.atomics..][..wiring.leaving] {
                    fed.clone().for_each(|to| add(above, to));
                }
            } else {
                receiving.extend(fed);
            }
        }
        receiving.push(count as u32 - 1);

        let mut inboxes = vec![Inbox::default(); count];
        receiving.iter().for_each(|&index| inboxes[index as usize].count = 1);
        let counters = vec![Counters::default(); count];
        Self { targets, counters, inboxes, receiving, firing: Vec::with_capacity(count) }
    }

    fn run(&mut self, list: impl Fn(&T) -> &[u32]) {
        let (targets, counters, inboxes) = (&self.targets[..], &mut self.counters[..], &mut self.inboxes[..]);
        let (mut receiving, mut firing) = (std::mem::take(&mut self.receiving), std::mem::take(&mut self.firing));
        while !receiving.is_empty() {
            for &index in &receiving {
                counters[index as usize].external(std::mem::take(&mut inboxes[index as usize].count) as usize);
            }
            std::mem::swap(&mut receiving, &mut firing);
            receiving.clear();
            for &from in &firing {
                let sender = &mut counters[from as usize];
                for &to in list(&targets[from as usize]) {
                    let inbox = &mut inboxes[to as usize];
                    if inbox.count == 0 {
                        receiving.push(to);
                    }
                    inbox.message = sender.messages;
                    inbox.count += 1;
                }
                sender.internal();
            }
        }
        (self.receiving, self.firing) = (receiving, firing);
    }
}
