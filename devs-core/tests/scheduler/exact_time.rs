//! `Nanos`.

use devs_core::Cause;
use devs_core::prelude::*;
use std::time::Duration;

#[atomic(time = T, states(Tick = self.0, Off = INF), in(poke), out(tick))]
struct Metronome<T: Time>(T, u32);

impl<T: Time> Behavior for Metronome<T> {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.tick.send(());
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(MetronomeState::Tick)
    }

    fn external(&mut self, _: Context<Self>, _: &mut Self::Inputs) -> Next<Self> {
        Next::resume()
    }

    fn confluent(&mut self, _: Context<Self>, _: &mut Self::Inputs) -> Next<Self> {
        self.1 += 1;
        Next::hold(MetronomeState::Off, Duration::from_secs(5))
    }
}

coupled! {
    struct Meeting<T: Time> { fast: Metronome<T>, slow: Metronome<T> }
    time = T;
    fast.tick -> slow.poke;
}

fn meetings<T: Time>(tenth: T, second: T) -> u32 {
    let mut sim = Simulation::new(Meeting { fast: Metronome(tenth, 0), slow: Metronome(second, 0) });
    sim.run_until(second).unwrap();
    sim.model().slow.1
}

#[test]
fn ten_tenths_meet_a_deadline_of_one_second_only_in_exact_time() {
    assert_eq!(meetings(Nanos::from_millis(100), Nanos::from_secs(1)), 1);
    assert_eq!(meetings(0.1, 1.0), 0);
}

#[test]
fn overflow_is_an_error() {
    let century = Nanos::from_secs(100 * 365 * 86_400);
    let error = Simulation::new(Metronome(century, 0)).run().unwrap_err();
    assert_eq!((error.cause(), error.time(), error.state()), (&Cause::Overflow, century * 2, Some("Tick")));
    for huge in [century * 3, century + century + century - century, Duration::MAX.into(), Nanos::from_secs(i64::MAX)] {
        assert_eq!(Simulation::new(Metronome(huge, 0)).run().unwrap_err().cause(), &Cause::Overflow);
    }
    let negative = Nanos::ZERO - century;
    assert_eq!(Simulation::new(Metronome(negative, 0)).run().unwrap_err().cause(), &Cause::InvalidDelay(negative));
}

#[test]
fn infinity_is_no_overflow() {
    assert_eq!(Nanos::INFINITY + Nanos::from_secs(1) - Nanos::from_secs(2), Nanos::INFINITY);
    assert_eq!(Simulation::new(Metronome(Nanos::INFINITY, 0)).run().unwrap(), Stop::Passive);
}

#[test]
fn text_is_exact_both_ways() {
    for (text, nanos) in
        [("0", 0), ("10", 10_000_000_000), ("-0.25", -250_000_000), ("9000000000.000000001", 9_000_000_000_000_000_001)]
    {
        assert_eq!(Nanos::parse(text), Some(Nanos::from_nanos(nanos)));
        assert_eq!(Nanos::from_nanos(nanos).to_string(), text);
    }
    for (text, nanos) in [
        ("1.5e-3", 1_500_000),
        (".5", 500_000_000),
        ("+2.", 2_000_000_000),
        ("0.0000000005", 1),
        ("4e-10", 0),
        ("9e-20", 0),
    ] {
        assert_eq!(Nanos::parse(text), Some(Nanos::from_nanos(nanos)), "{text}");
    }
    assert_eq!(Nanos::parse("inf"), Some(Nanos::INFINITY));
    for wrong in ["", "NaN", "-inf", "1e10", "1e999", "1,5", "1s"] {
        assert_eq!(Nanos::parse(wrong), None, "{wrong}");
    }
    assert_eq!(format!("{0:>6} {0:.2} {0:?}", Nanos::from_secs_f64(0.3)), "   0.3 0.30 0.3s");
}
