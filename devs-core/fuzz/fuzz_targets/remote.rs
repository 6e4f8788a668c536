//! Each side of the recorded conversation, edited, is said to the real other side over a loopback socket.
#![no_main]

use std::io::{self, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::LazyLock;
use std::{thread, time::Duration};

use devs_core::prelude::*;
use devs_core::remote::{Guest, Listener, OnFailure};

const PATIENCE: Duration = Duration::from_secs(2);

#[atomic(time = Nanos, states(Idle = INF, Busy = Nanos::from_secs(1)), in(job: u32), out(done: u32))]
struct Worker;

#[behavior]
impl Worker {
    #[external(Idle, job => Busy)]
    fn take();

    #[output(Busy => done)]
    fn finish(&self) -> u32 {
        42
    }

    #[internal(Busy => Idle)]
    fn rest();
}

/// The preamble, and then the frames with their lengths put right.
fn speech(role: &str, edits: &[u8]) -> Vec<u8> {
    let lines =
        include_str!("../../tests/remote/conversation-v1.txt").lines().filter_map(|line| line.strip_prefix(role));
    let bytes = |hex: &str, from| {
        (from..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
    };
    let pieces = lines.enumerate().map(|(number, hex)| bytes(hex, if number == 0 { 0 } else { 8 })).collect();
    let mut pieces = devs_core_fuzz::edited(pieces, edits).into_iter();
    let preamble = pieces.next().unwrap();
    pieces.fold(preamble, |speech, frame| [&speech[..], &(frame.len() as u32).to_be_bytes(), &frame].concat())
}

fn say(mut stream: TcpStream, speech: &[u8]) {
    _ = stream.write_all(speech).and_then(|()| stream.shutdown(Shutdown::Write));
    _ = io::copy(&mut stream, &mut io::sink());
}

libfuzzer_sys::fuzz_target!(|edits: &[u8]| {
    static FALSE_HOST: LazyLock<TcpListener> = LazyLock::new(|| TcpListener::bind("127.0.0.1:0").unwrap());
    static HOST: LazyLock<Listener<Worker>> = LazyLock::new(|| Listener::bind("127.0.0.1:0", PATIENCE).unwrap());
    thread::scope(|scope| {
        scope.spawn(|| say(FALSE_HOST.accept().unwrap().0, &speech("host ", edits)));
        let guest = Guest::join(FALSE_HOST.local_addr().unwrap(), &(), PATIENCE);
        _ = guest.and_then(|mut guest| guest.serve(&mut Worker));

        scope.spawn(|| say(TcpStream::connect(HOST.local_addr()).unwrap(), &speech("guest ", edits)));
        if let Ok(Some(applicant)) = HOST.accept(2 * PATIENCE) {
            let observer = |event: &devs_core::Event<'_, Nanos>| drop(format!("{event:?}"));
            let mut simulation = Simulation::new(applicant.admit(OnFailure::Stop)).with_observer(observer);
            _ = simulation.schedule(Nanos::from_secs(2), |inputs| inputs.job.send(21));
            _ = simulation.run_until(Nanos::from_secs(5));
        }
    });
});
