//! The alternating-bit protocol over lossy channels, with exact time, generic models and the default features.

use devs_core::prelude::*;
use devs_core::random::Random;
use std::collections::VecDeque;
use std::time::Duration;

const LATENCY: Duration = Duration::from_millis(100);
const TIMEOUT: Duration = Duration::from_millis(300);

#[derive(Clone, Debug)]
struct Frame<P> {
    bit: bool,
    payload: P,
}

#[atomic(states(Idle = INF, Sending = 0, Waiting = TIMEOUT), in(submit: P, ack: bool), out(frame: Frame<P>), time = Nanos)]
struct Sender<P: Clone> {
    backlog: VecDeque<P>,
    bit: bool,
    timeouts: u32,
}

#[behavior]
impl<P: Clone> Sender<P> {
    #[external(Waiting, ack if *bit == self.bit)]
    fn acknowledge(&mut self, bit: bool) -> Next<Self> {
        self.backlog.pop_front();
        self.bit = !bit;
        Next::enter(if self.backlog.is_empty() { SenderState::Idle } else { SenderState::Sending })
    }

    #[external(Idle, submit => Sending)]
    #[external(_, submit => resume)]
    fn accept(&mut self, payload: P) {
        self.backlog.push_back(payload);
    }

    #[output(Sending => frame)]
    fn transmit(&self) -> Frame<P> {
        Frame { bit: self.bit, payload: self.backlog[0].clone() }
    }

    #[internal(Sending => Waiting)]
    fn wait();

    #[internal(Waiting => Sending)]
    fn time_out(&mut self) {
        self.timeouts += 1;
    }
}

/// Carries one message at a time, which is all that the protocol asks of it.
#[atomic(states(Empty = INF, Carrying = LATENCY), in(put: M), out(get: M), time = Nanos)]
struct Channel<M: Clone> {
    message: Option<M>,
    loss: f64,
    lost: u32,
    random: Random,
}

#[behavior]
impl<M: Clone> Channel<M> {
    fn new(loss: f64, random: Random) -> Self {
        Self { message: None, loss, lost: 0, random }
    }

    #[external(Empty, put)]
    fn carry(&mut self, message: M) -> Next<Self> {
        if self.random.chance(self.loss) {
            self.lost += 1;
            return Next::resume();
        }
        self.message = Some(message);
        Next::enter(ChannelState::Carrying)
    }

    #[output(Carrying => get)]
    fn deliver(&self) -> Option<M> {
        self.message.clone()
    }

    #[internal(Carrying => Empty)]
    fn clear();
}

#[atomic(states(Listening = INF, Answering = 0), in(frame: Frame<P>), out(ack: bool, deliver: P), time = Nanos)]
struct Receiver<P: Clone> {
    expected: bool,
    fresh: Option<P>,
}

#[behavior]
impl<P: Clone> Receiver<P> {
    #[external(Listening, frame => Answering)]
    fn receive(&mut self, frame: Frame<P>) {
        let is_fresh = frame.bit == self.expected;
        self.fresh = is_fresh.then_some(frame.payload);
        self.expected ^= is_fresh;
    }

    #[output(Answering => ack)]
    fn acknowledge(&self) -> bool {
        !self.expected
    }

    #[output(Answering => deliver)]
    fn deliver(&self) -> Option<P> {
        self.fresh.clone()
    }

    #[internal(Answering => Listening)]
    fn listen();
}

coupled! {
    struct Link<P: Clone> {
        sender: Sender<P>,
        forward: Channel<Frame<P>>,
        receiver: Receiver<P>,
        backward: Channel<bool>,
    }
    time = Nanos;
    in(submit: P);
    out(deliver: P);
    self.submit -> sender.submit;
    sender.frame -> forward.put;
    forward.get -> receiver.frame;
    receiver.ack -> backward.put;
    backward.get -> sender.ack;
    receiver.deliver -> self.deliver;
}

fn main() -> Result<(), devs_core::Error<Nanos>> {
    let messages: Vec<String> = (0..2000).map(|number| format!("message {number}")).collect();
    let loss = 0.2;
    let mut simulation = Simulation::new(Link {
        sender: Sender { backlog: VecDeque::new(), bit: false, timeouts: 0 },
        forward: Channel::new(loss, Random::new(1, 0)),
        receiver: Receiver { expected: false, fresh: None },
        backward: Channel::new(loss, Random::new(1, 1)),
    });
    simulation.schedule(Nanos::ZERO, |input| input.submit.extend(messages.clone()))?;
    let mut delivered = Vec::new();
    simulation.run_until_with(Nanos::INFINITY, |_, output| delivered.extend(output.deliver.drain()))?;
    assert_eq!(delivered, messages, "each message arrives once, and in order");

    let Link { sender, forward, backward, .. } = simulation.model();
    assert_eq!(sender.timeouts, forward.lost + backward.lost, "each loss costs one timeout");
    let count = messages.len() as u32;
    assert_eq!(simulation.now(), (2 * LATENCY * count + TIMEOUT * sender.timeouts).into());

    // Tries are geometric, and their mean over 2,000 messages has a standard error of 0.021.
    let tries = f64::from(count + sender.timeouts) / f64::from(count);
    assert!((tries - (1.0 - loss).powi(-2)).abs() < 0.08, "{tries} tries for a message");
    println!("protocol: {count} messages in order by {}, with {tries:.3} tries each", simulation.now());
    Ok(())
}
