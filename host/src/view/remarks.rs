//! What an operator should know beside the front, in words.

use super::summary::MOST_FOR_OUTLOOK;
use super::{Entry, Summary};
use crate::record::{Lone, Run, SATISFIED, State};
use crate::study::Definition;
use crate::text::{self, rounded};

/// So many wild readings are named, and the rest counted.
const MOST_NAMED: usize = 12;
/// A gain of less than the first share is little, and one of more than the second much.
const LITTLE: f64 = 0.02;
const MUCH: f64 = 0.05;

/// Why a run has ended, for people.
pub fn ending(run: &Run, reason: &str) -> String {
    match (run.study().satisfied_by(), &run.definition().stop_when) {
        (Some(id), Some(text)) if reason == SATISFIED => {
            format!("probe {id} meets `stop_when`: {text}")
        }
        _ => reason.to_owned(),
    }
}

/// Several failures at the end of a run, after its first `earlier` events, may be those of a pulled cable.
pub fn last_failures(run: &Run, earlier: usize) -> Option<String> {
    let last = run.answers().take_while(|it| it.count > earlier && it.probe.state == State::Failed);
    let ids: Vec<u32> = last.map(|it| it.probe.id).collect();
    (ids.len() > 1).then(|| {
        format!(
            "probes {} are on record as failed, so the search will stay away from them. If the rig was at \
             fault, and not their setpoints, take each back with `paretino retract`",
            text::first_of(ids.iter().rev(), MOST_NAMED)
        )
    })
}

pub fn wild_line(entries: &[Entry]) -> Option<String> {
    let mut wild = entries.iter().filter(|entry| !entry.wild.is_empty()).peekable();
    wild.peek()?;
    let named = wild.map(|entry| format!("probe {} ({})", entry.probe.id, entry.wild.join(", ")));
    Some(format!(
        "Readings that look wild: {}. Such probes are left out; if they are real, set \
         `warp = false` under [model].",
        text::first_of(named, MOST_NAMED)
    ))
}

pub fn lone_lines(lone: &Lone, definition: &Definition) -> Vec<String> {
    let names: Vec<&str> = definition.outputs().map(|(name, _)| name).collect();
    let named = |readings: &[(u32, usize)]| {
        let each = readings.iter().map(|&(id, output)| format!("probe {id} ({})", names[output]));
        (!readings.is_empty()).then(|| text::join(each, ", "))
    };
    let outliers = named(&lone.outliers).map(|named| {
        format!(
            "Readings that stand alone: {named}. The models take each for just beyond the others. Correct a slip with \
             `tell --correct`; if it is real, measure it again, or set `warp = false` under [model]."
        )
    });
    let unconfirmed = named(&lone.unconfirmed).map(|named| {
        format!(
            "Readings that nothing confirms: {named}. Each is far from all others, and the models believe it, since no \
             probe is near enough to gainsay it. Measure it again, or correct a slip with `tell --correct`."
        )
    });
    outliers.into_iter().chain(unconfirmed).collect()
}

/// Equal readings give a model no scale, so it predicts the same everywhere with next to no deviation.
pub fn unvaried_line(model: &paretino_core::Model, definition: &Definition) -> Option<String> {
    let outputs = definition.outputs().enumerate().filter(|&(output, _)| model.is_unvaried(output));
    let names = text::join(outputs.map(|(_, (name, _))| name), ", ");
    (!names.is_empty()).then(|| {
        format!(
            "Readings that have not varied yet: {names}. They do not show how much another setpoint may differ, \
             however small the deviation is."
        )
    })
}

impl Summary {
    /// Each is a paragraph.
    pub fn remarks(&self) -> Vec<String> {
        let trends = self.trends.iter().map(|trend| {
            let way = if trend.rising { "rising" } else { "falling" };
            format!(
                "Trend: {} has been {way} with time, beyond what the setpoints explain. If the rig is \
                 changing, set `drift = true`.",
                trend.name
            )
        });
        let mut all: Vec<String> = self.model_line().into_iter().collect();
        all.extend(wild_line(&self.probes));
        all.extend(lone_lines(&self.lone, &self.definition).into_iter().chain(trends));
        all
    }

    fn model_line(&self) -> Option<String> {
        let names = Some(self.modelled.join(", ")).filter(|names| !names.is_empty())?;
        let cause = match self.definition.drifts() {
            true => "for the rig as it is now",
            false => "since the readings scatter",
        };
        Some(format!("Shown for {names}: the model's mean ± one standard deviation, {cause}."))
    }

    pub fn why_no_outlook(&self) -> String {
        match &self.ending {
            Some(ending) => format!("There is no need to go on: {ending}."),
            None if self.probes.len() > MOST_FOR_OUTLOOK => {
                format!("Beside more than {MOST_FOR_OUTLOOK} probes, what ten more would gain is too little to estimate.")
            }
            None => "There is no outlook yet: that takes five probes after the initial ones, one of them \
                     inside the limits, and something left to suggest."
                .to_owned(),
        }
    }

    /// What more probes are expected to gain.
    pub fn outlook_line(&self) -> Option<String> {
        let outlook = self.outlook.as_ref()?;
        let step = |(objective, &gain): (&crate::study::Objective, &f64)| {
            let unit = objective.unit.as_ref().map_or(String::new(), |unit| format!(" {unit}"));
            format!("{}{unit} in {}", rounded(gain, 1), objective.name)
        };
        let steps =
            text::join(self.definition.objectives.iter().zip(&outlook.gains).map(step), ", or ");
        let what = if outlook.gains.len() == 1 { "the best result" } else { "the front" };
        let advice = match outlook.share {
            ..LITTLE => {
                "That is little: stop, unless so small a step matters or you suspect a peak where nobody has looked"
            }
            ..MUCH => "Go on if that is worth the time",
            _ => "That is much: go on",
        };
        Some(format!(
            "Outlook: {} more probes are expected to improve {what} by about {steps}. {advice}.",
            outlook.probes
        ))
    }
}
