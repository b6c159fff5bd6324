//! Asking for a probe, and finding out beforehand whether the study can run at all.

use core::cell::RefCell;

use super::Study;
use super::suggest::suggest;
use crate::math::Random;
use crate::memory::Section;
use crate::method::Anywhere;
use crate::search::{Effort, Search};
use crate::space::Window;
use crate::{Error, MAX_SETPOINTS, Method, Origin, Probe, SearchMode};

impl Study<'_> {
    /// Suggests the next probe and adds it as pending. Several may be pending; they are kept apart.
    pub fn ask(&mut self) -> Result<Probe<'_>, Error> {
        self.ask_with(&mut || ())
    }

    /// As [`ask`](Self::ask), calling `tick` often on the way, to feed a watchdog or serve a port.
    pub fn ask_with(&mut self, tick: &mut dyn FnMut()) -> Result<Probe<'_>, Error> {
        self.require_runnable()?;
        if self.probe_count() >= self.budget {
            return Err(Error::BudgetSpent);
        }
        let origin = self.leave_suggestion(tick)?;
        let id = self.keep_suggestion(origin)?;
        self.probe(id)
    }

    /// The setpoints that [`ask`](Self::ask) would suggest. Nothing changes.
    pub fn peek(&mut self, tick: &mut dyn FnMut()) -> Result<&[f64], Error> {
        self.require_runnable()?;
        self.leave_suggestion(tick)?;
        self.read_suggestion()
    }

    /// Whether the study can run: it is complete, it fits, and its constraints leave a candidate.
    pub fn validate(&mut self, tick: &mut dyn FnMut()) -> Result<(), Error> {
        self.require_runnable()?;
        with_shared(tick, |tick| self.require_region(tick))
    }

    /// Leaves the new inheritance and the winner's code at the start of the scratch space.
    fn leave_suggestion(&mut self, tick: &mut dyn FnMut()) -> Result<Origin, Error> {
        with_shared(tick, |tick| match self.search_for_suggestion(tick) {
            Err(Error::Exhausted) => self.require_region(tick).and(Err(Error::Exhausted)),
            outcome => outcome,
        })
    }

    /// Never inlined, like the other large frames, so that a small board's stack holds one at a time.
    #[inline(never)]
    fn search_for_suggestion(&mut self, tick: &dyn Fn()) -> Result<Origin, Error> {
        let (random, length) = (self.next_random(), self.shape(0).warm_len());
        let (sections, mut carver) = self.store.split();
        let record = crate::record::Record::new(sections, self.predicate);
        let warm = super::model::copy_warm(sections, length, &mut carver)?;
        let code = carver.take(record.space.axes.len())?;
        suggest(&record, &self.options, random, (warm, code), carver, tick)
    }

    fn read_suggestion(&mut self) -> Result<&[f64], Error> {
        let (length, dimensions) = (self.shape(0).warm_len(), self.setpoint_count());
        let (record, _, mut carver) = self.split();
        carver.take::<i16>(length)?;
        let (code, setpoints) = (carver.take(dimensions)?, carver.take(dimensions)?);
        record.space.with_values(code, |point| setpoints.copy_from_slice(point));
        Ok(setpoints)
    }

    #[inline(never)]
    fn keep_suggestion(&mut self, origin: Origin) -> Result<u32, Error> {
        let mut buffer = [0.0; MAX_SETPOINTS];
        let setpoints = &mut buffer[..self.setpoint_count()];
        setpoints.copy_from_slice(self.read_suggestion()?);
        self.store.refill_from_scratch(Section::Warm);
        self.add_pending(setpoints, origin)
    }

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
                "ehvi and hvpi take at most 3 objectives; use parego or nds",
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

    /// Looks for any allowed candidate. If there is none, adds the constraints one by one to see
    /// which is to blame.
    #[inline(never)]
    fn require_region(&mut self, tick: &dyn Fn()) -> Result<(), Error> {
        let random = Random::new(self.seed, 0);
        let (record, _, mut carver) = self.split();
        let mut search = Search::new(&record, random, &mut carver, tick)?;
        search.repeats = true;
        let (all, width) = (record.space.constraint_rows().len(), record.space.axes.len() + 2);
        let mut is_empty_with = |constraints: usize| {
            search.space.constraints = &record.space.constraints[..constraints * width];
            search.run(&mut Anywhere, Effort::Draws(32)).is_none()
        };
        if !is_empty_with(all) {
            return Ok(());
        }
        Err(Error::EmptyRegion {
            constraint: (0..all).find(|&count| is_empty_with(count)).unwrap_or(all) as u32,
        })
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
