//! Expected hypervolume improvement, exactly, for two or three objectives.

use super::surprise::{self, Surprise};
use super::{Forecast, Front};
use crate::math::{Lanes, lanes};

/// `anywhere` is the chance of a surprise at each candidate.
pub fn gain(
    front: &Front,
    forecasts: &[Forecast],
    surprise: &Surprise,
    anywhere: Lanes,
    table: &mut [Lanes],
) -> Lanes {
    let mut chances = [anywhere; 3];
    for (chance, forecast) in chances.iter_mut().zip(forecasts) {
        *chance = lanes(|l| anywhere[l] * surprise::doubt(forecast.deviation[l]));
    }
    front.integrate(table, |goal, t| {
        let (expected, surprise) = (forecasts[goal].excess(t), surprise.excess(goal, t));
        lanes(|l| expected[l] + chances[goal][l] * surprise)
    })
}
