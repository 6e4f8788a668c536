//! The radio medium: a coupled model that takes each frame to the motes in range of its sender.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::medium::Medium;
use crate::{MoteInputs, MoteOutputs, Packet, Position};

/// A message to or from the mote `motes[index]` of a [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AtMote<T> {
    /// Motes are numbered from 0 in the order in which they joined.
    pub index: usize,
    /// The message.
    pub message: T,
}

coupled! {
    /// Motes of type `M`, and the air between them. A frame costs in proportion to the motes in range.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Network<M: Model<Time = Nanos, Inputs = MoteInputs, Outputs = MoteOutputs>> {
        // A mote that leaves keeps its place, so that an index in a trace always means the same mote.
        motes: Vec<Option<M>>,
        #[param]
        medium: Medium,
    }
    time = Nanos;
    in(
        /// A packet for a mote's serial port.
        serial: AtMote<Packet>,
        /// A value for a mote's sensor.
        feed: AtMote<u16>,
    );
    out(
        /// A packet from a mote's serial port.
        serial: AtMote<Packet>,
    );

    for sender in 0..self.motes.len() {
        for listener in self.medium.in_range(sender) {
            motes[sender].air -> motes[listener].antenna;
        }
    }
    for index in 0..self.motes.len() {
        motes[index].serial.map(|message| AtMote { index, message }) -> self.serial;
    }
    self.serial -> motes[|at| at.index].serial.map(|at| at.message);
    self.feed -> motes[|at| at.index].feed.map(|at| at.message);
}

impl<M: Model<Time = Nanos, Inputs = MoteInputs, Outputs = MoteOutputs>> Network<M> {
    /// A network of these motes at these positions.
    pub fn new(motes: impl IntoIterator<Item = (Position, M)>) -> Self {
        let mut medium = Medium::default();
        let place = |(index, (position, mote))| {
            medium.insert(index, position);
            Some(mote)
        };
        Self { motes: motes.into_iter().enumerate().map(place).collect(), medium }
    }

    /// The motes that are there, in the order in which they joined.
    pub fn motes(&self) -> impl Iterator<Item = &M> {
        self.motes.iter().flatten()
    }

    /// The mote with this index, unless it has left.
    pub fn mote(&self, index: usize) -> Option<&M> {
        self.motes.get(index)?.as_ref()
    }

    /// Adds a mote during a run, within [`Simulation::edit`], and gives its index. It boots at the current time.
    pub fn join(network: &mut Editor<'_, Self>, position: Position, mote: M) -> usize {
        let index = network.motes.push(Some(mote));
        network.medium.insert(index, position);
        index
    }

    /// Takes a mote out during a run, within [`Simulation::edit`]. A frame that it has begun to send still arrives.
    pub fn leave(network: &mut Editor<'_, Self>, index: usize) -> Option<M> {
        let mote = network.motes.edit(index, |place| place.take())??;
        network.medium.remove(index);
        Some(mote)
    }
}
