//! Measured rows in the place of a rig.

use super::{Reading, Rig};
use crate::error::Result;
use crate::record::{Probe, Run};
use crate::study::Measured;

pub struct Lookup<'a>(pub &'a Measured);

impl Rig for Lookup<'_> {
    /// Rows with the same setpoints give the mean of those that are complete.
    fn measure(&mut self, probe: &Probe, run: &Run) -> Result<Reading> {
        let Some(rows) = self.0.get(&run.definition().fields(&probe.asked)) else {
            return Ok(Reading::Failed("the table has no such row".to_owned()));
        };
        let complete: Vec<_> =
            rows.iter().filter(|row| row.iter().all(|x| x.is_finite())).collect();
        let mean = |at: usize| complete.iter().map(|row| row[at] / complete.len() as f64).sum();
        let values = if complete.is_empty() {
            rows[0].clone()
        } else {
            (0..rows[0].len()).map(mean).collect()
        };
        Ok(Reading::of(values, run.definition()))
    }
}
