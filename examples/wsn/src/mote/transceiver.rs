//! The radio: half duplex, with a duty cycle. It is also where frames collide, since that depends on who is listening.

use std::fmt;
use std::sync::Arc;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::link::{CHECK_TIME, Link, TURNAROUND};
use crate::energy::{Meter, RadioMode};
use crate::packet::Ack;
use crate::{DutyCycle, Packet, ticks};

const SWITCHING_TIME: Nanos = Nanos::from_micros(1_300);

#[derive(Clone, Copy)]
pub(super) enum Switch {
    Power(bool),
    /// Low-power listening, in binary milliseconds; 0 ends it.
    WakeUpInterval(u16),
}

// In a trace, power is a plain `bool`, as it is for the serial port.
impl fmt::Debug for Switch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Power(on) => on.fmt(formatter),
            Self::WakeUpInterval(interval) => write!(formatter, "WakeUpInterval({interval})"),
        }
    }
}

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
        /// Listening. That includes the waits of a send: for its turn, and for an acknowledgement.
        Idle = if self.wake_up_interval == 0 { self.awake } else { CHECK_TIME },
        Asleep = if self.wake_up_interval == 0 { self.asleep } else { ticks::duration(self.wake_up_interval.into()) },
        Receiving = _,
        /// Frames overlap, and nothing can be heard until the last of them has ended.
        Jammed = _,
        /// Turning from listening to sending. The frame goes on the air when this ends.
        Keying = _,
        Transmitting = _,
        TurningOff = SWITCHING_TIME,
    ),
    in(antenna: Arc<Packet>, send: Arc<Packet>, switch: Switch),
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
    #[serde(default)]
    link: Link,
    /// Unless it is 0, this takes the place of `awake` and `asleep`.
    #[serde(default)]
    wake_up_interval: u16,
    /// The radio was switched off while it sent an acknowledgement.
    #[serde(default)]
    stopping: bool,
}

// When a frame and a command come together, the command's rule is the later and decides the state. The processor
// gives no command that the radio cannot obey, except that it does not know when an acknowledgement is going out.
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
        self.link.for_application(self.incoming.as_ref()?)
    }

    #[internal(TurningOn | Asleep | Receiving | Jammed | Transmitting)]
    fn idle(&mut self, cx: Context<Self>) -> Next<Self> {
        self.meter.enter(RadioMode::Idle, cx.now());
        if let Some(packet) = self.incoming.take() {
            self.arrivals.heard += 1;
            if let Some(reply) = self.link.hear(&packet) {
                self.outgoing = Some(reply);
                return Next::hold(TransceiverState::Keying, TURNAROUND);
            }
        }
        if std::mem::take(&mut self.stopping) { self.turn_off(cx.now()) } else { self.carry_on(cx.now()) }
    }

    #[internal(Idle if !self.link.is_sending() => Asleep)]
    fn sleep(&mut self, cx: Context<Self>) {
        self.meter.enter(RadioMode::Asleep, cx.now());
    }

    #[internal(Idle)]
    fn end_wait(&mut self, cx: Context<Self>) -> Next<Self> {
        self.link.end_wait();
        self.carry_on(cx.now())
    }

    #[external(_, switch)]
    fn switch(&mut self, cx: Context<Self>, switch: Switch) -> Next<Self> {
        use TransceiverState::{Asleep, Idle, Keying, Off, Transmitting, TurningOn};
        match (switch, cx.state()) {
            (Switch::WakeUpInterval(interval), state) => {
                self.wake_up_interval = interval;
                // A send keeps the radio awake, and the new cycle begins when it is done.
                let cycling = matches!(state, Idle | Asleep) && !self.link.is_sending();
                if cycling { self.wake(cx.now()) } else { Next::resume() }
            }
            (Switch::Power(_), Off) => {
                self.meter.enter(RadioMode::Switching, cx.now());
                Next::enter(TurningOn)
            }
            (Switch::Power(_), Keying | Transmitting) => {
                self.stopping = true;
                Next::resume()
            }
            (Switch::Power(_), _) => self.turn_off(cx.now()),
        }
    }

    #[external(Idle | Asleep | Receiving | Jammed, send)]
    fn send(&mut self, cx: Context<Self>, packet: Arc<Packet>) -> Next<Self> {
        self.link.begin(packet, cx.now());
        self.wake(cx.now())
    }

    #[external(Keying | Transmitting, send => resume)]
    fn send_later(&mut self, cx: Context<Self>, packet: Arc<Packet>) {
        self.link.begin(packet, cx.now());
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

    #[output(Transmitting if !self.link.is_sending() => sent)]
    fn send_done(&self) -> Option<Arc<Packet>> {
        self.outgoing.clone().filter(|packet| packet.link.ack != Ack::Reply)
    }

    #[output(Receiving => sent)]
    fn acknowledged(&self) -> Option<Arc<Packet>> {
        self.link.acknowledged_by(self.incoming.as_ref()?)
    }

    #[output(Idle => sent)]
    fn unacknowledged(&self) -> Option<Arc<Packet>> {
        self.link.giving_up()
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
    pub fn new(duty_cycle: DutyCycle, wake_up_interval: u32, link: Link) -> Self {
        let asleep = Nanos::from_millis(wake_up_interval.max(1).into());
        Self {
            awake: duty_cycle.awake_window(asleep),
            asleep,
            quiet_at: Nanos::ZERO,
            incoming: None,
            outgoing: None,
            arrivals: Arrivals::default(),
            meter: Meter::default(),
            link,
            wake_up_interval: 0,
            stopping: false,
        }
    }

    /// The next state of a radio that is on and not sending. It goes by the meter, which unlike `Context::state` knows
    /// of a frame that has begun in this same step.
    fn carry_on(&mut self, now: Nanos) -> Next<Self> {
        if let Some(frame) = self.link.frame_to_send(now, self.quiet_at) {
            self.abort_reception();
            self.outgoing = Some(frame);
            return Next::hold(TransceiverState::Keying, self.link.turnaround());
        }
        match (self.meter.mode(), self.link.due()) {
            (RadioMode::Receiving, _) if self.incoming.is_some() => {
                Next::until(TransceiverState::Receiving, self.quiet_at)
            }
            (RadioMode::Receiving, _) => Next::until(TransceiverState::Jammed, self.quiet_at),
            (_, Some(due)) => Next::until(TransceiverState::Idle, due.max(now)),
            (_, None) => Next::enter(TransceiverState::Idle),
        }
    }

    fn wake(&mut self, now: Nanos) -> Next<Self> {
        if self.meter.mode() == RadioMode::Asleep {
            self.meter.enter(RadioMode::Idle, now);
        }
        self.carry_on(now)
    }

    fn turn_off(&mut self, now: Nanos) -> Next<Self> {
        self.abort_reception();
        self.meter.enter(RadioMode::Switching, now);
        Next::enter(TransceiverState::TurningOff)
    }

    fn abort_reception(&mut self) {
        self.arrivals.missed += u64::from(self.incoming.take().is_some());
    }
}
