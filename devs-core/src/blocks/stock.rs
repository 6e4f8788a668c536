//! What a container and a store have in common: claims on both sides, a level over time, and the call for more.

/// Writes the methods of a block with the fields `takes` and `puts`, which are `Claims`; `levels` and `absence`; `taken`,
/// `stored`, `reorder_below`, `has_reordered` and `sends_low`. Those cannot be a struct of their own, as snapshots have them among
/// the block's. `has_reordered` says that it has called for more since the level was last as high as `reorder_below`.
macro_rules! stock {
    () => {
        /// Leaves whatever happens before the time `end` out of the statistics.
        #[must_use]
        pub fn warm_up(mut self, end: T) -> Self {
            self.takes.warm_up(end);
            self.puts.warm_up(end);
            self.forget_before(end);
            self
        }

        /// How many claims are waiting, to take or to put.
        pub fn waiting(&self) -> usize {
            self.takes.len() + self.puts.len()
        }

        /// The [level](Self::level) over time.
        pub fn levels(&self) -> &TimeWeighted<T> {
            &self.levels
        }

        /// What it has measured of the claims on `take`.
        pub fn takes(&self) -> &ClaimStatistics<T> {
            &self.takes.statistics
        }

        /// What it has measured of the claims on `put`.
        pub fn puts(&self) -> &ClaimStatistics<T> {
            &self.puts.statistics
        }

        fn forget_before(&mut self, now: T) {
            self.takes.reset_statistics(now);
            self.levels.forget_before(self.puts.reset_statistics(now));
        }

        /// It must follow each delivery, which a claim of the same transition may use up again.
        fn note_delivery(&mut self, level: f64) {
            self.has_reordered &= level < self.reorder_below;
        }

        /// Ends a transition, and gives the time at which the next one is due.
        fn plan(&mut self, level: f64, now: T) -> T {
            if level < self.reorder_below && !self.has_reordered {
                (self.has_reordered, self.sends_low) = (true, true);
            }
            self.levels.set(now, level);
            let due = super::durations::earlier(self.takes.plan(now), self.puts.plan(now));
            if self.has_word() { now } else { due }
        }

        fn has_word(&self) -> bool {
            self.sends_low || self.taken.len() + self.stored.len() > 0
        }

        fn forget_sent(&mut self) {
            self.taken.clear();
            self.stored.clear();
            self.takes.forget_sent();
            self.puts.forget_sent();
            self.sends_low = false;
        }

        fn resume(&mut self, now: T) -> Result<(), &'static str> {
            let away = self.absence.end(now, self.takes.holds_jobs() || self.puts.holds_jobs() || self.has_word())?;
            // An order of another run will never be delivered.
            self.has_reordered &= away.is_some();
            self.takes.start(away, now)?;
            self.puts.start(away, now).map(|start| self.levels.resume(start))
        }

        fn pause(&mut self, now: T) {
            self.absence.begin(now);
            for level in [&mut self.levels, &mut self.takes.statistics.waiting, &mut self.puts.statistics.waiting] {
                level.pause(now);
            }
        }
    };
}

pub(super) use stock;
