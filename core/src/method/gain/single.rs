//! The gains of one model: expected improvement, its probability, and Thompson sampling.

use super::Forecast;
use crate::math::{Lanes, lanes, sqrt};

pub fn improvement(forecast: &Forecast, incumbent: f32) -> Lanes {
    forecast.excess(incumbent)
}

pub fn probability(forecast: &Forecast, incumbent: f32) -> Lanes {
    forecast.chance(incumbent)
}

/// The forecast's mean is a draw. This rises with it and stays above 0, so that it can be multiplied
/// by a probability.
pub fn draw(forecast: &Forecast, incumbent: f32) -> Lanes {
    lanes(|l| {
        let lead = 20.0 * (forecast.mean[l] - incumbent);
        let sum = sqrt(lead * lead + 1.0) + lead.abs();
        if lead > 0.0 { sum } else { 1.0 / sum }
    })
}
