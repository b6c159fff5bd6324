//! What every computation on a study needs.

use core::cell::RefCell;

use super::Study;
use crate::math::Random;
use crate::memory::{Carver, Section, Sections};
use crate::search::Search;
use crate::space::Window;
use crate::{Error, Method, SearchMode};

impl Study<'_> {
    /// Each suggestion has a stream of its own, so that none depends on the draws of another.
    pub(super) fn next_random(&self) -> Random {
        Random::new(self.seed, u64::from(self.probe_count()) + 1)
    }

    pub(super) fn require_described(&self) -> Result<(), Error> {
        match (self.setpoint_count(), self.objective_count()) {
            (0, _) => Err(Error::Conflict("the study has no setpoint")),
            (_, 0) => Err(Error::Conflict("the study has no objective")),
            _ => Ok(()),
        }
    }

    pub(super) fn require_runnable(&mut self) -> Result<(), Error> {
        self.require_described()?;
        if matches!(self.options.method, Method::Ehvi | Method::Hvpi) && self.objective_count() > 3
        {
            return Err(Error::Conflict(
                "ehvi and hvpi take at most 3 objectives; use auto, parego or nds",
            ));
        }
        self.require_room(self.budget.max(self.probe_count()))?;
        let (record, options, mut carver) = self.split();
        if options.search == SearchMode::Exhaustive
            && Window::whole(&record.space, &mut carver)?.size() > Search::MOST_EXHAUSTIVE
        {
            return Err(Error::Conflict("an exhaustive search takes at most 16777216 candidates"));
        }
        Ok(())
    }
}

/// Lets several parts of a computation hold the caller's one callback.
pub(super) fn with_shared<T>(tick: &mut dyn FnMut(), work: impl FnOnce(&dyn Fn()) -> T) -> T {
    let tick = RefCell::new(tick);
    work(&|| {
        if let Ok(mut tick) = tick.try_borrow_mut() {
            tick();
        }
    })
}

/// A working copy of the inheritance, so that a suggestion that is not kept leaves no trace.
pub(super) fn copy_warm<'a>(
    sections: Sections,
    length: usize,
    carver: &mut Carver<'a>,
) -> Result<&'a mut [i16], Error> {
    let (copy, stored) = (carver.take(length)?, sections.get::<i16>(Section::Warm));
    copy.iter_mut()
        .zip(stored.iter().chain(core::iter::repeat(&0)))
        .for_each(|(copy, stored)| *copy = *stored);
    Ok(copy)
}
