//! The executive as a block of its own, held against scheduling theory.

use std::time::Duration;

use devs_core::executive::{
    Code, Connection, Dispatch, Executive, Figures, Overflow, Path, Policy, Port, Processor, Task, Timing,
};
use devs_core::prelude::*;
use devs_core::random::Random;

fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

/// Execution time, period and deadline, in milliseconds.
type Thread = (u64, u64, u64);

/// For fixed priorities, the first thread is the most urgent.
fn run(policy: Policy, threads: &[Thread], millis: u64) -> Figures {
    let mut executive: Executive = Executive::new(0);
    let cpu = executive.add_processor("cpu", Processor::new(policy));
    for (index, &(time, period, deadline)) in threads.iter().enumerate() {
        let task = Task::new(Dispatch::Periodic(ms(period))).takes(ms(time)..=ms(time)).deadline(ms(deadline));
        executive.add_task(index.to_string(), Code::None, task.priority(-(index as i64)).on(cpu));
    }
    let mut simulation = Simulation::new(executive);
    simulation.run_until(millis as f64 / 1000.0).unwrap();
    simulation.model().figures(simulation.now())
}

fn responses(figures: &Figures) -> Vec<u64> {
    figures.tasks.iter().map(|task| task.worst_response.unwrap().as_millis() as u64).collect()
}

fn missed(figures: &Figures) -> Vec<u64> {
    figures.tasks.iter().map(|task| task.missed).collect()
}

#[test]
fn the_textbook_sets() {
    let (three, two) = ([(1, 4, 4), (2, 6, 6), (3, 12, 12)], [(2, 5, 5), (4, 7, 7)]);
    assert_eq!(responses(&run(Policy::RateMonotonic, &three, 120)), [1, 3, 10]);
    assert_eq!(missed(&run(Policy::EarliestDeadlineFirst, &three, 120)), [0, 0, 0]);
    assert_eq!(missed(&run(Policy::RateMonotonic, &two, 6)), [0, 0]);
    assert_eq!(missed(&run(Policy::RateMonotonic, &two, 7)), [0, 1]);
    assert_eq!(responses(&run(Policy::RateMonotonic, &two, 9)), [2, 8]);
    assert_eq!(missed(&run(Policy::EarliestDeadlineFirst, &two, 350)), [0, 0]);
}

/// Every period divides this.
const HYPERPERIOD: u64 = 120;

fn demand(threads: &[Thread]) -> u64 {
    threads.iter().map(|(time, period, _)| time * HYPERPERIOD / period).sum()
}

/// Threads that fit on the processor, with deadlines up to their periods.
fn random_set(random: &mut Random) -> Vec<Thread> {
    let mut threads = Vec::new();
    for _ in 0..8 {
        let period = [4, 5, 6, 8, 10, 12, 15, 20, 24, 30, 40, 60][random.below(12)];
        let time = 1 + random.below(period / 2);
        threads.push((time as u64, period as u64, (period - random.below((period - time) / 2 + 1)) as u64));
        if demand(&threads) > HYPERPERIOD {
            threads.pop();
        }
    }
    threads
}

/// Lehoczky's analysis of the last thread, over each of its jobs in the first busy period.
fn analysed_response(threads: &[Thread]) -> u64 {
    let (&(time, period, _), urgent) = threads.split_last().unwrap();
    let mut worst = 0;
    for job in 1.. {
        let work =
            |end: u64| job * time + urgent.iter().map(|(time, period, _)| end.div_ceil(*period) * time).sum::<u64>();
        let end = (1..).find(|&end| work(end) == end).unwrap();
        worst = worst.max(end - (job - 1) * period);
        if end <= job * period {
            break;
        }
    }
    worst
}

#[test]
fn worst_responses_agree_with_response_time_analysis() {
    let (mut random, mut late) = (Random::new(7, 0), 0);
    for policy in [Policy::FixedPriority, Policy::RateMonotonic, Policy::DeadlineMonotonic].repeat(60) {
        let mut threads = random_set(&mut random);
        // Among equal ranks a thread may come second, which the analysis does not cover.
        let rank = |&(_, period, deadline): &Thread| if policy == Policy::RateMonotonic { period } else { deadline };
        if policy != Policy::FixedPriority {
            threads.sort_by_key(rank);
            threads.dedup_by_key(|thread| rank(thread));
        }
        let expected: Vec<_> = (1..=threads.len()).map(|count| analysed_response(&threads[..count])).collect();
        if policy != Policy::FixedPriority {
            threads.reverse();
        }
        let mut figures = run(policy, &threads, HYPERPERIOD);
        for (task, thread) in figures.tasks.iter().zip(&threads) {
            assert_eq!(task.missed > 0, task.worst_response > Some(ms(thread.2)), "{policy:?} {threads:?}");
            late += task.missed;
        }
        if policy != Policy::FixedPriority {
            figures.tasks.reverse();
        }
        assert_eq!(responses(&figures), expected, "{policy:?} {threads:?}");
        assert!((figures.processors[0].utilization - demand(&threads) as f64 / HYPERPERIOD as f64).abs() < 1e-12);
    }
    assert!(late > 0);
}

