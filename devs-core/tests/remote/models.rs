//! The models that the tests serve.

use devs_core::prelude::*;

/// Sends a job back doubled, a second later. It ignores jobs while busy, and fails at job 13.
#[atomic(time = Nanos, states(Idle = INF, Busy = Nanos::from_secs(1)), in(job: u32), out(done: u32))]
#[derive(Debug, Default)]
pub struct Worker {
    pub job: u32,
}

#[behavior]
impl Worker {
    #[external(Idle, job)]
    fn take(&mut self, job: u32) -> Next<Self> {
        self.job = job;
        if job == 13 { Next::fail("unlucky job") } else { Next::enter(WorkerState::Busy) }
    }

    #[output(Busy => done)]
    fn finish(&self) -> u32 {
        2 * self.job
    }

    #[internal(Busy => Idle)]
    fn rest();
}

coupled! {
    /// Workers that come and go: one with a lifetime, and one more for each job that the first finishes.
    pub struct Team {
        first: Worker,
        hired: Vec<Worker>,
        temporary: Lifetime<Worker>,
    }
    time = Nanos;
    in(job: u32);
    out(done: u32);
    change(hire: u32);
    self.job -> first.job;
    self.job -> temporary.job;
    first.done -> self.hire;
    first.done -> self.done;
    temporary.done -> self.done;
    for i in 0..self.hired.len() {
        self.job -> hired[i].job;
        hired[i].done -> self.done;
    }
}

impl Team {
    pub fn new() -> Self {
        let temporary = Lifetime::new(Worker::default(), Nanos::from_secs(2), Nanos::from_secs(5));
        Self { first: Worker::default(), hired: Vec::new(), temporary }
    }

    fn hire(team: &mut Editor<'_, Self>, _: u32) {
        if team.hired.len() == 2 {
            team.hired.swap_remove(0);
        }
        team.hired.push(Worker::default());
    }
}

coupled! {
    /// Two teams, of which the second gets what the first has done as well.
    pub struct Firm<T: Model<Time = Nanos, Inputs = TeamInputs, Outputs = TeamOutputs>> {
        pub teams: Vec<Option<T>>,
    }
    time = Nanos;
    in(job: u32);
    out(done: u32);
    teams[0].done -> teams[1].job;
    for i in 0..self.teams.len() {
        self.job -> teams[i].job;
        teams[i].done -> self.done;
    }
}

coupled! {
    /// A remote worker beside a local one.
    pub struct Pair {
        pub far: Option<devs_core::remote::Remote<Worker>>,
        pub near: Worker,
    }
    time = Nanos;
    in(job: u32);
    out(done: u32);
    self.job -> far.job;
    self.job -> near.job;
    far.done -> self.done;
    near.done -> self.done;
}
