//! Conditions given as text: rules for the setpoints, and when to stop.

use super::Study;
use crate::error::{require, require_experiments};
use crate::expression::{Expression, Mistake, Names, Numbered, Rule, longest_name};
use crate::memory::Section;
use crate::record::Record;
use crate::{Error, Probe, State};

/// The most numbers, names and operators in one condition.
const MOST_STEPS: usize = 255;

impl Study<'_> {
    /// Suggests only setpoints for which an [`expression`](crate::expression) holds. Rules count as
    /// constraints, after the linear ones.
    ///
    /// A setpoint goes by its exact name. Or all go by their place, as `#0`, and a category by its index.
    ///
    /// ```
    /// # use paretino_core::{Goal, Setpoint, Shape, Study};
    /// # let mut memory = [0; Shape::new(10, 2, 1).levels(2).rules(40).words()];
    /// # let mut study = Study::new(&mut memory, 10, 1)?;
    /// study.add_categories("additive", ["none", "salt"])?;
    /// study.add_setpoint("dose", Setpoint::continuous(0.0, 5.0))?;
    /// study.add_rule("if additive == 'none' then dose == 0")?;
    /// assert!(study.permit(&[0.0, 1.0], None).is_err());
    /// # Ok::<(), paretino_core::Error>(())
    /// ```
    pub fn add_rule(&mut self, text: &str) -> Result<(), Error> {
        require_experiments("this device leaves out constraints that are not linear")?;
        self.require_unprobed()?;
        // The first word is the length of a condition for stopping, if that is still to be put there.
        let mut words = [0; MOST_STEPS + 2];
        let length = self.compile(text, self.setpoint_count(), &mut words[1..])?;
        let end = self.store.get::<u64>(Section::Programs).len();
        self.store.splice(Section::Programs, end..end, &words[usize::from(end > 0)..=length])
    }

    /// Ends the study once a probe meets a condition on its setpoints, objectives and limits, which
    /// count on in that order; an empty text lifts it. See [`satisfied_by`](Self::satisfied_by).
    pub fn set_stop_when(&mut self, text: &str) -> Result<(), Error> {
        require_experiments("this device leaves out `stop_when`")?;
        self.require_described()?;
        let mut words = [0; MOST_STEPS + 1];
        let names = self.setpoint_count() + self.output_count();
        let length =
            if text.trim().is_empty() { 1 } else { self.compile(text, names, &mut words)? };
        let old =
            self.store.get::<u64>(Section::Programs).first().map_or(0, |&own| 1 + own as usize);
        if self.probe_count() > 0 {
            self.require_room_beside(
                length.saturating_sub(old),
                self.budget.max(self.probe_count()),
            )?;
        }
        self.store.splice(Section::Programs, 0..old, &words[..length])
    }

    /// The first measured probe that meets the condition for stopping. One with a wild reading does
    /// not count, nor one outside a limit that the condition does not name.
    pub fn satisfied_by(&self) -> Option<u32> {
        self.satisfied_by_with(&mut || ())
    }

    /// The same, calling `tick` often on the way. No stable interface.
    #[doc(hidden)]
    #[inline(never)]
    pub fn satisfied_by_with(&self, tick: &mut dyn FnMut()) -> Option<u32> {
        let (record, condition) = (self.record(), Record::programs(self.store.sections()).0?);
        let (first_limit, plausible) =
            (self.setpoint_count() + record.objectives, self.plausible(tick));
        let meets = |probe: &Probe| {
            tick();
            let value_of = |name| {
                probe.setpoints.iter().chain(probe.values).nth(name).copied().unwrap_or(f64::NAN)
            };
            let mut limits = (first_limit..).zip(record.limits());
            probe.state == State::Measured
                && condition.evaluate(&value_of) == 1.0
                && !plausible.doubts(probe)
                && limits.all(|(name, limit)| {
                    (limit.low..=limit.high).contains(&value_of(name))
                        || condition.names().any(|own| own == name)
                })
        };
        record.probes().find(meets).map(|probe| probe.id)
    }

    /// Writes a program after a word with its length, and gives how many words that makes.
    #[inline(never)]
    fn compile(&self, text: &str, count: usize, words: &mut [u64]) -> Result<usize, Error> {
        let is_numbered =
            text.split('#').skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let names = &mut Vocabulary { study: self, count, is_numbered };
        let expression = Expression::compile(text, names, &mut words[1..]).map_err(unsound)?;
        require(expression.is_condition(), "it must be true or false, as a <= 1 is")?;
        let length = expression.words().len();
        words[0] = length as u64;
        Ok(1 + length)
    }
}

fn unsound(Mistake { at, rule }: Mistake) -> Error {
    let cause = match rule {
        Rule::Expected(_) => "something is missing",
        Rule::UnknownName => "there is no such name",
        Rule::UnknownCategory(_) => "there is no such category",
        Rule::Mismatch(cause) => cause,
        Rule::TooDeep => "it is nested too deeply",
        Rule::TooLong => "it has more than 255 numbers, names and operators",
    };
    Error::Unsound { at: (at + 1).try_into().unwrap_or(u16::MAX), cause }
}

/// The first `count` of a study's setpoints and outputs.
struct Vocabulary<'a> {
    study: &'a Study<'a>,
    count: usize,
    is_numbered: bool,
}

impl Names for Vocabulary<'_> {
    fn find(&self, text: &str) -> Option<(usize, usize)> {
        if self.is_numbered {
            return Numbered.find(text).filter(|&(name, _)| name < self.count);
        }
        let setpoints = (0..).map_while(|at| self.study.setpoint_name(at));
        let names =
            setpoints.chain((0..).map_while(|at| self.study.output_name(at))).take(self.count);
        longest_name(names, text)
    }

    fn has_categories(&self, name: usize) -> bool {
        !self.is_numbered && self.study.categories(name).next().is_some()
    }

    fn category(&self, name: usize, text: &str) -> Option<usize> {
        self.study.categories(name).position(|own| text.split("''").eq(own.split('\'')))
    }
}
