//! Scheduled input that stays as bytes until it is due.
//!
//! A model's inputs have a bag for every port, so one of them for each row of a long file would take many times the
//! memory of the messages.

use alloc::{sync::Arc, vec::Vec};

use crate::model::interface::Ports;
use crate::model::time::Key;
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::Model;
use crate::scheduler::watching::error::Error;
use crate::scheduler::watching::observer::Observer;

/// Up to so many rows are unpacked at once. Every step with input looks at each list that is not.
const SHORT: usize = 1024;

/// Gathers rows in any order of time.
#[derive(Default)]
pub(crate) struct Packer {
    /// Each row's time, and where in `bytes` it starts. A row shows its own end.
    rows: Vec<(Key, usize)>,
    bytes: Vec<u8>,
}

impl Packer {
    /// Adds a row that is these pieces in a line, and holds at least one message.
    pub(crate) fn add(&mut self, time: Key, pieces: &[&[u8]]) {
        self.rows.push((time, self.bytes.len()));
        pieces.iter().for_each(|piece| self.bytes.extend_from_slice(piece));
    }

    /// `unpack` makes the messages of the row with which its bytes start.
    pub(crate) fn finish<P>(self, unpack: fn(&[u8]) -> P) -> Packed<P> {
        Packed { shared: self.sorted(), unpack }
    }

    fn sorted(mut self) -> Arc<Self> {
        // The starts rise, so the rows of one time keep their order.
        self.rows.sort_unstable();
        self.rows.shrink_to_fit();
        self.bytes.shrink_to_fit();
        Arc::new(self)
    }

    fn from(&self, time: Key) -> &[(Key, usize)] {
        &self.rows[self.rows.partition_point(|&(other, _)| other < time)..]
    }
}

/// Rows in order of time, for the ports `P`.
pub(crate) struct Packed<P> {
    shared: Arc<Packer>,
    unpack: fn(&[u8]) -> P,
}

impl<P: Ports> Packed<P> {
    /// The earliest time from `time` on that has a row.
    pub(crate) fn first_from(&self, time: Key) -> Option<Key> {
        self.shared.from(time).first().map(|&(time, _)| time)
    }

    pub(crate) fn is_short(&self) -> bool {
        self.shared.rows.len() <= SHORT
    }

    /// The messages for each time, earliest first.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (Key, P)> {
        core::iter::successors(self.first_from(0), |&time| self.first_from(time + 1)).map(|time| {
            let mut ports = P::default();
            self.unpack_at(time, &mut ports);
            (time, ports)
        })
    }

    /// Adds the messages for `time` to `ports`.
    pub(crate) fn unpack_at(&self, time: Key, ports: &mut P) {
        for &(_, start) in self.shared.from(time).iter().take_while(|&&(other, _)| other == time) {
            ports.append(&mut (self.unpack)(&self.shared.bytes[start..]));
        }
    }
}

impl<P> Clone for Packed<P> {
    fn clone(&self) -> Self {
        Self { shared: Arc::clone(&self.shared), unpack: self.unpack }
    }
}

/// Packed rows that are still to come, in the order in which they were scheduled.
#[derive(Clone, Default)]
pub(crate) struct Backlog<P> {
    /// Each list, with the time up to which its rows have been taken.
    lists: Vec<(Packed<P>, Key)>,
}

impl<P: Ports> Backlog<P> {
    pub(crate) fn push(&mut self, rows: Packed<P>, taken: Key) {
        self.lists.push((rows, taken));
    }

    /// Counts all rows up to `time` as taken.
    pub(crate) fn pass(&mut self, time: Key) {
        self.lists.retain_mut(|(rows, taken)| {
            *taken = time.max(*taken);
            rows.shared.rows.last().is_some_and(|&(last, _)| last > *taken)
        });
    }

    pub(crate) fn first_from(&self, time: Key) -> Option<Key> {
        self.lists.iter().filter_map(|(rows, taken)| rows.first_from(time.max(taken + 1))).min()
    }

    pub(crate) fn at(&self, time: Key) -> P {
        let mut ports = P::default();
        self.lists.iter().filter(|(_, taken)| time > *taken).for_each(|(rows, _)| rows.unpack_at(time, &mut ports));
        ports
    }

    /// The `entries`, which rise in time, and between them the rows of other times. These are unpacked when looked at.
    #[cfg(feature = "snapshot")]
    pub(crate) fn merged_with<'a>(
        &'a self,
        entries: impl Iterator<Item = (Key, &'a P)>,
    ) -> impl Iterator<Item = (Key, impl core::ops::Deref<Target = P>)> {
        struct Pending<'a, P>(Option<&'a P>, &'a Backlog<P>, Key, core::cell::OnceCell<P>);

        impl<P: Ports> core::ops::Deref for Pending<'_, P> {
            type Target = P;

            fn deref(&self) -> &P {
                let Self(entry, backlog, time, unpacked) = self;
                entry.unwrap_or_else(|| unpacked.get_or_init(|| backlog.at(*time)))
            }
        }

        let (mut entries, mut from) = (entries.peekable(), 0);
        core::iter::from_fn(move || {
            let time = entries.peek().map(|&(time, _)| time).into_iter().chain(self.first_from(from)).min()?;
            let entry = entries.next_if(|&(other, _)| other == time).map(|(_, inputs)| inputs);
            from = time + 1;
            Some((time, Pending(entry, self, time, Default::default())))
        })
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// As if each row were scheduled now, in order. None may be in the past.
    pub(crate) fn schedule_packed(&mut self, rows: Packed<M::Inputs>) -> Result<(), Error<M::Time>> {
        self.check().map(|()| self.agenda.add_packed(rows))
    }
}
