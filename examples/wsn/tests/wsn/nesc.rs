//! TinyOS applications as motes. These need the nesC compiler, so only `.ci/checks/nesc` runs them.
//!
//! The times are worked by hand. A handler takes 50 µs, and 10 ticks are 9,765.625 µs. Two bytes of payload are on the
//! air for 352 µs, and an acknowledgement for 288 µs, after a turnaround of 192 µs.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use devs_core::prelude::*;
use wsn::applications::{BaseStation, BuiltIn};
use wsn::nesc::Build;
use wsn::{Grid, Mote, Network, Settings};

use crate::terminal::Wsn;

const SENSE: &str = "nesc/sense/SenseAppC.nc";

struct Said {
    code: Option<i32>,
    output: String,
    errors: String,
}

impl Said {
    /// What the motes printed, each line after its time and mote.
    fn printed(&self) -> Vec<&str> {
        assert_eq!(self.code, Some(0), "{}", self.errors);
        self.errors.lines().filter_map(|line| line.strip_prefix(" INFO ")).map(str::trim_end).collect()
    }

    fn texts(&self) -> Vec<&str> {
        self.printed().into_iter().map(|line| line.split_once(": ").unwrap().1).collect()
    }

    fn fails_with(&self, words: &str) {
        assert!(matches!(self.code, Some(1 | 2)) && self.errors.contains(words), "{:?}: {}", self.code, self.errors);
    }
}

