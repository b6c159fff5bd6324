//! Measured rows in the place of a rig.

use super::{Measured, Order, Reading, Rig};
use crate::error::Result;
use crate::record::Run;

pub struct Lookup<'a>(pub &'a Measured);

impl Rig for Lookup<'_> {
    /// Rows with the same setpoints give the mean of each reading over those that did not fail.
    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading> {
        let Some(rows) = self.0.get(&run.definition().fields(&order.setpoints)) else {
            return Ok(Reading::Failed("the table has no such row".to_owned()));
        };
        let sound = rows.iter().filter(|row| row.iter().flatten().all(|value| value.is_finite()));
        let mean = |at: usize| {
            let taken = sound.clone().filter_map(|row| row[at]);
            let count = taken.clone().count() as f64;
            taken.map(|value| value / count).reduce(|sum, share| sum + share)
        };
        let means: Vec<_> = (0..rows[0].len()).map(mean).collect();
        let values = if means.iter().any(Option::is_some) { &means } else { &rows[0] };
        Reading::of(values, order, run.definition())
    }
}
