//! What more probes are expected to gain.
//!
//! The models know what the next probe should gain, but not how wrong they are. What the last probes did gain
//! shows that, but comes in jumps. The outlook is a sum of the two.

use super::Study;
use super::work::with_shared;
use crate::error::require_experiments;
use crate::math::Random;
use crate::method::{Acquisition, Rows, Survey, Training};
use crate::search::{Effort, Guide, Search};
use crate::{Error, MAX_OBJECTIVES, Method, Options, Score, SearchMode};

/// The weights of the next probe's expected gain and of the last ten's real one, and what luck adds, which
/// falls with the number of probes. They were fitted to 2,800 stretches of ten probes on test problems.
const OF_NEXT: f32 = 1.0;
const OF_RECENT: f32 = 0.2;
const OF_LUCK: f32 = 0.4;
/// Before so many guided probes, a level stretch says nothing.
const FEWEST_GUIDED: u32 = 5;

/// What so many more probes are expected to gain. See [`Study::outlook`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// A share of the hypervolume that the front will then have, from the references or from a little below the front. With one
    /// objective, of the best probe's lead over the first ones.
    pub share: f64,
    gains: [f64; MAX_OBJECTIVES],
    objectives: usize,
}

impl Outlook {
    /// How many more probes it is about.
    pub const PROBES: u32 = 10;

    /// For each objective, in its own unit: the step of the whole front that would gain about as much.
    pub fn gains(&self) -> &[f64] {
        &self.gains[..self.objectives]
    }
}

impl Study<'_> {
    /// What [`Outlook::PROBES`] more probes of the default method are expected to gain. It is an error
    /// until five probes after the initial ones are measured, and while none is inside the limits.
    #[inline(never)]
    pub fn outlook(&mut self, tick: &mut dyn FnMut()) -> Result<Outlook, Error> {
        require_experiments("this device leaves out the outlook")?;
        self.require_described()?;
        let (length, since) =
            (self.warm_len(), (self.probe_count() + 1).saturating_sub(Outlook::PROBES));
        let (mut record, own, mut carver) = self.split();
        if own.unifies(record.objectives) {
            record.fixed = &[];
        }
        let (method, score, search) = (Method::Auto, Score::Ei, SearchMode::Auto);
        let options = Options { method, score, search, weights: [0.0; _], ..*own };
        with_shared(tick, |tick| {
            let (record, mut carver) = (record.with_tick(tick), carver.lend());
            let mut random = Random::new(0, 0);
            let warm = carver.take(length)?;
            warm.fill(0);
            let training = Training::gather(&record, &options, Rows::All, &mut carver)?;
            if (training.measured as u32) < options.initial.clamp(5, 20) + FEWEST_GUIDED {
                return Err(Error::TooFewMeasurements);
            }
            let mut search = Search::new(&record, random.clone(), &mut carver)?;
            let mut survey = Survey { since, ..Survey::default() };
            let acquisition = &mut Acquisition::reserve(training, &options, carver)?;
            acquisition.fit(&mut random, warm, Some(&mut survey));
            let guide = Guide {
                inputs: training.inputs,
                anchors: acquisition.anchors,
                is_ridged: acquisition.is_ridged(),
            };
            let best = search.run(acquisition, Effort::Thorough(&guide)).ok_or(Error::Exhausted)?;
            let (objectives, Survey { extents, filled, filled_before, .. }) =
                (record.objectives, survey);
            let has_front = record.probes().any(|probe| record.is_feasible(&probe));
            let filled = Some(filled)
                .filter(|&filled| has_front && filled > 0.0)
                .ok_or(Error::TooFewMeasurements)?;
            // Beyond three objectives a score is a share of the box already.
            let next = extents
                .iter()
                .take(if objectives > 3 { 0 } else { objectives })
                .fold(best, |best, extent| best / extent);
            let recent = OF_RECENT * (filled - filled_before);
            let growth = OF_NEXT * next + recent + OF_LUCK * filled / training.measured as f32;
            let share = f64::from(growth / (filled + growth));
            let mut gains = [0.0; MAX_OBJECTIVES];
            for ((gain, extent), scale) in
                gains.iter_mut().zip(extents).zip(&acquisition.surrogate.scales[..objectives])
            {
                *gain = f64::from(growth * extent) * scale.size();
            }
            Ok(Outlook { share, gains, objectives })
        })
    }
}
