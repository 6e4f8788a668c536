//! The console shows a block's figures in its own words.

use devs_core::blocks::*;
use devs_core::console::Console;
use devs_core::prelude::*;

coupled! {
    struct Shop { door: ListSource<()>, queue: Queue<()>, station: Station<()>, crew: Resources<()>, tank: Container<()> }
    door.job -> queue.job;
    door.job -> station.job;
    door.job.map(|()| Claim::new((), Units::of(1, 1))) -> crew.seize;
}

#[test]
fn three_jobs_at_once_and_a_look_at_time_five() {
    let two = || Durations::constant(2.0);
    let mut simulation = Simulation::new(Shop {
        door: ListSource::new([(0.0, ()); 3]),
        queue: Queue::new(1, two()),
        station: Station::new(1, two()).waiting_room(1),
        crew: Resources::new([1, 4]),
        tank: Container::new(9.0, 7.0),
    });
    simulation.run_until(5.0).unwrap();
    let mut replies = Vec::new();
    let script = "show queue\nshow station\nshow crew\nshow tank".as_bytes();
    Console::<Shop>::new().script(script).replies(&mut replies).run(&mut simulation).unwrap();
    let replies = String::from_utf8(replies).unwrap();
    for line in [
        "waiting = 0, busy = 1",
        "3 arrived, 2 served, 0 rejected",
        "servers 1, utilization 1, mean line 1.2",
        "wait: mean 2, 95% up to 4, longest 4",
        "3 arrived, 2 served, 1 rejected",
        "utilization 0.8, mean line 0.4, longest line 1",
        "kind 1: 3 of 4 in use, utilization 0.75",
        "take: 0 arrived, 0 met, 0 reneged, 0 withdrawn; mean wait -",
        "mean level 7",
    ] {
        assert!(replies.contains(line), "no `{line}` in {replies}");
    }
    assert!(!replies.contains("tickets"), "{replies}");
}