#[test]
fn earliest_deadline_first_misses_exactly_when_the_demand_is_too_high() {
    let (mut random, mut verdicts) = (Random::new(8, 0), [0, 0]);
    for _ in 0..100 {
        let threads = random_set(&mut random);
        let due = |by: u64| {
            threads.iter().map(|(time, period, deadline)| (by + period - deadline) / period * time).sum::<u64>()
        };
        let fits = (1..=HYPERPERIOD).all(|by| due(by) <= by);
        assert_eq!(
            missed(&run(Policy::EarliestDeadlineFirst, &threads, HYPERPERIOD)).iter().all(|&it| it == 0),
            fits,
            "{threads:?}"
        );
        verdicts[usize::from(fits)] += 1;
    }
    assert!(verdicts[0] > 0 && verdicts[1] > 0);
}

#[test]
fn a_starved_thread_misses_every_deadline_and_shows_its_wait() {
    let figures = run(Policy::FixedPriority, &[(5, 5, 5), (1, 10, 10)], 100);
    assert_eq!((responses(&figures), missed(&figures)), (vec![5, 100], vec![0, 10]));
}

/// Two tasks that take no time, each of which sends to the other.
fn ring(dispatch: [Dispatch; 2], port: Port, timing: Timing) -> String {
    let mut executive: Executive = Executive::new(0);
    let ports = dispatch.map(|dispatch| {
        let task = executive.add_task("task", Code::None, Task::new(dispatch));
        let port = executive.add_port(task, "port", port.clone());
        executive.add_path(Path::new(None, Some(port)));
        port
    });
    executive.add_connection(Connection::new(ports[0], ports[1]).timing(timing));
    executive.add_connection(Connection::new(ports[1], ports[0]).timing(timing));
    let mut simulation = Simulation::new(executive);
    simulation.set_zero_time_limit(100);
    simulation.run_until(1.0).unwrap_err().to_string()
}

#[test]
fn tasks_that_wait_for_each_other_or_never_let_time_pass_end_the_run() {
    let error = ring([Dispatch::Periodic(ms(1)); 2], Port::sampled(), Timing::Immediate);
    assert!(error.contains("immediate connections lead from `task` back to it"), "{error}");
    let error =
        ring([Dispatch::Hybrid(ms(1)), Dispatch::Aperiodic], Port::queued(1, Overflow::DropOldest), Timing::Sampled);
    assert!(error.contains("at time 0") && error.contains("100"), "{error}");
}

#[test]
fn a_script_that_does_not_answer_ends_the_run() {
    let mut executive: Executive = Executive::new(0);
    executive.add_task("mute", Code::Script, Task::new(Dispatch::Background));
    let error = Simulation::new(executive).run().unwrap_err().to_string();
    assert!(error.contains("did not answer"), "{error}");
}

#[test]
fn a_job_that_takes_no_time_shows_in_the_schedule() {
    let mut executive: Executive = Executive::new(0);
    executive.add_task("instant", Code::None, Task::new(Dispatch::Periodic(ms(1000))).offset(ms(500)));
    let lines = crate::outputs(&mut Simulation::new(executive), 1.0);
    assert_eq!(lines, ["0.5 dispatch task 0", "0.5 activity (task 0, Running)", "0.5 activity (task 0, Idle)"]);
}

#[test]
#[should_panic = "a period must be more than zero"]
fn a_period_of_zero_is_refused() {
    _ = Task::new(Dispatch::Periodic(Duration::ZERO));
}

#[test]
fn futures_of_a_warm_executive_differ_and_count_afresh() {
    let mut executive: Executive = Executive::new(0);
    let cpu = executive.add_processor("cpu", Processor::new(Policy::RateMonotonic));
    let other = executive.add_processor("other", Processor::new(Policy::RateMonotonic));
    executive.add_task("fixed", Code::None, Task::new(Dispatch::Periodic(ms(10))).takes(ms(4)..=ms(4)).on(cpu));
    executive.add_task("drawn", Code::None, Task::new(Dispatch::Periodic(ms(10))).takes(ms(1)..=ms(9)).on(other));
    let mut warm = Simulation::new(executive);
    warm.run_until(0.101).unwrap();
    let future = |seed| {
        let mut future = warm.clone();
        future.reseed(seed).and_then(|()| future.reset_statistics()).unwrap();
        future.run_until(0.126).unwrap();
        future.model().figures(future.now())
    };
    assert_eq!(future(1), future(1));
    assert_ne!(future(1), future(2));
    // Of these 25 ms, 3 go to the job of time 100, and 4 each to those of 110 and 120.
    if cfg!(feature = "stats") {
        assert_eq!(future(1).tasks[0].dispatches, 2);
        assert!((future(1).processors[0].utilization - 11.0 / 25.0).abs() < 1e-12);
    }
}
