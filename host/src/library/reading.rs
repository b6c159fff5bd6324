//! What a study has found.

use super::probe::words;
use super::{Prediction, Probe, Study};
use crate::error::Result;
use crate::record::{Appraisal, Lone, Run};
use crate::study::{Formulas, Setting};
use crate::view::{Entry, Summary, lone_lines, unvaried_line};

impl Study {
    /// The setpoints' names, in order.
    pub fn setpoint_names(&self) -> Vec<String> {
        self.session.run.definition().setpoints.iter().map(|one| one.name.clone()).collect()
    }

    /// The names of the objectives, then of the limits.
    pub fn value_names(&self) -> Vec<String> {
        self.session.run.definition().outputs().map(|(name, _)| name.to_owned()).collect()
    }

    /// The names of the readings that an [`Answer`](crate::Answer) must have, in its order.
    pub fn reading_names(&self) -> Result<Vec<String>> {
        let definition = self.session.run.definition();
        Ok(Formulas::of(definition)?
            .needed()
            .into_iter()
            .map(|at| definition.all_names().swap_remove(at))
            .collect())
    }

    /// Every probe.
    pub fn probes(&mut self) -> Result<Vec<Probe>> {
        self.look(|run| Ok(Probe::of(run, 1..run.next_id())))
    }

    /// The probes that are inside the limits and that no other beats, the best in the first objective
    /// first. Noisy readings are judged by the model. Set a rig only to one that is [`allowed`](Probe::allowed).
    pub fn front(&mut self) -> Result<Vec<Probe>> {
        self.look(|run| {
            let appraisal = Appraisal::of(run);
            Ok(Probe::of(
                run,
                Entry::front(&Entry::all(run, &appraisal), run.definition())
                    .iter()
                    .map(|one| one.probe.id),
            ))
        })
    }

    /// What the model expects of each objective and limit, where every setpoint is as given.
    pub fn predict(&mut self, at: &[(&str, Setting)]) -> Result<Vec<Prediction>> {
        let mut remarked = std::mem::take(&mut self.remarked);
        let predictions = self.look(|run| {
            predictions(run, &run.definition().assign(&words(at), None)?, &mut remarked)
        });
        self.remarked = remarked;
        predictions
    }

    /// What `paretino status --json` prints.
    pub fn status_json(&mut self) -> Result<String> {
        self.look(|run| {
            serde_json::to_string(&Summary::of(run)).map_err(|error| failed!("{error}"))
        })
    }

    /// The front as plots and a table, in HTML that needs no script, for a notebook.
    pub fn front_html(&mut self) -> Result<String> {
        self.look(|run| {
            let appraisal = Appraisal::of(run);
            Ok(crate::report::fragment(&Summary::judged_by(run, &appraisal)))
        })
    }

    /// While another process holds the folder, its record is read as it stands.
    fn look<T>(&mut self, read: impl FnOnce(&mut Run) -> Result<T>) -> Result<T> {
        match (self.turn(|_| Ok(())), &self.setup.folder) {
            (Ok(()), _) => read(&mut self.session.run),
            (Err(_), Some(folder)) => read(&mut crate::session::Review::of(folder)?.run),
            (Err(error), None) => Err(error),
        }
    }
}

/// It names any lone or unvaried readings, unless that is what was `remarked` last.
pub(crate) fn predictions(
    run: &mut Run,
    point: &[f64],
    remarked: &mut Vec<String>,
) -> Result<Vec<Prediction>> {
    let definition = run.definition().clone();
    for (index, (setpoint, value)) in definition.setpoints.iter().zip(point).enumerate() {
        if run.study().bounds(index).is_some_and(|(min, max)| !(min..=max).contains(value)) {
            note!("`{}` is outside its range, where the model knows little", setpoint.name);
        }
    }
    let read = |model: &mut paretino_core::Model| {
        let mut remark = lone_lines(&Lone::of(model), &definition);
        remark.extend(unvaried_line(model, &definition));
        if remark != *remarked {
            remark.iter().for_each(|line| note!("{line}"));
            *remarked = remark;
        }
        let prediction = |(output, (name, unit)): (usize, (&str, Option<&str>))| {
            let (mean, deviation) = match model.predict(output, point) {
                Err(paretino_core::Error::TooFewMeasurements) => (None, None),
                outcome => outcome.map(|one| (Some(one.mean), Some(one.deviation)))?,
            };
            Ok(Prediction { name: name.to_owned(), unit: unit.map(String::from), mean, deviation })
        };
        definition.outputs().enumerate().map(prediction).collect()
    };
    Ok(run.work(|study| study.with_model(&mut || (), read))?)
}
