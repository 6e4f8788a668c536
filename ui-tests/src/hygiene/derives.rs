//! Derives above and below the attribute, on each form of struct.

use devs_core::prelude::*;

/// Derives above, named fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[atomic(states(Idle = INF))]
pub struct Above {
    count: u32,
}

impl Behavior for Above {}

/// Derives below, no fields.
#[atomic(states(Idle = INF))]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Below;

#[behavior]
impl Below {}

/// Derives on both sides, numbered fields.
#[derive(Clone, Debug)]
#[atomic(states(Idle = INF, Busy = f64::from(self.0)), in(job: u32), out(done: u32))]
#[derive(Default, PartialEq)]
pub struct Both(u32);

#[behavior]
impl Both {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: u32) {
        self.0 = job;
    }

    #[output(Busy => done)]
    fn emit(&self) -> u32 {
        self.0
    }

    #[internal(Busy => Idle)]
    fn finish();
}

coupled! {
    /// All three.
    #[derive(Clone, Debug, Default, PartialEq)]
    pub struct Shop { above: Above, below: Below, both: Both }
    in(job: u32);
    out(done: u32);
    self.job -> both.job;
    both.done -> self.done;
}

passes_through!(Shop::default(), 7 => 7);
