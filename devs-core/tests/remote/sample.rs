//! Each side still says, byte for byte, what version 1 of the protocol says.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;

use devs_core::prelude::*;
use devs_core::remote::OnFailure;

use crate::models::Worker;
use crate::support::{LONG, Lines, admit, connect, listen, serve};

const PLAIN: &str = include_str!("conversation-v1.txt");
const CLASH: &str = include_str!("conversation-v1-clash.txt");

/// Says the lines of `role`, and expects those of the other side.
fn play(conversation: &str, role: &str, mut stream: TcpStream) {
    stream.set_read_timeout(Some(LONG)).unwrap();
    let lines = conversation.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    for (speaker, hex) in lines.map(|line| line.split_once(' ').unwrap()) {
        let bytes: Vec<u8> =
            (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
        if speaker == role {
            stream.write_all(&bytes).unwrap();
        } else {
            let mut heard = vec![0; bytes.len()];
            stream.read_exact(&mut heard).unwrap();
            assert_eq!(heard.escape_ascii().to_string(), bytes.escape_ascii().to_string());
        }
    }
}

#[test]
fn a_guest_answers_the_recorded_host() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let guest = serve(listener.local_addr().unwrap(), Worker::default());
    play(PLAIN, "host", listener.accept().unwrap().0);
    assert_eq!(guest.join().unwrap().unwrap().job, 21);
}

#[test]
fn a_host_drives_the_recorded_guest() {
    let listener = listen::<Worker>(LONG);
    let stream = connect(listener.local_addr(), b"");
    let guest = thread::spawn(move || play(PLAIN, "guest", stream));
    let mut simulation = Simulation::new(admit(&listener, OnFailure::Stop)).with_observer(Lines::default());
    simulation.schedule(Nanos::from_secs(2), |inputs| inputs.job.send(21)).unwrap();
    let mut done = Vec::new();
    simulation
        .run_until_with(Nanos::from_secs(5), |at, out| done.extend(out.done.drain().map(|job| (at, job))))
        .unwrap();
    assert_eq!(done, [(Nanos::from_secs(3), 42)]);
    drop(simulation);
    guest.join().unwrap();
}

coupled! {
    struct Floor { workers: [[Worker; 1]; 1] }
    time = Nanos;
    in(job: u32);
    self.job -> workers[0][0].job;
}

#[test]
fn a_guest_tells_of_a_clash_in_a_grid() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let guest = serve(listener.local_addr().unwrap(), Floor { workers: Default::default() });
    play(CLASH, "host", listener.accept().unwrap().0);
    assert_eq!(guest.join().unwrap().unwrap().workers[0][0].job, 21);
}

#[test]
fn a_host_hears_of_a_clash_in_a_grid() {
    let listener = listen::<Floor>(LONG);
    let stream = connect(listener.local_addr(), b"");
    let guest = thread::spawn(move || play(CLASH, "guest", stream));
    let mut simulation = Simulation::new(admit(&listener, OnFailure::Stop)).with_observer(Lines::default());
    simulation.schedule(Nanos::from_secs(2), |inputs| inputs.job.extend([20, 21])).unwrap();
    simulation.run_until(Nanos::from_secs(2)).unwrap();
    let last = simulation.observer().0.last().unwrap();
    assert!(last.contains(" workers[0][0] Worker ") && last.contains("clash: true"), "{last}");
    drop(simulation);
    guest.join().unwrap();
}
