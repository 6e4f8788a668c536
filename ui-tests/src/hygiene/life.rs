//! Rules for a model's life, messages in turn, the time in a state and reasons, among names like those of generated code.

macro_rules! shadow {
    ($($name:ident)*) => { $(#[doc(hidden)] #[derive(Debug)] pub struct $name;)* };
}

shadow!(Next Option Some None Ok Err FnMut Arguments Timed Entered Reason M);

fn add(later: u32) -> u32 {
    later + 1
}

fn later(next: u32) -> bool {
    next > 0
}

/// Holds a job for a second.
#[::devs_core::atomic(states(Warming = _, r#Idle = INF, Busy = 1.0), in(job: u32), out(done: u32), time_in_state)]
#[derive(Debug, Default)]
pub struct Server<M: Default> {
    job: u32,
    // A `Cell` is changed through `&self`, with methods that are named like those that need `&mut self`.
    looks: std::cell::Cell<u32>,
    other: M,
}

#[::devs_core::behavior(in_turn)]
impl<M: Default> Server<M> {
    #[cfg(false)]
    #[start(=> Missing)]
    #[end(Missing)]
    fn missing();

    #[start(if later(self.job) => Busy)]
    fn start_life();

    #[start]
    fn start(&mut self) -> ::devs_core::Next<Self> {
        self.other = M::default();
        ::devs_core::Next::hold(ServerState::Warming, 1.0).with_elapsed(0.5)
    }

    #[external(Idle, job if later(*cx) && next.time_in_state() > 0.0 => Busy)]
    fn take(&mut self, next: ::devs_core::Context<Self>, cx: u32) -> Result<(), String> {
        self.job = cx.checked_mul(2).ok_or_else(|| format!("{cx} is too large"))?;
        Result::Ok(())
    }

    #[output(Busy if self.looks.take() == 0 => done)]
    fn emit(&self) -> u32 {
        self.looks.set(1);
        self.job + self.looks.replace(0)
    }

    #[internal(Warming | Busy => Idle)]
    fn finish();

    #[end(if later(self.job))]
    fn end_life(&mut self) {
        self.job = 0;
    }

    #[deadlocked(r#Idle if add(self.job) == 0)]
    fn list_deadlocked(&self) -> u32 {
        self.job
    }
}

#[cfg(test)]
mod tests {
    passes_through!(super::Server::<()>::default(), 7 => 15);
}
