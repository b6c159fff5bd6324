//! What can happen to a run. docs/formats.md describes these as they are stored.

use std::collections::BTreeMap;

use paretino_firmware::wire::Number;
use serde::{Deserialize, Serialize};

use super::{Measurement, Origin, Probe, State};
use crate::study::{Definition, Point, Readings};
use crate::text;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "lowercase")]
pub enum Event {
    /// From here on the study is this.
    Define { study: Box<Definition> },
    /// From here on this device suggests.
    Device { identity: String },
    Ask {
        id: u32,
        setpoints: Point,
        origin: Origin,
        ticks: u64,
        seconds: f64,
        inheritance: Inheritance,
        /// The places of the setpoints that were given, and not chosen.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        given: Vec<usize>,
    },
    Tell {
        id: u32,
        #[serde(flatten)]
        measurement: Measurement,
        #[serde(flatten)]
        witness: Witness,
    },
    Fail {
        id: u32,
        reason: String,
        /// The mark of the rig that it failed on. A person has none.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        rig: Option<String>,
    },
    Retract {
        id: u32,
        /// Why the tool withdrew it, if it was not the user.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        reason: Option<String>,
    },
    /// A slip put right: these stand in for what the probe was told.
    Correct {
        id: u32,
        #[serde(flatten)]
        measurement: Measurement,
    },
    /// A probe that this run did not suggest, whole.
    Add {
        #[serde(flatten)]
        probe: Probe,
        #[serde(default, skip_serializing_if = "Readings::is_empty")]
        readings: Readings,
    },
}

/// What a script or a bench adds to its measurement.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Witness {
    /// The rig's mark, by which a later run knows that it has given a reading.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rig: Option<String>,
    /// For each query whose wording is new to the record: the text of its replies.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub wordings: BTreeMap<String, String>,
    /// Why a value is missing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// What the next suggestion takes over from the last: the state of each model's fit.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Inheritance {
    /// The algorithm's revision. The numbers mean nothing to any other.
    pub revision: u32,
    pub models: Vec<Vec<i16>>,
}

impl Inheritance {
    pub fn commands(&self) -> impl Iterator<Item = String> {
        let command = |(model, state)| format!("MOD:WARM {model},{}", text::join(state, ","));
        self.models.iter().enumerate().map(command)
    }
}

impl Event {
    /// What gives a pending probe the answer that this one has.
    pub fn answering(probe: &Probe) -> Self {
        Self::telling(probe.id, Measurement::of(probe))
    }

    pub fn telling(id: u32, measurement: Measurement) -> Self {
        Self::Tell { id, measurement, witness: Witness::default() }
    }

    pub fn adding(probe: Probe) -> Self {
        Self::Add { probe, readings: Readings::new() }
    }

    /// The commands that do this to the probes of a study.
    pub fn commands(&self, definition: &Definition) -> Vec<String> {
        let restore = |id, origin: Origin, ticks, point| {
            format!("PROB:REST {id},{},{ticks},{}", origin.word(), definition.fields(point))
        };
        match self {
            Self::Define { .. } | Self::Device { .. } => vec![],
            Self::Ask { id, setpoints, origin, ticks, .. } => {
                vec![restore(*id, *origin, *ticks, setpoints)]
            }
            Self::Tell { id, measurement, .. } | Self::Correct { id, measurement } => {
                let Measurement { values, reached, partial, .. } = measurement;
                let at = reached.as_ref().map(|point| format!(",AT,{}", definition.fields(point)));
                let field = |value: &Option<f64>| match value {
                    None if *partial => "-".to_owned(),
                    _ => Number(value.unwrap_or(f64::NAN)).to_string(),
                };
                let values = text::join(values.0.iter().map(field), ",");
                vec![format!("TELL {id},{values}{}", at.unwrap_or_default())]
            }
            Self::Fail { id, .. } => vec![format!("FAIL {id}")],
            Self::Retract { id, .. } => vec![format!("RETR {id}")],
            Self::Add { probe, .. } => {
                let mut commands = vec![restore(probe.id, probe.origin, 0, &probe.asked)];
                if probe.is_answered() {
                    commands.extend(Self::answering(probe).commands(definition));
                }
                if probe.state == State::Retracted {
                    commands
                        .extend(Self::Retract { id: probe.id, reason: None }.commands(definition));
                }
                commands
            }
        }
    }

    /// Every set of setpoints that it holds.
    pub fn points(&self) -> Vec<&Point> {
        match self {
            Self::Ask { setpoints, .. } => vec![setpoints],
            Self::Tell { measurement, .. } | Self::Correct { measurement, .. } => {
                measurement.reached.iter().collect()
            }
            Self::Add { probe, .. } => vec![&probe.asked, &probe.setpoints],
            _ => vec![],
        }
    }
}
