//! The study: what a user describes, asks, tells and reads back.

mod answer;
mod appraise;
mod ask;
mod conditions;
mod describe;
mod doubt;
mod inspect;
mod model;
mod names;
mod outlook;
mod permit;
mod settings;
mod suggest;
mod terms;
mod work;

pub use appraise::Appraisal;
pub use model::{Assessment, Estimate, Model};
pub use outlook::Outlook;
pub use permit::Forbidden;

use crate::memory::{Carver, Section, Size, Store};
use crate::record::Record;
use crate::shape::{running_words, warm_len};
use crate::space::Predicate;
use crate::{Error, MAX_PROBES, Options};

/// An optimisation in progress, in memory that the caller lends.
///
/// Add the setpoints first, then the rest in any order. Once there is a probe, only the budget,
/// bounds, references and options can change. [`Shape`](crate::Shape) tells how much memory is needed.
pub struct Study<'a> {
    store: Store<'a>,
    budget: u32,
    seed: u64,
    options: Options,
    predicate: Option<Predicate<'a>>,
}

impl<'a> Study<'a> {
    /// An empty study that will suggest probes until it holds `budget` of them.
    pub fn new(memory: &'a mut [u64], budget: u32, seed: u64) -> Result<Self, Error> {
        let mut study = Self::blank(memory);
        study.reset(budget, seed)?;
        Ok(study)
    }

    /// A study with a budget of 0, waiting for [`reset`](Self::reset).
    pub fn blank(memory: &'a mut [u64]) -> Self {
        Self {
            store: Store::new(memory),
            budget: 0,
            seed: 0,
            options: Options::default(),
            predicate: None,
        }
    }

    /// Forgets everything, measurements included, and starts anew in the same memory.
    pub fn reset(&mut self, budget: u32, seed: u64) -> Result<(), Error> {
        check_budget(budget)?;
        self.clear();
        (self.budget, self.seed) = (budget, seed);
        Ok(())
    }

    /// Forgets everything, measurements included, and leaves a blank study.
    pub fn clear(&mut self) {
        self.store.clear();
        (self.budget, self.seed, self.options, self.predicate) = (0, 0, Options::default(), None);
    }

    fn record(&self) -> Record<'_> {
        Record::new(self.store.sections(), self.predicate)
    }

    fn split(&mut self) -> (Record<'_>, &Options, Carver<'_>) {
        let (sections, carver) = self.store.split();
        (Record::new(sections, self.predicate), &self.options, carver)
    }

    fn size(&self, probes: u32) -> Size {
        let record = self.record();
        Size {
            probes: probes as usize,
            setpoints: record.space.axes.len(),
            objectives: record.objectives,
            limits: record.limits().len(),
            drifts: self.options.drifts(),
        }
    }

    fn warm_len(&self) -> usize {
        warm_len(self.size(0))
    }

    /// How many probes of this study fit in its memory.
    pub fn capacity(&self) -> u32 {
        let available = self.store.capacity() - self.store.offset(Section::Warm);
        let (mut fits, mut too_many) = (0, MAX_PROBES + 1);
        while too_many - fits > 1 {
            let middle = fits + (too_many - fits) / 2;
            if running_words(self.size(middle)) <= available {
                fits = middle
            } else {
                too_many = middle
            }
        }
        fits
    }

    fn require_room(&self, probes: u32) -> Result<(), Error> {
        self.require_room_beside(0, probes)
    }

    /// With a description that is longer by `words`.
    fn require_room_beside(&self, words: usize, probes: u32) -> Result<(), Error> {
        let available =
            (self.store.capacity() - self.store.offset(Section::Warm)).saturating_sub(words);
        if probes <= MAX_PROBES && running_words(self.size(probes)) <= available {
            Ok(())
        } else {
            Err(Error::TooLarge { fits: self.capacity() })
        }
    }
}

fn check_budget(budget: u32) -> Result<(), Error> {
    crate::error::require((1..=MAX_PROBES).contains(&budget), "the budget must be from 1 to 10000")
}
