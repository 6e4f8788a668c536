//! A bank: customers arrive at random and wait in one line for several tellers. Time is in minutes.
//!
//! ```sh
//! cargo run --release --example bank
//! cargo run --release --example bank -- --tellers 2 --hours 8 --report bank.html
//! cargo run --release --example bank -- --replications 100
//! cargo run --release --example bank -- --replications 20 --sweep tellers=2..5 --baseline tellers=3
//! cargo run --release --example bank -- --steady-state wait --until 600000
//! ```

use std::process::ExitCode;

use devs_core::blocks::{Durations, Queue, Source, Stopwatch};
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::stats::Quantiles;
use serde::{Deserialize, Serialize};

const HOUR: f64 = 60.0;

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Bank {
        door: Source,
        tellers: Queue,
        visits: Stopwatch,
        #[param] options: Options,
    }
    door.job -> tellers.job;
    tellers.done.map(|customer| customer.created) -> visits.since;
}

/// A bank with random arrivals and several tellers. Time is in minutes.
#[derive(Clone, clap::Args, Serialize, Deserialize)]
struct Options {
    /// How many tellers there are
    #[arg(long, default_value_t = 3, value_name = "N")]
    tellers: usize,
    /// Customers an hour, on average
    #[arg(long, default_value_t = 36.0, value_name = "RATE")]
    arrival_rate: f64,
    /// How long a teller takes over a customer, on average
    #[arg(long, default_value_t = 3.0, value_name = "MINUTES")]
    service_time: f64,
    /// How long the door is open; those inside are still served
    #[arg(long, default_value_t = 10_000.0, value_name = "HOURS")]
    hours: f64,
    /// How long to leave out of the figures at the start
    #[arg(long, default_value_t = 0.0, value_name = "HOURS")]
    warm_up: f64,
}

impl Options {
    fn check(&self) -> Result<(), String> {
        let amounts = [
            ("--tellers", self.tellers as f64),
            ("--arrival-rate", self.arrival_rate),
            ("--service-time", self.service_time),
            ("--hours", self.hours),
        ];
        match amounts.into_iter().find(|&(_, amount)| !(amount > 0.0 && amount.is_finite())) {
            Some((flag, amount)) => Err(format!("{flag} must be a positive number, not {amount}")),
            None if (0.0..self.hours).contains(&self.warm_up) => Ok(()),
            None => Err(format!("--warm-up must be at least 0 and less than --hours, not {}", self.warm_up)),
        }
    }

    /// The mean wait in the long run, by the Erlang C formula. `None` if the tellers cannot keep up.
    fn erlang_c_wait(&self) -> Option<f64> {
        let (tellers, load) = (self.tellers as f64, self.arrival_rate / HOUR * self.service_time);
        let erlang_b = (1..=self.tellers).fold(1.0, |lost, teller| load * lost / (teller as f64 + load * lost));
        let must_wait = tellers * erlang_b / (tellers - load * (1.0 - erlang_b));
        (load < tellers).then(|| must_wait * self.service_time / (tellers - load))
    }
}

fn bank(seed: u64, options: &Options) -> Result<Bank, String> {
    options.check()?;
    let gaps = Durations::exponential(HOUR / options.arrival_rate, Random::new(seed, 0));
    let services = Durations::exponential(options.service_time, Random::new(seed, 1));
    Ok(Bank {
        door: Source::new(gaps).until(options.hours * HOUR),
        tellers: Queue::new(options.tellers, services).warm_up(options.warm_up * HOUR),
        visits: Stopwatch::new().warm_up(options.warm_up * HOUR),
        options: options.clone(),
    })
}

fn summary(Bank { tellers, visits, options, .. }: &Bank, now: f64) -> String {
    let statistics = tellers.statistics();
    if statistics.served == 0 || statistics.wait.count() == 0 {
        return "\nToo few customers have been served to tell anything.".into();
    }
    let theory = match options.erlang_c_wait() {
        Some(wait) => format!("In the long run, the Erlang C formula gives a mean wait of {wait:.2} minutes."),
        None => "The tellers cannot keep up, so the line grows for as long as the door is open.".into(),
    };
    let row = |name: &str, mean: f64, quantiles: &Quantiles| {
        let [median, most, longest] = [0.5, 0.95, 1.0].map(|share| quantiles.quantile(share));
        format!("{name:<12}{mean:>9.2}{median:>9.2}{most:>9.2}{longest:>9.2}")
    };
    [
        format!("\nCustomers served  {} in {:.1} hours", statistics.served, now / HOUR - options.warm_up),
        format!("Tellers           {}, busy {:.1}% of the time", tellers.servers(), 100.0 * tellers.utilization(now)),
        format!("Mean line length  {:.2}\n", statistics.waiting.mean(now)),
        format!("{:<12}{:>9}{:>9}{:>9}{:>9}", "Minutes", "mean", "median", "95%", "longest"),
        row("in line", statistics.wait.mean(), &statistics.wait_quantiles),
        row("in the bank", visits.times().mean(), visits.quantiles()),
        format!("\n{theory}\nOne run is one sample; --replications 100 gives confidence intervals."),
    ]
    .join("\n")
}

fn main() -> ExitCode {
    Program::try_with_options(bank)
        .tally("wait", |bank| &bank.tellers.statistics().wait)
        .measure("utilization", |bank, now| bank.tellers.utilization(now))
        .measure("served", |bank, _| bank.tellers.statistics().served as f64)
        .summary_alone(summary)
        .run()
}

#[cfg(test)]
mod tests {
    use devs_core::stats::Tally;

    use super::*;

    /// A load of 2 on 3 tellers.
    const BUSY: Options = Options { tellers: 3, arrival_rate: 40.0, service_time: 3.0, hours: 250.0, warm_up: 5.0 };

    fn finished(seed: u64, options: &Options) -> Simulation<Bank> {
        let mut simulation = Simulation::new(bank(seed, options).unwrap());
        assert_eq!(simulation.run().unwrap(), Stop::Passive);
        simulation
    }

    #[test]
    fn the_formula_gives_the_textbook_value() {
        // A customer waits with probability 4/9, and then for one service time on average.
        assert!((BUSY.erlang_c_wait().unwrap() - 4.0 / 9.0 * 3.0).abs() < 1e-12);
        assert_eq!(Options { tellers: 2, ..BUSY }.erlang_c_wait(), None);
    }

    #[test]
    fn the_mean_wait_agrees_with_erlang_c() {
        let waits: Tally = (0..50).map(|seed| finished(seed, &BUSY).model().tellers.statistics().wait.mean()).collect();
        let (interval, theory) = (waits.confidence_interval(0.99).unwrap(), BUSY.erlang_c_wait().unwrap());
        assert!(interval.contains(theory) && interval.half_width() < 0.06 * theory, "{interval} against {theory}");
    }

    #[test]
    fn everyone_who_came_in_is_served_even_by_too_few_tellers() {
        let simulation = finished(1, &Options { tellers: 1, hours: 8.0, warm_up: 0.0, ..BUSY });
        assert_eq!(simulation.model().visits.times().count(), simulation.model().door.sent());
        assert!(summary(simulation.model(), simulation.now()).contains("cannot keep up"));
    }

    #[test]
    fn a_bad_option_is_named() {
        let refusal = |options| bank(0, &options).err().unwrap();
        assert!(refusal(Options { tellers: 0, ..BUSY }).starts_with("--tellers"));
        assert!(refusal(Options { arrival_rate: f64::NAN, ..BUSY }).starts_with("--arrival-rate"));
        assert!(refusal(Options { warm_up: 250.0, ..BUSY }).starts_with("--warm-up"));
    }
}
