//! Which members a partition holds, and how a list that is being built learns of it.

use alloc::{boxed::Box, format, string::String, sync::Arc, vec::Vec};
use core::cell::{Cell, RefCell};

/// From a member's index, the number of members and the number of partitions to that member's partition.
pub(crate) type Placement = Arc<dyn Fn(usize, usize, usize) -> usize + Send + Sync>;

/// One of the partitions of a run.
#[derive(Clone)]
pub(crate) struct Share {
    pub(crate) part: usize,
    pub(crate) parts: usize,
    /// In blocks, if there is none.
    pub(crate) placement: Option<Placement>,
}

/// What happened while a partition was set up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Notes {
    /// How many lists took the share.
    pub(crate) lists: usize,
    /// The component that failed to start, and the member of the list that did.
    pub(crate) failed_component: Option<usize>,
    pub(crate) failed_member: usize,
}

// The user's function that builds a model, and serde, have no argument by which a share could reach the list.
std::thread_local! {
    static AMBIENT: RefCell<Option<Share>> = const { RefCell::new(None) };
    static NOTES: Cell<Notes> = Cell::default();
}

/// What a partition unwinds with when it is asked for something that it cannot give. Its driver reports the text.
pub(crate) struct Refusal(pub(crate) String);

pub(super) fn refuse(text: String) -> ! {
    std::panic::resume_unwind(Box::new(Refusal(text)))
}

pub(super) fn note(change: impl FnOnce(&mut Notes)) {
    let mut notes = NOTES.get();
    change(&mut notes);
    NOTES.set(notes);
}

/// Puts the thread's earlier share back, also after a panic.
struct Earlier(Option<Share>);

impl Drop for Earlier {
    fn drop(&mut self) {
        AMBIENT.set(self.0.take());
    }
}

impl Share {
    pub(super) const WHOLE: Self = Self { part: 0, parts: 1, placement: None };

    /// Has the lists that `work` builds or reads hold this share.
    pub(crate) fn enter<R>(&self, work: impl FnOnce() -> R) -> (R, Notes) {
        let _earlier = Earlier(AMBIENT.replace(Some(self.clone())));
        NOTES.take();
        (work(), NOTES.take())
    }

    /// Gives `build` the share of this thread. Any list inside a member is whole.
    pub(super) fn claim<R>(build: impl FnOnce(Self) -> R) -> R {
        let earlier = Earlier(AMBIENT.take());
        note(|notes| notes.lists += usize::from(earlier.0.is_some()));
        build(earlier.0.clone().unwrap_or(Self::WHOLE))
    }

    /// The partition of the member `index`, which is less than `len`.
    #[inline]
    pub(crate) fn owner(&self, index: usize, len: usize) -> usize {
        let parts = self.parts;
        let Some(place) = &self.placement else {
            // The last partition whose block starts at or before it. Both factors are below 2^32.
            return (((index as u64 + 1) * parts as u64 - 1) / len as u64) as usize;
        };
        match place(index, len, parts) {
            part if part < parts => part,
            part => refuse(format!("the placement puts member {index} on partition {part}, and there are {parts}")),
        }
    }

    /// Puts the members of all partitions, or something of each, into the order of their indexes.
    pub(crate) fn interleave<T>(&self, len: usize, pieces: Vec<Vec<T>>) -> Vec<T> {
        let mut pieces: Vec<_> = pieces.into_iter().map(Vec::into_iter).collect();
        (0..len).map(|index| pieces[self.owner(index, len)].next().unwrap_or_else(|| unsteady(index))).collect()
    }
}

pub(super) fn unsteady(index: usize) -> ! {
    refuse(format!("the placement has given two answers for member {index}; it must depend on its arguments alone"))
}

/// The members that one partition holds of a list. A member's *place* counts only those, in the order of their indexes.
#[derive(Clone)]
pub(crate) struct Holding {
    pub(crate) share: Share,
    /// Of the whole list.
    pub(crate) len: usize,
    first: usize,
    pub(super) places: usize,
    /// The indexes, unless they are the block from `first` on.
    scattered: Option<Arc<[u32]>>,
}

impl Holding {
    pub(super) fn new(share: Share, len: usize) -> Self {
        assert!(u32::try_from(len).is_ok(), "a component has fewer than 2^32 members");
        let start = |part: usize| (part as u64 * len as u64 / share.parts as u64) as usize;
        let is_own = |index: &u32| share.owner(*index as usize, len) == share.part;
        let scattered: Option<Arc<[u32]>> =
            (share.placement.is_some() && share.parts > 1).then(|| (0..len as u32).filter(is_own).collect());
        let first = start(share.part);
        let places = scattered.as_ref().map_or(start(share.part + 1) - first, |indexes| indexes.len());
        Self { share, len, first, places, scattered }
    }

    #[inline(always)]
    pub(super) fn place(&self, index: usize) -> Option<usize> {
        match &self.scattered {
            None => Some(index.wrapping_sub(self.first)).filter(|&place| place < self.places),
            Some(indexes) => search(indexes, index),
        }
    }

    #[inline(always)]
    pub(super) fn index(&self, place: usize) -> usize {
        self.scattered.as_ref().map_or(self.first + place, |indexes| indexes[place] as usize)
    }
}

#[inline(never)]
fn search(indexes: &[u32], index: usize) -> Option<usize> {
    indexes.binary_search(&u32::try_from(index).ok()?).ok()
}
