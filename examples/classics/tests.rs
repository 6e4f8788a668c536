//! Each model against what its flows must balance to. `cross_check` holds their like against SimPy and Ciw.

use devs_core::prelude::*;

use super::*;

fn after<M: Model<Time = f64>>(model: M, end: f64) -> M {
    let mut simulation = Simulation::new(model);
    simulation.run_until(end).unwrap();
    simulation.into_parts().0
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 0.04, "{found} against {expected}");
}

/// The same models take 70, 46, 60 and 25 lines in SimPy. The limits are a fifth more, and 45 for the network.
#[test]
fn the_models_are_short() {
    let models = [
        (include_str!("machine_shop.rs"), 84),
        (include_str!("petrol_station.rs"), 55),
        (include_str!("ticket_counter.rs"), 72),
        (include_str!("job_shop.rs"), 30),
        (include_str!("network.rs"), 45),
    ];
    for (text, limit) in models {
        let lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count();
        assert!(lines <= limit && text.lines().all(|line| line.len() <= 120), "{lines} lines in {text}");
    }
}

#[test]
fn machines_make_parts_while_they_are_up_and_the_repairer_never_rests() {
    let end = machine_shop::FOUR_WEEKS;
    let shop = after(machine_shop::shop(1), end);
    for machine in &shop.machines {
        assert_near(10.0 * machine.statistics().all().served as f64, end - machine.statistics().down.integral(end));
    }
    assert_eq!(shop.repairer.statistics().all().served, (end / 30.0) as u64 - 1);
    let up: f64 = shop.machines.iter().map(|machine| end - machine.statistics().down.integral(end)).sum();
    assert_near(shop.repairer.statistics().class(1).served as f64, up / 300.0);
}

#[test]
fn every_car_is_filled_though_some_wait_for_the_tanker() {
    let forecourt = after(petrol_station::forecourt(1), 1e6);
    assert_eq!((forecourt.visits.times().count(), forecourt.road.sent()), (1000, 1000));
    let (for_pump, for_fuel) = (forecourt.pumps.statistics().wait.mean(), &forecourt.tank.takes().wait);
    assert!(for_fuel.max() > 0.0 && for_fuel.max() <= 300.0);
    assert_near(forecourt.visits.times().mean() - for_pump - for_fuel.mean(), 35.0 / 2.0);
}

#[test]
fn the_line_is_gone_the_moment_the_last_film_sells_out() {
    let mut simulation = Simulation::new(ticket_counter::cinema(1));
    simulation.run_until_condition(|cinema| cinema.clerk.seats == [0; 3]).unwrap();
    assert!(simulation.model().counter.waiting() > 0);
    simulation.run_for(0.0).unwrap();
    let counter = &simulation.model().counter;
    assert_eq!(counter.waiting(), 0);
    assert_eq!(counter.statistics().arrived, counter.statistics().met + counter.statistics().withdrawn);
}

#[test]
fn machines_and_operators_are_as_busy_as_their_loads() {
    let shop = after(job_shop::shop(1), 100_000.0);
    (0..3).for_each(|machine| assert_near(shop.crew.utilization(machine, 1e5), 0.4));
    assert_near(shop.crew.utilization(job_shop::OPERATOR, 1e5), 0.6);
}

#[test]
fn each_station_of_the_network_serves_its_share() {
    let network = after(network::network(1), 10_000.0);
    let sent = network.doors.iter().map(|door| door.sent()).sum::<u64>() as f64;
    for (station, share) in network.stations.iter().zip([1.0, 0.6, 0.7]) {
        assert_near(station.statistics().all().served as f64, share * sent);
    }
    let first = network.stations[0].statistics();
    assert!(first.blocked.mean(1e4) > 0.0 && first.class(1).wait.mean() < first.class(0).wait.mean());
}
