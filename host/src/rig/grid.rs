//! The values that a setpoint can have once it has been sent.

#[derive(Clone, Copy, PartialEq)]
pub enum Grid {
    /// It is written with so many decimals.
    Decimals(u8),
    /// It goes into a register, as the whole number nearest to scale × it + offset.
    Whole { scale: f64, offset: f64 },
}

impl Grid {
    pub fn coarser(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        one.into_iter().chain(other).max_by(|a, b| a.step().total_cmp(&b.step()))
    }

    fn step(self) -> f64 {
        match self {
            Self::Decimals(decimals) => 10_f64.powi(-i32::from(decimals)),
            Self::Whole { scale, .. } => scale.abs().recip(),
        }
    }

    fn nearest(self, value: f64) -> f64 {
        match self {
            Self::Decimals(decimals) => {
                format!("{value:.*}", decimals.into()).parse().map_or(value, |x: f64| x + 0.0)
            }
            Self::Whole { scale, offset } => {
                let nearest = ((value * scale + offset).round() - offset) / scale;
                if (nearest - value).abs() < 1e-9 * self.step() { value } else { nearest }
            }
        }
    }

    /// The nearest value, then those beside it, nearer first. Only `value` itself if it needs no rounding.
    pub fn around(self, value: f64) -> Vec<f64> {
        let nearest = self.nearest(value);
        let step = self.step().copysign(value - nearest);
        let beside = [1.0, -1.0, 2.0].map(|steps| self.nearest(nearest + steps * step));
        [nearest].into_iter().chain(beside.into_iter().filter(|_| nearest != value)).collect()
    }
}
