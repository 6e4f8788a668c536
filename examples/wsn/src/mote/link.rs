//! The radio's link layer: carrier sense, acknowledgements, and repeats for a receiver that sleeps.
//!
//! It only decides; the transceiver keeps the time. A send waits for its turn, goes on the air, and is then done,
//! unless it wants an acknowledgement or is to be repeated. In that case it listens for a while, and either gives up or
//! waits for its turn again.

use std::collections::BTreeMap;
use std::sync::Arc;

use devs_core::Nanos;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

use crate::packet::{Ack, Header};
use crate::{Address, BROADCAST, Packet, Payload, ticks};

/// From listening to sending, as in IEEE 802.15.4. Two radios that find the channel clear within it collide.
pub(super) const TURNAROUND: Nanos = Nanos::from_micros(192);
/// How long a sender listens for an acknowledgement, as in IEEE 802.15.4.
const ACK_WAIT: Nanos = Nanos::from_micros(864);
/// How long the channel must have been quiet to be clear. It is over the turnaround, so no sender cuts in before an
/// acknowledgement. It is also the shortest back-off.
const CLEAR_TIME: Nanos = Nanos::from_micros(320);
const LONGEST_FIRST_BACK_OFF: Nanos = Nanos::from_micros(10_240);
const LONGEST_FURTHER_BACK_OFF: Nanos = Nanos::from_micros(2_560);
/// How long a radio in low-power listening stays awake. Repeats are at most 2.24 ms apart, so one begins within it.
pub(super) const CHECK_TIME: Nanos = Nanos::from_millis(5);

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Link {
    /// `None` after resuming a snapshot that has no link layer.
    address: Option<Address>,
    /// `None` without carrier sense.
    back_off: Option<Box<Random>>,
    sending: Option<Box<Sending>>,
    /// The sequence number of the last repeated frame from each neighbour.
    repeated: BTreeMap<Address, u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Sending {
    packet: Arc<Packet>,
    wait: Wait,
    /// When the wait ends. It is in the past if the radio was busy then.
    due: Nanos,
    /// The copy that is sent at this time or after is the last. The first copy sets it.
    repeat_until: Option<Nanos>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Wait {
    ForTurn,
    BetweenCopies,
    AfterLastCopy,
}

impl Link {
    pub fn new(address: Address, back_off: Option<Random>) -> Self {
        Self { address: Some(address), back_off: back_off.map(Box::new), ..Self::default() }
    }

    /// Whether a send has more to do than to finish its air time.
    pub fn is_sending(&self) -> bool {
        self.sending.is_some()
    }

    pub fn due(&self) -> Option<Nanos> {
        self.sending.as_ref().map(|sending| sending.due)
    }

    /// The time from deciding on a frame to its going on the air.
    pub fn turnaround(&self) -> Nanos {
        if self.back_off.is_some() { TURNAROUND } else { Nanos::ZERO }
    }

    pub fn begin(&mut self, mut packet: Arc<Packet>, now: Nanos) {
        if !packet.link.is_plain() {
            let Packet { destination, link, .. } = Arc::make_mut(&mut packet);
            // An acknowledgement also cuts repeats short. Nobody acknowledges a broadcast.
            link.ack = if *destination == BROADCAST { Ack::None } else { Ack::Wanted };
            // Unlike a counter, the clock does not start again when a mote comes back.
            link.sequence = if link.is_plain() { 0 } else { (now.as_nanos() / 1_000) as u32 };
        }
        let back_off = self.back_off.as_mut().map_or(Nanos::ZERO, |random| back_off(random, LONGEST_FIRST_BACK_OFF));
        self.sending = Some(Box::new(Sending { packet, wait: Wait::ForTurn, due: now + back_off, repeat_until: None }));
    }

    /// The frame to send, if its turn has come. If not, a wait for its turn ends after `now`.
    pub fn frame_to_send(&mut self, now: Nanos, quiet_at: Nanos) -> Option<Arc<Packet>> {
        let turnaround = self.turnaround();
        let sending = self.sending.as_mut().filter(|sending| sending.wait == Wait::ForTurn)?;
        if let Some(random) = &mut self.back_off {
            // A turn that passed while the radio was receiving or acknowledging found the channel busy too.
            while sending.due < now || (sending.due == now && now < quiet_at + CLEAR_TIME) {
                sending.due += back_off(random, LONGEST_FURTHER_BACK_OFF);
            }
        }
        if sending.due > now {
            return None;
        }

        let frame = Arc::clone(&sending.packet);
        let repeat_until = *sending.repeat_until.get_or_insert_with(|| match frame.link.wake_up_interval {
            0 => now,
            interval => now + ticks::duration(interval.into()) + CHECK_TIME,
        });
        sending.wait = if now < repeat_until { Wait::BetweenCopies } else { Wait::AfterLastCopy };
        sending.due = now + turnaround + frame.air_time() + ACK_WAIT;
        if sending.wait == Wait::AfterLastCopy && frame.link.ack == Ack::None {
            self.sending = None;
        }
        Some(frame)
    }

    /// The packet whose send is done, unacknowledged, when the wait ends.
    pub fn giving_up(&self) -> Option<Arc<Packet>> {
        let sending = self.sending.as_ref().filter(|sending| sending.wait == Wait::AfterLastCopy)?;
        Some(Arc::clone(&sending.packet))
    }

    pub fn end_wait(&mut self) {
        match &mut self.sending {
            Some(sending) if sending.wait != Wait::AfterLastCopy => sending.wait = Wait::ForTurn,
            _ => self.sending = None,
        }
    }

    /// The packet whose send is done, if `frame` is its acknowledgement.
    pub fn acknowledged_by(&self, frame: &Packet) -> Option<Arc<Packet>> {
        let packet = &self.sending.as_ref()?.packet;
        (*frame == reply_to(packet))
            .then(|| Arc::new(Packet { link: Header { ack: Ack::Received, ..packet.link }, ..**packet }))
    }

    /// What the application gets of a frame: nothing of an acknowledgement, or of a copy that it has had.
    pub fn for_application(&self, frame: &Arc<Packet>) -> Option<Arc<Packet>> {
        if frame.link.is_plain() {
            return Some(Arc::clone(frame));
        }
        let is_new = frame.link.ack != Ack::Reply && self.repeated.get(&frame.source) != Some(&frame.link.sequence);
        is_new.then(|| Arc::new(Packet { link: Header::default(), ..**frame }))
    }

    /// Takes note of a frame that has been heard, and gives the acknowledgement that it needs.
    pub fn hear(&mut self, frame: &Packet) -> Option<Arc<Packet>> {
        if frame.link.is_plain() {
            return None;
        }
        if self.acknowledged_by(frame).is_some() {
            self.sending = None;
        }
        if frame.link.wake_up_interval > 0 {
            self.repeated.insert(frame.source, frame.link.sequence);
        }
        (frame.link.ack == Ack::Wanted && Some(frame.destination) == self.address).then(|| Arc::new(reply_to(frame)))
    }
}

fn reply_to(frame: &Packet) -> Packet {
    let link = Header { ack: Ack::Reply, wake_up_interval: 0, sequence: frame.link.sequence };
    Packet { destination: frame.source, source: frame.destination, payload: Payload::default(), link, ..*frame }
}

fn back_off(random: &mut Random, longest: Nanos) -> Nanos {
    CLEAR_TIME + Nanos::from_nanos(random.below((longest - CLEAR_TIME).as_nanos() as usize) as i64)
}
