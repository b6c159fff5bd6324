use bytemuck::{Pod, Zeroable};

/// Which way an objective is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Higher is better.
    Max,
    /// Lower is better.
    Min,
}

/// Something measured: an objective or a limit.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Output {
    pub name: u64,
    direction: i64,
    /// A limit's lower bound, or an objective's reference; NaN if it has none.
    pub low: f64,
    /// A limit's upper bound, or an objective's target.
    pub high: f64,
}

const LIMIT: i64 = 0;
const UP: i64 = 1;
const DOWN: i64 = -1;
const TARGET: i64 = 2;

impl Output {
    pub fn objective(goal: Goal) -> Self {
        let direction = if goal == Goal::Max { UP } else { DOWN };
        Self { name: 0, direction, low: f64::NAN, high: f64::NAN }
    }

    pub fn aimed_at(target: f64) -> Self {
        Self { name: 0, direction: TARGET, low: f64::NAN, high: target }
    }

    pub fn limit(low: f64, high: f64) -> Self {
        Self { name: 0, direction: LIMIT, low, high }
    }

    /// The distance from a target is minimised.
    pub fn goal(&self) -> Option<Goal> {
        match self.direction {
            LIMIT => None,
            UP => Some(Goal::Max),
            _ => Some(Goal::Min),
        }
    }

    pub fn target(&self) -> Option<f64> {
        (crate::EXPERIMENTS && self.direction == TARGET).then_some(self.high)
    }

    pub fn reference(&self) -> Option<f64> {
        Some(self.low).filter(|reference| !reference.is_nan())
    }

    /// Whether a limit is not known to be broken by this value.
    pub fn admits(&self, value: f64) -> bool {
        !(value < self.low || value > self.high)
    }

    /// Between the user's sign and a model's, in which what is minimised is turned over.
    pub fn upward(&self, value: f64) -> f64 {
        if self.direction < 0 { -value } else { value }
    }

    /// What a reading is worth: more is better.
    pub fn merit(&self, value: f64) -> f64 {
        self.target()
            .map_or(self.upward(value), |target| -(value - target).abs().clamp(0.0, f64::MAX))
    }

    /// A reading that is worth `merit`.
    pub fn reading_worth(&self, merit: f64) -> f64 {
        self.target().map_or(self.upward(merit), |target| (target - merit).min(f64::MAX))
    }
}
