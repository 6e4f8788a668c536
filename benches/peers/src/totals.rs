//! Collects counts from models that an engine owns and does not give back. They report when the run is over.

use std::cell::Cell;

use devs_benches::workloads::Counts;

thread_local! {
    static TOTAL: Cell<Counts> = Cell::default();
}

pub fn add(counts: Counts) {
    TOTAL.set([TOTAL.get(), counts].into_iter().sum());
}

pub fn take() -> Counts {
    TOTAL.take()
}
