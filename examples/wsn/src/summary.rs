//! The results of a run, over all its motes.

use std::fmt;

use devs_core::{Nanos, Time};

use crate::{Address, Application, Counters, Delays, Energy, Mote, RadioMode};

/// Delivery, latency, collisions and energy. `Display` gives a table.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// How many motes there are.
    pub motes: usize,
    /// Their counters, added up.
    pub counters: Counters,
    /// Their radios' energy, added up.
    pub energy: Energy,
    /// The mote that used the most energy, and its joules.
    pub hungriest: Option<(Address, f64)>,
}

impl Summary {
    /// Adds up `motes` at `now`, the simulation's current time.
    pub fn new<'a, A: Application + 'a>(motes: impl IntoIterator<Item = &'a Mote<A>>, now: Nanos) -> Self {
        let mut summary = Self::default();
        for mote in motes {
            let energy = mote.energy(now);
            summary.motes += 1;
            summary.counters += mote.counters();
            summary.energy += energy;
            if summary.hungriest.is_none_or(|(_, most)| energy.total_joules() > most) {
                summary.hungriest = Some((mote.id(), energy.total_joules()));
            }
        }
        summary
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counters { sent, refused, heard, collided, missed, dropped, created, delivered } = self.counters;
        writeln!(f, "motes           {}", self.motes)?;
        writeln!(f, "frames          {} sent, {refused} refused by a busy or off radio", sent.count())?;
        match self.counters.delivery_ratio() {
            Some(ratio) => writeln!(f, "delivery ratio  {:.1}% of frames in range: {heard} heard", 100.0 * ratio)?,
            None => writeln!(f, "delivery ratio  none: no frame reached a radio")?,
        }
        writeln!(f, "collisions      {collided} frames lost")?;
        writeln!(f, "other losses    {missed} missed by a radio that was not listening, {dropped} dropped")?;
        writeln!(f, "latency         {} a hop", latency(sent))?;
        if created > 0 && delivered.count() > 0 {
            let percent = 100.0 * delivered.count() as f64 / created as f64;
            writeln!(f, "at the sink     {percent:.1}% of readings: {} of {created}", delivered.count())?;
            writeln!(f, "  latency       {} from the sensor", latency(delivered))?;
        } else if created > 0 {
            writeln!(f, "at the sink     none of {created} readings")?;
        }
        let total = self.energy.total_joules();
        write!(f, "energy          {total:.4} J")?;
        if let Some((id, joules)) = self.hungriest {
            write!(f, ": {:.4} J a mote, and {joules:.4} J at most (id {id})", total / self.motes as f64)?;
        }
        RadioMode::ALL.into_iter().try_for_each(|mode| {
            let name = format!("{mode:?}").to_lowercase();
            write!(f, "\n  {name:<14}{:.4} J in {:.3} s", self.energy.joules(mode), self.energy.seconds(mode))
        })
    }
}

fn latency(delays: Delays) -> String {
    match delays.mean_seconds() {
        Some(mean) => format!("mean {:.3} ms, longest {:.3} ms", 1e3 * mean, 1e3 * delays.longest().as_secs_f64()),
        None => "nothing has gone".to_owned(),
    }
}
