//! Who is in the server's network: admitting motes, passing on their input, and removing those that have gone.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use devs_core::remote::{Applicant, ErrorKind, Listener, OnFailure, Remote};
use devs_core::{Error, Nanos, Observer, Simulation};
use wsn::applications::BuiltIn;
use wsn::{AtMote, BROADCAST, Introduction, Mote, MoteInputs, Network};

/// Motes have the same ports and parts whatever they run, so this stands for those with other applications too.
type AnyMote = Mote<BuiltIn>;
pub type Medium = Network<Remote<AnyMote>>;

/// Polling takes a few system calls for each mote, which is too much for every step.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
const LONGEST_NAME: usize = 64;

pub struct Membership {
    listener: Listener<AnyMote, Introduction>,
    /// By their index in the network.
    members: BTreeMap<usize, Introduction>,
    polled: Instant,
}

impl Membership {
    pub fn new(listener: Listener<AnyMote, Introduction>) -> Self {
        Self { listener, members: BTreeMap::new(), polled: Instant::now() }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Does what has come up since the last call, after waiting up to `wait` for a mote to join.
    pub fn attend<O: Observer<Nanos>>(
        &mut self,
        simulation: &mut Simulation<Medium, O>,
        wait: Duration,
    ) -> Result<(), Error<Nanos>> {
        let applicant = self.listener.accept(wait).unwrap_or_else(|error| {
            tracing::warn!("turned away {error}");
            None
        });
        // A mote that has just gone must not keep its name from the one that replaces it.
        if applicant.is_some() || self.polled.elapsed() >= POLL_INTERVAL {
            self.poll(simulation)?;
        }
        applicant.map_or(Ok(()), |applicant| self.consider(simulation, applicant))
    }

    fn consider<O: Observer<Nanos>>(
        &mut self,
        simulation: &mut Simulation<Medium, O>,
        applicant: Applicant<AnyMote, Introduction>,
    ) -> Result<(), Error<Nanos>> {
        let mote = applicant.introduction().clone();
        if let Some(objection) = self.objection(&mote) {
            tracing::warn!("refused {}: {objection}", applicant.peer_addr());
            applicant.refuse(objection);
            return Ok(());
        }
        let remote = applicant.admit(OnFailure::Remove);
        let index = simulation.edit(|network| Medium::join(network, mote.position, remote))?;
        let Introduction { name, id, position, .. } = &mote;
        tracing::info!("{name} joined at time {} as motes[{index}], with id {id}, at {position}", simulation.now());
        self.members.insert(index, mote);
        Ok(())
    }

    fn objection(&self, Introduction { name, id, position, .. }: &Introduction) -> Option<String> {
        if !(1..=LONGEST_NAME).contains(&name.chars().count()) || name.contains(char::is_control) {
            return Some(format!("a name has 1 to {LONGEST_NAME} printable characters"));
        }
        if *id >= BROADCAST {
            return Some(format!("the id {id} is not under {BROADCAST}, the broadcast address"));
        }
        if !position.0.iter().all(|metres| metres.is_finite()) {
            return Some(format!("the position {position} is not finite"));
        }
        let rival = self.members.values().find(|member| member.name == *name || member.id == *id)?;
        Some(if rival.name == *name {
            format!("the name {name} is taken")
        } else {
            format!("the id {id} is taken by {}", rival.name)
        })
    }

    fn poll<O: Observer<Nanos>>(&mut self, simulation: &mut Simulation<Medium, O>) -> Result<(), Error<Nanos>> {
        let now = simulation.now();
        let mut gone = Vec::new();
        for (&index, Introduction { name, .. }) in &self.members {
            match simulation.model().mote(index).map(Remote::poll) {
                Some(Ok(offers)) => offers.into_iter().try_for_each(|offer| schedule(simulation, index, offer))?,
                Some(Err(error)) => {
                    match error.kind() {
                        ErrorKind::Closed => tracing::info!("{name} left at time {now}"),
                        _ => tracing::warn!("{name} was removed at time {now}: {error}"),
                    }
                    gone.push(index);
                }
                None => gone.push(index),
            }
        }
        for index in gone {
            self.members.remove(&index);
            simulation.edit(|network| Medium::leave(network, index))?;
        }
        self.polled = Instant::now();
        Ok(())
    }
}

/// A mote's process may bring serial packets and sensor values. Frames come only from other motes.
fn schedule<O: Observer<Nanos>>(
    simulation: &mut Simulation<Medium, O>,
    index: usize,
    mut offer: MoteInputs,
) -> Result<(), Error<Nanos>> {
    simulation.schedule(simulation.now(), |inputs| {
        offer.serial.drain().for_each(|message| inputs.serial.send(AtMote { index, message }));
        offer.feed.drain().for_each(|message| inputs.feed.send(AtMote { index, message }));
    })
}
