//! How much memory a study takes: the sum over all layers.

use crate::memory::{Size, words_for};
use crate::method::Acquisition;
use crate::record::{Output, probe_words};
use crate::search::Search;
use crate::space::Axis;
use crate::{MAX_LIMITS, MAX_OBJECTIVES, MAX_PROBES, MAX_SETPOINTS, gp};

/// The size of a study, for working out the memory to lend it at compile time.
///
/// ```
/// use paretino_core::Shape;
///
/// const WORDS: usize = Shape::new(50, 3, 2).limits(1).constraints(2).words();
/// let mut memory = [0_u64; WORDS];
/// # let _ = &mut memory;
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    size: Size,
    constraints: usize,
    rule_words: usize,
    levels: usize,
    candidates: usize,
}

/// Each name and category is assumed to take this many words.
const NAME_WORDS: usize = 2;

const fn at_most(value: usize, most: usize) -> usize {
    if value < most { value } else { most }
}

impl Shape {
    /// A study with this budget and this many setpoints and objectives.
    pub const fn new(probes: usize, setpoints: usize, objectives: usize) -> Self {
        Self {
            size: Size {
                probes: at_most(probes, MAX_PROBES as usize),
                setpoints: at_most(setpoints, MAX_SETPOINTS),
                objectives: at_most(objectives, MAX_OBJECTIVES),
                limits: 0,
                drifts: false,
            },
            constraints: 0,
            rule_words: 0,
            levels: 0,
            candidates: 0,
        }
    }

    /// With this many limits.
    pub const fn limits(self, limits: usize) -> Self {
        Self { size: Size { limits: at_most(limits, MAX_LIMITS), ..self.size }, ..self }
    }

    /// With this many linear constraints.
    pub const fn constraints(self, constraints: usize) -> Self {
        Self { constraints, ..self }
    }

    /// With rules and a condition for stopping whose texts have this many bytes together.
    pub const fn rules(self, bytes: usize) -> Self {
        Self { rule_words: bytes.saturating_mul(2), ..self }
    }

    /// With [`Options::drift`](crate::Options::drift), or without.
    pub const fn drift(self, drifts: bool) -> Self {
        Self { size: Size { drifts, ..self.size }, ..self }
    }

    /// With this many listed values and categories, over all setpoints.
    pub const fn levels(self, levels: usize) -> Self {
        Self { levels, ..self }
    }

    /// With a table of this many candidates.
    pub const fn candidates(self, candidates: usize) -> Self {
        Self { candidates, ..self }
    }

    /// The fewest `u64` words that hold the study, with names of up to 16 bytes.
    ///
    /// In so little memory the models take turns in one matrix, which is computed again and again.
    /// [`fast_words`](Self::fast_words) avoids that; the suggestions are the same.
    pub const fn words(self) -> usize {
        let Size { setpoints, objectives, limits, .. } = self.size;
        let fixed = words_for::<Axis>(setpoints)
            + words_for::<Output>(objectives + limits)
            + NAME_WORDS * (setpoints + objectives + limits)
            + objectives * (setpoints + 3);
        fixed
            .saturating_add(self.levels.saturating_mul(NAME_WORDS + 1))
            .saturating_add(self.constraints.saturating_mul(setpoints + 2))
            .saturating_add(self.rule_words)
            .saturating_add(self.candidates.saturating_mul(setpoints))
            .saturating_add(running_words(self.size))
    }

    /// The words with which every model has a matrix of its own. More brings nothing.
    pub const fn fast_words(self) -> usize {
        let triangle = words_for::<f32>(gp::triangle_len(self.size.probes));
        self.words().saturating_add((self.size.models() - 1) * triangle)
    }
}

/// How many numbers all models together inherit.
pub const fn warm_len(size: Size) -> usize {
    size.models() * gp::warm_len(size.inputs())
}

/// Everything but the description: probes, inherited hyperparameters and scratch space.
pub const fn running_words(size: Size) -> usize {
    size.probes * probe_words(size.setpoints, size.objectives + size.limits)
        + 2 * words_for::<i16>(warm_len(size))
        + Search::words(size.setpoints)
        + Acquisition::words(size)
}
