//! Counts of observations in equal bins.

use alloc::{vec, vec::Vec};
use core::fmt::{self, Display, Formatter};
use core::ops::Range;

/// How many observations fell in each of a row of equal bins, below them and above them.
///
/// It displays as a bar chart, one line a bin.
///
/// ```
/// use devs_core::stats::Histogram;
///
/// let mut waits = Histogram::new(0.0..10.0, 2);
/// waits.extend([1.0, 5.0, 7.5, 12.0]);
/// assert!(waits.bins().eq([(0.0..5.0, 1), (5.0..10.0, 2)]));
/// assert_eq!(waits.above(), 1);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Histogram {
    range: Range<f64>,
    counts: Vec<u64>,
    below: u64,
    above: u64,
    not_numbers: u64,
}

impl Histogram {
    /// Splits `range` into `bins` equal bins. Each includes its start and not its end.
    ///
    /// # Panics
    /// If there are no bins, or the range is empty or not finite.
    #[track_caller]
    pub fn new(range: Range<f64>, bins: usize) -> Self {
        assert!(bins > 0, "a histogram needs at least one bin");
        let width = range.end - range.start;
        assert!(width > 0.0 && width.is_finite(), "a histogram needs a finite range that is not empty, not {range:?}");
        Self { range, counts: vec![0; bins], below: 0, above: 0, not_numbers: 0 }
    }

    /// Adds an observation.
    pub fn record(&mut self, value: f64) {
        if value.is_nan() {
            self.not_numbers += 1;
        } else if value < self.range.start {
            self.below += 1;
        } else if value >= self.range.end {
            self.above += 1;
        } else {
            let bin = self.bin_of(value);
            self.counts[bin] += 1;
        }
    }

    /// Forgets every observation so far, and keeps the bins.
    pub fn reset(&mut self) {
        self.counts.fill(0);
        (self.below, self.above, self.not_numbers) = (0, 0, 0);
    }

    /// How many observations there are: in the bins, outside them, and NaN.
    pub fn count(&self) -> u64 {
        self.counts.iter().sum::<u64>() + self.below + self.above + self.not_numbers
    }

    /// Each bin's range and count, from the lowest.
    pub fn bins(&self) -> impl ExactSizeIterator<Item = (Range<f64>, u64)> {
        self.counts.iter().enumerate().map(|(bin, &count)| (self.edge(bin)..self.edge(bin + 1), count))
    }

    /// How many observations were less than the range's start.
    pub fn below(&self) -> u64 {
        self.below
    }

    /// How many observations were at the range's end or greater.
    pub fn above(&self) -> u64 {
        self.above
    }

    fn edge(&self, bin: usize) -> f64 {
        let Range { start, end } = self.range;
        if bin == self.counts.len() { end } else { start + (end - start) * bin as f64 / self.counts.len() as f64 }
    }

    fn bin_of(&self, value: f64) -> usize {
        let share = (value - self.range.start) / (self.range.end - self.range.start);
        let mut bin = ((share * self.counts.len() as f64) as usize).min(self.counts.len() - 1);
        // Rounding can put a value at an edge on the wrong side of the edge that `bins` reports.
        while value < self.edge(bin) {
            bin -= 1;
        }
        while value >= self.edge(bin + 1) {
            bin += 1;
        }
        bin
    }
}

impl Extend<f64> for Histogram {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.record(value));
    }
}

impl Display for Histogram {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        const LONGEST_BAR: f64 = 40.0;
        let digits = formatter.precision().unwrap_or(2);
        let tallest = self.counts.iter().copied().fold(self.below.max(self.above).max(self.not_numbers), u64::max);
        let mut row = |label: fmt::Arguments<'_>, count: u64| {
            let bar = (LONGEST_BAR * count as f64 / tallest.max(1) as f64).ceil() as usize;
            let gap = if bar == 0 { "" } else { " " };
            writeln!(formatter, "{label} {count:>10}{gap}{:#<bar$}", "")
        };
        if self.below > 0 {
            row(format_args!("{:>10} .. {:<10.digits$}", "", self.range.start), self.below)?;
        }
        for (bin, count) in self.bins() {
            row(format_args!("{:>10.digits$} .. {:<10.digits$}", bin.start, bin.end), count)?;
        }
        if self.above > 0 {
            row(format_args!("{:>10.digits$} .. {:<10}", self.range.end, ""), self.above)?;
        }
        if self.not_numbers > 0 {
            row(format_args!("{:^24}", "NaN"), self.not_numbers)?;
        }
        Ok(())
    }
}
