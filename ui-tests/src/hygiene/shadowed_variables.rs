//! Functions, variables, fields and ports named like the variables of generated code.

use devs_core::prelude::*;

fn state() -> f64 {
    1.0
}

fn next(value: u32) -> bool {
    value > 0
}

fn message(value: u32) -> u32 {
    value + 1
}

/// Holds a job for a second.
#[atomic(
    states(Idle = INF, Busy = state(), State = INF),
    in(input: u32, clear, default, next),
    out(out: u32, append, is_empty)
)]
#[derive(Debug, Default)]
pub struct Server {
    now: u32,
}

#[behavior]
impl Server {
    #[external(Idle, input if next(message(*cx)) && input.now() > state() - 1.0 => Busy)]
    fn take(&mut self, input: Context<Self>, cx: u32) {
        self.now = cx;
    }

    #[external(_, next => State)]
    fn stop();

    #[output(Busy if out.now() > 0.0 => out)]
    fn emit(&self, out: Context<Self>) -> u32 {
        self.now
    }

    #[internal(Busy => Idle)]
    fn finish();
}

coupled! {
    /// Servers in a row.
    #[derive(Debug, Default)]
    pub struct Shop { run: Server, from: [Server; 2], now: Server, out: Server, #[param] to: Vec<(usize, usize)> }
    in(job: u32);
    out(done: u32);
    self.job.map(message) -> run.input;
    run.out.filter(|run| next(*run)) -> from[0].input;
    for out in 0..1 { from[out].out.map(|now| now + u32::from(out == 0)) -> from[out + 1].input; }
    for &(from, run) in &self.to { from[from].out -> from[run].input; }
    from[1].out -> now.input;
    now.out -> out.input;
    out.out -> self.done;
}

passes_through!(Shop::default(), 7 => 9);
