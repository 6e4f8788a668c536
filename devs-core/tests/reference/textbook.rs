//! The abstract simulator of the textbooks: it scans every model in every step, and keeps every bag in a `Vec`.

use crate::plan::{Change, Links, MemberPlan, Mind, NetPlan, mix, quarters};

const INF: f64 = f64::INFINITY;

pub struct Textbook {
    root: Net,
    agenda: Vec<(f64, u64)>,
    classic: bool,
    now: f64,
}

impl Textbook {
    pub fn new(plan: &NetPlan, classic: bool) -> Self {
        let mut root = Net::new(plan);
        root.start(0.0);
        Self { root, agenda: Vec::new(), classic, now: 0.0 }
    }

    pub fn schedule(&mut self, time: f64, value: u64) {
        self.agenda.push((time, value));
    }

    pub fn next_time(&self) -> f64 {
        self.agenda.iter().map(|input| input.0).fold(self.root.next(), f64::min)
    }

    pub fn step(&mut self) -> Vec<u64> {
        let now = self.next_time();
        self.now = now;
        let outputs = if self.root.next() == now { self.root.output(now, self.classic) } else { Vec::new() };
        let inputs = self.agenda.extract_if(.., |input| input.0 == now).map(|input| input.1).collect();
        self.root.transition(now, inputs);
        outputs
    }

    pub fn change(&mut self, path: &[usize], change: &Change) {
        self.root.apply(path, change, self.now);
    }

    pub fn digest(&self) -> u64 {
        self.root.digest()
    }

    /// Those of the living cells, in order.
    pub fn deadlines(&self) -> Vec<f64> {
        self.root.deadlines()
    }
}

enum Body {
    Cell { mind: Mind, last: f64, next: f64 },
    Net(Box<Net>),
    Absent,
}

struct Node {
    body: Body,
    alive: bool,
    /// Infinity once it has been born.
    birth: f64,
    end: f64,
    inbox: Vec<u64>,
    fired: bool,
}

impl Node {
    fn new(body: Body, (birth, end): (f64, f64)) -> Self {
        Self { body, alive: false, birth, end, inbox: Vec::new(), fired: false }
    }

    fn cell(mind: Option<Mind>, life: (f64, f64)) -> Self {
        Self::new(mind.map_or(Body::Absent, |mind| Body::Cell { mind, last: 0.0, next: INF }), life)
    }

    fn start(&mut self, now: f64) {
        if self.birth.max(now) >= self.end {
            self.birth = INF;
        }
        self.age(now);
    }

    fn age(&mut self, now: f64) {
        if self.birth <= now {
            (self.alive, self.birth) = (true, INF);
            match &mut self.body {
                Body::Cell { mind, last, next } => (*last, *next) = (now, now + mind.delay()),
                Body::Net(net) => net.start(now),
                Body::Absent => {}
            }
        }
        self.alive &= now < self.end;
    }

    fn size(&self) -> usize {
        let Body::Net(net) = &self.body else { return 0 };
        net.cells.len() + net.nets.iter().map(Self::size).sum::<usize>()
    }

    fn own_next(&self) -> f64 {
        match &self.body {
            Body::Cell { next, .. } => *next,
            Body::Net(net) => net.next(),
            Body::Absent => INF,
        }
    }

    fn next(&self) -> f64 {
        if self.alive { self.own_next().min(self.end) } else { self.birth }
    }

    fn output(&mut self, now: f64, classic: bool) -> Vec<u64> {
        self.age(now);
        self.fired = true;
        if !self.alive || self.own_next() != now {
            return Vec::new();
        }
        match &mut self.body {
            Body::Cell { mind, .. } => mind.output().collect(),
            Body::Net(net) => net.output(now, classic),
            Body::Absent => Vec::new(),
        }
    }

