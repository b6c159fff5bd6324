//! Asking for a probe, and finding out beforehand whether the study can run at all.

use super::Study;
use super::suggest::suggest;
use super::work::{copy_warm, with_shared};
use crate::error::{require, require_count, require_experiments};
use crate::math::Random;
use crate::memory::Section;
use crate::method::Anywhere;
use crate::record::Record;
use crate::search::{Effort, Search};
use crate::{EXPERIMENTS, Error, MAX_SETPOINTS, Origin, Probe};

impl Study<'_> {
    /// Suggests the next probe and adds it as pending. Several may be pending; they are kept apart.
    pub fn ask(&mut self) -> Result<Probe<'_>, Error> {
        self.ask_with(&mut || ())
    }

    /// As [`ask`](Self::ask), calling `tick` often on the way, to feed a watchdog or serve a port.
    pub fn ask_with(&mut self, tick: &mut dyn FnMut()) -> Result<Probe<'_>, Error> {
        self.ask_at(&[], tick)
    }

    /// The best probe for setpoints that are given and not chosen, such as today's humidity. `given`
    /// is empty, or has an entry for each setpoint. A value may lie between the steps of its range.
    ///
    /// ```
    /// # use paretino_core::{Goal, Setpoint, Shape, Study};
    /// # let mut memory = [0; Shape::new(10, 2, 1).words()];
    /// # let mut study = Study::new(&mut memory, 10, 1)?;
    /// study.add_setpoint("speed", Setpoint::stepped(1.0, 9.0, 1.0))?;
    /// study.add_setpoint("humidity", Setpoint::stepped(20.0, 80.0, 5.0))?;
    /// # study.add_objective("y", Goal::Max)?;
    /// assert_eq!(study.ask_at(&[None, Some(43.7)], &mut || ())?.setpoints[1], 43.7);
    /// # Ok::<(), paretino_core::Error>(())
    /// ```
    pub fn ask_at(
        &mut self,
        given: &[Option<f64>],
        tick: &mut dyn FnMut(),
    ) -> Result<Probe<'_>, Error> {
        self.require_runnable()?;
        if self.satisfied_by_with(tick).is_some() {
            return Err(Error::Satisfied);
        } else if self.probe_count() >= self.budget {
            return Err(Error::BudgetSpent);
        }
        let origin = self.leave_suggestion(given, tick)?;
        let id = self.keep_suggestion(given, origin, tick)?;
        if EXPERIMENTS && given.iter().any(Option::is_some) {
            self.mark_given(id)?;
        }
        self.probe(id)
    }

    /// The setpoints that [`ask`](Self::ask) would suggest. Nothing changes.
    pub fn peek(&mut self, tick: &mut dyn FnMut()) -> Result<&[f64], Error> {
        self.peek_at(&[], tick)
    }

    /// The same for [`ask_at`](Self::ask_at).
    pub fn peek_at(
        &mut self,
        given: &[Option<f64>],
        tick: &mut dyn FnMut(),
    ) -> Result<&[f64], Error> {
        self.require_runnable()?;
        self.leave_suggestion(given, tick)?;
        self.read_suggestion(given, tick)
    }

    /// Whether the study can run: it is complete, it fits, and its constraints leave a candidate.
    pub fn validate(&mut self, tick: &mut dyn FnMut()) -> Result<(), Error> {
        self.require_runnable()?;
        with_shared(tick, |tick| self.require_region(&[], tick))
    }

    /// Leaves the new inheritance and the winner's code at the start of the scratch space.
    fn leave_suggestion(
        &mut self,
        given: &[Option<f64>],
        tick: &mut dyn FnMut(),
    ) -> Result<Origin, Error> {
        let given = if given.iter().any(Option::is_some) { given } else { &[] };
        if !given.is_empty() {
            self.check_given(given)?;
        }
        with_shared(tick, |tick| match self.search_for_suggestion(given, tick) {
            Err(Error::Exhausted) => self.require_region(given, tick).and(Err(Error::Exhausted)),
            outcome => outcome,
        })
    }

    fn check_given(&self, given: &[Option<f64>]) -> Result<(), Error> {
        require_experiments("this device leaves out given setpoints")?;
        let space = self.record().space;
        require_count(given, space.axes.len())?;
        let mut all =
            space.axes.iter().zip(given).filter_map(|(axis, given)| Some((axis, (*given)?)));
        all.try_for_each(|(axis, value)| {
            axis.check(value)?;
            require(
                axis.offers(value, space.lists),
                "a given setpoint must be one that its range or list has",
            )
        })
    }

    /// Never inlined, like the other large frames, so that a small board's stack holds one at a time.
    #[inline(never)]
    fn search_for_suggestion(
        &mut self,
        given: &[Option<f64>],
        tick: &dyn Fn(),
    ) -> Result<Origin, Error> {
        let (random, length) = (self.next_random(), self.warm_len());
        let (sections, mut carver) = self.store.split();
        let mut record = Record::new(sections, self.predicate);
        (record.space.given, record.space.tick) = (given, tick);
        let warm = copy_warm(sections, length, &mut carver)?;
        let code = carver.take(record.space.axes.len())?;
        suggest(&record, &self.options, random, (warm, code), carver)
    }

    fn read_suggestion(
        &mut self,
        given: &[Option<f64>],
        tick: &mut dyn FnMut(),
    ) -> Result<&[f64], Error> {
        let (length, dimensions) = (self.warm_len(), self.setpoint_count());
        let (record, _, mut carver) = self.split();
        carver.take::<i16>(length)?;
        let (code, setpoints) = (carver.take(dimensions)?, carver.take(dimensions)?);
        with_shared(tick, |tick| {
            record.with_given(given).with_tick(tick).space.read(code, setpoints)
        });
        Ok(setpoints)
    }

    #[inline(never)]
    fn keep_suggestion(
        &mut self,
        given: &[Option<f64>],
        origin: Origin,
        tick: &mut dyn FnMut(),
    ) -> Result<u32, Error> {
        let mut buffer = [0.0; MAX_SETPOINTS];
        let setpoints = &mut buffer[..self.setpoint_count()];
        setpoints.copy_from_slice(self.read_suggestion(given, tick)?);
        self.store.refill_from_scratch(Section::Warm);
        self.add_pending(setpoints, origin)
    }

    /// Looks for any allowed candidate. If there is none, adds the constraints one by one to see
    /// which is to blame.
    #[inline(never)]
    fn require_region(&mut self, given: &[Option<f64>], tick: &dyn Fn()) -> Result<(), Error> {
        let random = Random::new(self.seed, 0);
        let (record, _, mut carver) = self.split();
        let record = record.with_given(given).with_tick(tick);
        let mut search = Search::new(&record, random, &mut carver)?;
        search.repeats = true;
        let mut is_empty_with = |constraints: usize| {
            search.space = record.space.under_first(constraints);
            search.run(&mut Anywhere, Effort::Draws(32)).is_none()
        };
        let all = record.space.constraint_count();
        if !is_empty_with(all) {
            return Ok(());
        }
        match (0..all).find(|&count| is_empty_with(count)).unwrap_or(all) as u32 {
            0 if EXPERIMENTS && !given.is_empty() => {
                Err(Error::Conflict("no candidate has the given setpoints"))
            }
            constraint => Err(Error::EmptyRegion { constraint }),
        }
    }
}
