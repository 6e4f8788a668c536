//! The couplings of a loop over data, sorted by their source.

use super::step::Halt;
use alloc::vec::Vec;

/// For each member of the source component, the rows of the couplings that start there, in the loop's order.
///
/// A row is `N` numbers: the destination's index, and the loop variables that the coupling reads.
pub struct Table<const N: usize> {
    /// Member `m` has the rows from `starts[m]` up to `starts[m + 1]`.
    starts: Vec<usize>,
    rows: Vec<[usize; N]>,
}

impl<const N: usize> Default for Table<N> {
    fn default() -> Self {
        Self { starts: Vec::new(), rows: Vec::new() }
    }
}

impl<const N: usize> Table<N> {
    /// Replaces the contents with the sources and rows that `walk` hands over, in linear time.
    pub fn build(
        &mut self,
        walk: impl FnOnce(&mut dyn FnMut(usize, [usize; N])) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut found = Vec::new();
        walk(&mut |source, row| found.push((source, row)))?;
        let sources = found.iter().map(|&(source, _)| source + 1).max().unwrap_or(0);
        self.starts.clear();
        self.starts.resize(sources + 1, 0);
        for &(source, _) in &found {
            self.starts[source] += 1;
        }
        for source in 1..=sources {
            self.starts[source] += self.starts[source - 1];
        }
        // Each start is now the end of its rows, and moves down as they are filled in from the back.
        self.rows.resize(found.len(), [0; N]);
        for &(source, row) in found.iter().rev() {
            self.starts[source] -= 1;
            self.rows[self.starts[source]] = row;
        }
        Ok(())
    }

    /// The rows of one source.
    #[inline]
    #[must_use]
    pub fn rows(&self, source: usize) -> &[[usize; N]] {
        match self.starts.get(source..source + 2) {
            Some(&[start, end]) => &self.rows[start..end],
            _ => &[],
        }
    }
}
