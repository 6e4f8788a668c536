//! The meetings of partitions over MPI, at a cost that follows a rank's neighbours and not the number of ranks.
//!
//! It is the nonblocking consensus of Hoefler, Siebert and Lumsdaine (2010). A rank sends only to those that it has
//! something for, in synchronous mode, so a send is complete once it is being received. When all its sends are, it joins
//! a reduction, and it goes on receiving until that ends. All have joined by then, so nothing is left under way.

use std::{cell::Cell, collections::BTreeMap, thread, vec::Vec};

use mpi::collective::SystemOperation;
use mpi::request::{LocalScope, Request, scope};
use mpi::topology::{Rank, SimpleCommunicator};
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, MatchedReceiveVec, Source};

use crate::partition::exchange::{Pulse, Ranks};

/// After so many polls a rank lets others have its core, should they share it.
const SPINS: u32 = 1000;

/// MPI counts the bytes of a message in 31 bits. Pieces from one sender are matched in the order of their sending.
const PIECE_BYTES: usize = 1 << 20;

/// Some libraries take the minimum of unsigned words as if they had a sign. With this bit flipped they have.
const SIGN: u64 = 1 << 63;

pub(super) struct World {
    /// A communicator of its own, so that nothing that the cluster sends is taken for a parcel.
    ranks: SimpleCommunicator,
    /// A rank that is ahead may send for the next meeting, but for none after it. So two tags take turns.
    tag: Cell<i32>,
}

impl World {
    /// MPI has been started, and must outlive this.
    pub(super) fn new() -> Self {
        Self { ranks: SimpleCommunicator::world().duplicate(), tag: Cell::new(0) }
    }

    /// Receives into `came` until `request` is complete.
    fn wait<'a, D: ?Sized>(&self, mut request: Request<'a, D, &LocalScope<'a>>, came: &mut BTreeMap<usize, Vec<u8>>) {
        let mut polls = 0_u32;
        while let Err(pending) = request.test() {
            (request, polls) = (pending, polls.saturating_add(1));
            if let Some(message) = self.ranks.any_process().immediate_matched_probe_with_tag(self.tag.get()) {
                let (piece, status) = message.matched_receive_vec::<u8>();
                came.entry(status.source_rank() as usize).or_default().extend(piece);
            } else if polls > SPINS {
                thread::yield_now();
            }
        }
    }
}

impl Ranks for World {
    fn rank(&self) -> usize {
        self.ranks.rank() as usize
    }

    fn size(&self) -> usize {
        self.ranks.size() as usize
    }

    fn exchange(&self, bytes: BTreeMap<usize, Vec<u8>>, pulse: Pulse) -> (BTreeMap<usize, Vec<u8>>, Pulse) {
        self.tag.update(|tag| 1 - tag);
        let own = pulse.0.map(|word| (word ^ SIGN).cast_signed());
        let (mut came, mut least) = (BTreeMap::new(), own);
        scope(|scope| {
            let mut sends = Vec::new();
            for (&rank, bytes) in &bytes {
                let to = self.ranks.process_at_rank(rank as Rank);
                for piece in bytes.chunks(PIECE_BYTES) {
                    sends.push(to.immediate_synchronous_send_with_tag(scope, piece, self.tag.get()));
                }
            }
            sends.into_iter().for_each(|send| self.wait(send, &mut came));
            self.wait(
                self.ranks.immediate_all_reduce_into(scope, &own[..], &mut least[..], SystemOperation::min()),
                &mut came,
            );
        });
        (came, Pulse(least.map(|word| word.cast_unsigned() ^ SIGN)))
    }
}
