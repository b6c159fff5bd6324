//! What the events of a run say beyond its study: side readings, reasons, and what its rig has done.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::{Event, Measurement, Probe, Run, State};
use crate::study::{Compiled, Formulas, Point, Readings};

/// What came of a probe that went to the rig. An imported one never went.
pub struct Answer<'a> {
    pub probe: Probe,
    pub event: &'a Event,
    /// How many events there were with this one.
    pub count: usize,
}

impl Answer<'_> {
    pub fn is_failure(&self) -> bool {
        matches!(self.event, Event::Fail { .. })
    }

    /// Whether it is a failure of the rig's, and not a person's word.
    pub fn is_rig_s_failure(&self) -> bool {
        matches!(self.event, Event::Fail { rig: Some(_), .. })
    }
}

impl Run {
    /// The side readings, by the probe's id. A correction replaces those that it names, and takes
    /// away those that it has left a formula without.
    pub fn readings(&self) -> BTreeMap<u32, Readings> {
        let mut all: BTreeMap<u32, Readings> = BTreeMap::new();
        let inputs = LazyCell::new(|| self.formulas_inputs());
        for event in self.events() {
            if let Event::Correct { id, measurement } = event {
                let missing =
                    inputs.iter().filter(|(at, _)| measurement.values.0.get(*at) == Some(&None));
                let gone: Vec<&String> = missing.flat_map(|(_, names)| names).collect();
                all.entry(*id).or_default().retain(|name, _| !gone.contains(&name));
            }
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

    /// Each formula's place among the values, and the names in it.
    fn formulas_inputs(&self) -> Vec<(usize, Vec<String>)> {
        let definition = self.definition();
        let formulas = Formulas::of(definition).map(|formulas| formulas.all).unwrap_or_default();
        let (names, first) = (definition.all_names(), definition.setpoints.len());
        let inputs =
            |one: &Compiled| one.expression().names().map(|at| names[at].clone()).collect();
        formulas.iter().map(|(at, one)| (at - first, inputs(one))).collect()
    }

    /// Each probe that was corrected, by its id, as it was before each correction.
    pub fn before_corrections(&self) -> BTreeMap<u32, Vec<Probe>> {
        let mut all: BTreeMap<u32, Vec<Probe>> = BTreeMap::new();
        let blank = vec![None; self.definition().outputs().count()];
        let failure = Measurement::new((blank, Readings::new()), None);
        // From the end, so that a correction is met before what it stands in for.
        for event in self.events().iter().rev() {
            let (id, measurement) = match event {
                Event::Tell { id, measurement, .. } | Event::Correct { id, measurement } => {
                    (*id, measurement)
                }
                Event::Fail { id, .. } => (*id, &failure),
                Event::Add { probe, .. } if probe.is_answered() => {
                    (probe.id, &Measurement::of(probe))
                }
                _ => continue,
            };
            if let Some(earlier) = all.get_mut(&id) {
                earlier.extend(self.probe(id).map(|own| own.with(measurement)));
            } else if matches!(event, Event::Correct { .. }) {
                all.insert(id, Vec::new());
            }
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
        self.answers().next().is_some_and(|last| self.events()[last.count..].iter().any(is_import))
    }

    /// The last comes first.
    pub fn answers(&self) -> impl Iterator<Item = Answer<'_>> {
        let events = self.events().iter().enumerate().rev();
        events.filter_map(|(index, event)| match event {
            Event::Tell { id, .. } | Event::Fail { id, .. } => {
                Some(Answer { probe: self.probe(*id).ok()?, event, count: index + 1 })
            }
            _ => None,
        })
    }
}
