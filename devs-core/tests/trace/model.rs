//! Models to trace.

use std::fmt;

use devs_core::{
    prelude::*,
    trace::{Format, Trace},
};

#[atomic(states(Idle = INF, Busy = 2.0), in(job: u32), out(done: u32, log: &'static str))]
#[derive(Default)]
pub struct Till {
    job: u32,
}

#[behavior]
impl Till {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: u32) {
        self.job = job;
    }

    #[output(Busy => done)]
    fn hand_over(&self) -> u32 {
        self.job
    }

    #[output(Busy => log)]
    fn remark(&self) -> &'static str {
        "paid, thanks"
    }

    #[internal(Busy => Idle)]
    fn rest();
}

coupled! {
    #[derive(Default)]
    pub struct Shop {
        till: Till,
        tills: [Till; 2],
    }
    in(job: u32);
    out(served: u32);
    self.job -> till.job;
    till.done -> tills[1].job;
    tills[1].done -> self.served;
}

/// A run with each kind of transition, an input that no rule takes, and outputs (`log`) that reach nobody.
pub fn run_shop<W: std::io::Write>(trace: Trace<W>) -> Trace<W> {
    let mut simulation = Simulation::new(Shop::default()).with_observer(trace);
    for (time, job) in [(0.5, 7), (1.0, 8), (2.5, 9)] {
        simulation.schedule(time, |inputs| inputs.job.send(job)).unwrap();
    }
    simulation.run().unwrap();
    simulation.into_parts().1
}

pub fn shop(format: Format) -> String {
    text(run_shop(Trace::new(Vec::new(), format)))
}

pub fn text(trace: Trace<Vec<u8>>) -> String {
    String::from_utf8(trace.finish().unwrap()).unwrap()
}

/// A message whose `Debug` form is exactly its text.
pub struct Verbatim(String);

impl fmt::Debug for Verbatim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[atomic(states(Listening = INF), in(word: Verbatim), time = T)]
pub struct Ear<T: Time>(std::marker::PhantomData<T>);

impl<T: Time> Behavior for Ear<T> {}

/// The trace of a model that gets these messages.
pub fn heard<T: Time>(format: Format, messages: &[(T, &str)]) -> Trace<Vec<u8>> {
    let mut simulation =
        Simulation::new(Ear::<T>(std::marker::PhantomData)).with_observer(Trace::new(Vec::new(), format));
    for &(time, word) in messages {
        simulation.schedule(time, |inputs| inputs.word.send(Verbatim(word.into()))).unwrap();
    }
    simulation.run().unwrap();
    simulation.into_parts().1
}
