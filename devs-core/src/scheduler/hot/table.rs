//! The couplings of a loop over data, sorted by their source.
//!
//! A table is only an index: it holds what the loop gave when it last ran, and the loop runs again after every edit
//! and every change of structure that can affect it. It does not follow a component's own transitions. So a table
//! that may read a component is part of the run's state, and clones and snapshots keep it.
//!
//! Without an allocator there are no tables, and every loop runs for each message.

/// What the macro knows of one table. The bits are those of [`Marks`](crate::scheduler::between::edit::Marks).
#[derive(Clone, Copy, Debug)]
pub struct TableUse {
    /// The fields that its loops, conditions and indexes may read.
    pub read: u64,
    /// The fields of which they read only the length.
    pub counted: u64,
    /// The numbers of the components at its two ends. There is none at a port of the coupled model itself.
    pub ends: [Option<usize>; 2],
    /// How many numbers a row has.
    pub width: usize,
}

/// The bits of the components, of which there are so many, that any of `tables` may read.
pub(crate) const fn components_read(mut tables: &[TableUse], components: usize) -> u64 {
    let mut read = 0;
    while let [table, rest @ ..] = tables {
        (read, tables) = (read | table.read, rest);
    }
    if components < 64 { read & ((1 << components) - 1) } else { read }
}

#[cfg(feature = "alloc")]
pub use with_alloc::{Rows, Table};

/// Only has to be a name.
#[cfg(not(feature = "alloc"))]
#[derive(Default)]
pub struct Table;

#[cfg(feature = "alloc")]
mod with_alloc {
    use super::{TableUse, components_read};
    use crate::model::time::Time;
    use crate::scheduler::between::edit::Marks;
    use crate::scheduler::between::setup::Setup;
    use crate::scheduler::hot::coupled::{Coupled, Network};
    use crate::scheduler::hot::step::Halt;
    use crate::scheduler::watching::inspect::Visitor;
    use alloc::vec::Vec;

    /// In saved run state, this comes before a table. No other word there has this value.
    const MARK: u64 = u64::MAX - 1;

    /// For each member of the source component, the rows of the couplings that start there, in the loop's order.
    #[derive(Default)]
    pub struct Table {
        /// Member `m` has the rows from `starts[m]` up to `starts[m + 1]`. The last member here has a row.
        starts: Vec<usize>,
        cells: Vec<usize>,
        /// How many members the destination component must have.
        receivers: usize,
    }

    /// The rows of a table, in the order in which its loop gives them.
    #[derive(Default)]
    pub struct Rows {
        senders: Vec<usize>,
        cells: Vec<usize>,
        receivers: usize,
    }

    impl Rows {
        /// Adds a coupling from the member `sender` to the member `receiver`, unless a message picks that.
        #[inline]
        pub fn add<const WIDTH: usize>(&mut self, sender: usize, receiver: Option<usize>, row: [usize; WIDTH]) {
            self.senders.push(sender);
            self.cells.extend(row);
            self.receivers = self.receivers.max(receiver.map_or(0, |receiver| receiver + 1));
        }
    }

    impl Table {
        /// The rows of one source.
        #[inline]
        #[must_use]
        pub fn rows<const WIDTH: usize>(&self, sender: usize) -> &[[usize; WIDTH]] {
            match self.starts.get(sender..sender + 2) {
                Some(&[start, end]) => &self.cells.as_chunks().0[start..end],
                _ => &[],
            }
        }

        /// A counting sort, which is stable and takes linear time.
        fn new(Rows { senders, cells, receivers }: Rows, width: usize) -> Self {
            let count = senders.iter().max().map_or(0, |last| last + 1);
            let mut table = Self { starts: alloc::vec![0; count + 1], cells: cells.clone(), receivers };
            senders.iter().for_each(|&sender| table.starts[sender] += 1);
            (1..=count).for_each(|sender| table.starts[sender] += table.starts[sender - 1]);
            // Each start is now the end of its rows, and moves down as they are filled in from the back.
            for (&sender, row) in senders.iter().zip(cells.chunks_exact(width)).rev() {
                table.starts[sender] -= 1;
                table.cells[table.starts[sender] * width..][..width].copy_from_slice(row);
            }
            table
        }

        /// The words are the mark, `receivers`, and then `starts` and `cells`, each behind its length.
        fn visit<T: Time>(&self, visitor: &mut dyn Visitor<T>) {
            if visitor.wants_words() {
                visitor.word(MARK);
                let lists = [&self.starts, &self.cells].into_iter();
                let lists = lists.flat_map(|list| core::iter::once(list.len()).chain(list.iter().copied()));
                core::iter::once(self.receivers).chain(lists).for_each(|word| visitor.word(word as u64));
            }
        }

        fn restore<T: Time>(setup: &Setup<'_, T>, width: usize) -> Result<Self, Halt> {
            let word = || setup.saved(|_| true)?.and_then(|word| usize::try_from(word).ok()).ok_or(Halt);
            let list = || (0..word()?).map(|_| word()).collect::<Result<Vec<_>, Halt>>();
            let table = Self { receivers: word()?, starts: list()?, cells: list()? };
            let fits = table.starts.is_sorted() && table.starts.last() == Some(&(table.cells.len() / width));
            if fits { Ok(table) } else { Err(Halt) }
        }
    }

    fn is_kept<M: Coupled>(table: &TableUse) -> bool {
        components_read(core::slice::from_ref(table), M::COMPONENTS.len()) != 0
    }

    impl<M: Coupled> Network<M> {
        /// Builds every table, or takes it from the saved run state if that has it.
        pub(crate) fn start_tables(&mut self, model: &M, setup: &Setup<'_, M::Time>) -> Result<(), Halt> {
            for (number, used) in M::TABLES.iter().enumerate() {
                if is_kept::<M>(used) && matches!(setup.saved(|word| word == MARK), Ok(Some(_))) {
                    self.tables.as_mut()[number] = Table::restore(setup, used.width)?;
                } else {
                    self.build_table(model, number, setup)?;
                }
            }
            Ok(())
        }

        /// Builds the tables that `marks` affect, and those that name a member that has gone.
        pub(crate) fn update_tables(
            &mut self,
            model: &M,
            marks: &Marks,
            setup: &Setup<'_, M::Time>,
        ) -> Result<(), Halt> {
            for (number, used) in M::TABLES.iter().enumerate() {
                let table = &self.tables.as_ref()[number];
                let needed = [table.starts.len().saturating_sub(1), table.receivers];
                let slots = used.ends.map(|end| M::slot(&self.parts, end?));
                let fits =
                    slots.iter().zip(needed).all(|(slot, needed)| slot.is_none_or(|slot| slot.count() >= needed));
                if !fits || marks.affect(used.read, used.counted) {
                    self.build_table(model, number, setup)?;
                }
            }
            Ok(())
        }

        pub(crate) fn visit_tables(&self, visitor: &mut dyn Visitor<M::Time>) {
            let tables = self.tables.as_ref().iter().zip(M::TABLES);
            tables.filter(|(_, used)| is_kept::<M>(used)).for_each(|(table, _)| table.visit(visitor));
        }

        fn build_table(&mut self, model: &M, number: usize, setup: &Setup<'_, M::Time>) -> Result<(), Halt> {
            let mut rows = Rows::default();
            model.fill_table(&self.parts, number, &mut rows, setup)?;
            self.tables.as_mut()[number] = Table::new(rows, M::TABLES[number].width);
            Ok(())
        }
    }
}
