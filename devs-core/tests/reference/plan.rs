//! Random networks as plain data, and the arithmetic of a cell, which both simulators share.

pub fn mix(hash: u64, value: u64) -> u64 {
    let hash = (hash ^ value).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    hash ^ (hash >> 29)
}

pub struct Dice(pub u64);

impl Dice {
    pub fn next(&mut self) -> u64 {
        self.0 = mix(self.0, 7);
        self.0
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.next() >> 20) as usize % limit
    }

    /// On a coarse grid, so that events coincide.
    pub fn time(&mut self) -> f64 {
        self.below(16) as f64 * 0.25
    }

    fn life(&mut self, dynamic: bool) -> (f64, f64) {
        let birth = if dynamic && self.below(3) == 0 { self.time() } else { 0.0 };
        (birth, if dynamic && self.below(3) == 0 { birth + self.time() } else { f64::INFINITY })
    }
}

/// A cell's memory: a hash of all that it has seen, in order, from which it decides what to do.
#[derive(Clone, Copy)]
pub struct Mind(pub u64);

impl Mind {
    pub fn delay(self) -> f64 {
        match (self.0 >> 8) % 10 {
            0 | 1 => 0.0,
            2 => f64::INFINITY,
            quarters => (quarters - 2) as f64 * 0.25,
        }
    }

    pub fn output(self) -> impl Iterator<Item = u64> {
        (0..(self.0 >> 16) % 3).map(move |k| (self.0 >> (20 + 10 * k)) % 1000)
    }

    pub fn internal(&mut self, now: f64, elapsed: f64) {
        self.0 = mix(mix(self.0, now.to_bits()), elapsed.to_bits());
    }

    /// Says whether the cell resumes.
    pub fn external(&mut self, elapsed: f64, remaining: f64, bag: impl Iterator<Item = u64>) -> bool {
        self.0 = bag.fold(mix(mix(self.0, elapsed.to_bits()), remaining.to_bits()), mix);
        !(self.0 >> 50).is_multiple_of(3)
    }
}

/// Pairs of indexes. An end at the network's own port has index 0.
#[derive(Clone, Default)]
pub struct Links {
    pub input_cell: Vec<(usize, usize)>,
    pub input_net: Vec<(usize, usize)>,
    pub cell_cell: Vec<(usize, usize)>,
    pub cell_net: Vec<(usize, usize)>,
    pub cell_output: Vec<(usize, usize)>,
    pub net_cell: Vec<(usize, usize)>,
    pub net_net: Vec<(usize, usize)>,
    pub net_output: Vec<(usize, usize)>,
    /// Between cells, with a delay that [`quarters`] makes of the two indexes.
    pub delayed: Vec<(usize, usize)>,
    /// Between cells, unless the receiver's index is a multiple of `shift`.
    pub fickle: Vec<(usize, usize)>,
    /// The bounds and offsets of the loops over ranges.
    pub shift: usize,
    pub leader: Option<usize>,
}

/// A delay on the grid of all times, so that arrivals tie. It may be zero.
pub fn quarters(number: u64) -> f64 {
    (number % 4) as f64 * 0.25
}

impl Links {
    pub fn keep_cells(&mut self, len: usize) {
        for links in [&mut self.delayed, &mut self.fickle] {
            links.retain(|link| link.0 < len && link.1 < len);
        }
        for links in [&mut self.cell_cell, &mut self.cell_net, &mut self.cell_output] {
            links.retain(|link| link.0 < len);
        }
        for links in [&mut self.input_cell, &mut self.cell_cell, &mut self.net_cell] {
            links.retain(|link| link.1 < len);
        }
    }
}

pub enum MemberPlan {
    Net(Box<NetPlan>),
    Cell(Mind),
}

pub struct NetPlan {
    /// Single named cells: one at even depths, and eight at odd ones.
    pub solos: Vec<Option<Mind>>,
    pub cells: Vec<(Mind, (f64, f64))>,
    /// A list of mixed models.
    pub nets: Vec<(MemberPlan, (f64, f64))>,
    pub links: Links,
    pub dynamic: bool,
}

impl NetPlan {
    pub fn random(dice: &mut Dice, depth: usize, dynamic: bool) -> Self {
        let solos = (0..[1, 8][depth % 2]).map(|_| (dice.below(2) == 0).then(|| Mind(dice.next()))).collect();
        let most = [4, 10, 40][dice.below(3)];
        let cells: Vec<_> = (0..1 + dice.below(most)).map(|_| (Mind(dice.next()), dice.life(dynamic))).collect();
        let count = if depth < 2 { dice.below(4) } else { 0 };
        let member = |dice: &mut Dice| match dice.below(3) {
            0 => MemberPlan::Cell(Mind(dice.next())),
            _ => MemberPlan::Net(Box::new(Self::random(dice, depth + 1, dynamic))),
        };
        let nets: Vec<_> = (0..count).map(|_| (member(dice), dice.life(dynamic))).collect();
        let mut pairs = |from: usize, to: usize| {
            let count = if from * to == 0 { 0 } else { dice.below(from.max(to) + 2) };
            (0..count).map(|_| (dice.below(from), dice.below(to))).collect()
        };
        let (c, n) = (cells.len(), nets.len());
        let links = Links {
            input_cell: pairs(1, c),
            input_net: pairs(1, n),
            cell_cell: pairs(c, c),
            cell_net: pairs(c, n),
            cell_output: pairs(c, 1),
            net_cell: pairs(n, c),
            net_net: pairs(n, n),
            net_output: pairs(n, 1),
            delayed: pairs(c, c),
            fickle: pairs(c, c),
            shift: dice.below(5),
            leader: (dice.below(2) == 0).then(|| dice.below(99)),
        };
        Self { solos, cells, nets, links, dynamic }
    }
}

/// A change to one network. An index is taken modulo the number of cells, of which one always stays.
pub enum Change {
    Push(Mind, (f64, f64)),
    Remove(usize),
    SwapRemove(usize),
    Link(usize, usize),
    Solo(Option<Mind>),
    /// Two members leave by the indexes that they had.
    Leave(usize, usize),
    Shift(usize, Option<usize>),
}

impl Change {
    /// Several rules can run in one step, so they remove at once.
    pub fn by_rule(seed: u64) -> Self {
        match seed.into() {
            Self::Leave(index, _) => Self::Remove(index),
            change => change,
        }
    }
}

impl From<u64> for Change {
    fn from(seed: u64) -> Self {
        let dice = &mut Dice(seed);
        match dice.below(10) {
            7 => Self::Leave(dice.below(99), dice.below(99)),
            8 => Self::Shift(dice.below(5), (dice.below(2) == 0).then(|| dice.below(99))),
            0..3 | 9 => Self::Push(Mind(dice.next()), dice.life(true)),
            3 => Self::Remove(dice.below(99)),
            4 => Self::SwapRemove(dice.below(99)),
            5 => Self::Link(dice.below(99), dice.below(99)),
            _ => Self::Solo((dice.below(2) == 0).then(|| Mind(dice.next()))),
        }
    }
}
