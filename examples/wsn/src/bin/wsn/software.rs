//! What a mote runs, and the options that `wsn mote`, `wsn grid` and `wsn run` share.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use wsn::Settings;
use wsn::applications::{BaseStation, Blink, BuiltIn, Collect, RadioCountToLeds, Sense};
use wsn::nesc::{self, Build};

const NESC: &str = "nesC";

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum App {
    /// Blinks its three LEDs
    Blink,
    /// Broadcasts a counter, and shows those of others on its LEDs
    RadioCountToLeds,
    /// Takes a reading each second, for the radio and the serial port
    Sense,
    /// Bridges the radio and the serial port
    BaseStation,
    /// Takes readings over several hops to the mote with id 1
    Collect,
}

impl App {
    fn build(self) -> BuiltIn {
        match self {
            Self::Blink => BuiltIn::Blink(Blink::default()),
            Self::RadioCountToLeds => BuiltIn::RadioCountToLeds(RadioCountToLeds::default()),
            Self::Sense => BuiltIn::Sense(Sense::default()),
            Self::BaseStation => BuiltIn::BaseStation(BaseStation::default()),
            Self::Collect => BuiltIn::Collect(Box::<Collect>::default()),
        }
    }
}

impl fmt::Display for App {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Software<'a> {
    Rust(App),
    Nesc(&'a Path),
}

impl<'a> Software<'a> {
    /// The one that a pair of options such as `--app` and `--nesc` names.
    pub fn either(app: Option<App>, nesc: Option<&'a Path>) -> Option<Self> {
        nesc.map(Self::Nesc).or(app.map(Self::Rust))
    }

    /// The argument that makes `wsn mote` run it.
    fn argument(self) -> OsString {
        match self {
            Self::Rust(app) => format!("--app={app}").into(),
            Self::Nesc(file) => with_path("--nesc=", file),
        }
    }
}

#[derive(clap::Args, Debug)]
#[group(skip)]
pub struct Options {
    /// Wait a random time, and for a clear channel, before sending [default: true for nesC, false for Rust]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    carrier_sense: Option<bool>,

    /// Boot at a random time within this many milliseconds
    #[arg(long, value_name = "MS", default_value_t = 0)]
    boot_spread: u32,

    /// Look for components and headers in this folder too
    #[arg(short = 'I', long, value_name = "FOLDER", requires = "nesc_file", help_heading = NESC)]
    include: Vec<PathBuf>,

    /// Define a macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]", requires = "nesc_file", help_heading = NESC)]
    define: Vec<String>,

    /// Log these channels of `dbg`, or `all`
    #[arg(long, value_name = "CHANNEL,...", value_delimiter = ',', requires = "nesc_file", help_heading = NESC)]
    dbg: Vec<String>,
}

impl Options {
    /// The application, ready to boot. It can be cloned for more motes.
    pub fn build(&self, software: Software<'_>) -> Result<BuiltIn, nesc::Error> {
        match software {
            Software::Rust(app) => Ok(app.build()),
            Software::Nesc(file) => {
                let build = self.include.iter().fold(Build::new(file), Build::include);
                let build = self.define.iter().fold(build, Build::define);
                Ok(BuiltIn::Nesc(Box::new(self.dbg.iter().fold(build, Build::dbg).compile()?)))
            }
        }
    }

    pub fn settings(&self, software: Software<'_>, seed: u64) -> Settings {
        let mut settings = Settings::default();
        // TinyOS applications count on their radio's carrier sense. Without it, motes that boot together never hear.
        settings.carrier_sense = self.carrier_sense.unwrap_or(matches!(software, Software::Nesc(_)));
        settings.boot_spread = self.boot_spread;
        settings.seed = seed;
        settings
    }

    /// The arguments that make `wsn mote` run `software` with these options.
    pub fn arguments(&self, software: Software<'_>) -> Vec<OsString> {
        let mut arguments = vec![software.argument(), format!("--boot-spread={}", self.boot_spread).into()];
        arguments.extend(self.carrier_sense.map(|on| format!("--carrier-sense={on}").into()));
        if let Software::Nesc(_) = software {
            arguments.extend(self.include.iter().map(|folder| with_path("--include=", folder)));
            arguments.extend(self.define.iter().map(|definition| format!("--define={definition}").into()));
            arguments.extend(self.dbg.iter().map(|channel| format!("--dbg={channel}").into()));
        }
        arguments
    }
}

fn with_path(option: &str, path: &Path) -> OsString {
    [option.as_ref(), path.as_os_str()].into_iter().collect()
}
