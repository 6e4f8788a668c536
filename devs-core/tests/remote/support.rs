//! Guests, honest and scripted, and a plain trace.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use ciborium::{Value, cbor};
use devs_core::remote::{Error, Guest, Listener, OnFailure, Remote};
use devs_core::{Event, Model, Observer, Time};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A time-out that no test should reach, even on a busy machine.
pub const LONG: Duration = Duration::from_secs(60);
/// A time-out that a test waits for.
pub const SHORT: Duration = Duration::from_secs(1);
pub const PREAMBLE: &[u8] = b"DEVS\0\0\0\x01";

pub fn listen<M: Model>(timeout: Duration) -> Listener<M> {
    Listener::bind("127.0.0.1:0", timeout).unwrap()
}

pub fn admit<M: Model>(listener: &Listener<M>, on_failure: OnFailure) -> Remote<M> {
    listener.accept(LONG).unwrap().expect("a guest joins").admit(on_failure)
}

/// Serves `model` on a thread, which gives it back at the end.
pub fn serve<M>(host: SocketAddr, mut model: M) -> JoinHandle<Result<M, Error>>
where
    M: Model<Inputs: DeserializeOwned, Outputs: Serialize> + Send + 'static,
{
    thread::spawn(move || Guest::join(host, &(), LONG)?.serve(&mut model).map(|()| model))
}

pub fn remote<M>(model: M, on_failure: OnFailure) -> (Remote<M>, JoinHandle<Result<M, Error>>)
where
    M: Model<Inputs: DeserializeOwned, Outputs: Serialize> + Send + 'static,
{
    let listener = listen(LONG);
    let guest = serve(listener.local_addr(), model);
    (admit(&listener, on_failure), guest)
}

#[derive(Debug, Default, PartialEq)]
pub struct Lines(pub Vec<String>);

impl<T: Time> Observer<T> for Lines {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.0.push(format!("{} {} {} {} {:?}", event.step, event.time, event.path, event.model, event.kind));
    }
}

impl Lines {
    pub fn count(&self, part: &str) -> usize {
        self.0.iter().filter(|line| line.contains(part)).count()
    }
}

pub fn framed(body: &[u8]) -> Vec<u8> {
    [&u32::try_from(body.len()).unwrap().to_be_bytes(), body].concat()
}

pub fn frame(message: Result<Value, ciborium::value::Error>) -> Vec<u8> {
    let mut body = Vec::new();
    ciborium::into_writer(&message.unwrap(), &mut body).unwrap();
    framed(&body)
}

pub fn read_frame(stream: &mut TcpStream) -> Value {
    let mut length = [0; 4];
    stream.read_exact(&mut length).unwrap();
    ciborium::from_reader(stream.take(u32::from_be_bytes(length).into())).unwrap()
}

pub fn connect(host: SocketAddr, bytes: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(host).unwrap();
    stream.set_read_timeout(Some(LONG)).unwrap();
    stream.write_all(bytes).unwrap();
    stream
}

/// The preamble and hello of a `Worker`, or of something like one.
pub fn hello(time: &str, input: &str, message: &str) -> Vec<u8> {
    let hello = cbor!({
        "interface" => {
            "time" => time,
            "inputs" => [{ "name" => input, "message" => message }],
            "outputs" => [{ "name" => "done", "message" => "u32" }],
        },
        "timeout_ms" => 600_000,
        "introduction" => null,
    });
    [PREAMBLE, &frame(hello)].concat()
}

/// A guest that has said all it takes to start as an idle `Worker`. What it says next is up to the test.
pub fn scripted_worker(host: SocketAddr) -> TcpStream {
    let never = devs_core::Nanos::INFINITY;
    let script = [
        hello("Nanos", "job", "u32"),
        frame(cbor!({ "deadline" => never })),
        frame(cbor!({ "parts" => [{ "path" => [], "model" => "Worker", "state" => "Idle", "deadline" => never }] })),
        frame(cbor!({ "parts" => [] })),
    ];
    connect(host, &script.concat())
}