    fn transition(&mut self, now: f64) {
        let (inbox, fired) = (std::mem::take(&mut self.inbox), std::mem::take(&mut self.fired));
        if !fired && inbox.is_empty() {
            return;
        }
        self.age(now);
        match &mut self.body {
            Body::Cell { mind, last, next } if self.alive => {
                if fired && *next == now {
                    mind.internal(now, now - *last);
                    (*last, *next) = (now, now + mind.delay());
                }
                if !inbox.is_empty() {
                    let resumes = mind.external(now - *last, *next - now, inbox.into_iter());
                    (*last, *next) = (now, if resumes { *next } else { now + mind.delay() });
                }
            }
            Body::Net(net) if self.alive => net.transition(now, inbox),
            _ => {}
        }
    }
}

#[derive(Clone, Copy)]
enum Id {
    Solo(usize),
    Cell(usize),
    Net(usize),
}

struct Net {
    solos: Vec<Node>,
    cells: Vec<Node>,
    nets: Vec<Node>,
    links: Links,
    dynamic: bool,
    changes: Vec<u64>,
    /// In the order sent.
    letters: Vec<Letter>,
}

/// A message on a coupling with a delay.
struct Letter {
    due: f64,
    sent: f64,
    /// The sender's place in the order of declaration. The network's own input comes last.
    sender: (usize, usize),
    to: To,
    value: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum To {
    Cell(usize),
    Net(usize),
    Output,
    Nobody,
}

fn targets(links: &[(usize, usize)], from: usize) -> impl Iterator<Item = usize> {
    links.iter().filter(move |link| link.0 == from).map(|link| link.1)
}

impl Net {
    fn new(plan: &NetPlan) -> Self {
        let member = |(member, life): &(MemberPlan, _)| match member {
            MemberPlan::Net(net) => Node::new(Body::Net(Box::new(Self::new(net))), *life),
            MemberPlan::Cell(mind) => Node::cell(Some(*mind), *life),
        };
        Self {
            letters: Vec::new(),
            solos: plan.solos.iter().map(|&mind| Node::cell(mind, (0.0, INF))).collect(),
            cells: plan.cells.iter().map(|&(mind, life)| Node::cell(Some(mind), life)).collect(),
            nets: plan.nets.iter().map(member).collect(),
            links: plan.links.clone(),
            dynamic: plan.dynamic,
            changes: Vec::new(),
        }
    }

    /// In the order of declaration.
    fn nodes(&self) -> impl Iterator<Item = (Id, &Node)> {
        let solos = || self.solos.iter().enumerate().map(|(index, node)| (Id::Solo(index), node));
        let cells = self.cells.iter().enumerate().map(|(index, node)| (Id::Cell(index), node));
        let nets = self.nets.iter().enumerate().map(|(index, node)| (Id::Net(index), node));
        solos().take(1).chain(cells).chain(solos().skip(1)).chain(nets)
    }

    fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        self.solos.iter_mut().chain(&mut self.cells).chain(&mut self.nets)
    }

    fn start(&mut self, now: f64) {
        self.nodes_mut().for_each(|node| node.start(now));
    }

    fn next(&self) -> f64 {
        self.nodes()
            .map(|(_, node)| node.next())
            .chain(self.letters.iter().map(|letter| letter.due))
            .fold(INF, f64::min)
    }

    fn output(&mut self, now: f64, classic: bool) -> Vec<u64> {
        let mut imminent: Vec<_> = self.nodes().filter(|(_, node)| node.next() == now).map(|(id, _)| id).collect();
        if classic && !imminent.is_empty() {
            imminent = vec![imminent[if self.cells.len().is_multiple_of(2) { imminent.len() - 1 } else { 0 }]];
        }
        let mut outputs = Vec::new();
        let mut arrivals: Vec<_> = self.letters.extract_if(.., |letter| letter.due == now).collect();
        arrivals.sort_by(|a, b| (a.sent, a.sender).partial_cmp(&(b.sent, b.sender)).unwrap());
        arrivals.into_iter().for_each(|letter| self.deliver(letter.to, letter.value, &mut outputs));
        for id in imminent {
            let node = match id {
                Id::Solo(index) => &mut self.solos[index],
                Id::Cell(index) => &mut self.cells[index],
                Id::Net(index) => &mut self.nets[index],
            };
            for value in node.output(now, classic) {
                self.route(id, value, &mut outputs);
                self.route_by_loops(id, value);
                self.route_with_delays(id, value, now, &mut outputs);
            }
        }
        outputs
    }

