//! Each kind of visibility, and rules in another module than their model.

use devs_core::prelude::*;

mod parts {
    use devs_core::prelude::*;

    #[derive(Debug)]
    pub(super) struct Job(pub(super) u32);

    #[atomic(states(Idle = INF, Busy = 1.0), in(job: Job), out(done: u32))]
    #[derive(Debug, Default)]
    pub(super) struct Server(pub(super) u32);

    #[atomic(states(Idle = INF))]
    #[derive(Debug, Default)]
    pub(crate) struct Spare;

    impl Behavior for Spare {}
}

#[behavior]
impl parts::Server {
    #[external(Idle, job => Busy)]
    pub(crate) fn take(&mut self, parts::Job(job): parts::Job) {
        self.0 = job;
    }

    #[output(Busy => done)]
    fn emit(&self) -> u32 {
        self.0
    }

    #[internal(Busy => Idle)]
    fn finish();
}

/// Documented states and ports.
#[atomic(
    states(
        /// Waits for ever.
        Idle = INF,
    ),
    in(
        /// Is ignored.
        poke,
    ),
)]
#[derive(Debug, Default)]
pub struct Documented;

impl Behavior for Documented {}

coupled! {
    /// A public model made of private ones.
    #[derive(Debug, Default)]
    pub struct Shop {
        server: parts::Server,
        pub(crate) spare: parts::Spare,
        /// A public component.
        pub documented: Documented,
    }
    in(
        /// Work to do.
        job: u32,
    );
    out(done: u32);
    self.job.map(parts::Job) -> server.job;
    server.done -> self.done;
}

passes_through!(Shop::default(), 7 => 7);
