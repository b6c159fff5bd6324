//! The hypervolume that the mean gains, times the probability of not being dominated.

use super::{Forecast, Front};
use crate::math::{Lanes, lanes, max};

/// Unless `exact`, only the first factor, which is an upper bound.
pub fn gain(front: &Front, forecasts: &[Forecast], exact: bool, table: &mut [Lanes]) -> Lanes {
    let volume = front.integrate(table, |goal, t| lanes(|l| max(forecasts[goal].mean[l] - t, 0.0)));
    if !exact {
        return volume;
    }
    let chance = front.integrate(table, |goal, t| forecasts[goal].chance(t));
    lanes(|l| volume[l] * chance[l])
}
