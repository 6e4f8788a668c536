//! Enums of models, grids, delays, `let` and `flat_map`, among names that generated code uses too.

use super::derives::Both;
use devs_core::Model;

/// Not the one that a macro means.
#[derive(Debug)]
pub struct Option;

/// An enum whose variants no edit names, one of them generic.
#[derive(Debug)]
#[devs_core::one_of(in(job: u32), out(done: u32, r#in: u32))]
pub enum Either<M: Model<Time = f64, Inputs = super::derives::BothInputs, Outputs = super::derives::BothOutputs>> {
    /// A known model.
    #[ports(out(r#in = _))]
    Known(Both),
    /// Any model with its ports.
    #[ports(out(r#in = _))]
    Other(Box<M>),
}

macro_rules! declare {
    ($name:ident, $ty:ty, $delay:expr) => {
        devs_core::coupled! {
            /// Passes a job down a column.
            #[derive(Debug)]
            pub struct $name<const N: usize> {
                cells: [[$ty; 1]; N],
                #[param]
                links: Vec<(usize, f64)>,
            }
            in(job: u32);
            out(done: u32);
            let (delay, message, due, number, receiver, index, trip, link) = (0.25, 1, 0, 0, 0, 0, 0, 0);
            self.job.flat_map(|job| [job + message]).after(delay).capacity(N) -> cells[due + number][|_| receiver + index].job;
            for sender in 1..N { cells[sender - 1][trip].done -> cells[sender][link].job.after($delay); }
            for &(item_0, letter) in &self.links { cells[item_0][0].done.after_with(|_| letter) -> self.done; }
        }
    };
}

declare!(Column, Either<Both>, 0.5);

/// A column of two.
#[must_use]
pub fn column() -> Column<2> {
    Column { cells: [[Either::Known(Both::default())], [Either::Other(Box::default())]], links: vec![(1, 0.5)] }
}

passes_through!(column(), 1 => 2);

mod private {
    use super::Both;

    #[devs_core::one_of(in(job: u32), out(done: u32))]
    enum Only {
        Both(Both),
    }

    /// Whether a private enum of one variant runs.
    #[must_use]
    pub(super) fn runs() -> bool {
        devs_core::Simulation::new(Only::Both(Both::default())).run().is_ok()
    }
}

/// Keeps the private model in use.
pub const RUNS: fn() -> bool = private::runs;
