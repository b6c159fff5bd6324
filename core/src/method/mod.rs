//! From measurements to a score for any candidate. Every objective is maximised here.

mod acquisition;
mod caution;
mod cliffs;
mod gain;
mod lens;
mod options;
mod remote;
mod scale;
mod spread;
mod surrogate;
mod survey;
mod training;
pub mod unify;

pub use acquisition::Acquisition;
pub use options::{Extreme, Fixed, FrontSource, Method, Options, Score, SearchMode};
pub use remote::unconfirmed;
pub use spread::{Anywhere, Spread, Toward};
pub use surrogate::{Goals, Surrogate};
pub use survey::Survey;
pub use training::{Rows, Training};

use crate::math::{LANES, Lanes};

/// Candidates are scored in batches of this many blocks. Like `LANES`, it changes no result.
pub const BLOCKS: usize = if LANES == 1 { 8 } else { 32 / LANES };

/// What a search maximises.
pub trait Merit {
    /// Scores blocks of candidates. `points` holds one `Lanes` an axis for each entry of `scores`.
    /// A candidate that cannot score above `floor` may be given 0.
    fn score(&mut self, points: &[Lanes], floor: f32, scores: &mut [Lanes]);
}
