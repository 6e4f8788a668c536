//! A server and its motes as real processes on loopback.

use std::fs;
use std::io::{Read, Write};
use std::net::SocketAddr;
use std::path::Path;

use crate::bridge::greeted;
use crate::terminal::{Wsn, connect, free_addresses};

fn server(options: &str) -> (Wsn, SocketAddr) {
    Wsn::server(Path::new("."), &format!("--timeout 60 {options}"))
}

/// Starts a mote, and waits until it is in the network.
fn mote(server: SocketAddr, application: &str, arguments: &str) -> Wsn {
    let mut mote = Wsn::start(&format!("mote --timeout 60 --app {application} {server} {arguments}"));
    mote.expect("has joined");
    mote
}

#[test]
fn a_grid_of_processes_gives_the_trace_of_one_process_whatever_else_connects() {
    let directory = tempfile::tempdir().unwrap();
    let layouts = [
        "--app collect --motes 4 --rows 1 --spacing 150,0 --seed 3",
        "--app sense --first-app base-station --motes 4 --duty-cycle 0.5 --sensor-value 20",
    ];
    for layout in layouts {
        let (mut server, address) =
            Wsn::server(directory.path(), "--motes 4 --timeout 60 --trace many.jsonl --report many.html");
        let _silent = connect(address, b"");
        let _rubbish = connect(address, b"GET / HTTP/1.1\r\n\r\n");
        server.expect("does not speak the protocol");
        let grid = Wsn::start(&format!("grid {address} {layout}"));
        server.tell("time 0\nuntil 3");
        server.expect("time 3,");
        let _more_rubbish = connect(address, b"DEVS\0\0\0\x01\xff\xff\xff\xff");
        server.expect("over the limit");
        server.tell("until 8\nquit");
        server.succeeds();
        grid.succeeds();

        Wsn::start_in(directory.path(), &format!("run {layout} --until 8 --trace one.jsonl")).succeeds();
        let [many, one] =
            ["many.jsonl", "one.jsonl"].map(|name| fs::read_to_string(directory.path().join(name)).unwrap());
        assert!(one.lines().count() > 500 && one.contains("motes[3].radio") && one.contains("received"));
        many.lines().zip(one.lines()).for_each(|(many, one)| assert_eq!(many, one));
        assert_eq!(many.len(), one.len());
        assert!(fs::read_to_string(directory.path().join("many.html")).unwrap().contains("Transceiver"));
    }
}

#[test]
fn the_run_survives_a_killed_mote_which_may_come_back() {
    let (mut server, address) = server("");
    let survivor = mote(address, "radio-count-to-leds", "west 1");
    let victim = mote(address, "radio-count-to-leds", "east 2 1 -50,0,0");
    server.tell("time 0\nuntil 2");
    server.expect("time 2,");
    server.tell("loop");
    drop(victim);
    server.expect("east left at time");
    server.tell("stop");
    let stopped = server.expect("time ");
    let now = stopped.split(',').next().unwrap();

    let returned = mote(address, "radio-count-to-leds", "east 2 1 -50,0,0");
    assert!(server.expect("east joined at time ").starts_with(&format!("{now} as motes[2]")));
    server.tell(&format!("until {}\nquit", now.parse::<f64>().unwrap().ceil() + 2.0));
    server.succeeds();
    for mote in [survivor, returned] {
        assert!(mote.succeeds().contains("of frames in range"));
    }
}

#[cfg(unix)]
#[test]
fn a_frozen_mote_is_removed() {
    let (mut server, address) = Wsn::server(Path::new("."), "--timeout 2");
    let frozen = mote(address, "blink", "frozen 1");
    server.expect("frozen joined");
    let stop = format!("kill -STOP {}", frozen.child.id());
    assert!(std::process::Command::new("sh").args(["-c", &stop]).status().unwrap().success());
    server.tell("time 0\nuntil 100");
    assert!(server.expect("frozen was removed").contains("did not answer within 2s"));
    server.tell("quit");
    assert!(server.succeeds().contains("time 100,"));
}

#[test]
fn a_name_or_an_id_that_is_taken_is_refused() {
    let (_server, address) = server("");
    let _first = mote(address, "blink", "node2 7");
    Wsn::start(&format!("mote --app blink {address} node2 8")).fails_with("the name node2 is taken");
    Wsn::start(&format!("mote --app blink {address} other 7")).fails_with("the id 7 is taken by node2");
    Wsn::start(&format!("mote --app blink {address} {} 9", "n".repeat(65))).fails_with("1 to 64 printable");
}

#[test]
fn a_grid_that_cannot_be_completed_takes_its_motes_away() {
    let (mut server, address) = server("");
    let _first = mote(address, "blink", "node2 7");
    Wsn::start(&format!("grid {address} --motes 3")).fails_with("node2 did not join");
    server.expect("node1 left");
}

#[test]
fn a_killed_grid_leaves_no_motes_behind() {
    let (mut server, address) = server("");
    let mut grid = Wsn::start(&format!("grid {address} --motes 3"));
    grid.expect("3 motes have joined");
    grid.child.kill().unwrap();
    grid.finish();
    (0..3).for_each(|_| _ = server.expect("left at time 0"));
}

#[test]
fn motes_end_when_their_server_is_killed() {
    let (mut server, address) = server("");
    let mote = mote(address, "blink", "node 1");
    server.expect("node joined");
    drop(server);
    mote.fails_with("the peer closed the connection");
}

#[test]
fn serial_packets_cross_the_network_and_a_feed_reaches_the_sensor() {
    let (mut server, address) = server("");
    let [near, far, feed] = free_addresses();
    let _near = mote(address, "base-station", &format!("near 1 1 0,0,0 {}", near.port()));
    let _far = mote(address, "base-station", &format!("far 2 1 100,0,0 {}", far.port()));
    let (mut writer, mut reader) = (greeted(near, b"U "), greeted(far, b"U "));
    server.tell("time 0\nuntil 1\ntime 0.05\nloop");
    server.expect("time 1,");

    // Everything is passive by now, and nothing has been sent up the line.
    writer.write_all(&[10, 0, 0xFF, 0xFF, 0, 0, 2, 0x22, 6, 0xAB, 0xCD]).unwrap();
    let mut frame = [0; 11];
    reader.read_exact(&mut frame).unwrap();
    assert_eq!(frame, [10, 0, 0xFF, 0xFF, 0, 1, 2, 0x22, 6, 0xAB, 0xCD]);

    let _sensor = mote(address, "sense", &format!("sensor 3 1 50,0,0 0 0 {}", feed.port()));
    let mut values = std::iter::repeat_with(|| {
        let mut frame = [0; 26];
        reader.read_exact(&mut frame).unwrap();
        u16::from_be_bytes([frame[15], frame[16]])
    });
    assert_eq!(values.next(), Some(0));
    let _feeder = connect(feed, b"7\n");
    assert_eq!(values.take(1_000).find(|&value| value != 0), Some(7));
}
