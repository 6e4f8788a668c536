//! When a block that makes jobs begins and ends.

/// Writes the methods of a block with the fields `first`, `until`, `limit` and `sent`. Those cannot be a struct of
/// their own, as snapshots have them among the fields of a `Source`.
macro_rules! bounds {
    () => {
        /// Sends the first job `delay` after its start, in place of the first gap.
        #[must_use]
        pub fn first_after(self, delay: T) -> Self {
            Self { first: Some(delay), ..self }
        }

        /// Sends no job later than `time`.
        #[must_use]
        pub fn until(self, time: T) -> Self {
            Self { until: Some(time), ..self }
        }

        /// Sends no more than `count` jobs.
        #[must_use]
        pub fn limit(self, count: u64) -> Self {
            Self { limit: Some(count), ..self }
        }

        /// How many jobs it has sent.
        pub fn sent(&self) -> u64 {
            self.sent
        }
    };
}

pub(super) use bounds;
