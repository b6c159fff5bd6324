//! What the events of a run say beyond its study: side readings, reasons, and what its rig has done.

use std::collections::BTreeMap;

use super::{Event, Probe, Run, State};
use crate::study::{Point, Readings};

impl Run {
    /// The side readings, by the probe's id. A correction replaces those that it names.
    pub fn readings(&self) -> BTreeMap<u32, Readings> {
        let mut all: BTreeMap<u32, Readings> = BTreeMap::new();
        for event in self.events() {
            let (id, readings) = match event {
                Event::Tell { id, measurement, .. } | Event::Correct { id, measurement } => {
                    (*id, &measurement.readings)
                }
                Event::Add { probe, readings } => (probe.id, readings),
                _ => continue,
            };
            all.entry(id).or_default().extend(readings.clone());
        }
        all
    }

    /// Why a probe failed or was withdrawn, by its id.
    pub fn reasons(&self) -> BTreeMap<u32, &str> {
        let reasons = self.events().iter().filter_map(|event| match event {
            Event::Fail { id, reason, .. } | Event::Retract { id, reason: Some(reason) } => {
                Some((*id, &**reason))
            }
            Event::Tell { id, witness, .. } => Some((*id, witness.reason.as_deref()?)),
            _ => None,
        });
        reasons.collect()
    }

    /// Whether the rig with this mark has ever given a measurement that did not fail.
    pub fn has_heard_from(&self, mark: &str) -> bool {
        self.events().iter().any(|event| {
            matches!(event, Event::Tell { measurement, witness, .. }
                if witness.rig.as_deref() == Some(mark) && measurement.state() == State::Measured)
        })
    }

    /// For each query, the text of its latest replies.
    pub fn wordings(&self) -> BTreeMap<String, String> {
        let witnesses = self.events().iter().filter_map(|event| match event {
            Event::Tell { witness, .. } => Some(witness),
            _ => None,
        });
        witnesses.flat_map(|witness| witness.wordings.clone()).collect()
    }

    /// What to set to get a probe's result again: what a rig was told, or what a person says it had.
    pub fn settings(&self) -> Vec<Point> {
        let mut probes: Vec<Probe> = self.probes().collect();
        for event in self.events() {
            if let Event::Tell { id, witness, .. } = event
                && witness.rig.is_some()
                && let Some(probe) = probes.get_mut(*id as usize - 1)
            {
                probe.setpoints = probe.asked.clone();
            }
        }
        probes.into_iter().map(|probe| probe.setpoints).collect()
    }

    /// Whether a probe that never was on the rig has come after the last that was.
    pub fn has_imported_since_rig(&self) -> bool {
        let is_import =
            |event: &Event| matches!(event, Event::Add { probe, .. } if probe.is_answered());
        let last = self.answers().next();
        last.is_some_and(|(.., count)| self.events()[count..].iter().any(is_import))
    }

    /// The probes that went to the rig, last first, each with its answer and how many events there were
    /// with that. An imported one never went.
    pub fn answers(&self) -> impl Iterator<Item = (Probe, &Event, usize)> {
        let events = self.events().iter().enumerate().rev();
        events.filter_map(|(index, event)| match event {
            Event::Tell { id, .. } | Event::Fail { id, .. } => {
                Some((self.probe(*id).ok()?, event, index + 1))
            }
            _ => None,
        })
    }
}
