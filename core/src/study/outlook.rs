//! What more probes are expected to gain.

use super::Study;
use crate::{Error, MAX_OBJECTIVES};

/// x
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Outlook {
    /// x
    pub share: f64,
    gains: [f64; MAX_OBJECTIVES],
    objectives: usize,
}

impl Outlook {
    /// How many more probes it is about.
    pub const PROBES: u32 = 10;

    /// x
    pub fn gains(&self) -> &[f64] {
        &self.gains[..self.objectives]
    }
}

impl Study<'_> {
    /// x
    pub fn outlook(&mut self, _: &mut dyn FnMut()) -> Result<Outlook, Error> {
        Err(Error::TooFewMeasurements)
    }
}
