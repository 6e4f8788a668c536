//! The network of a supercomputer: sites on a square torus, each a host and a router. Time is in microseconds.
//!
//! Hosts send packets at random to all sites alike. A router forwards along the row first and then along the column, the
//! shorter way round. Each of its four links sends one packet at a time, and drops what does not fit its buffer. A probe
//! on the input, as `5,probe,"{""from"":0,""to"":9}"`, is sent as a packet, and comes out when it arrives.

use devs_core::{cli::Program, partition::Partitioned, prelude::*, random::Random};
use serde::{Deserialize, Serialize};

/// The size of the torus, and what all links have in common.
#[derive(clap::Args, Clone, Copy, Debug, Serialize, Deserialize)]
#[command(about = "A packet network on a torus; time is in microseconds", long_about = None)]
pub struct Fabric {
    /// Sites along each side
    #[arg(long, default_value_t = 32, value_parser = clap::value_parser!(u16).range(1..))]
    side: u16,
    /// Packets that each host sends in a microsecond
    #[arg(long, default_value_t = 0.5)]
    rate: f64,
    /// The time that a link takes to send a packet
    #[arg(long, default_value_t = 0.25)]
    transmission: f64,
    /// The time that the packet then takes to the next router; it is the lookahead
    #[arg(long, default_value_t = 1.0)]
    latency: f64,
    /// Packets that can wait for each link
    #[arg(long, default_value_t = 16)]
    buffer: u32,
}

impl Fabric {
    fn sites(&self) -> usize {
        usize::from(self.side).pow(2)
    }

    /// The link of `site` that leads towards `goal`, and the site at its other end.
    fn route(&self, site: usize, goal: usize) -> (usize, usize) {
        let side = usize::from(self.side);
        let (mut place, goal) = ([site % side, site / side], [goal % side, goal / side]);
        let axis = usize::from(place[0] == goal[0]);
        let ahead = (goal[axis] + side - place[axis]) % side;
        // Halfway round, the two ways take turns by place, so that both carry the same load.
        let is_back = 2 * ahead > side || (2 * ahead == side && place[axis] % 2 == 1);
        place[axis] = (place[axis] + if is_back { side - 1 } else { 1 }) % side;
        (2 * axis + usize::from(is_back), place[1] * side + place[0])
    }
}

/// A packet to send from one site to another, by their indexes.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Probe {
    from: usize,
    to: usize,
}

/// What the network carries.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Packet {
    to: usize,
    sent: f64,
    hops: u32,
    is_probe: bool,
}

/// A packet that a router has queued on a link.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Frame {
    packet: Packet,
    next: usize,
    /// Until its last bit has left.
    wait: f64,
}

/// Sends packets as a Poisson process, and counts those that come.
#[atomic(states(Wait = _), in(packet: Packet), out(packet: Packet))]
#[derive(Serialize, Deserialize)]
struct Host {
    fabric: Fabric,
    random: Random,
    next_goal: usize,
    delivered: u64,
    total_latency: f64,
    total_hops: u64,
}

impl Host {
    fn wait(&mut self) -> Next<Self> {
        self.next_goal = self.random.below(self.fabric.sites());
        Next::hold(HostState::Wait, -(1.0 - self.random.uniform()).ln() / self.fabric.rate)
    }
}

impl Behavior for Host {
    fn start_life(&mut self, _: Context<Self>) -> Next<Self> {
        self.wait()
    }

    fn output(&self, cx: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.packet.send(Packet { to: self.next_goal, sent: cx.now(), hops: 0, is_probe: false });
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.wait()
    }

    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        for packet in inputs.packet.drain() {
            self.delivered += 1;
            self.total_latency += cx.now() - packet.sent;
            self.total_hops += u64::from(packet.hops);
        }
        Next::resume()
    }
}

/// A link serves in order and at a fixed rate, so a packet's wait is known when it joins the queue.
#[atomic(states(Idle = INF, Forward = 0), in(packet: Packet, probe: Probe), out(frame: Frame, local: Packet))]
#[derive(Serialize, Deserialize)]
struct Router {
    fabric: Fabric,
    site: usize,
    /// When each link has sent all that it has.
    free_at: [f64; 4],
    frames: Vec<Frame>,
    local: Vec<Packet>,
    dropped: u64,
}

