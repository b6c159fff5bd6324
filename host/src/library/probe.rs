//! What goes into a study's calls, and what comes out of them.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::record::{self, Run, State};
use crate::study::Setting;

/// One setting, and what it gave.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Probe {
    /// From 1.
    pub id: u32,
    /// As they were reached, in the study's order.
    pub setpoints: Vec<Setting>,
    /// The objectives, then the limits; none where there is no reading.
    pub values: Vec<Option<f64>>,
    /// Where it stands.
    pub state: State,
    /// The side readings, by name.
    pub readings: BTreeMap<String, f64>,
    /// Why it failed or was withdrawn, if that is known.
    pub reason: Option<String>,
    /// Whether the study as it is now would let these setpoints go to a rig, `max_move` aside.
    /// A probe on the front may lie outside bounds or constraints that came after it.
    pub allowed: bool,
}

impl Probe {
    pub(super) fn of(run: &Run, ids: impl IntoIterator<Item = u32>) -> Vec<Self> {
        let (mut readings, reasons) = (run.readings(), run.reasons());
        let public = |record::Probe { id, setpoints, values, state, .. }| Self {
            id,
            allowed: run.offers(&setpoints).is_ok(),
            setpoints,
            values: values.0,
            state,
            readings: readings.remove(&id).unwrap_or_default(),
            reason: reasons.get(&id).filter(|_| state != State::Measured).map(|&text| text.into()),
        };
        ids.into_iter().filter_map(|id| run.probe(id).ok()).map(public).collect()
    }
}

/// A measurement. A reading that is `None` was not taken, and one that is NaN fails the probe.
#[derive(Debug, Clone, Default)]
pub struct Answer {
    pub(crate) in_order: Vec<Option<f64>>,
    /// As `NAME=VALUE`.
    pub(crate) named: Vec<String>,
}

impl Answer {
    /// The readings that are not given by name: the objectives, then the limits, but for those with a formula.
    pub fn new(readings: impl IntoIterator<Item: Into<Option<f64>>>) -> Self {
        Self { in_order: readings.into_iter().map(Into::into).collect(), named: Vec::new() }
    }

    /// With an objective, a limit or a side reading by its name.
    pub fn with(mut self, name: &str, reading: impl Into<Option<f64>>) -> Self {
        self.named.push(word(name, reading.into().map_or("-".into(), Setting::Number)));
        self
    }

    /// With a setpoint as it was really reached.
    pub fn at(mut self, name: &str, setting: impl Into<Setting>) -> Self {
        self.named.push(word(name, setting.into()));
        self
    }
}

fn word(name: &str, value: impl std::fmt::Display) -> String {
    format!("{name}={value}")
}

/// Setpoints as a person would type them, so that they are read and refused in one place.
pub(super) fn words(setpoints: &[(&str, Setting)]) -> Vec<String> {
    setpoints.iter().map(|(name, setting)| word(name, setting)).collect()
}

/// What the model expects of one objective or limit.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// Its name.
    pub name: String,
    /// Its unit, if the study gives one.
    pub unit: Option<String>,
    /// None if it was never measured.
    pub mean: Option<f64>,
    /// One standard deviation.
    pub deviation: Option<f64>,
}

/// As `paretino tell` takes it.
impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let plain = self
            .in_order
            .iter()
            .map(|one| one.map_or("-".into(), |x| Setting::Number(x).to_string()));
        f.write_str(&crate::text::join(plain.chain(self.named.iter().cloned()), " "))
    }
}
