//! A planned network as a model. `Narrow` compares its components inline, and `Wide` has enough for an event queue.

use crate::plan::{Change, Links, Mind, NetPlan, mix};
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

pub trait Network: Model {
    fn build(plan: &NetPlan) -> Self;
    fn digest(&self) -> u64;
    /// Changes the network that `path` leads to, if there is one.
    fn apply(net: &mut Editor<'_, Self>, path: &[usize], change: &Change);
}

macro_rules! network {
    ($name:ident holds $inner:ident and $first:ident $($solo:ident)*) => {
        coupled! {
            #[derive(Clone)]
            pub struct $name {
                $first: Option<Cell>,
                cells: Vec<Lifetime<Cell>>,
                $($solo: Option<Cell>,)*
                nets: Vec<Lifetime<$inner>>,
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
        }

        impl $name {
            fn mutate(net: &mut Editor<'_, Self>, value: u64) {
                Self::apply(net, &[], &value.into());
            }
        }

        impl Network for $name {
            fn build(plan: &NetPlan) -> Self {
                let mut solos = plan.solos.iter().map(|solo| solo.map(Cell));
                Self {
                    $first: solos.next().unwrap(),
                    $($solo: solos.next().unwrap(),)*
                    cells: plan.cells.iter().map(|&(mind, (birth, end))| Lifetime::new(Cell(mind), birth, end)).collect(),
                    nets: plan.nets.iter().map(|(net, (birth, end))| Lifetime::new($inner::build(net), *birth, *end)).collect(),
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
                    net.nets.edit(*first, |inner| $inner::apply(inner, rest, change));
                    return;
                }
                let len = net.cells.len();
                match *change {
                    Change::Push(mind, (birth, end)) => _ = net.cells.push(Lifetime::new(Cell(mind), birth, end)),
                    Change::Remove(index) if len > 1 => _ = net.cells.remove(index % len),
                    Change::SwapRemove(index) if len > 1 => _ = net.cells.swap_remove(index % len),
                    Change::Link(from, to) => net.links.cell_cell.push((from % len, to % len)),
                    Change::Solo(Some(mind)) => _ = net.$first.edit(|solo| solo.insert(Cell(mind))),
                    Change::Solo(None) => _ = net.$first.edit(|solo| solo.take()),
                    Change::Remove(_) | Change::SwapRemove(_) => {}
                }
                if net.cells.len() < len {
                    net.links.keep_cells(len - 1);
                }
            }
        }
    };
}

network!(Narrow holds Wide and solo);
network!(Wide holds Narrow and a b c d e f g h);
