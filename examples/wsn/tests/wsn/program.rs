//! `wsn run`, bad arguments and logs.

use std::fs;
use std::net::TcpListener;

use crate::terminal::Wsn;

#[test]
fn run_prints_its_results_and_repeats_itself() {
    let run =
        |seed: u32| Wsn::start(&format!("run --app collect --motes 9 --spacing 120,120 --seed {seed}")).succeeds();
    let results = run(1);
    for heading in ["stopped at time 60", "delivery ratio", "latency", "collisions", "at the sink", "energy", "idle"] {
        assert!(results.contains(heading), "no {heading} in {results}");
    }
    assert_eq!(run(1), results);
    assert_ne!(run(2), results);
}

#[test]
fn run_writes_a_report_and_resumes_from_a_snapshot() {
    let directory = tempfile::tempdir().unwrap();
    let run = |arguments: &str| Wsn::start_in(directory.path(), &format!("run {arguments}")).succeeds();
    run("--app collect --duty-cycle 0.9 --until 7 --save half.snapshot --report run.html");
    assert!(fs::read_to_string(directory.path().join("run.html")).unwrap().contains("Transceiver"));
    assert_eq!(run("--resume half.snapshot --until 15"), run("--app collect --duty-cycle 0.9 --until 15"));
}

#[test]
fn a_snapshot_from_before_the_link_layer_gives_the_results_that_it_gave() {
    let results = Wsn::start("run --resume tests/wsn/version-1.snapshot --until 30").succeeds();
    for words in ["after 424 steps", "54 sent", "78 heard", "12 of 12", "mean 37.398 ms", "4.7712 J"] {
        assert!(results.contains(words), "no {words} in {results}");
    }
}

#[test]
fn a_snapshot_keeps_a_back_off_that_is_under_way() {
    let directory = tempfile::tempdir().unwrap();
    let run = |arguments: &str| Wsn::start_in(directory.path(), &format!("run {arguments}")).succeeds();
    // At 0.2 s, a third of the motes have yet to boot, and a few wait for the channel.
    let crowd = "--app radio-count-to-leds --motes 120 --spacing 1,1 --carrier-sense --boot-spread 300";
    run(&format!("{crowd} --until 0.2 --save half.snapshot"));
    assert_eq!(run("--resume half.snapshot --until 0.35"), run(&format!("{crowd} --until 0.35")));
}

#[test]
fn bad_arguments_are_named() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, port) = taken.local_addr().map(|address| (address, address.port())).unwrap();
    let cases = [
        ("run --app sens".to_owned(), "base-station"),
        ("run --motes 0".to_owned(), "--motes"),
        ("run --motes 3 --rows 4".to_owned(), "--rows 4 is more than the 3 motes"),
        ("run --spacing 50".to_owned(), "two distances"),
        ("run --duty-cycle NaN".to_owned(), "a number from 0 to 1"),
        (format!("mote --app blink {address} node 65535"), "<ID>"),
        (format!("mote --app blink {address} node 1 -0.5"), "a number from 0 to 1"),
        (format!("mote --app blink {address} node 1 1 inf,0,0"), "x,y,z in metres"),
        (format!("mote --app blink {address} node 1 1 0,0,0 {port}"), "cannot listen on"),
        (format!("mote --app blink --timeout 0.1 {address} node 1"), "did not answer within 100ms"),
        (format!("grid {address} --motes 1001"), "at most 1000 processes"),
        (format!("server {port}"), "cannot listen on"),
        ("server 0 --trace run.doc".to_owned(), "run.doc"),
    ];
    for (arguments, words) in cases {
        Wsn::start(&arguments).fails_with(words);
    }
}

#[cfg(unix)]
#[test]
fn logs_can_go_to_a_syslog_socket() {
    let directory = tempfile::tempdir().unwrap();
    let socket = std::os::unix::net::UnixDatagram::bind(directory.path().join("log")).unwrap();
    socket.set_read_timeout(Some(crate::terminal::PATIENCE)).unwrap();
    let next = || {
        let mut bytes = [0; 1024];
        let length = socket.recv(&mut bytes).unwrap();
        String::from_utf8_lossy(&bytes[..length]).into_owned()
    };
    let mut server = Wsn::start_in(directory.path(), "server 0 --syslog=log");
    // The priority is 8 times the facility, which is `user`, plus the severity.
    let line = next();
    let (header, address) = line.split_once(": listening on ").unwrap();
    assert!(header.starts_with("<14>") && header.ends_with(&format!(" wsn[{}]", server.child.id())), "{line}");
    assert!(address.starts_with("127.0.0.1:"));
    let _rubbish = crate::terminal::connect(address.parse().unwrap(), b"hello");
    assert!(next().starts_with("<12>"));

    // The daemon restarts.
    drop(socket);
    std::fs::remove_file(directory.path().join("log")).unwrap();
    let socket = std::os::unix::net::UnixDatagram::bind(directory.path().join("log")).unwrap();
    socket.set_read_timeout(Some(crate::terminal::PATIENCE)).unwrap();
    let _rubbish = crate::terminal::connect(address.parse().unwrap(), b"hello");
    assert!(socket.recv(&mut [0; 1024]).unwrap() > 0);
    server.tell("quit");
    assert!(!server.succeeds().contains("listening"));

    Wsn::start_in(directory.path(), "server 0 --syslog=missing").fails_with("--syslog=missing");
}

#[cfg(unix)]
#[test]
fn a_server_that_is_told_to_stop_finishes_its_files_and_saves_over_none() {
    let directory = tempfile::tempdir().unwrap();
    let files = "--trace run.vcd --report run.html";
    let (server, _) = Wsn::server(directory.path(), &format!("{files} --motes 1"));
    let kill = format!("kill -TERM {}", server.child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    server.succeeds();
    let read = |name| fs::read_to_string(directory.path().join(name)).unwrap();
    assert!(read("run.vcd").contains("$enddefinitions") && read("run.html").contains("</script>"));

    let (mut server, _) = Wsn::server(directory.path(), files);
    server.tell("save run.html");
    server.tell("quit");
    server.fails_with("would overwrite --report run.html");
}
