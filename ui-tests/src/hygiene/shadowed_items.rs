//! Items of the user's own under the names that generated code might use.

macro_rules! shadow {
    ($($name:ident)*) => { $(#[doc(hidden)] #[derive(::core::fmt::Debug)] pub struct $name;)* };
}

shadow!(Result Option Vec Box String Some None Ok Err Default Clone Copy Debug Iterator IntoIterator Send Sized Into);
shadow!(From Fn FnMut Next Bag Behavior Model Atomic Time Ports State Inputs Outputs Error Rule Port O R S T M D);

#[doc(hidden)]
pub mod core {}
#[doc(hidden)]
pub mod std {}
#[doc(hidden)]
pub mod diagnostic {}

macro_rules! shadow_macros {
    ($($name:ident)*) => { $(macro_rules! $name { (ours) => {}; } $name!(ours);)* };
}

shadow_macros!(panic assert matches unreachable stringify concat vec write compile_error);

/// A message with the name of one of the library's types.
#[derive(::core::fmt::Debug)]
pub struct Context(pub u32);

/// Holds a job for a second.
#[::devs_core::atomic(states(Idle = INF, Busy = 1.0), in(job: Context, other: (O, R, S, T, M, D)), out(done: u32))]
#[derive(::core::fmt::Debug)]
pub struct Server(u32);

#[::devs_core::behavior]
impl Server {
    #[external(Idle, job => Busy)]
    #[confluent(Busy, job => Busy)]
    fn external(&mut self, Context(job): Context) {
        self.0 = job;
    }

    #[output(Busy => done)]
    fn output(&self) -> u32 {
        self.0
    }

    #[internal(Busy => Idle)]
    fn internal();
}

::devs_core::coupled! {
    /// Two servers.
    #[derive(::core::fmt::Debug)]
    pub struct Shop { servers: [Server; 2] }
    in(job: u32);
    out(done: u32);
    self.job.filter(|job| *job > 0).map(Context) -> servers[|_| 1].job;
    for i in 0..2 { servers[i].done -> self.done; }
}

#[cfg(test)]
mod tests {
    passes_through!(super::Shop { servers: [super::Server(0), super::Server(0)] }, 7 => 7);
}
