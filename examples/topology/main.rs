//! A network of sources, queues, delays, routers and sinks that a JSON file describes. `workshop.json` is the default.
//!
//! ```sh
//! cargo run --release --example topology -- --network examples/topology/workshop.json --until 200 --report run.html
//! ```

mod file;

use std::process::ExitCode;

use devs_core::Named;
use devs_core::blocks::{Delay, Durations, Job, Queue, Routed, Router, Sink, Source};
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use file::{Kind, Law, Link, Plan};
use serde::{Deserialize, Serialize};

const WORKSHOP: &str = include_str!("workshop.json");

#[one_of(in(job: Job), out(done: Job, routed: Routed<Job>))]
#[derive(Clone, Serialize, Deserialize)]
enum Node {
    #[ports(in(job = _), out(done = job, routed = _))]
    Source(Source),
    #[ports(out(routed = _))]
    Queue(Box<Queue>),
    #[ports(out(routed = _))]
    Delay(Delay),
    #[ports(out(done = _))]
    Router(Router),
    #[ports(out(done = _, routed = _))]
    Sink(Sink),
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Network {
        nodes: Vec<Named<Node>>,
        #[param] links: Vec<Link>,
    }
    for link in &self.links {
        if link.route.is_none() { nodes[link.from].done.after(link.delay) -> nodes[link.to].job; }
        for &(route, _) in link.route.iter() {
            nodes[link.from].routed.filter_map(|job| job.on(route)).after(link.delay) -> nodes[link.to].job;
        }
    }
}

fn network(seed: u64, plan: &Plan) -> Network {
    let mut weights = vec![Vec::new(); plan.nodes.len()];
    plan.links.iter().for_each(|link| weights[link.from].extend(link.route.map(|(_, weight)| weight)));
    let nodes = plan.nodes.iter().zip(weights).zip(0..).map(|(((name, kind), weights), stream)| {
        let random = Random::new(seed, stream);
        let durations = |law, random| match law {
            Law::Constant(time) => Durations::constant(time),
            Law::Exponential(mean) => Durations::exponential(mean, random),
        };
        let node = match *kind {
            Kind::Source { gap } => Node::Source(Source::new(durations(gap, random))),
            Kind::Queue { servers, service } => Node::Queue(Box::new(Queue::new(servers, durations(service, random)))),
            Kind::Delay { time } => Node::Delay(Delay::new(durations(time, random))),
            Kind::Router {} => Node::Router(Router::random(weights, random)),
            Kind::Sink {} => Node::Sink(Sink::new()),
        };
        Named::new(name, node)
    });
    Network { nodes: nodes.collect(), links: plan.links.clone() }
}

fn summary(network: &Network, now: f64) -> String {
    let lines = network.nodes.iter().filter_map(|node| match &**node {
        Node::Source(source) => Some(format!("{}: made {} jobs", node.name(), source.sent())),
        Node::Queue(queue) => {
            let (busy, wait) = (100.0 * queue.utilization(now), queue.statistics().wait.mean());
            Some(format!("{}: {busy:.1}% busy, mean wait {wait:.3}", node.name()))
        }
        Node::Sink(sink) => Some(format!("{}: took {} jobs", node.name(), sink.count())),
        Node::Delay(_) | Node::Router(_) => None,
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[derive(clap::Args)]
struct Options {
    /// The JSON file with the nodes and links, of at most 16 MiB [default: a small workshop]
    #[arg(long, value_name = "FILE", value_parser = file::read)]
    network: Option<Plan>,
}

fn main() -> ExitCode {
    let workshop = file::parse(WORKSHOP).expect("the tests read it");
    Program::with_options(move |seed, options: &Options| network(seed, options.network.as_ref().unwrap_or(&workshop)))
        .about("A queueing network from a JSON file")
        .until(10_000.0)
        .summary(summary)
        .run()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_workshop_has_the_load_of_its_traffic_equations_and_loses_no_job() {
        let mut sim = Simulation::new(network(1, &file::parse(WORKSHOP).unwrap()));
        sim.run_until(100_000.0).unwrap();
        let nodes: Vec<&Node> = sim.model().nodes.iter().map(|node| &**node).collect();
        let [Node::Source(orders), Node::Queue(lathes), Node::Delay(cooling), _, Node::Sink(shipped)] = nodes[..]
        else {
            panic!("the nodes are not in the file's order");
        };
        // Half a job a second, each of which comes 1.25 times for 0.8 s.
        assert!((lathes.utilization(sim.now()) - 0.5).abs() < 0.01);
        let mut inside = lathes.busy() + lathes.waiting() + cooling.pending();
        sim.for_each_under_way(|_| inside += 1);
        assert_eq!(orders.sent(), shipped.count() + inside as u64);
    }

    #[test]
    fn the_links_are_those_of_the_file() {
        let (sim, mut links) = (Simulation::new(network(1, &file::parse(WORKSHOP).unwrap())), Vec::new());
        sim.for_each_link(|link| {
            links.extend(link.from.label().zip(link.to.and_then(|to| to.label())).map(|(a, b)| format!("{a}>{b}")))
        });
        assert_eq!(
            links,
            ["orders>lathes", "lathes>cooling", "cooling>inspection", "inspection>shipped", "inspection>lathes"]
        );
    }

    #[test]
    fn a_bad_file_names_its_line_and_cause() {
        for (right, wrong, expected) in [
            (r#""to": "cooling""#, r#""to": "coling""#, r#"line 11: there is no node "coling""#),
            (r#""delay": 0.5"#, r#""delay": -0.5"#, "line 11: a link's delay cannot be negative"),
            (r#""weight": 4"#, "\n\"wieght\": 4", "line 14: unknown field `wieght`"),
            (r#""servers": 1"#, r#""servers": 0"#, r#"line 4: "lathes" needs at least one server"#),
            (r#""servers": 1"#, r#""servers": 1, "room": 2"#, "line 4: unknown field `room`"),
            (r#""constant": 3.0"#, r#""constant": 0"#, "line 5: the times of"),
            (r#""router": {}"#, r#""router": {}, "sink": {}"#, "line 6: \"inspection\" needs exactly one"),
            (r#""name": "shipped""#, r#""name": "orders""#, "line 7: another node"),
            (r#""name": "shipped""#, r#""name": "7""#, "line 7: the name"),
            (r#""from": "cooling""#, r#""from": "lathes""#, "line 12: a second link"),
            (r#""from": "cooling""#, r#""from": "inspection""#, r#"line 5: no link leaves "cooling""#),
            (r#""to": "shipped""#, r#""to": "orders""#, r#"line 13: "orders" is a source"#),
            (r#""router": {} },"#, r#""router": {} }"#, "line 7: expected `,` or `]`"),
        ] {
            let error = file::parse(&WORKSHOP.replace(right, wrong)).unwrap_err();
            assert!(error.starts_with(expected), "{error}");
        }
    }
}
