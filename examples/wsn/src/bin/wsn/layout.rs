//! The options that describe a grid of motes. `wsn grid` and `wsn run` share them, and so build the same network.

use std::fmt;

use clap::{ValueEnum, value_parser};
use wsn::applications::{BaseStation, Blink, BuiltIn, Collect, RadioCountToLeds, Sense};
use wsn::{Address, DutyCycle, Grid, Position};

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
    pub fn build(self) -> BuiltIn {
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

#[derive(clap::Args, Debug)]
pub struct Layout {
    /// What the motes run
    #[arg(long, value_name = "NAME", default_value_t = App::Sense)]
    app: App,

    /// What the first mote runs instead, such as base-station
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    first_app: Option<App>,

    /// How many motes there are
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub motes: u32,

    /// How many rows they stand in [default: as many as make a square]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    rows: Option<u32>,

    /// Metres between the motes of a row, and between rows
    #[arg(long, value_name = "X,Y", default_value = "50,30", value_parser = spacing)]
    spacing: (f64, f64),

    /// The share of the time that each radio listens, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t)]
    pub duty_cycle: DutyCycle,

    /// The value that each sensor varies around [default: random values]
    #[arg(long, value_name = "VALUE")]
    pub sensor_value: Option<u16>,
}

impl Layout {
    pub fn places(&self) -> Result<impl Iterator<Item = (Address, Position, App)>, String> {
        let rows = self.rows.unwrap_or(self.motes.isqrt());
        if rows > self.motes {
            return Err(format!("--rows {rows} is more than the {} motes", self.motes));
        }
        let places = Grid::new(self.motes, rows).spacing(self.spacing.0, self.spacing.1).places();
        Ok(places.map(|(id, position)| (id, position, self.first_app.filter(|_| id == 1).unwrap_or(self.app))))
    }
}

fn spacing(text: &str) -> Result<(f64, f64), &'static str> {
    let metres = |text: &str| text.trim().parse().ok().filter(|metres| (0.0..=1e9).contains(metres));
    text.split_once(',').and_then(|(x, y)| metres(x).zip(metres(y))).ok_or("expected two distances, such as 50,30")
}
