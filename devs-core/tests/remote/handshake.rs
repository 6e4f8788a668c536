//! Who gets in, and what the others are told.

use std::thread;
use std::time::Duration;

use devs_core::prelude::*;
use devs_core::remote::{ErrorKind, Guest, Listener, OnFailure};

use crate::models::Worker;
use crate::support::{LONG, PREAMBLE, SHORT, admit, connect, framed, hello, listen, serve};

#[test]
fn each_bad_opening_is_named_and_the_listener_goes_on() {
    let listener = listen::<Worker>(LONG);
    let cases = [
        (b"GET / HTTP/1.1\r\n\r\n".to_vec(), ErrorKind::Protocol, "does not speak the protocol"),
        (b"DEVS\0\0\0\x02".to_vec(), ErrorKind::Version, "speaks version 2 of the protocol, and this is 1"),
        ([PREAMBLE, &[0, 1, 0, 1]].concat(), ErrorKind::Protocol, "65537 bytes is over the limit of 65536"),
        ([PREAMBLE, &framed(&[0x1c])].concat(), ErrorKind::Protocol, "not CBOR"),
        (hello("f64", "job", "u32"), ErrorKind::Interface, "counts time in `f64`, and the host in `Nanos`"),
        (hello("Nanos", "task", "u32"), ErrorKind::Interface, "the guest has no input port `job`"),
        (hello("Nanos", "job", "i8"), ErrorKind::Interface, "`job` carries `i8` on the guest and `u32` on the host"),
        (hello("Nanos", "job", "\x1b[2J\n"), ErrorKind::Interface, "`\u{fffd}[2J\u{fffd}`"),
    ];
    for (bytes, kind, words) in cases {
        let peer = connect(listener.local_addr(), &bytes);
        let error = listener.accept(LONG).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains(words), "{error}");
        assert!(error.to_string().starts_with(&peer.local_addr().unwrap().to_string()), "{error}");
    }
    serve(listener.local_addr(), Worker::default());
    assert!(listener.accept(LONG).unwrap().is_some());
}

#[test]
fn a_guest_with_other_ports_is_told_which() {
    #[atomic(time = Nanos, states(Idle = INF), in(job: u32, stop), out(done: u32))]
    #[derive(Debug)]
    struct Stoppable;
    impl Behavior for Stoppable {}

    let listener = listen::<Worker>(LONG);
    let error = serve(listener.local_addr(), Stoppable).join().unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Refused);
    assert_eq!(error.to_string(), "refused by the host: the host has no input port `stop`");
}

#[test]
fn module_paths_in_a_message_type_do_not_matter() {
    #[atomic(states(Idle = INF), in(lines: Vec<(u8, String)>))]
    struct Short;
    impl Behavior for Short {}

    #[atomic(states(Idle = INF), in(lines: ::std::vec::Vec<(u8, std::string::String)>))]
    struct Long;
    impl Behavior for Long {}

    let listener = listen::<Short>(LONG);
    serve(listener.local_addr(), Long);
    assert!(listener.accept(LONG).unwrap().is_some());
}

#[test]
fn the_host_decides_by_the_introduction() {
    let listener = Listener::<Worker, String>::bind("127.0.0.1:0", LONG).unwrap();
    let host = listener.local_addr();
    let guest = thread::spawn(move || Guest::<Worker>::join(host, &"ada", LONG).unwrap_err());
    let applicant = listener.accept(LONG).unwrap().unwrap();
    assert_eq!(applicant.introduction(), "ada");
    applicant.refuse("the name is taken");
    assert_eq!(guest.join().unwrap().to_string(), "refused by the host: the name is taken");

    let guest = thread::spawn(move || Guest::<Worker>::join(host, &7, LONG).unwrap_err());
    assert!(listener.accept(LONG).unwrap_err().to_string().contains("unreadable introduction"));
    assert_eq!(guest.join().unwrap().kind(), ErrorKind::Refused);
}

#[test]
fn a_silent_peer_is_timed_out() {
    let listener = listen::<Worker>(Duration::from_millis(50));
    let _silent = connect(listener.local_addr(), b"DE");
    assert_eq!(listener.accept(LONG).unwrap_err().kind(), ErrorKind::TimedOut);
}

#[test]
fn silent_peers_keep_nobody_out() {
    let listener = listen::<Worker>(10 * LONG);
    // More than the listener keeps at once. Each is greeted before the next connects, so the system's queue stays short.
    let greeted = |peer: &std::net::TcpStream| peer.peek(&mut [0]).unwrap() == 1;
    let batch = |_| [(); 30].map(|()| connect(listener.local_addr(), b""));
    let _silent: Vec<_> = (0..9).map(batch).inspect(|peers| assert!(peers.iter().all(greeted))).collect();
    serve(listener.local_addr(), Worker::default());
    let outcomes = std::iter::repeat_with(|| listener.accept(LONG));
    assert!(outcomes.filter_map(Result::ok).next().unwrap().is_some());
}

#[test]
fn a_host_that_is_only_slow_keeps_its_guest() {
    let listener = listen::<Worker>(LONG);
    let host = listener.local_addr();
    let guest = thread::spawn(move || Guest::join(host, &(), SHORT)?.serve(&mut Worker::default()));
    thread::sleep(SHORT * 3 / 2);
    let mut simulation = Simulation::new(admit(&listener, OnFailure::Stop));
    thread::sleep(SHORT * 3 / 2);
    simulation.schedule(Nanos::ZERO, |inputs| inputs.job.send(1)).unwrap();
    simulation.run().unwrap();
    drop(simulation);
    assert_eq!(guest.join().unwrap(), Ok(()));
}

#[test]
fn accept_does_not_wait_when_told_not_to() {
    assert!(listen::<Worker>(LONG).accept(Duration::ZERO).unwrap().is_none());
}
