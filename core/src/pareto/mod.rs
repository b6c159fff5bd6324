//! Dominance, ranks and exact hypervolume. Here every objective is maximised.

mod cells;
mod hypervolume;
mod rank;

pub(crate) use cells::{Cell, UNBOUNDED, cell_count, decompose, strip};
pub(crate) use hypervolume::hypervolume_with;
pub use hypervolume::{hypervolume, hypervolume_scratch};
pub(crate) use rank::{beats, rank_by};
pub use rank::{dominates, rank};
