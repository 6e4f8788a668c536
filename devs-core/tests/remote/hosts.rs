//! A guest, in turn, never hangs on a host that dies, stalls or sends rubbish.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener};
use std::thread;
use std::time::Duration;

use ciborium::cbor;
use devs_core::remote::{Error, ErrorKind, Guest};

use crate::models::Worker;
use crate::support::{LONG, PREAMBLE, SHORT, frame, read_frame};

/// What becomes of a guest whose host says `script` after the hello, and then falls silent or hangs up.
fn fate(script: &[Vec<u8>], timeout: Duration, hang_up: bool) -> Error {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = listener.local_addr().unwrap();
    let guest = thread::spawn(move || Guest::join(host, &(), timeout)?.serve(&mut Worker::default()));
    let (mut stream, _) = listener.accept().unwrap();
    stream.write_all(PREAMBLE).unwrap();
    stream.read_exact(&mut [0; 8]).unwrap();
    read_frame(&mut stream);
    stream.write_all(&[frame(cbor!("welcome")), script.concat()].concat()).unwrap();
    if hang_up {
        stream.shutdown(Shutdown::Both).unwrap();
    }
    guest.join().unwrap().unwrap_err()
}

#[test]
fn a_host_that_dies() {
    assert_eq!(fate(&[], LONG, true).kind(), ErrorKind::Closed);
}

#[test]
fn a_host_that_falls_silent() {
    assert_eq!(fate(&[], SHORT, false).kind(), ErrorKind::TimedOut);
}

#[test]
fn a_host_that_steps_out_of_order() {
    let start = |now: i64| frame(cbor!({ "start" => { "now" => now } }));
    let output = |now: i64| frame(cbor!({ "output" => { "now" => now, "classic" => false, "observe" => false } }));
    let job = |now: i64| {
        let inputs = cbor!({ "job" => [1] }).unwrap();
        frame(cbor!({ "transition" => { "now" => now, "classic" => false, "observe" => false, "inputs" => inputs } }))
    };
    let second = 1_000_000_000;
    let scripts = [
        vec![job(0)],
        vec![start(-1)],
        vec![start(0), output(0)],
        vec![start(5), job(4)],
        vec![start(0), job(0), job(second)],
        vec![start(0), job(0), job(2 * second)],
        vec![start(0), job(0), output(second), output(second)],
        vec![vec![0xff; 4]],
    ];
    for script in scripts {
        let error = fate(&script, LONG, false);
        assert_eq!(error.kind(), ErrorKind::Protocol, "{error}");
    }
}

#[test]
fn a_server_of_another_kind() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = listener.local_addr().unwrap();
    let guest = thread::spawn(move || Guest::<Worker>::join(host, &(), LONG).unwrap_err());
    let (mut stream, _) = listener.accept().unwrap();
    stream.write_all(b"U ").unwrap();
    assert!(guest.join().unwrap().to_string().contains("does not speak the protocol"));
}
