//! Which ways of making candidates a search uses, and how many of each.

use super::Search;
use crate::gp::Inputs;
use crate::method::Merit;

/// A grid this small is scanned: that is no dearer than searching it.
const SMALL_GRID: u64 = 400;
/// A table has no neighbours to step to, so it is scanned up to this size and sampled beyond.
const SMALL_TABLE: u64 = 4096;
/// When draws find nothing, a grid up to this size is scanned to be sure.
const SCANNABLE: u64 = 1 << 21;

/// The far corners of a thin region hold little of it, but the best of many draws would lie there.
const THIN_DRAWS: u32 = 2;

/// The probes around which to look.
#[derive(Clone, Copy)]
pub struct Guide<'a> {
    pub inputs: Inputs<'a>,
    pub anchors: &'a [u16],
    /// Whether the best lies on a ridge, which takes a longer search, and steps in every direction.
    pub is_ridged: bool,
}

#[derive(Clone, Copy)]
pub enum Effort<'a> {
    /// The best of this many uniform draws.
    Draws(u32),
    /// Draws, more of them near the guide, then a local search.
    Thorough(&'a Guide<'a>),
    /// Every candidate. A thorough search goes first, to give the bounds a high score to beat.
    Exhaustive(&'a Guide<'a>),
}

impl Search<'_> {
    /// The most candidates that an exhaustive search takes on.
    pub const MOST_EXHAUSTIVE: u64 = 1 << 24;

    /// Returns the best score, or nothing if no candidate is left. [`best`](Self::best) has its code.
    pub fn run(&mut self, merit: &mut dyn Merit, effort: Effort) -> Option<f32> {
        let (size, table) = (self.window.size(), self.space.is_table());
        self.leaders.clear();
        match effort {
            Effort::Draws(count) => self.fill(merit, count, THIN_DRAWS),
            _ if size <= if table { SMALL_TABLE } else { SMALL_GRID } => self.scan(merit),
            Effort::Thorough(_) if table => self.scatter(merit, SMALL_TABLE as u32, 0.0),
            Effort::Exhaustive(_) if table => self.scan(merit),
            Effort::Thorough(guide) | Effort::Exhaustive(guide) => {
                let dimensions = self.draft.len() as u32;
                let inside = if self.is_constrained() { 32 + 4 * dimensions } else { 0 };
                self.fill(merit, inside, inside);
                let length = 1 + u32::from(guide.is_ridged);
                self.scatter(merit, 32 + 4 * dimensions, 0.4);
                self.surround(merit, length * (48 + 6 * dimensions), guide.inputs, guide.anchors);
                self.climb(merit, length * (1 + 2 * dimensions).clamp(4, 11), guide.is_ridged);
                if matches!(effort, Effort::Exhaustive(_)) {
                    self.scan(merit);
                }
            }
        }
        self.flush(merit);
        if !self.leaders.is_held(self.leaders.best()) {
            if table || size <= SCANNABLE {
                self.scan(merit)
            } else {
                self.scatter(merit, 8192, 0.25)
            }
            self.flush(merit);
        }
        let best = self.leaders.best();
        self.leaders.is_held(best).then(|| self.leaders.scores[best])
    }
}
