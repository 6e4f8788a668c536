//! The M/M/1 queue on NeXosim.

use std::collections::VecDeque;

use devs_benches::workloads::queue::{Delays, Queue, Totals, waiting_line};
use nexosim::model::{Context, Model, schedulable};
use nexosim::ports::Output;
use nexosim::simulation::{Mailbox, SimInit};
use serde::{Deserialize, Serialize};

use super::{duration, units};

#[derive(Serialize, Deserialize)]
struct Source {
    job: Output<f64>,
    gaps: Delays,
    left: u64,
}

#[Model]
impl Source {
    #[nexosim(init)]
    async fn init(&mut self, cx: &Context<Self>) {
        self.wait(cx);
    }

    #[nexosim(schedulable)]
    async fn arrive(&mut self, _: (), cx: &Context<Self>) {
        self.job.send(units(cx.time())).await;
        self.left -= 1;
        if self.left > 0 {
            self.wait(cx);
        }
    }

    fn wait(&mut self, cx: &Context<Self>) {
        cx.schedule_event(duration(self.gaps.draw()), schedulable!(Self::arrive), ()).unwrap();
    }
}

#[derive(Serialize, Deserialize)]
struct Server {
    done: Output<f64>,
    services: Delays,
    line: VecDeque<f64>,
}

#[Model]
impl Server {
    fn job(&mut self, since: f64, cx: &Context<Self>) {
        if self.line.is_empty() {
            self.start_service(cx);
        }
        self.line.push_back(since);
    }

    #[nexosim(schedulable)]
    async fn finish(&mut self, _: (), cx: &Context<Self>) {
        self.done.send(self.line.pop_front().unwrap()).await;
        if !self.line.is_empty() {
            self.start_service(cx);
        }
    }

    fn start_service(&mut self, cx: &Context<Self>) {
        cx.schedule_event(duration(self.services.draw()), schedulable!(Self::finish), ()).unwrap();
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Monitor {
    totals: Totals,
}

#[Model]
impl Monitor {
    fn arrived(&mut self, _: f64) {
        self.totals.arrived += 1;
    }

    fn done(&mut self, since: f64, cx: &Context<Self>) {
        self.totals.depart(since, units(cx.time()));
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        crate::totals::add(self.totals.counts());
    }
}

pub fn add(bench: SimInit, size: Queue) -> SimInit {
    let mut source = Source { job: Output::new(), gaps: Delays::gaps(), left: size.jobs };
    let mut server = Server { done: Output::new(), services: Delays::services(), line: waiting_line() };
    let (server_mailbox, monitor_mailbox) = (Mailbox::new(), Mailbox::new());
    source.job.connect(Server::job, &server_mailbox);
    source.job.connect(Monitor::arrived, &monitor_mailbox);
    server.done.connect(Monitor::done, &monitor_mailbox);

    let bench = bench.add_model(source, Mailbox::new(), "source").add_model(server, server_mailbox, "server");
    bench.add_model(Monitor::default(), monitor_mailbox, "monitor")
}
