//! Type and const parameters, defaults, lifetimes and where clauses.

use std::fmt::Display;

use devs_core::prelude::*;

/// Labels each job.
#[atomic(states(Idle = INF, Busy = 1.0), in(job: &'a T; N), out(done: String))]
#[derive(Debug)]
pub struct Labeller<'a, T: ?Sized, const N: usize = 2>
where
    T: Display,
{
    label: &'a str,
    job: Option<&'a T>,
}

#[behavior]
impl<'a, T, const N: usize> Labeller<'a, T, N>
where
    T: Display + ?Sized,
{
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: &'a T) {
        self.job = Some(job);
    }

    #[output(Busy => done)]
    fn emit(&self) -> Option<String> {
        self.job.map(|job| format!("{} {job}", self.label))
    }

    #[internal(Busy => Idle)]
    fn finish();
}

/// Has a lifetime and nothing else.
#[atomic(states(Idle = INF), in(line: String))]
#[derive(Debug)]
pub struct Log<'a>(&'a mut Vec<String>);

#[behavior]
impl Log<'_> {
    #[external(_, line => resume)]
    fn write(&mut self, line: String) {
        self.0.push(line);
    }
}

coupled! {
    /// Labels jobs, and holds any other model.
    #[derive(Debug)]
    pub struct Shop<'a, T: ?Sized, M, const N: usize = 1>
    where
        T: Display,
        M: Model<Time = f64>,
    {
        labellers: [Labeller<'a, T>; N],
        log: Option<Log<'a>>,
        other: M,
    }
    in(job: &'a T);
    out(done: String);
    for i in 0..N {
        self.job -> labellers[i].job;
        labellers[i].done -> self.done;
        labellers[i].done -> log.line;
    }
}

passes_through!(
    Shop { labellers: [Labeller { label: "job", job: None }], log: None, other: super::derives::Below },
    "seven" => "job seven"
);
