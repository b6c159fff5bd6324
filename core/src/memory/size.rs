pub const fn words_for<T>(count: usize) -> usize {
    count.saturating_mul(size_of::<T>()).div_ceil(8)
}

/// The counts from which each layer works out its scratch space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Size {
    pub probes: usize,
    pub setpoints: usize,
    pub objectives: usize,
    pub limits: usize,
    pub drifts: bool,
}

impl Size {
    /// One for each objective and limit, and one for where the rig fails.
    pub const fn models(self) -> usize {
        self.objectives + self.limits + 1
    }

    /// What a model depends on: the setpoints, and time if the rig drifts.
    pub const fn inputs(self) -> usize {
        self.setpoints + self.drifts as usize
    }
}
