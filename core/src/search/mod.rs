//! Finds the candidate with the highest merit without visiting every one.

mod batch;
mod propose;
mod region;
mod strategy;

pub use strategy::{Effort, Guide};

use crate::Error;
use crate::math::Random;
use crate::memory::{Carver, words_for};
use crate::record::Record;
use crate::space::{Space, Window};
use batch::{Batch, Leaders};

pub struct Search<'a> {
    record: &'a Record<'a>,
    /// The record's space, or one with fewer constraints.
    pub space: Space<'a>,
    pub window: Window<'a>,
    /// Whether a candidate that was probed already may win.
    pub repeats: bool,
    pub random: Random,
    /// The candidate being made.
    draft: &'a mut [u32],
    batch: Batch<'a>,
    leaders: Leaders<'a>,
}

impl<'a> Search<'a> {
    /// Includes two points for the caller: a code and a place.
    pub const fn words(setpoints: usize) -> usize {
        Window::words(setpoints)
            + 3 * words_for::<u32>(setpoints)
            + Batch::words(setpoints)
            + Leaders::words(setpoints)
    }

    pub fn new(
        record: &'a Record<'a>,
        random: Random,
        carver: &mut Carver<'a>,
    ) -> Result<Self, Error> {
        let dimensions = record.space.axes.len();
        Ok(Self {
            record,
            space: record.space,
            window: Window::whole(&record.space, carver)?,
            repeats: false,
            random,
            draft: carver.take(dimensions)?,
            batch: Batch::new(dimensions, carver)?,
            leaders: Leaders::new(dimensions, carver)?,
        })
    }

    /// The winner of the last search.
    pub fn best(&self) -> &[u32] {
        self.leaders.code(self.leaders.best())
    }
}
