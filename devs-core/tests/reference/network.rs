//! A planned network as a model. `Narrow` compares its components inline, and `Wide` has enough for an event queue.

use crate::plan::{Change, Links, MemberPlan, Mind, NetPlan, mix, quarters};
use devs_core::prelude::*;

#[atomic(states(Alive = self.0.delay()), in(input: u64), out(output: u64))]
#[derive(Clone)]
pub struct Cell(Mind);

impl Behavior for Cell {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.output.extend(self.0.output());
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.0.internal(cx.now(), cx.elapsed());
        Next::enter(CellState::Alive)
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        let resumes = self.0.external(cx.elapsed(), cx.remaining(), input.input.drain());
        if resumes { Next::resume() } else { Next::enter(CellState::Alive) }
    }
}

coupled! {
    /// A cell whose ports have other names.
    #[derive(Clone)]
    pub struct Odd { cell: Cell }
    in(hear: u64);
    out(say: u64);
    self.hear -> cell.input;
    cell.output -> self.say;
}

pub trait Network: Model {
    fn build(plan: &NetPlan) -> Self;
    fn digest(&self) -> u64;
    /// Changes the network that `path` leads to, if there is one.
    fn apply(net: &mut Editor<'_, Self>, path: &[usize], change: &Change);
}

macro_rules! network {
    ($name:ident holds $member:ident $editor:ident of $inner:ident and $first:ident $($solo:ident)*) => {
        #[one_of(in(input: u64), out(output: u64))]
        #[derive(Clone)]
        pub enum $member {
            Net(Box<$inner>),
            #[ports(in(input = hear), out(output = say))]
            Odd(Odd),
        }

        coupled! {
            #[derive(Clone)]
            pub struct $name {
                $first: Option<Cell>,
                cells: Vec<Lifetime<Cell>>,
                $($solo: Option<Cell>,)*
                nets: Vec<Lifetime<$member>>,
                #[param] links: Links,
                #[param] dynamic: bool,
            }
            in(input: u64);
            out(output: u64);
            change(mutate: u64);
            select(|mut imminent| if self.cells.len() % 2 == 0 { imminent.last() } else { imminent.next() });

            self.input -> $first.input;
            $first.output -> cells[|value| *value as usize % self.cells.len()].input;
            $($solo.output -> self.output; $solo.output -> $first.input; $first.output -> $solo.input;)*
            for &(_, to) in &self.links.input_cell { self.input -> cells[to].input; }
            for &(_, to) in &self.links.input_net { self.input.map(|value| value + 1) -> nets[to].input; }
            for &(from, to) in &self.links.cell_cell { cells[from].output -> cells[to].input; }
            for i in 0..self.cells.len() {
                cells[i].output.filter(|value| value % 4 == 0) -> cells[(i + 1) % self.cells.len()].input;
                if self.dynamic { cells[i].output.filter(|value| value % 13 == 0) -> self.mutate; }
            }
            for &(from, to) in &self.links.cell_net { cells[from].output -> nets[to].input; }
            for &(from, _) in &self.links.cell_output { cells[from].output.map(|value| value * 3) -> self.output; }
            for &(from, to) in &self.links.net_cell { nets[from].output -> cells[to].input; }
            for &(from, to) in &self.links.net_net { nets[from].output.filter_map(|value| value.checked_sub(500)) -> nets[to].input; }
            for &(from, _) in &self.links.net_output { nets[from].output -> self.output; }

            // Every way to write a loop, each of which the textbook runs for each message.
            let len = self.cells.len();
            for i in 1..len { if self.cells[i].0.0 % 8 == 0 { cells[i - 1].output -> cells[i].input; } }
            for i in 0..len.saturating_sub(self.links.shift) {
                let from = self.links.shift + i;
                cells[from].output.filter(|value| value % 9 == 0).flat_map(|value| [value, i as u64]) -> cells[i].input;
            }
            for j in 0..len.min(self.links.shift) { for i in 0..j { cells[i].output -> cells[j].input; } }
            for j in 0..len.min(3) {
                if self.cells[j].0.0 % 2 == 0 { for i in j..len.min(4) { cells[i].output -> cells[j].input; } }
                if self.links.leader.is_some() { cells[self.links.leader.unwrap() % len].output -> cells[j].input; }
            }
            for (from, to) in self.links() { cells[from].output.filter(|value| value % 3 == 0) -> cells[to].input; }
            for net in &self.nets {
                cells[net.size() % len].output -> cells[0].input;
            }

            self.input.after(0.5) -> cells[|value| *value as usize % len].input;
            for &(from, to) in &self.links.delayed { cells[from].output.after(quarters((from + to) as u64)) -> cells[to].input; }
            for i in 0..len {
                cells[i].output.filter(|value| value % 5 == 0).after_with(|value| quarters(value / 5)) -> cells[len - 1 - i].input;
                cells[i].output.filter(|value| value % 7 == 0).after(0.25) -> self.output;
            }
            for i in 0..self.nets.len() { nets[i].output -> nets[0].input.map(|value| value + 2).after(0.75); }
        }

        impl $member {
            fn build(plan: &MemberPlan) -> Self {
                match plan {
                    MemberPlan::Net(net) => Self::Net(Box::new($inner::build(net))),
                    MemberPlan::Cell(mind) => Self::Odd(Odd { cell: Cell(*mind) }),
                }
            }

            fn digest(&self) -> u64 {
                match self {
                    Self::Net(net) => net.digest(),
                    Self::Odd(odd) => odd.cell.0.0,
                }
            }

            /// The cells in its lists, at any depth.
            fn size(&self) -> usize {
                let Self::Net(net) = self else { return 0 };
                net.cells.len() + net.nets.iter().map(|net| net.size()).sum::<usize>()
            }
        }

        impl $name {
            /// Named like a field.
            fn links(&self) -> impl Iterator<Item = (usize, usize)> {
                self.links.fickle.iter().copied().filter(|link| !link.1.is_multiple_of(self.links.shift))
            }

            fn mutate(net: &mut Editor<'_, Self>, value: u64) {
                Self::apply(net, &[], &Change::by_rule(value));
            }
        }

        impl Network for $name {
            fn build(plan: &NetPlan) -> Self {
                let mut solos = plan.solos.iter().map(|solo| solo.map(Cell));
                Self {
                    $first: solos.next().unwrap(),
                    $($solo: solos.next().unwrap(),)*
                    cells: plan.cells.iter().map(|&(mind, (birth, end))| Lifetime::new(Cell(mind), birth, end)).collect(),
                    nets: plan.nets.iter().map(|(net, (birth, end))| Lifetime::new($member::build(net), *birth, *end)).collect(),
                    links: plan.links.clone(),
                    dynamic: plan.dynamic,
                }
            }

            fn digest(&self) -> u64 {
                let cells = self.$first.iter().chain(self.cells.iter().map(|cell| &**cell)) $(.chain(&self.$solo))*;
                cells.map(|cell| cell.0.0).chain(self.nets.iter().map(|net| net.digest())).fold(0, mix)
            }

            fn apply(net: &mut Editor<'_, Self>, path: &[usize], change: &Change) {
                if let [first, rest @ ..] = path {
                    net.nets.edit(*first, |member| {
                        if let $editor::Net(net) = member {
                            net.edit(|inner| $inner::apply(inner, rest, change));
                        }
                    });
                    return;
                }
                let len = net.cells.len();
                match *change {
                    Change::Push(mind, (birth, end)) => _ = net.cells.push(Lifetime::new(Cell(mind), birth, end)),
                    Change::Shift(shift, leader) => (net.links.shift, net.links.leader) = (shift, leader),
                    Change::Leave(first, second) if len > 2 => {
                        net.cells.remove_later(first % len);
                        net.cells.remove_later(second % len);
                        net.links.keep_cells(len - 2);
                    }
                    Change::Remove(index) if len > 1 => _ = net.cells.remove(index % len),
                    Change::SwapRemove(index) if len > 1 => _ = net.cells.swap_remove(index % len),
                    Change::Link(from, to) => net.links.cell_cell.push((from % len, to % len)),
                    Change::Solo(Some(mind)) => _ = net.$first.edit(|solo| solo.insert(Cell(mind))),
                    Change::Solo(None) => _ = net.$first.edit(|solo| solo.take()),
                    Change::Remove(_) | Change::SwapRemove(_) | Change::Leave(..) => {}
                }
                if net.cells.len() < len {
                    net.links.keep_cells(len - 1);
                }
            }
        }
    };
}

network!(Narrow holds InNarrow InNarrowEditor of Wide and solo);
network!(Wide holds InWide InWideEditor of Narrow and a b c d e f g h);