    fn route(&mut self, from: Id, value: u64, outputs: &mut Vec<u64>) {
        let (links, len) = (&self.links, self.cells.len());
        match from {
            Id::Solo(0) => {
                self.cells[value as usize % len].inbox.push(value);
                self.solos[1..].iter_mut().for_each(|solo| solo.inbox.push(value));
            }
            Id::Solo(_) => {
                outputs.push(value);
                self.solos[0].inbox.push(value);
            }
            Id::Cell(from) => {
                let ring = value.is_multiple_of(4).then_some((from + 1) % len);
                targets(&links.cell_cell, from).chain(ring).for_each(|to| self.cells[to].inbox.push(value));
                self.changes.extend((self.dynamic && value.is_multiple_of(13)).then_some(value));
                targets(&links.cell_net, from).for_each(|to| self.nets[to].inbox.push(value));
                outputs.extend(targets(&links.cell_output, from).map(|_| value * 3));
            }
            Id::Net(from) => {
                targets(&links.net_cell, from).for_each(|to| self.cells[to].inbox.push(value));
                targets(&links.net_net, from).for_each(|to| self.nets[to].inbox.extend(value.checked_sub(500)));
                outputs.extend(targets(&links.net_output, from).map(|_| value));
            }
        }
    }

    fn route_by_loops(&mut self, from: Id, value: u64) {
        let Id::Cell(from) = from else { return };
        let (links, len, mut sent) = (&self.links, self.cells.len(), Vec::new());
        let mind =
            |cell: usize| if let Body::Cell { mind, .. } = self.cells[cell].body { mind.0 } else { unreachable!() };
        let mut link = |a: usize, b: usize, value: u64| sent.extend((a == from).then_some((b, value)));
        (1..len).filter(|&i| mind(i) % 8 == 0).for_each(|i| link(i - 1, i, value));
        for i in (0..len.saturating_sub(links.shift)).filter(|_| value.is_multiple_of(9)) {
            link(links.shift + i, i, value);
            link(links.shift + i, i, i as u64);
        }
        (0..len.min(links.shift)).for_each(|j| (0..j).for_each(|i| link(i, j, value)));
        (0..len.min(3)).filter(|&j| mind(j) % 2 == 0).for_each(|j| (j..len.min(4)).for_each(|i| link(i, j, value)));
        (0..len.min(3)).for_each(|j| links.leader.into_iter().for_each(|leader| link(leader % len, j, value)));
        let fickle = links.fickle.iter().filter(|link| !link.1.is_multiple_of(links.shift) && value.is_multiple_of(3));
        fickle.for_each(|&(a, b)| link(a, b, value));
        self.nets.iter().for_each(|net| link(net.size() % len, 0, value));
        sent.into_iter().for_each(|(to, value)| self.cells[to].inbox.push(value));
    }

    fn route_with_delays(&mut self, from: Id, value: u64, now: f64, outputs: &mut Vec<u64>) {
        let (sender, sent) = match from {
            Id::Cell(from) => {
                let linked =
                    targets(&self.links.delayed, from).map(|to| (quarters((from + to) as u64), To::Cell(to), value));
                let mirrored = value.is_multiple_of(5).then_some((
                    quarters(value / 5),
                    To::Cell(self.cells.len() - 1 - from),
                    value,
                ));
                let leaving = value.is_multiple_of(7).then_some((0.25, To::Output, value));
                ((0, from), linked.chain(mirrored).chain(leaving).collect())
            }
            Id::Net(from) => ((1, from), vec![(0.75, To::Net(0), value + 2)]),
            Id::Solo(_) => return,
        };
        for (delay, to, value) in sent {
            if delay == 0.0 {
                self.deliver(to, value, outputs);
            } else {
                self.letters.push(Letter { due: now + delay, sent: now, sender, to, value });
            }
        }
    }

