//! `wsn mote`: one mote in a process of its own, with its serial forwarder and its sensor feed.

use std::io::{self, Write};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use clap::{ArgGroup, value_parser};
use devs_core::console::Signals;
use devs_core::remote::{ErrorKind, Guest, Handle};
use wsn::applications::BuiltIn;
use wsn::bridge::{SensorFeed, SerialForwarder};
use wsn::{DutyCycle, Introduction, Mote, MoteInputs, Position, SensorSource, Settings, Summary};

use crate::Outcome;
use crate::software::{self, App, Software};

/// What a tethered mote writes on its standard output once it is in the network.
pub const JOINED: &str = "joined";

#[derive(clap::Args, Debug)]
#[group(skip)]
#[command(group(ArgGroup::new("nesc_file").arg("nesc")))]
pub struct Options {
    /// What the mote runs
    #[arg(long, value_name = "NAME", required_unless_present = "nesc")]
    app: Option<App>,

    /// Run this TinyOS application instead. It is native code, and is not sandboxed
    #[arg(long, value_name = "FILE.nc", conflicts_with = "app")]
    nesc: Option<PathBuf>,

    /// Where the server is, such as localhost:5001
    #[arg(value_name = "HOST:PORT")]
    server: String,

    /// The mote's name
    name: String,

    /// Its address in the network
    #[arg(value_parser = value_parser!(u16).range(..0xFFFF))]
    id: u16,

    /// The share of the time that its radio listens, from 0 to 1
    #[arg(default_value_t, allow_negative_numbers = true)]
    duty_cycle: DutyCycle,

    /// Where it is, in metres
    #[arg(value_name = "X,Y,Z", default_value_t, allow_hyphen_values = true)]
    position: Position,

    /// The TCP port of its serial forwarder; 0 for none
    #[arg(default_value_t = 0)]
    serial_port: u16,

    /// The value that its sensor varies around [default: random values]
    sensor_value: Option<u16>,

    /// A TCP port from which its sensor reads numbers instead, one a line; 0 for none
    #[arg(default_value_t = 0)]
    data_sensor_port: u16,

    /// Seed for its random numbers, which also depend on its id
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The address that the serial forwarder and the sensor feed listen on
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::LOCALHOST.into())]
    bind: IpAddr,

    /// Give up on a server that is silent for this long
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::timeout)]
    timeout: Duration,

    /// For `wsn grid`: say when it has joined and nothing else, and leave when standard input closes
    #[arg(long, hide = true)]
    tethered: bool,

    #[command(flatten)]
    common: software::Options,
}

impl Options {
    fn socket(&self, port: u16) -> Option<SocketAddr> {
        (port != 0).then_some(SocketAddr::new(self.bind, port))
    }

    fn settings(&self, software: Software<'_>) -> Settings {
        let mut settings = self.common.settings(software, self.seed);
        settings.duty_cycle = self.duty_cycle;
        settings.sensor = match self.data_sensor_port {
            0 => self.sensor_value.map_or(SensorSource::Random, SensorSource::Around),
            _ => SensorSource::Feed,
        };
        settings
    }
}

pub fn run(options: &Options) -> Outcome {
    let Options { name, server, .. } = options;
    // The program and the ports come first, so that a mote that cannot have them never enters the network.
    let software = Software::either(options.app, options.nesc.as_deref()).ok_or("give --app or --nesc")?;
    let application = options.common.build(software)?;
    let (serial, feed) = (listen(options, options.serial_port)?, listen(options, options.data_sensor_port)?);
    let introduction = Introduction::new(name, options.id.into(), options.position);
    let mut guest = Guest::<Mote<BuiltIn>>::join(server, &introduction, options.timeout)
        .map_err(|error| format!("{name} cannot join {server}: {error}"))?;

    let handle = guest.handle();
    let on_packet = move |packet| offer(&handle, |inputs| inputs.serial.send(packet));
    let forwarder = serial.map(|listener| SerialForwarder::start(listener, on_packet)).transpose()?;
    let handle = guest.handle();
    let on_value = move |value| offer(&handle, |inputs| inputs.feed.send(value));
    let _feed = feed.map(|listener| SensorFeed::start(listener, on_value)).transpose()?;
    leave_on_signal(guest.handle())?;
    if options.tethered {
        tether(guest.handle())?;
    } else {
        tracing::info!("{name} has joined {server}");
    }

    let mut mote = Mote::new(introduction.id, application, options.settings(software));
    let served = guest.serve_with(&mut mote, |now, outputs| {
        if let Some(forwarder) = &forwarder {
            outputs.serial.iter().for_each(|packet| forwarder.send(packet));
        }
        if let Some(leds) = outputs.leds.last().filter(|_| !options.tethered) {
            let lamps = [0, 1, 2].map(|led| if leds >> led & 1 == 1 { "*" } else { "." });
            // The mote goes on whether or not anyone is watching.
            _ = writeln!(io::stdout(), "{now:<12} leds {}", lamps.concat());
        }
    });
    if !options.tethered {
        _ = writeln!(io::stderr(), "{name} stopped at time {}\n{}", guest.now(), Summary::new([&mote], guest.now()));
    }
    served.map_err(|error| match error.kind() {
        ErrorKind::Model => format!("{name} failed: {error}").into(),
        _ => format!("{name} lost {server}: {error}").into(),
    })
}

fn listen(options: &Options, port: u16) -> Result<Option<TcpListener>, String> {
    let bind = |address| TcpListener::bind(address).map_err(|error| format!("cannot listen on {address}: {error}"));
    options.socket(port).map(bind).transpose()
}

fn offer(handle: &Handle<Mote<BuiltIn>>, send: impl FnOnce(&mut MoteInputs)) {
    if let Err(error) = handle.offer(send) {
        tracing::warn!("input for the mote was lost: {error}");
    }
}

fn leave_on_signal(handle: Handle<Mote<BuiltIn>>) -> io::Result<()> {
    let signals = Signals::catch();
    let watch = move || {
        while !signals.is_raised() {
            thread::sleep(Duration::from_millis(100));
        }
        handle.leave();
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// The pipe closes however the launcher ends, so not even a killed one leaves motes behind.
fn tether(handle: Handle<Mote<BuiltIn>>) -> io::Result<()> {
    thread::Builder::new().spawn(move || {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        handle.leave();
    })?;
    writeln!(io::stdout(), "{JOINED}")
}
