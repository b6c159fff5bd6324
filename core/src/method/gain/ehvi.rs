//! Expected hypervolume improvement, exactly, for two or three objectives.

use super::surprise::{self, Surprise};
use super::{Ceilings, Forecast, Front};
use crate::math::{Lanes, lanes, max};

/// `anywhere` is the chance of a surprise at each candidate.
pub fn gain(
    front: &Front,
    forecasts: &[Forecast],
    (surprise, ceilings): (&Surprise, Ceilings),
    anywhere: Lanes,
    table: &mut [Lanes],
) -> Lanes {
    let (mut chances, mut unbelieved) = ([anywhere; 3], [lanes(|_| 0.0); 3]);
    for (goal, forecast) in forecasts.iter().enumerate() {
        chances[goal] = lanes(|l| anywhere[l] * surprise::doubt(forecast.deviation[l]));
        if let Some(share) = ceilings.disbelief(goal) {
            let beyond = forecast.excess(0.0);
            unbelieved[goal] = lanes(|l| share * beyond[l]);
        }
    }
    front.integrate(table, |goal, t| {
        let (expected, surprise) = (forecasts[goal].excess(t), surprise.excess(goal, t));
        lanes(|l| max(expected[l] - unbelieved[goal][l], 0.0) + chances[goal][l] * surprise)
    })
}
