//! When things happened in a run.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use super::Event;

/// The pace is that of so many of the latest probes.
const LATEST: usize = 15;

#[derive(Clone, Default)]
pub struct Times {
    pub first: Option<SystemTime>,
    pub last: Option<SystemTime>,
    /// When each probe got its result, or was imported.
    pub answered: BTreeMap<u32, SystemTime>,
    /// When each result came from a rig or a person, in order.
    told: Vec<SystemTime>,
}

impl Times {
    pub fn note(&mut self, event: &Event, time: SystemTime) {
        (self.first, self.last) = (self.first.or(Some(time)), Some(time));
        match event {
            Event::Tell { id, .. } | Event::Fail { id, .. } => {
                self.answered.insert(*id, time);
                self.told.push(time);
            }
            Event::Add { probe, .. } => _ = self.answered.insert(probe.id, time),
            _ => {}
        }
    }

    /// How long a probe has taken of late. A pause, as for the night, is left out.
    pub fn pace(&self) -> Option<Duration> {
        let latest = self.told.windows(2).rev().take(LATEST);
        let mut gaps: Vec<Duration> =
            latest.filter_map(|pair| pair[1].duration_since(pair[0]).ok()).collect();
        gaps.sort();
        // The record's times are whole seconds.
        let longest = 10 * (*gaps.get(gaps.len().saturating_sub(1) / 2)? + Duration::from_secs(1));
        gaps.retain(|gap| *gap <= longest);
        gaps.iter().sum::<Duration>().checked_div(gaps.len() as u32)
    }
}
