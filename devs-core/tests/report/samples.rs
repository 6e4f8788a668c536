//! Writes the pages that the tests in `.ci/browser` open.

use std::path::PathBuf;
use std::{env, fs};

use devs_core::report::Sweep;

use crate::models::{Door, shift, shop, stage, tree};
use crate::networks::{estate, forest, heap, rush, yard};
use crate::page::run;
use crate::{sweep, text};

const NUMBERS: [&str; 8] = [
    "-1.5e-7",
    "Some(Celsius(21.5))",
    "true",
    "250ms",
    "NaN",
    "\"7\"",
    "Reading { label: \"a, fake: 1, }\", inner: Point { x: 2, y: 3 }, level: 4 }",
    "(5, 'x', 6.5)",
];

fn grid() -> Sweep {
    let mut sweep = Sweep::new("Queue", 0.95);
    for servers in [4, 10, 1, 2] {
        for policy in ["first come", "shortest"] {
            for load in [0.5, 0.9] {
                let point = [("servers", servers.to_string()), ("policy", policy.into()), ("load", load.to_string())];
                let wait = load * policy.len() as f64 / f64::from(servers);
                sweep.add(point.clone(), "wait", 30, wait, Some((wait * 0.9, wait * 1.1)));
                sweep.add(point, "lost", 30, if servers == 1 { f64::NAN } else { 0.0 }, None);
            }
        }
    }
    sweep
}

fn single_point() -> Sweep {
    let mut sweep = Sweep::new("Queue", 0.99);
    sweep.add([("servers", 2)], "wait", 100, 4.25, Some((4.0, 4.5)));
    sweep
}

#[test]
#[ignore = "writes pages to REPORT_SAMPLES for .ci/checks/report"]
fn write_samples() {
    let folder = PathBuf::from(env::var_os("REPORT_SAMPLES").expect("REPORT_SAMPLES should name a folder"));
    let pages = [
        ("shop", run(shop(2), 20.0, 200_000)),
        ("long", run(shop(8), 30_000.0, 200_000)),
        ("cut", run(shop(2), 20.0, 3)),
        ("array", run(shop(1_000_000), 20.0, 200_000)),
        ("tree", run(tree(7, 3), 2.0, 200_000)),
        ("chain", run(tree(150, 1), 2.0, 200_000)),
        ("shift", run(shift(), 6.0, 200_000)),
        ("shift-cut", run(shift(), 2.0, 200_000)),
        ("atomic", run(Door::default(), 3.0, 200_000)),
        ("empty", run(stage(&[]), 0.0, 200_000)),
        ("numbers", run(stage(&NUMBERS), 10.0, 200_000)),
        ("heap", run(heap(), 4.0, 200_000)),
        ("heap-long", run(heap(), 3_000.0, 200_000)),
        ("yard", yard()),
        ("forest", run(forest(3, 4), 5.0, 200_000)),
        ("forest-large", run(forest(200, 300), 50.0, 200_000)),
        ("estate", run(estate(), 0.5, 200_000)),
        ("rush", run(rush(), 1.75, 200_000)),
        ("markup", text::page_of_markup()),
        ("sweep", sweep::html(&grid())),
        ("sweep-point", sweep::html(&single_point())),
        ("sweep-empty", sweep::html(&Sweep::new("Nothing", 0.95))),
        ("sweep-markup", sweep::page_of_markup()),
    ];
    #[cfg(feature = "experiment")]
    let pages = pages.into_iter().chain(crate::study::pages());
    #[cfg(feature = "ode")]
    let pages = pages.into_iter().chain([("silo", run(silo::Silo::full(), 160.0, 200_000))]);
    fs::create_dir_all(&folder).unwrap();
    for (name, page) in pages {
        fs::write(folder.join(name).with_extension("html"), page).unwrap();
    }
}

#[cfg(feature = "ode")]
mod silo {
    use devs_core::ode::{Conditions, Equations, Moment, Solver, solver};
    use devs_core::prelude::*;

    /// Drains by one a second, and is filled to 100 every 80.
    #[atomic(states(Open = INF), watch(level = self.level.latest()[0], fills))]
    pub struct Silo {
        level: Solver<[f64; 1]>,
        fills: u32,
    }

    impl Silo {
        pub fn full() -> Self {
            Self { level: Solver::new([100.0]), fills: 0 }
        }
    }

    impl Equations for Silo {
        solver!(level: [f64; 1]);
        type Event = ();

        fn derivatives(&self, _: &Moment<Self>, _: &[f64; 1]) -> [f64; 1] {
            [-1.0]
        }

        fn conditions(&self, _: &Moment<Self>, _: &[f64; 1], when: &mut Conditions<Self>) {
            when.every((), 80.0);
        }

        fn on_event(&mut self, _: Context<Self>, (): (), level: &mut [f64; 1]) -> Next<Self> {
            (*level, self.fills) = ([100.0], self.fills + 1);
            Next::resume()
        }
    }
}
