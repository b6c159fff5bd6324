//! Rounding a point to what can be sent, within the rules.

use heapless::Vec;
use paretino_core::{MAX_SETPOINTS, Study};

use super::Grid;

/// At most so many ways of rounding a point are looked at.
const MOST_ROUNDINGS: usize = 20_000;
/// How many values are offered for one setpoint.
const CHOICES: usize = 4;

/// Makes `point` what an instrument gets: each setpoint at the nearest value that can be sent, or at
/// one beside that where only so it stays allowed. Returns whether it has found a way.
pub fn round(
    point: &mut [f64],
    study: &Study,
    grid_of: &dyn Fn(usize) -> Option<Grid>,
    is_allowed: &mut dyn FnMut(&[f64]) -> bool,
) -> bool {
    Roundings::of(point, study, grid_of).find(point, is_allowed)
}

/// Each setpoint that has a choice, and its choices. They borrow no bench, so a board can go on watching its own.
pub struct Roundings(Vec<(usize, Vec<f64, CHOICES, u8>), MAX_SETPOINTS>);

impl Roundings {
    /// Leaves `point` at the nearest.
    pub fn of(point: &mut [f64], study: &Study, grid_of: &dyn Fn(usize) -> Option<Grid>) -> Self {
        let all = point.iter_mut().enumerate().take(MAX_SETPOINTS);
        let open = all.filter_map(|(at, value)| {
            let mut choices: Vec<f64, CHOICES, u8> = grid_of(at)?.around(*value).collect();
            let is_inside =
                |x: &f64| study.bounds(at).is_some_and(|(min, max)| (min..=max).contains(x));
            if choices.iter().any(is_inside) {
                choices.retain(is_inside);
            }
            *value = choices[0];
            (choices.len() > 1).then_some((at, choices))
        });
        Self(open.collect())
    }

    /// Tries the nearer ways first, and leaves `point` at the first that is allowed.
    pub fn find(&self, point: &mut [f64], is_allowed: &mut dyn FnMut(&[f64]) -> bool) -> bool {
        let open = &self.0;
        // A way names, in order, each of `open` once for every choice that it passes over.
        let mut way = Vec::<u8, { CHOICES * MAX_SETPOINTS }>::new();
        for _ in 0..MOST_ROUNDINGS {
            let exists = (0..).zip(open).all(|(own, (at, choices))| {
                let choice = choices.get(way.iter().filter(|&&other| other == own).count());
                choice.map(|&value| point[*at] = value).is_some()
            });
            if exists && is_allowed(point) {
                return true;
            }
            match way.iter().rposition(|&own| usize::from(own) + 1 < open.len()) {
                Some(place) => {
                    let next = way[place] + 1;
                    way[place..].fill(next);
                }
                None if way.len() < (CHOICES - 1) * open.len() && way.push(0).is_ok() => {
                    way.fill(0)
                }
                None => break,
            }
        }
        false
    }
}
