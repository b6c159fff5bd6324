use crate::method::Acquisition;
use crate::record::{Output, probe_words};
use crate::search::Search;
use crate::space::Axis;
use crate::{MAX_LIMITS, MAX_OBJECTIVES, MAX_PROBES, MAX_SETPOINTS, gp};

pub const fn words_for<T>(count: usize) -> usize {
    count.saturating_mul(size_of::<T>()).div_ceil(8)
}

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
    pub(crate) probes: usize,
    pub(crate) setpoints: usize,
    pub(crate) objectives: usize,
    pub(crate) limits: usize,
    constraints: usize,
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
            probes: at_most(probes, MAX_PROBES as usize),
            setpoints: at_most(setpoints, MAX_SETPOINTS),
            objectives: at_most(objectives, MAX_OBJECTIVES),
            limits: 0,
            constraints: 0,
            levels: 0,
            candidates: 0,
        }
    }

    /// With this many limits.
    pub const fn limits(self, limits: usize) -> Self {
        Self { limits: at_most(limits, MAX_LIMITS), ..self }
    }

    /// With this many linear constraints.
    pub const fn constraints(self, constraints: usize) -> Self {
        Self { constraints, ..self }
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
        let outputs = self.objectives + self.limits;
        let fixed = words_for::<Axis>(self.setpoints)
            + words_for::<Output>(outputs)
            + NAME_WORDS * (self.setpoints + outputs)
            + self.objectives * (self.setpoints + 3);
        fixed
            .saturating_add(self.levels.saturating_mul(NAME_WORDS + 1))
            .saturating_add(self.constraints.saturating_mul(self.setpoints + 2))
            .saturating_add(self.candidates.saturating_mul(self.setpoints))
            .saturating_add(self.running_words())
    }

    /// The words with which every model has a matrix of its own. More brings nothing.
    pub const fn fast_words(self) -> usize {
        let triangle = words_for::<f32>(gp::triangle_len(self.probes));
        self.words().saturating_add((self.models() - 1) * triangle)
    }

    /// One for each objective and limit, and one for where the rig fails.
    pub(crate) const fn models(self) -> usize {
        self.objectives + self.limits + 1
    }

    pub(crate) const fn warm_len(self) -> usize {
        self.models() * gp::warm_len(self.setpoints)
    }

    /// Everything but the description: probes, inherited hyperparameters and scratch space.
    pub(crate) const fn running_words(self) -> usize {
        self.probes * probe_words(self.setpoints, self.objectives + self.limits)
            + 2 * words_for::<i16>(self.warm_len())
            + Search::words(self.setpoints)
            + Acquisition::words(self)
    }
}
