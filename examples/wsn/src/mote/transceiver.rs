//! The radio: half duplex, with a duty cycle. It is also where frames collide, since that depends on who is listening.

use std::sync::Arc;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::energy::{Meter, RadioMode};
use crate::{DutyCycle, Packet};

const SWITCHING_TIME: Nanos = Nanos::from_micros(1_300);

/// What became of the frames that reached the antenna. Each is counted once.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Arrivals {
    pub heard: u64,
    pub collided: u64,
    pub missed: u64,
}

#[atomic(
    time = Nanos,
    states(
        Off = INF,
        TurningOn = SWITCHING_TIME,
        Idle = self.awake,
        Asleep = self.asleep,
        Receiving = _,
        /// Frames overlap, and nothing can be heard until the last of them has ended.
        Jammed = _,
        /// The instant at which a frame goes on the air.
        Keying = 0,
        Transmitting = _,
        TurningOff = SWITCHING_TIME,
    ),
    in(antenna: Arc<Packet>, send: Arc<Packet>, switch: bool),
    out(air: Arc<Packet>, received: Arc<Packet>, sent: Arc<Packet>, switched: bool),
)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Transceiver {
    awake: Nanos,
    asleep: Nanos,
    /// When the last frame to reach the antenna ends, whether or not the radio was listening when it began.
    quiet_at: Nanos,
    incoming: Option<Arc<Packet>>,
    outgoing: Option<Arc<Packet>>,
    pub arrivals: Arrivals,
    pub meter: Meter,
}

// When a frame and a command come together, the command's rule is the later and decides the state.
#[behavior]
impl Transceiver {
    #[external(Idle | Receiving | Jammed, antenna)]
    fn listen(&mut self, cx: Context<Self>, packet: Arc<Packet>) -> Next<Self> {
        let clear = self.quiet_at <= cx.now();
        self.quiet_at = self.quiet_at.max(cx.now() + packet.air_time());
        self.meter.enter(RadioMode::Receiving, cx.now());
        if clear {
            self.incoming = Some(packet);
            return Next::until(TransceiverState::Receiving, self.quiet_at);
        }
        self.arrivals.collided += 1 + u64::from(self.incoming.take().is_some());
        Next::until(TransceiverState::Jammed, self.quiet_at)
    }

    #[external(_, antenna => resume)]
    fn miss(&mut self, cx: Context<Self>, packet: Arc<Packet>) {
        self.quiet_at = self.quiet_at.max(cx.now() + packet.air_time());
        self.arrivals.missed += 1;
    }

    #[output(Receiving => received)]
    fn deliver(&self) -> Option<Arc<Packet>> {
        self.incoming.clone()
    }

    #[internal(TurningOn | Asleep | Receiving | Jammed | Transmitting => Idle)]
    fn idle(&mut self, cx: Context<Self>) {
        self.arrivals.heard += u64::from(self.incoming.take().is_some());
        self.meter.enter(RadioMode::Idle, cx.now());
    }

    #[internal(Idle => Asleep)]
    fn sleep(&mut self, cx: Context<Self>) {
        self.meter.enter(RadioMode::Asleep, cx.now());
    }

    #[external(Idle | Asleep | Receiving | Jammed, send => Keying)]
    fn key(&mut self, packet: Arc<Packet>) {
        self.abort_reception();
        self.outgoing = Some(packet);
    }

    #[output(Keying => air)]
    fn radiate(&self) -> Option<Arc<Packet>> {
        self.outgoing.clone()
    }

    #[internal(Keying)]
    fn transmit(&mut self, cx: Context<Self>) -> Next<Self> {
        self.meter.enter(RadioMode::Transmitting, cx.now());
        Next::hold(TransceiverState::Transmitting, self.outgoing.as_deref().map_or(Nanos::ZERO, Packet::air_time))
    }

    #[output(Transmitting => sent)]
    fn send_done(&self) -> Option<Arc<Packet>> {
        self.outgoing.clone()
    }

    #[external(Off, switch => TurningOn)]
    fn turn_on(&mut self, cx: Context<Self>) {
        self.meter.enter(RadioMode::Switching, cx.now());
    }

    #[external(Idle | Asleep | Receiving | Jammed, switch => TurningOff)]
    fn turn_off(&mut self, cx: Context<Self>) {
        self.abort_reception();
        self.meter.enter(RadioMode::Switching, cx.now());
    }

    #[output(TurningOn | TurningOff => switched)]
    fn switched(&self, cx: Context<Self>) -> bool {
        cx.state() == TransceiverState::TurningOn
    }

    #[internal(TurningOff => Off)]
    fn off(&mut self, cx: Context<Self>) {
        self.meter.enter(RadioMode::Off, cx.now());
    }
}

impl Transceiver {
    pub fn new(duty_cycle: DutyCycle, wake_up_interval: u32) -> Self {
        let asleep = Nanos::from_millis(wake_up_interval.max(1).into());
        Self {
            awake: duty_cycle.awake_window(asleep),
            asleep,
            quiet_at: Nanos::ZERO,
            incoming: None,
            outgoing: None,
            arrivals: Arrivals::default(),
            meter: Meter::default(),
        }
    }

    fn abort_reception(&mut self) {
        self.arrivals.missed += u64::from(self.incoming.take().is_some());
    }
}
