//! The options that describe a grid of motes. `wsn grid` and `wsn run` share them, and so build the same network.

use std::path::PathBuf;

use clap::{ArgGroup, value_parser};
use wsn::{Address, BROADCAST, DutyCycle, Grid, Position};

use crate::software::{self, App, Software};

#[derive(clap::Args, Debug)]
#[command(group(ArgGroup::new("nesc_file").args(["nesc", "first_nesc"]).multiple(true)))]
pub struct Layout {
    /// What the motes run
    #[arg(long, value_name = "NAME", default_value_t = App::Sense)]
    app: App,

    /// Run this TinyOS application instead. It is native code, and is not sandboxed
    #[arg(long, value_name = "FILE.nc", conflicts_with = "app")]
    nesc: Option<PathBuf>,

    /// What the first mote runs instead, such as base-station
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    first_app: Option<App>,

    /// The TinyOS application that the first mote runs instead
    #[arg(long, value_name = "FILE.nc", conflicts_with = "first_app")]
    first_nesc: Option<PathBuf>,

    /// The id of the first mote; the others count up from it
    #[arg(long, value_name = "ID", default_value_t = 1, value_parser = value_parser!(u16).range(..0xFFFF))]
    first_id: u16,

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

    #[command(flatten)]
    pub options: software::Options,
}

impl Layout {
    /// What the first mote runs, and what the others run.
    pub fn software(&self) -> [Software<'_>; 2] {
        let others = self.nesc.as_deref().map_or(Software::Rust(self.app), Software::Nesc);
        [Software::either(self.first_app, self.first_nesc.as_deref()).unwrap_or(others), others]
    }

    pub fn places(&self) -> Result<impl Iterator<Item = (Address, Position)>, String> {
        let rows = self.rows.unwrap_or(self.motes.isqrt());
        if rows > self.motes {
            return Err(format!("--rows {rows} is more than the {} motes", self.motes));
        }
        let first_id = Address::from(self.first_id);
        if self.nesc.is_some() && first_id + self.motes > BROADCAST {
            return Err(format!(
                "{} motes from id {first_id} are too many: a nesC mote's id is under {BROADCAST}",
                self.motes
            ));
        }
        let places = Grid::new(self.motes, rows).spacing(self.spacing.0, self.spacing.1).places();
        Ok((first_id..).filter(|&id| id != BROADCAST).zip(places.map(|(_, position)| position)))
    }
}

fn spacing(text: &str) -> Result<(f64, f64), &'static str> {
    let metres = |text: &str| text.trim().parse().ok().filter(|metres| (0.0..=1e9).contains(metres));
    text.split_once(',').and_then(|(x, y)| metres(x).zip(metres(y))).ok_or("expected two distances, such as 50,30")
}