fn run_with(arguments: &str, more: impl FnOnce(&mut Command) -> &mut Command) -> Said {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wsn"));
    let ended = more(command.arg("run").args(arguments.split_whitespace())).output().unwrap();
    let [output, errors] = [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Said { code: ended.status.code(), output, errors }
}

fn run(arguments: &str) -> Said {
    run_with(arguments, |command| command)
}

fn statements(code: &str, arguments: &str) -> Said {
    let arguments = format!("--nesc tests/nesc/RunAppC.nc --motes 3 --until 1 {arguments}");
    run_with(&arguments, |command| command.arg(format!("-DRUN={code}")))
}

fn ping(arguments: &str) -> Said {
    run(&format!("--nesc tests/nesc/PingAppC.nc --carrier-sense=false --until 1 {arguments}"))
}

#[test]
#[ignore = "needs the nesC compiler"]
fn tasks_timers_and_readings_come_in_order_and_on_time() {
    let said = run("--nesc tests/nesc/TimeAppC.nc --motes 1 --until 2 --sensor-value 750");
    let expected = [
        "0.00005 mote 1: early",
        "0.0001 mote 1: booted 0 0 1",
        "0.00015 mote 1: second",
        "0.0002 mote 1: first",
        "0.5 mote 1: periodic 512",
        "1 mote 1: periodic 1024",
        "1.25 mote 1: once 1000 280 0 0 read 0 0 5",
        "1.26005 mote 1: other 7",
        "1.2701 mote 1: one 7",
    ];
    assert_eq!(said.printed(), expected);

    // Local time counts from the boot.
    let late = run("--nesc tests/nesc/TimeAppC.nc --motes 1 --until 9 --sensor-value 750 --boot-spread 5000");
    assert_eq!(late.texts(), said.texts());
    assert_ne!(late.printed()[0], expected[0]);
}

#[test]
#[ignore = "needs the nesC compiler"]
fn queues_pools_the_heap_and_printing_work_as_on_a_mote() {
    let code = r#"collections(); heap(); call Leds.set(9); call Leds.led2Toggle();
        printf("%ld %lu %lld 100%%ld \033[2J\n", (int32_t)-5, (uint32_t)4000000000u, 1LL << 40);
        dbg("A,B", "b\n"); dbg("AB", "never\n"); dbgerror("C", "%s\n", sim_time_string())"#;
    let expected = [
        "0 0 0 1 abce full 1",
        "1 1 1 swapped 1",
        "0010000001",
        "1 1 kept",
        "leds *..",
        "leds *.*",
        r"-5 4000000000 1099511627776 100%ld \u{1b}[2J",
        "b",
        "0:0:0.009765625",
    ];
    assert_eq!(statements(&code.replace('\n', " "), "--dbg B,C --dbg LedsC").texts(), expected);
}

#[test]
#[ignore = "needs the nesC compiler"]
fn random_numbers_and_addresses_repeat_with_the_seed() {
    let code = r#"printf("%u %d %p\n", call Random.rand32(), rand(), &zero);
        call SeedInit.init(0); printf("%x", call Random.rand32())"#;
    let [one, again, other] = [1, 1, 2].map(|seed| statements(&code.replace('\n', " "), &format!("--seed {seed}")));
    assert_eq!(one.printed(), again.printed());
    assert_ne!(one.printed()[0], other.printed()[0]);
    // The high half of SplitMix64's first value from 0.
    assert_eq!([one.texts()[1], other.texts()[1]], ["e220a839"; 2]);
}

#[test]
#[ignore = "needs the nesC compiler"]
fn the_addressed_radio_acknowledges_and_others_snoop() {
    let heard = ["0.010167625 mote 2: receive 105 from 1", "0.010167625 mote 3: snoop for 2"];
    assert_eq!(ping("--motes 3 -DTO=2").printed(), ["0.010167625 mote 1: sent 0", heard[0], heard[1]]);
    assert_eq!(ping("--motes 3 -DTO=2 -DACK").printed(), [heard[0], heard[1], "0.010647625 mote 1: sent 1"]);
    // Nobody has the address, and the sender waits 864 µs.
    assert_eq!(ping("--motes 1 -DTO=2 -DACK").printed(), ["0.011031625 mote 1: sent 0"]);

    let rust = "--first-nesc tests/nesc/PingAppC.nc --app base-station --motes 2 --carrier-sense=false -DTO=2 -DACK";
    let said = run(rust);
    assert_eq!(said.printed(), ["0.010647625 mote 1: sent 1"]);
    assert!(said.output.ends_with("\"\"source\"\":1,\"\"group\"\":34,\"\"kind\"\":6,\"\"payload\"\":[1,5]}}\"\n"));
}

#[test]
#[ignore = "needs the nesC compiler"]
fn a_radio_ends_its_acknowledgement_before_it_sends_or_stops() {
    let then = |code: &str| {
        let arguments = "--nesc tests/nesc/PingAppC.nc --carrier-sense=false --motes 2 -DTO=2 -DACK";
        run_with(arguments, |command| command.arg(format!("-DTHEN={code}")))
    };
    assert_eq!(then("call Radio.stop()").printed()[1..], ["0.010647625 mote 1: sent 1", "0.011947625 mote 2: off"]);
    let answer = ["0.010647625 mote 1: sent 1", "0.010999625 mote 1: receive 0 from 2", "0.010999625 mote 2: sent 0"];
    assert_eq!(then("call AMSend.send(1, &ping, 2)").printed()[1..], answer);
    then("message = NULL").fails_with("PingAppC on mote 2 returned NULL for a message buffer in Receive.receive");
}

#[test]
#[ignore = "needs the nesC compiler"]
fn a_frame_is_repeated_until_a_sleeping_receiver_wakes() {
    // A receiver is asleep from 6.35 to 104.00625 ms. Copies begin every 1.216 ms from 9.815625 ms: it hears the 79th.
    let heard = "0.105015625 mote 2: receive 105 from 1";
    assert_eq!(ping("--motes 2 -DTO=2 -DLOCAL=100 -DREMOTE=100").printed(), [heard, "0.105495625 mote 1: sent 1"]);
    // A broadcast goes on for the interval and 5 ms, which makes 86 copies. It is received once.
    let broadcast = ping("--motes 2 -DTO=0xFFFF -DLPL_DEF_LOCAL_WAKEUP=100 -DLPL_DEF_REMOTE_WAKEUP=100");
    assert_eq!(broadcast.printed(), [heard, "0.113527625 mote 1: sent 0"]);

    let unaware = ping("--motes 2 -DTO=2 -DLOCAL=100 -DACK");
    assert_eq!(unaware.printed(), ["0.011031625 mote 1: sent 0"]);
    // Mote 2 is awake for 10 checks of 5 ms. Mote 1 is for 10 too, and for its send and a check after it.
    assert!(unaware.errors.contains("J in 1.891 s\n  idle"), "{}", unaware.errors);
}

#[test]
#[ignore = "needs the nesC compiler"]
fn senders_take_turns_and_get_the_results_of_the_teps() {
    let directory = tempfile::tempdir().unwrap();
    let input = directory.path().join("down.jsonl");
    let packet = r#"{"destination":1,"source":77,"group":3,"kind":7,"payload":[41,9]}"#;
    fs::write(&input, format!(r#"{{"time":0.5,"port":"serial","value":{{"index":0,"message":{packet}}}}}"#)).unwrap();
    let said = run_with("--nesc tests/nesc/ShareAppC.nc --motes 1 --input", |command| command.arg(&input));
    // FAIL is 1, ESIZE 2, ECANCEL 3, EOFF 4, EBUSY 5 and EALREADY 9.
    let expected = ["4 9 0 0 5", "9 2 0 5 0 0 1 0", "type 11: 3", "type 10: 0", "type 12: 0", "type 10: 0", "up"];
    assert_eq!(said.texts(), expected);
    assert!(said.errors.contains("3 sent, 1 refused"), "{}", said.errors);
    // Ten bytes take 1,736.111 µs each way.
    let up = r#"0.503522222,serial,{index:0,message:{destination:77,source:77,group:3,kind:8,payload:[42,9]}}"#;
    assert_eq!(said.output.replace('"', "").lines().last(), Some(up));
}

#[test]
#[ignore = "needs the nesC compiler"]
fn a_mote_that_crashes_or_never_returns_is_named() {
    let cases = [
        ("*(int *)(size_t)zero = 1", "crashed on a bad pointer or a full stack"),
        ("zero = descend(0)", "crashed on a bad pointer or a full stack"),
        ("abort()", "aborted"),
        ("exit(0)", "called exit"),
        ("for (;;);", "is stuck: its loops made 100,000,000 turns"),
        ("do continue; while (!zero)", "is stuck: its loops made 100,000,000 turns"),
        ("again: goto again", "is stuck: its loops made 100,000,000 turns"),
        (r#"while (1) printf("%9d", 0)"#, "printed 64 KiB"),
    ];
    for (code, words) in cases {
        statements(code, "").fails_with(&format!("RunAppC on mote 2 {words} in Timer.fired"));
    }
    if cfg!(target_arch = "x86_64") {
        statements("zero = 7 / zero", "").fails_with("RunAppC on mote 2 divided by zero");
    }
    // The first program's fault passes through the second's signal handler.
    let first = "--first-nesc tests/nesc/RunAppC.nc --first-id 2 -DRUN=abort()";
    run(&format!("--nesc {SENSE} {first}")).fails_with("RunAppC on mote 2 aborted");
}

#[test]
#[ignore = "needs the nesC compiler"]
fn the_network_outlives_a_process_that_crashes_or_never_returns() {
    for (code, words) in [("abort()", "aborted"), ("for(;;);", "is stuck")] {
        let (mut server, address) = Wsn::server(Path::new("."), "--motes 2 --timeout 60");
        let survivor = Wsn::start(&format!("mote --timeout 60 --nesc {SENSE} {address} good 1"));
        let victim =
            Wsn::start(&format!("mote --timeout 60 --nesc tests/nesc/RunAppC.nc -DRUN={code} {address} bad 2"));
        server.tell("time 0\nuntil 3");
        assert!(server.expect("bad was removed").contains(&format!("RunAppC on mote 2 {words}")));
        victim.fails_with("bad failed");
        server.tell("until 5.2\nquit");
        server.succeeds();
        let summary = survivor.succeeds();
        assert!(summary.contains("5 sent") || summary.contains("6 sent"), "{summary}");
    }
}

#[test]
#[ignore = "needs the nesC compiler"]
fn processes_give_the_trace_of_one_process() {
    let directory = tempfile::tempdir().unwrap();
    let [many, one] = ["many.jsonl", "one.jsonl"].map(|name| directory.path().join(name));
    let layouts = [
        format!("--nesc {SENSE} -D PERIOD=300 --first-app base-station --motes 3 --seed 4 --boot-spread 100"),
        format!("--nesc {SENSE} --first-nesc tests/nesc/PingAppC.nc -DTO=3 -DREMOTE=50 --motes 3 --duty-cycle 0.6"),
    ];
    for layout in layouts {
        let (mut server, address) = Wsn::server(directory.path(), "--motes 3 --timeout 60 --trace many.jsonl");
        let grid = Wsn::start(&format!("grid {address} {layout}"));
        server.tell("time 0\nuntil 3\nquit");
        server.succeeds();
        grid.succeeds();
        run_with(&format!("{layout} --until 3 --trace"), |command| command.arg(&one)).printed();
        let [many, one] = [&many, &one].map(|path| fs::read_to_string(path).unwrap());
        assert!(one.lines().count() > 500 && one.contains("received"));
        assert!(many == one, "{:?}", many.lines().zip(one.lines()).find(|(many, one)| many != one));
    }
}

#[test]
#[ignore = "needs the nesC compiler"]
fn motes_clones_and_threads_each_have_their_own_variables() {
    let program = Build::new(SENSE).compile().unwrap();
    let application = |id| match id {
        1 => BuiltIn::BaseStation(BaseStation::default()),
        _ => BuiltIn::Nesc(Box::new(program.clone())),
    };
    let motes = Grid::new(4, 2).places().map(|(id, at)| (at, Mote::new(id, application(id), Settings::default())));
    let mut simulation = Simulation::new(Network::new(motes));
    simulation.run_until(Nanos::from_secs(2)).unwrap();
    assert!(devs_core::snapshot::write(&simulation, Vec::new()).unwrap_err().to_string().contains("a nesC mote"));

    let finish = |mut simulation: Simulation<Network<Mote<BuiltIn>>>| {
        let mut packets = Vec::new();
        simulation.run_until_with(Nanos::from_secs(50), |_, outputs| packets.extend(outputs.serial.drain())).unwrap();
        packets
    };
    let clone = simulation.clone();
    let other = std::thread::spawn(move || finish(clone));
    let packets = finish(simulation);
    assert_eq!(packets, other.join().unwrap());
    for index in 1..4 {
        let own = packets.iter().filter(|packet| packet.index == index);
        let readings = own.map(|packet| wsn::applications::Reading::from_packet(&packet.message).unwrap());
        let expected = (2..50).map(|sequence| (index as u32 + 1, sequence));
        assert_eq!(readings.map(|one| (one.origin, one.sequence)).collect::<Vec<_>>(), expected.collect::<Vec<_>>());
    }
}

#[test]
#[ignore = "needs the nesC compiler"]
fn the_cache_follows_every_source() {
    let directory = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = directory.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        // As old as this, it cannot have been edited during a build.
        fs::File::open(path).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    };
    let run = |without_gcc: bool| {
        run_with("--motes 1 -I library --nesc", |command| {
            command.arg("my app/AppC.nc").current_dir(&directory).env("XDG_CACHE_HOME", directory.path().join("cache"));
            // The check names the compiler in NESC.
            if without_gcc { command.env("PATH", "") } else { command }
        })
    };
    let module = |text| {
        let body = format!("event void Boot.booted() {{ printf({text}); }}");
        format!("#include \"../text.h\"\nmodule SayC {{ uses interface Boot; }}\nimplementation {{ {body} }}\n")
    };
    write("my app/AppC.nc", "configuration AppC {} implementation { components MainC, SayC; SayC.Boot -> MainC; }\n");
    write("library/SayC.nc", &module("TEXT"));
    write("text.h", "#define TEXT \"one\"\n");
    assert_eq!(run(false).texts(), ["one"]);
    assert_eq!(run(true).texts(), ["one"]);
    write("text.h", "#define TEXT \"two\"\n");
    run(true).fails_with("need gcc");
    assert_eq!(run(false).texts(), ["two"]);
    write("my app/SayC.nc", &module("\"own\""));
    assert_eq!(run(false).texts(), ["own"]);
    write("my app/SayC.nc", &module("misspelt"));
    run(false).fails_with("SayC.nc:3: `misspelt' undeclared");
}

#[test]
#[ignore = "needs the nesC compiler"]
fn what_the_platform_cannot_do_does_not_compile() {
    run(&format!("--nesc {SENSE} -DTOSH_DATA_LENGTH=29")).fails_with("TOSH_DATA_LENGTH is over 28");
    run("--nesc nesc/sense/SenseC.nc").fails_with("SenseC.nc has no MainC");
    statements("nowhere()", "").fails_with("nowhere");
}

#[test]
fn a_missing_or_broken_compiler_and_wrong_arguments_are_named() {
    let directory = tempfile::tempdir().unwrap();
    let run = |arguments: &str, compiler: &Path| {
        run_with(arguments, |command| command.env("NESC", compiler).env("XDG_CACHE_HOME", directory.path()))
    };
    let (sense, missing) = (format!("--nesc {SENSE}"), directory.path().join("missing"));
    run(&sense, &missing).fails_with("there is no nesC compiler at NESC=");
    run_with(&sense, |command| command.env_remove("NESC").env("PATH", "")).fails_with("examples/wsn/nesc/setup");

    let cases = [
        ("--nesc Missing.nc".to_owned(), "Missing.nc: No such file"),
        ("--nesc nesc/sense".to_owned(), "top-level configuration"),
        (format!("{sense} -I missing"), "missing: No such file"),
        (format!("{sense} -D 1st"), "expected NAME or NAME=VALUE"),
        (format!("{sense} --app blink"), "cannot be used with"),
        (format!("{sense} --motes 65535"), "a nesC mote's id is under 65535"),
        (format!("{sense} --save run.snapshot"), "a nesC mote cannot be saved"),
        ("--app blink -D X".to_owned(), "--nesc"),
    ];
    cases.iter().for_each(|(arguments, words)| run(arguments, &missing).fails_with(words));

    if Command::new("gcc").arg("--version").output().is_ok() {
        let scripts = [("nescc", "echo \"NCDIR=\\\"${0%/*}\\\"\" >&2"), ("nesc1", "echo Internal error >&2; exit 33")];
        for (name, script) in scripts {
            let path = directory.path().join(name);
            fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
        run(&sense, &directory.path().join("nescc")).fails_with("nesc1 fails on any input");
    }
}
