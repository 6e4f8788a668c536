//! Code that compiles against this release, of kinds that its own tests and examples lack. Add to it, and change nothing.

use std::panic::{RefUnwindSafe, UnwindSafe};

use devs_core::prelude::*;
use devs_core::{Atomic, Interface};

/// A new name in one module must not make a released name of another ambiguous.
mod globs {
    use devs_core::{blocks::*, edit::*, prelude::*, random::*, stats::*, *};

    fn names<M: Model>(_: Part<'_, M>, _: Param<'_, Tally>, _: Optional<'_, M>, _: Random, _: Path<'_>, _: Job) {}
}

/// Generic code needs no more bounds than it did.
mod bounds {
    use super::*;
    use devs_core::{edit::Part, input::Schedule, remote::Remote};

    fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn is_unpin<T: Unpin>() {}

    fn auto_traits<M: Atomic<State: Unpin + UnwindSafe + RefUnwindSafe>, I: Interface>() {
        has_auto_traits::<Simulation<Network>>();
        has_auto_traits::<Next<Node>>();
        has_auto_traits::<Context<M>>();
        is_unpin::<Remote<I>>();
    }

    fn rows<T, P>(schedule: Schedule<T, P>) -> Vec<(T, P)> {
        schedule.into_iter().collect()
    }

    fn edit<M: Model>(list: &mut Part<'_, Vec<M>>, array: &mut Part<'_, [M; 2]>) {
        list.edit(0_u8.into(), |_: &mut Editor<'_, M>| ());
        array.edit(0_u8.into(), |_: &mut Editor<'_, M>| ());
    }
}

/// Its ports and methods have names that later releases use for something else.
#[atomic(states(Start = INF, End = 1.0), in(capacity: u32, flat_map: u32), out(after: u32, watch: u32))]
struct Node;

#[behavior]
impl Node {
    #[external(Start, capacity => End)]
    fn start_life(&mut self) {}

    #[internal(End)]
    fn end_life(&mut self) -> Next<Self> {
        Next::fail("inferred".into())
    }
}

coupled! {
    struct Network {
        show: Node,
        list: Vec<Node>,
        array: [Node; 2],
        optional: Option<Node>,
        mortal: Lifetime<Node>,
        classic: Classic<Box<Node>>,
        #[parallel]
        threaded: Vec<Node>,
        #[param]
        senders: Vec<usize>,
    }
    show.after -> optional.capacity;
    for &sender in &self.senders { list[sender].watch -> show.flat_map; }
}
