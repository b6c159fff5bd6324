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
    /// 1 to maximise, −1 to minimise, 0 for a limit.
    direction: i64,
    /// A limit's lower bound, or an objective's reference; NaN if it has none.
    pub low: f64,
    pub high: f64,
}

impl Output {
    pub fn objective(goal: Goal) -> Self {
        let direction = if goal == Goal::Max { 1 } else { -1 };
        Self { name: 0, direction, low: f64::NAN, high: f64::NAN }
    }

    pub fn limit(low: f64, high: f64) -> Self {
        Self { name: 0, direction: 0, low, high }
    }

    pub fn goal(&self) -> Option<Goal> {
        match self.direction {
            0 => None,
            1 => Some(Goal::Max),
            _ => Some(Goal::Min),
        }
    }

    pub fn reference(&self) -> Option<f64> {
        Some(self.low).filter(|reference| !reference.is_nan())
    }

    /// Between the user's sign and the core's, in which every objective is maximised.
    pub fn upward(&self, value: f64) -> f64 {
        if self.direction < 0 { -value } else { value }
    }
}
