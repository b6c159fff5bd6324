//! Adding probes and giving them their results.

use super::Study;
use crate::error::{require, require_count, require_experiments};
use crate::memory::{Section, words_for};
use crate::record::Header;
use crate::{Error, Origin, State};

#[derive(Clone, Copy)]
enum Answer<'a> {
    None,
    Some(&'a [Option<f64>]),
    All(&'a [f64]),
}

impl Answer<'_> {
    fn reading(self, output: usize) -> Option<f64> {
        match self {
            Self::Some(values) if crate::EXPERIMENTS => values[output],
            Self::All(values) => Some(values[output]),
            _ => Some(f64::NAN),
        }
    }
}

impl Study<'_> {
    /// Gives a pending probe its objectives, then its limits. NaN or infinity makes it a failed one.
    ///
    /// Telling the same result again changes nothing and is no error.
    pub fn tell(&mut self, id: u32, values: &[f64]) -> Result<(), Error> {
        self.answer(id, Answer::All(values), None)
    }

    /// As [`tell`](Self::tell), for a rig that reached other setpoints than those asked for.
    pub fn tell_at(&mut self, id: u32, values: &[f64], reached: &[f64]) -> Result<(), Error> {
        self.check_point(reached)?;
        self.answer(id, Answer::All(values), Some(reached))
    }

    /// As [`tell_at`](Self::tell_at), where `None` is a reading that was not taken. The others
    /// count, but the probe is never on the front.
    pub fn tell_some(
        &mut self,
        id: u32,
        values: &[Option<f64>],
        reached: Option<&[f64]>,
    ) -> Result<(), Error> {
        require_experiments("this device leaves out readings that were not taken")?;
        require(values.iter().any(Option::is_some), "at least one reading must be taken")?;
        reached.map_or(Ok(()), |reached| self.check_point(reached))?;
        self.answer(id, Answer::Some(values), reached)
    }

    /// Notes that a pending probe gave no result.
    pub fn fail(&mut self, id: u32) -> Result<(), Error> {
        self.answer(id, Answer::None, None)
    }

    /// Takes a probe out of the model and the front. It stays on record and still counts
    /// towards the budget; its setpoints may be suggested again.
    pub fn retract(&mut self, id: u32) -> Result<(), Error> {
        let (state, count) = (self.probe(id)?.state, self.probe_count());
        if state != State::Retracted {
            self.edit_header(id, |header| {
                (header.state, header.retracted_at) = (State::Retracted, count)
            });
        }
        if state == State::Measured || state == State::Failed {
            self.forget_hyperparameters();
        }
        Ok(())
    }

    /// Adds a measurement that nobody asked for and returns its id. It may lie outside the bounds
    /// and come after the budget is spent.
    pub fn add(&mut self, setpoints: &[f64], values: &[f64]) -> Result<u32, Error> {
        require_count(values, self.output_count())?;
        let id = self.add_pending(setpoints, Origin::Added)?;
        self.tell(id, values).map(|()| id)
    }

    /// Adds a pending probe without computing it, as when a study is restored. Returns its id.
    pub fn add_pending(&mut self, setpoints: &[f64], origin: Origin) -> Result<u32, Error> {
        self.check_point(setpoints)?;
        let id = self.probe_count() + 1;
        self.begin(id)?;
        let (stride, dimensions) = (self.record().stride(), setpoints.len());
        let words = self.store.grow(Section::Probes, stride)?;
        words[0] = Header {
            state: State::Pending,
            origin,
            answered_at: 0,
            retracted_at: 0,
            was_given: false,
            ticks: 0,
        }
        .pack();
        let numbers: &mut [f64] = bytemuck::cast_slice_mut(&mut words[1..]);
        numbers.fill(f64::NAN);
        numbers[..dimensions].copy_from_slice(setpoints);
        numbers[dimensions..2 * dimensions].copy_from_slice(setpoints);
        Ok(id)
    }

    /// Notes how long a suggestion took, on the caller's clock. Kept up to 2⁴⁴ − 1.
    pub fn set_ticks(&mut self, id: u32, ticks: u64) -> Result<(), Error> {
        self.probe(id)?;
        self.edit_header(id, |header| header.ticks = ticks);
        Ok(())
    }

    /// Notes that a probe which was put back had been suggested by [`ask_at`](Self::ask_at).
    pub fn mark_given(&mut self, id: u32) -> Result<(), Error> {
        self.probe(id)?;
        self.edit_header(id, |header| header.was_given = true);
        Ok(())
    }

    /// Makes sure that the whole study fits, and closes its description.
    fn begin(&mut self, probes: u32) -> Result<(), Error> {
        self.require_described()?;
        self.require_room(probes.max(self.budget))?;
        if self.store.get::<u64>(Section::Warm).is_empty() {
            self.store.grow(Section::Warm, words_for::<i16>(self.warm_len()))?;
        }
        Ok(())
    }

    fn answer(&mut self, id: u32, answer: Answer, reached: Option<&[f64]>) -> Result<(), Error> {
        let (probe, count) = (self.probe(id)?, self.probe_count());
        match answer {
            Answer::None => {}
            Answer::Some(values) => require_count(values, probe.values.len())?,
            Answer::All(values) => require_count(values, probe.values.len())?,
        }
        let values = (0..probe.values.len()).map(|output| answer.reading(output));
        let measured = values.clone().flatten().all(f64::is_finite);
        let state = if measured { State::Measured } else { State::Failed };
        if probe.state != State::Pending {
            let stored =
                probe.values.iter().map(|&value| Some(value).filter(|value| value.is_finite()));
            let same = probe.state == state && (!measured || values.eq(stored));
            let repeated = same && reached.is_none_or(|reached| reached == probe.setpoints);
            return if repeated { Ok(()) } else { Err(Error::AlreadyAnswered(id)) };
        }
        self.edit_header(id, |header| (header.state, header.answered_at) = (state, count));
        let dimensions = self.setpoint_count();
        let numbers: &mut [f64] =
            bytemuck::cast_slice_mut(&mut self.words_of(id)[1 + dimensions..]);
        let (setpoints, readings) = numbers.split_at_mut(dimensions);
        if let Some(reached) = reached {
            setpoints.copy_from_slice(reached);
        }
        for (reading, value) in readings.iter_mut().zip(values) {
            *reading = value.filter(|value| value.is_finite()).unwrap_or(f64::NAN);
        }
        Ok(())
    }

    fn words_of(&mut self, id: u32) -> &mut [u64] {
        let stride = self.record().stride();
        &mut self.store.get_mut(Section::Probes)[(id as usize - 1) * stride..][..stride]
    }

    fn edit_header(&mut self, id: u32, edit: impl FnOnce(&mut Header)) {
        let word = &mut self.words_of(id)[0];
        let mut header = Header::unpack(*word);
        edit(&mut header);
        *word = header.pack();
    }
}