impl Behavior for Router {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        self.frames.iter().for_each(|&frame| outputs.frame.send(frame));
        self.local.iter().for_each(|&packet| outputs.local.send(packet));
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.frames.clear();
        self.local.clear();
        Next::enter(RouterState::Idle)
    }

    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        let (now, Fabric { transmission, buffer, .. }) = (cx.now(), self.fabric);
        let probes = inputs.probe.drain().map(|Probe { to, .. }| Packet { to, sent: now, hops: 0, is_probe: true });
        for packet in inputs.packet.drain().chain(probes) {
            if packet.to >= self.fabric.sites() {
                return Next::fail("a probe goes to a site that is not there");
            } else if packet.to == self.site {
                self.local.push(packet);
                continue;
            }
            let (link, next) = self.fabric.route(self.site, packet.to);
            let queued = (self.free_at[link] - now).max(0.0);
            if queued > f64::from(buffer) * transmission {
                self.dropped += 1;
            } else {
                self.free_at[link] = now + queued + transmission;
                self.frames.push(Frame {
                    packet: Packet { hops: packet.hops + 1, ..packet },
                    next,
                    wait: queued + transmission,
                });
            }
        }
        Next::enter(RouterState::Forward)
    }
}

coupled! {
    /// A host and its router. Couplings inside a member need no delay.
    #[derive(Serialize, Deserialize)]
    pub struct Site { host: Host, router: Router }
    in(packet: Packet, probe: Probe);
    out(frame: Frame, probed: Packet);
    self.packet -> router.packet;
    self.probe -> router.probe;
    host.packet -> router.packet;
    router.local.filter(|packet| !packet.is_probe) -> host.packet;
    router.local.filter(|packet| packet.is_probe) -> self.probed;
    router.frame -> self.frame;
}

coupled! {
    /// The sites, row by row. A block of them is a band of rows, so only packets at its two edges cross.
    #[derive(Serialize, Deserialize)]
    pub struct Torus {
        #[partitioned(lookahead = self.latency)]
        sites: Partitioned<Site>,
        #[param]
        latency: f64,
    }
    in(probe: Probe);
    out(probed: Packet);
    self.probe -> sites[|probe| probe.from].probe;
    for i in 0..self.sites.len() {
        sites[i].frame.after_with(|frame| frame.wait + self.latency) -> sites[|frame| frame.next].packet.map(|frame| frame.packet);
        sites[i].probed -> self.probed;
    }
}

impl Torus {
    /// Each host has a stream of its own, so its numbers do not depend on which partition builds it.
    pub fn new(seed: u64, &fabric: &Fabric) -> Self {
        let site = |site: usize| {
            let random = Random::new(seed, site as u64);
            Site {
                host: Host { fabric, random, next_goal: 0, delivered: 0, total_latency: 0.0, total_hops: 0 },
                router: Router { fabric, site, free_at: [0.0; 4], frames: Vec::new(), local: Vec::new(), dropped: 0 },
            }
        };
        Self { sites: Partitioned::new(fabric.sites(), site), latency: fabric.latency }
    }
}

/// The total of the first of each pair, over that of the second.
fn ratio(pairs: Vec<(f64, u64)>) -> f64 {
    pairs.iter().map(|pair| pair.0).sum::<f64>() / pairs.iter().map(|pair| pair.1).sum::<u64>() as f64
}

/// The program, with the packets delivered and dropped, and the mean latency and hops of the first.
pub fn program() -> Program<'static, Torus, Fabric> {
    Program::with_options(Torus::new)
        .until(200.0)
        .sum_members("delivered", |site, _| site.host.delivered as f64)
        .sum_members("dropped", |site, _| site.router.dropped as f64)
        .measure_members("latency", |site, _| (site.host.total_latency, site.host.delivered), ratio)
        .measure_members("hops", |site, _| (site.host.total_hops as f64, site.host.delivered), ratio)
}