    fn deliver(&mut self, to: To, value: u64, outputs: &mut Vec<u64>) {
        match to {
            To::Cell(cell) => self.cells[cell].inbox.push(value),
            To::Net(net) => self.nets[net].inbox.push(value),
            To::Output => outputs.push(value),
            To::Nobody => {}
        }
    }

    /// Removes a cell. The letters follow the cells that move.
    fn remove(&mut self, index: usize, remove: fn(&mut Vec<usize>, usize) -> usize) {
        let mut order: Vec<_> = (0..self.cells.len()).collect();
        remove(&mut order, index);
        let mut old: Vec<_> = self.cells.drain(..).map(Some).collect();
        self.cells = order.iter().map(|&cell| old[cell].take().unwrap()).collect();
        for letter in &mut self.letters {
            if let To::Cell(cell) = letter.to {
                letter.to = order.iter().position(|&old| old == cell).map_or(To::Nobody, To::Cell);
            }
        }
    }

    fn transition(&mut self, now: f64, inputs: Vec<u64>) {
        for value in inputs {
            self.solos[0].inbox.push(value);
            targets(&self.links.input_cell, 0).for_each(|to| self.cells[to].inbox.push(value));
            targets(&self.links.input_net, 0).for_each(|to| self.nets[to].inbox.push(value + 1));
            let to = To::Cell(value as usize % self.cells.len());
            self.letters.push(Letter { due: now + 0.5, sent: now, sender: (2, 0), to, value });
        }
        self.nodes_mut().for_each(|node| node.transition(now));
        for value in std::mem::take(&mut self.changes) {
            self.apply(&[], &Change::by_rule(value), now);
        }
    }

    fn apply(&mut self, path: &[usize], change: &Change, now: f64) {
        self.apply_to(path, change, Some(now));
    }

    /// `now` is `None` inside a network that is not alive, where nothing starts.
    fn apply_to(&mut self, path: &[usize], change: &Change, now: Option<f64>) {
        if let [first, rest @ ..] = path {
            if let Some(Node { body: Body::Net(net), alive, .. }) = self.nets.get_mut(*first) {
                net.apply_to(rest, change, now.filter(|_| *alive));
            }
            return;
        }
        let started = |mut node: Node| {
            now.into_iter().for_each(|now| node.start(now));
            node
        };
        let len = self.cells.len();
        match *change {
            Change::Push(mind, life) => self.cells.push(started(Node::cell(Some(mind), life))),
            Change::Remove(index) if len > 1 => self.remove(index % len, Vec::remove),
            Change::SwapRemove(index) if len > 1 => self.remove(index % len, Vec::swap_remove),
            Change::Shift(shift, leader) => (self.links.shift, self.links.leader) = (shift, leader),
            Change::Leave(first, second) if len > 2 => {
                let gone = std::collections::BTreeSet::from([first % len, second % len]);
                gone.into_iter().rev().for_each(|index| self.remove(index, Vec::remove));
                self.links.keep_cells(len - 2);
            }
            Change::Link(from, to) => self.links.cell_cell.push((from % len, to % len)),
            Change::Solo(mind) => self.solos[0] = started(Node::cell(mind, (0.0, INF))),
            Change::Remove(_) | Change::SwapRemove(_) | Change::Leave(..) => {}
        }
        self.links.keep_cells(self.cells.len());
    }

    fn digest(&self) -> u64 {
        let digests = self.nodes().filter_map(|(_, node)| match &node.body {
            Body::Cell { mind, .. } => Some(mind.0),
            Body::Net(net) => Some(net.digest()),
            Body::Absent => None,
        });
        digests.fold(0, mix)
    }

    fn deadlines(&self) -> Vec<f64> {
        let living = self.nodes().filter(|(_, node)| node.alive);
        let deadlines = living.flat_map(|(_, node)| match &node.body {
            Body::Cell { next, .. } => vec![*next],
            Body::Net(net) => net.deadlines(),
            Body::Absent => Vec::new(),
        });
        deadlines.collect()
    }
}
