//! `#[cfg]` on a field, a component and a rule.

use devs_core::prelude::*;

/// Holds a job for a second.
#[atomic(states(Idle = INF, Busy = 1.0), in(job: u32), out(done: u32))]
#[derive(Debug, Default)]
pub struct Server {
    #[cfg(false)]
    job: Missing,
    #[cfg(true)]
    job: u32,
}

#[behavior]
impl Server {
    #[cfg(false)]
    #[external(Idle, job => Missing)]
    fn take(&mut self, job: Missing) {}

    #[cfg(true)]
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: u32) {
        self.job = job;
    }

    #[output(Busy => done)]
    fn emit(&self) -> u32 {
        #[cfg(false)]
        self.missing.log();
        self.job
    }

    #[internal(Busy => Idle)]
    fn finish();
}

coupled! {
    /// One server, and others that are left out.
    #[derive(Debug, Default)]
    pub struct Shop {
        #[cfg(false)]
        spare: Missing,
        #[cfg(false)]
        #[param]
        setting: Missing,
        #[cfg(true)]
        server: Server,
    }
    in(job: u32);
    out(done: u32);
    #[cfg(false)]
    self.job -> spare.job;
    self.job -> server.job;
    #[cfg(false)]
    spare.done -> self.done;
    server.done -> self.done;
}

passes_through!(Shop::default(), 7 => 7);
