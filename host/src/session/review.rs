//! A run as a reader sees it, with no lock and no device.

use std::path::Path;
use std::time::Duration;

use crate::error::Result;
use crate::file::{Overrides, Stamp, StudyFile};
use crate::record::{Event, Folder, Notes, Run, Times};
use crate::rig::Kind;
use crate::study::Definition;

pub struct Review {
    /// Under the bounds, constraints, limits, targets and drift that its study file has now, so that nothing
    /// is recommended that an edit has forbidden.
    pub run: Run,
    pub times: Times,
    /// The least that its rig takes for a probe.
    pub least_time: Duration,
    /// The command that sets the rig to a probe, but for the probe's id.
    pub apply: String,
    /// Those of its study file, if that could be read.
    pub tables: Option<Vec<Stamp>>,
}

impl Review {
    pub fn of(folder: &Path) -> Result<Self> {
        let log = Folder::read(folder)?;
        let apply = format!("paretino apply {}", crate::text::shell_word(folder));
        let mut review = Self {
            times: log.times.clone(),
            run: log.replay()?,
            least_time: Duration::ZERO,
            apply,
            tables: None,
        };
        if let Some(path) = Notes::find_study(folder)
            && let Err(error) = review.take_in(&path)
        {
            note!(
                "this is the study as it was last run, since {} does not fit it: {error}",
                path.display()
            );
        }
        Ok(review)
    }

    fn take_in(&mut self, path: &Path) -> Result<()> {
        let recorded = self.run.definition().clone();
        let file = StudyFile::read(path, Some(&recorded))?;
        self.tables = Some(file.tables.clone());
        let now = file.resolve(&Overrides::default(), Some(&recorded))?;
        self.run.require_compatible(&now)?;
        self.least_time = file.rig.least_time();
        if matches!(file.rig.kind, Kind::Onboard(_)) {
            self.apply = self.apply.replacen("apply", "apply --port auto", 1);
        }
        let (drift, mut study) = (now.options.get_key_value("drift"), recorded.clone());
        study.options.remove("drift");
        study.options.extend(drift.map(|(key, value)| (key.clone(), value.clone())));
        study
            .objectives
            .iter_mut()
            .zip(&now.objectives)
            .for_each(|(old, new)| old.target = new.target);
        let Definition { setpoints, limits, constraints, candidates, stop_when, .. } = now;
        let study = Definition { setpoints, limits, constraints, candidates, stop_when, ..study };
        if study == recorded {
            Ok(())
        } else {
            self.run.apply(Event::Define { study: Box::new(study) })
        }
    }
}
