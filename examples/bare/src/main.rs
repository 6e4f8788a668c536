//! A model with neither `std` nor an allocator: this program would not link if anything asked for one.
//!
//! It uses the C library only to start, print and exit. Run it from this folder with `cargo run --release`.
#![no_std]
#![no_main]

use core::ffi::{c_int, c_void};
use core::fmt::{self, Write};
use devs_core::Cause;
use devs_core::prelude::*;

#[atomic(time = Nanos, states(Sample = self.period), out(reading: u8))]
struct Sensor {
    period: Nanos,
}

impl Behavior for Sensor {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.reading.send(1);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(SensorState::Sample)
    }
}

#[atomic(time = Nanos, states(Listen = INF), in(reading: u8; 2))]
struct Logger {
    total: u32,
}

impl Behavior for Logger {
    fn external(&mut self, _: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.total += input.reading.drain().map(u32::from).sum::<u32>();
        Next::resume()
    }
}

coupled! {
    struct Board { sensors: [Sensor; 3], logger: Logger }
    time = Nanos;
    in(reading: u8);
    self.reading -> logger.reading;
    for i in 0..3 { sensors[i].reading -> logger.reading; }
}

coupled! {
    struct Mesh { sensors: [[Sensor; 3]; 1], loggers: [Logger; 3], #[param] latency: Nanos }
    time = Nanos;
    for j in 0..3 { for i in 0..j { sensors[0][i].reading -> loggers[j].reading; } }
    for i in [2] { sensors[0][i].reading.after(self.latency).capacity(2) -> loggers[0].reading; }
}

/// Loops of any form run with no table, and a delay holds as many messages as it says.
fn mesh() {
    let mesh = |millis| {
        let sensors = [[2, 3, 5].map(|millis| Sensor { period: Nanos::from_millis(millis) })];
        let loggers = [0; 3].map(|total| Logger { total });
        Simulation::new(Mesh { sensors, loggers, latency: Nanos::from_millis(millis) })
    };
    let mut sim = mesh(10);
    sim.run_until(Nanos::from_millis(30)).unwrap();
    assert_eq!(sim.model().loggers.each_ref().map(|logger| logger.total), [4, 15, 15 + 10]);

    let error = mesh(11).run().unwrap_err();
    assert!(matches!(error.cause(), Cause::CouplingFull { capacity: 2, .. }));
    assert_eq!(error.time(), Nanos::from_millis(15));
}

/// Must be fed every 10 ms, and was last fed 4 ms before the start.
#[atomic(time = Nanos, states(Fed = Nanos::from_millis(10)), in(feed), time_in_state)]
struct Watchdog;

#[behavior(in_turn)]
impl Watchdog {
    #[start]
    fn boot() -> Next<Self> {
        Next::enter(WatchdogState::Fed).with_elapsed(Nanos::from_millis(4))
    }

    #[external(Fed, feed => Fed)]
    fn feed();

    #[internal(Fed)]
    fn bite(cx: Context<Self>) -> Next<Self> {
        Next::fail(format_args!("not fed for {} s", cx.time_in_state().as_secs_f64()))
    }
}

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    mesh();

    // A reason that is made at run time needs no allocator either.
    let error = Simulation::new(Watchdog).run().unwrap_err();
    assert!(matches!(error.cause(), Cause::FailedWith(reason) if &**reason == "not fed for 0.01 s"));
    assert_eq!(error.time(), Nanos::from_millis(6));

    let sensors = [2, 3, 5].map(|millis| Sensor { period: Nanos::from_millis(millis) });
    let mut sim = Simulation::new(Board { sensors, logger: Logger { total: 0 } });

    // Input can wait for one time at once.
    sim.schedule(Nanos::from_millis(1), |input| input.reading.send(100)).unwrap();
    assert_eq!(sim.schedule(Nanos::from_millis(7), |_| {}).unwrap_err().cause(), &Cause::AgendaFull);

    sim.run_until(Nanos::from_millis(29)).unwrap();
    assert_eq!(sim.model().logger.total, 100 + 14 + 9 + 5);

    // At 30 ms all three sensors send to a port that holds two.
    let error = sim.run().unwrap_err();
    assert!(matches!(error.cause(), Cause::BagFull { port: "reading", capacity: 2, .. }));
    assert_eq!((error.path(), error.state(), error.time()), ("logger", Some("Listen"), Nanos::from_millis(30)));
    writeln!(Console, "ran with no allocator, and a full bag gave its error:\n{error}").is_err().into()
}

#[link(name = "c")]
unsafe extern "C" {
    fn write(descriptor: c_int, bytes: *const c_void, len: usize) -> isize;
    safe fn exit(status: c_int) -> !;
}

struct Console;

impl Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: the pointer and the length are those of a live string.
        let written = unsafe { write(1, text.as_ptr().cast(), text.len()) };
        if written < 0 { Err(fmt::Error) } else { Ok(()) }
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    let _ = writeln!(Console, "{info}");
    exit(1)
}

/// A desktop target's `core` is built for unwinding, and names this even though nothing unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
