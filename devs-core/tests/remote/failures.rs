//! A guest that dies, stalls or sends rubbish is an error or a removal, as the host chose.

use std::io::Write;
use std::net::{Shutdown, TcpStream};
use std::thread;
use std::time::Duration;

use ciborium::cbor;
use devs_core::Cause;
use devs_core::prelude::*;
use devs_core::remote::{ErrorKind, OnFailure};

use crate::models::{Pair, Worker};
use crate::support::{LONG, Lines, SHORT, admit, frame, framed, listen, remote, scripted_worker};

/// A pair whose far worker has started and has a job coming at 1 s, and that worker's socket.
fn pair(timeout: Duration, on_failure: OnFailure) -> (Simulation<Pair, Lines>, TcpStream) {
    let listener = listen(timeout);
    let guest = scripted_worker(listener.local_addr());
    let pair = Pair { far: None, near: Worker::default() };
    let mut simulation = Simulation::new(pair).with_observer(Lines::default());
    simulation.edit(|pair| pair.far.edit(|far| far.insert(admit(&listener, on_failure)))).unwrap();
    for seconds in [1, 3] {
        simulation.schedule(Nanos::from_secs(seconds), |inputs| inputs.job.send(5)).unwrap();
    }
    (simulation, guest)
}

/// Checks both choices, with a guest that does `misdeed` instead of answering.
fn check(timeout: Duration, kind: ErrorKind, words: &str, misdeed: impl Fn(&mut TcpStream) + Sync) {
    for on_failure in [OnFailure::Stop, OnFailure::Remove] {
        let (mut simulation, mut guest) = pair(timeout, on_failure);
        let mut done = Vec::new();
        let outcome = thread::scope(|scope| {
            scope.spawn(|| misdeed(&mut guest));
            simulation.run_until_with(Nanos::from_secs(9), |_, outputs| done.extend(outputs.done.drain()))
        });
        // Any offers come out first.
        let far = simulation.model().far.as_ref().unwrap();
        let failure = far.poll().and_then(|_| far.poll()).unwrap_err();
        assert_eq!(failure.kind(), kind, "{failure}");
        assert!(failure.to_string().contains(words), "{failure}");

        if on_failure == OnFailure::Stop {
            let error = outcome.unwrap_err();
            assert_eq!((error.path(), error.time()), ("far", Nanos::from_secs(1)));
            assert_eq!(error.cause(), &Cause::Remote(failure.to_string()));
        } else {
            outcome.unwrap();
            assert_eq!(done, [10, 10], "the near worker goes on");
            let trace = simulation.observer();
            assert_eq!((trace.count("far Worker End"), trace.count("far Worker Discarded")), (1, 2));
            assert!(simulation.status("far").is_none());
            simulation.edit(|pair| pair.far.edit(|far| far.take())).unwrap();
            assert_eq!(simulation.observer().count("far Worker End"), 1);
        }
    }
}

#[test]
fn a_guest_that_dies() {
    check(LONG, ErrorKind::Closed, "closed the connection", |guest| guest.shutdown(Shutdown::Both).unwrap());
}

#[test]
fn a_guest_that_stalls() {
    check(SHORT, ErrorKind::TimedOut, "did not answer within 1s", |_| {});
}

#[test]
fn a_guest_that_drips_its_answer() {
    check(SHORT, ErrorKind::TimedOut, "did not answer", |guest| {
        while guest.write_all(&[0, 1]).is_ok() {
            thread::sleep(Duration::from_millis(5));
        }
    });
}

#[test]
fn a_guest_that_talks_for_ever() {
    check(SHORT, ErrorKind::TimedOut, "did not answer", |guest| {
        while guest.write_all(&frame(cbor!({ "events" => [] }))).is_ok() {
            thread::sleep(Duration::from_millis(1));
        }
    });
}

#[test]
fn a_guest_that_sends_rubbish() {
    let event = |path, event| frame(cbor!({ "events" => [{ "path" => path, "model" => "M", "event" => event }] }));
    let cases = [
        (vec![0xff; 4], "over the limit of 16777216"),
        (framed(&[0x1c]), "not CBOR"),
        (framed(&[]), "not CBOR"),
        (framed(b"\xa1\x68deadline\x01\x01"), "bytes after its message"),
        (frame(cbor!({ "dance" => 1 })), "unknown variant `dance`"),
        (frame(cbor!({ "outputs" => {} })), "asked for its deadline"),
        (frame(cbor!({ "deadline" => 999_999_999 })), "its deadline, 0.999999999, has passed"),
        (frame(cbor!({ "deadline" => -1 })), "is not a time"),
        (frame(cbor!({ "offer" => { "nowhere" => [1] } })), "there is no port `nowhere`"),
        (frame(cbor!({ "offer" => {} })).repeat(65), "over 64 offers"),
        (event(vec![("a", 0); 513], cbor!("end").unwrap()), "over 512 deep"),
        (event(vec![], cbor!({ "start" => { "state" => "S", "deadline" => -1 } }).unwrap()), "is not a time"),
    ];
    for (bytes, words) in cases {
        check(LONG, ErrorKind::Protocol, words, |guest| guest.write_all(&bytes).unwrap());
    }
}

#[test]
fn poll_finds_a_guest_that_died_between_steps() {
    let (mut simulation, guest) = pair(LONG, OnFailure::Remove);
    drop(guest);
    let far = simulation.model().far.as_ref().unwrap();
    let polls = std::iter::repeat_with(|| far.poll()).inspect(|_| thread::sleep(Duration::from_millis(1)));
    assert_eq!(polls.take(60_000).find_map(Result::err).unwrap().kind(), ErrorKind::Closed);
    simulation.edit(|pair| pair.far.edit(|far| far.take())).unwrap();
    assert_eq!(simulation.observer().count("far Worker End"), 1);
}

#[test]
fn a_failed_model_can_be_a_removal_too() {
    let (worker, guest) = remote(Worker::default(), OnFailure::Remove);
    let mut simulation = Simulation::new(worker);
    simulation.schedule(Nanos::ZERO, |inputs| inputs.job.send(13)).unwrap();
    assert_eq!(simulation.run().unwrap(), Stop::Passive);
    let failure = simulation.model().poll().unwrap_err();
    assert!(failure.to_string().ends_with("the guest's model failed, state Idle: unlucky job"), "{failure}");
    assert_eq!(guest.join().unwrap().unwrap_err().kind(), ErrorKind::Model);
}

#[test]
fn a_guest_that_holds_the_clock_is_removed() {
    #[atomic(states(Spinning = self.0))]
    struct Spinner(f64);

    #[behavior]
    impl Spinner {
        #[internal(Spinning => Spinning)]
        fn spin();
    }
    let mut simulation = Simulation::new(remote(Spinner(0.0), OnFailure::Remove).0);
    assert_eq!(simulation.run().unwrap(), Stop::Passive);
    assert!(simulation.model().poll().unwrap_err().to_string().contains("zero-time loop"));
}

#[test]
fn input_too_large_for_a_frame_is_an_error() {
    #[atomic(states(Idle = INF), in(text: String))]
    struct Reader;
    impl Behavior for Reader {}

    let mut simulation = Simulation::new(remote(Reader, OnFailure::Stop).0);
    simulation.schedule(0.0, |inputs| inputs.text.send("x".repeat(16 << 20))).unwrap();
    assert!(simulation.run().unwrap_err().to_string().ends_with("and a frame holds 16777216"));
}
