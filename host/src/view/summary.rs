//! Where a run stands: its probes, its front, and a balanced choice on that.

use serde::Serialize;

use super::choice::balanced;
use super::{Entry, Mark, ending, label};
use crate::record::{Appraisal, Event, Lone, Run, SATISFIED};
use crate::study::{Definition, Setting};

/// Beside more probes, ten would be lost.
pub const MOST_FOR_OUTLOOK: usize = 500;

#[derive(Serialize)]
pub struct Summary {
    #[serde(skip)]
    pub definition: Definition,
    name: String,
    method: String,
    budget: u32,
    seed: u64,
    /// The last one that was used.
    pub device: Option<String>,
    setpoints: Vec<String>,
    objectives: Vec<String>,
    limits: Vec<String>,
    /// None if it would take too long to compute.
    pub hypervolume: Option<f64>,
    pub reference: Option<Vec<f64>>,
    pub suggest_seconds: f64,
    /// Best first in the first objective.
    pub front: Vec<u32>,
    pub balanced: Option<u32>,
    /// Why a run stopped.
    #[serde(skip_serializing_if = "Option::is_none")]
    ended: Option<String>,
    /// The same, for people.
    #[serde(skip)]
    pub ending: Option<String>,
    /// The objectives and limits that are judged by their `estimates`.
    pub modelled: Vec<String>,
    pub trends: Vec<Trend>,
    #[serde(skip)]
    pub lone: Lone,
    pub outlook: Option<Outlook>,
    pub probes: Vec<Entry>,
}

#[derive(Serialize)]
pub struct Trend {
    pub name: String,
    pub rising: bool,
}

/// What so many more probes are expected to gain.
#[derive(Serialize)]
pub struct Outlook {
    pub probes: u32,
    /// Of the front's hypervolume.
    pub share: f64,
    /// About the same, as a step in any one objective.
    pub gains: Vec<f64>,
}

impl Summary {
    pub fn of(run: &mut Run) -> Self {
        let appraisal = Appraisal::of(run);
        Self::with(run, &appraisal)
    }

    pub fn with(run: &mut Run, appraisal: &Appraisal) -> Self {
        let mut summary = Self::judged_by(run, appraisal);
        if run.study().satisfied_by().is_some() {
            summary.end(run, SATISFIED.to_owned());
        }
        let is_open = summary.probes.len() <= MOST_FOR_OUTLOOK && summary.ended.is_none();
        let outlook = is_open.then(|| run.work(|study| study.outlook(&mut || ())).ok()).flatten();
        summary.outlook = outlook.map(|own| Outlook {
            probes: paretino_core::Outlook::PROBES,
            share: own.share,
            gains: own.gains().to_vec(),
        });
        summary
    }

    /// With no model: by the readings as they stand.
    pub fn of_readings(run: &mut Run) -> Self {
        let appraisal = Appraisal::of_readings(run);
        Self::judged_by(run, &appraisal)
    }

    /// Notes why the run has stopped.
    pub fn end(&mut self, run: &Run, reason: String) {
        (self.ending, self.ended) = (Some(ending(run, &reason)), Some(reason));
    }

    /// With no outlook.
    pub fn judged_by(run: &mut Run, appraisal: &Appraisal) -> Self {
        let (definition, probes) = (run.definition().clone(), Entry::all(run, appraisal));
        let name =
            |output: usize| definition.names().swap_remove(definition.setpoints.len() + output);
        let reference: Option<Vec<f64>> =
            (0..definition.objectives.len()).map(|at| run.study().reference(at)).collect();
        let hypervolume = match &reference {
            Some(reference) => run.work(|study| study.hypervolume(reference, &mut || ()).ok()),
            None => Some(0.0),
        };
        let (mut suggest_seconds, mut device) = (0.0, None);
        for event in run.events() {
            match event {
                Event::Ask { seconds, .. } => suggest_seconds += seconds,
                Event::Device { identity } => device = Some(identity.clone()),
                _ => {}
            }
        }
        let front = Entry::front(&probes, &definition);
        Self {
            name: definition.name.clone(),
            method: definition.method().to_owned(),
            budget: definition.budget,
            seed: definition.seed,
            device,
            setpoints: definition.setpoints.iter().map(|one| one.name.clone()).collect(),
            objectives: definition.objectives.iter().map(|one| one.name.clone()).collect(),
            limits: definition.limits.iter().map(|one| one.name.clone()).collect(),
            hypervolume,
            reference,
            suggest_seconds,
            balanced: balanced(&front, &probes, &definition),
            front: front.iter().map(|entry| entry.probe.id).collect(),
            ended: None,
            ending: None,
            modelled: appraisal.modelled.iter().map(|&at| name(at)).collect(),
            trends: appraisal
                .trends
                .iter()
                .map(|&(at, rising)| Trend { name: name(at), rising })
                .collect(),
            lone: appraisal.lone.clone(),
            outlook: None,
            probes,
            definition,
        }
    }

    pub fn entry(&self, id: u32) -> &Entry {
        &self.probes[id as usize - 1]
    }

    /// The feasible probes in the first two objectives; with one, that against the probe's id.
    pub fn plotted(&self) -> impl Iterator<Item = (f64, f64, Mark)> + Clone {
        self.probes.iter().filter(|entry| entry.counts()).map(|entry| {
            let mark = match entry.pareto {
                _ if Some(entry.probe.id) == self.balanced => Mark::Balanced,
                true => Mark::Front,
                false => Mark::Dominated,
            };
            match self.objectives.len() {
                1 => (entry.probe.id.into(), entry.judged(0), mark),
                _ => (entry.judged(0), entry.judged(1), mark),
            }
        })
    }

    /// What `plotted` has across, and up.
    pub fn axis_titles(&self) -> [String; 2] {
        match self.objectives.len() {
            1 => ["probe".to_owned(), self.title(0)],
            _ => [self.title(0), self.title(1)],
        }
    }

    /// "yield (%), max".
    pub fn title(&self, objective: usize) -> String {
        let one = &self.definition.objectives[objective];
        let target =
            one.target.map_or(String::new(), |target| format!(" {}", Setting::Number(target)));
        format!("{}, {}{target}", label((&one.name, one.unit.as_deref())), one.goal.word())
    }
}
