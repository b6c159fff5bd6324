//! Measured rows in the place of a rig.

use super::{Measured, Order, Reading, Rig};
use crate::error::Result;
use crate::record::Run;

pub struct Lookup<'a>(pub &'a Measured);

impl Rig for Lookup<'_> {
    /// Rows with the same setpoints give the mean of those that are complete.
    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading> {
        let Some(rows) = self.0.get(&run.definition().fields(&order.setpoints)) else {
            return Ok(Reading::Failed("the table has no such row".to_owned()));
        };
        let complete: Vec<_> =
            rows.iter().filter(|row| row.is_complete()).map(|row| row.numbers()).collect();
        let mean = |at: usize| complete.iter().map(|row| row[at] / complete.len() as f64).sum();
        let values: Vec<f64> = if complete.is_empty() {
            rows[0].numbers()
        } else {
            (0..rows[0].0.len()).map(mean).collect()
        };
        Reading::of(&values, order, run.definition())
    }
}
