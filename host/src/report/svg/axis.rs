//! An axis of a chart: where a value lies along it, and which values get a label.

use crate::text::rounded;
use crate::view::span;

/// The share of an axis left free at each end.
const MARGIN: f64 = 0.05;

#[derive(Clone)]
pub struct Axis {
    pub title: String,
    low: f64,
    high: f64,
    log: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Logarithmic if the values are positive and span more than three decades.
    pub fn around(title: String, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = span(values);
        Self::between(title, low, high, low > 0.0 && high > 1000.0 * low)
    }

    pub fn between(title: String, low: f64, high: f64, log: bool) -> Self {
        let (low, high) = span([low, high].into_iter());
        let mut axis = Self { title, low, high, log, ticks: Vec::new() };
        let decades = |step: f64| {
            multiples(low.log10(), high.log10(), step.max(1.0)).map(|power| 10_f64.powf(power))
        };
        let (step, wide) = (round_step(0.5 * high - 0.5 * low), log && high >= 30.0 * low);
        let ticks: Vec<f64> = match wide {
            true => decades(round_step(0.5 * (high / low).log10()).ceil()).collect(),
            false => multiples(low, high, step).collect(),
        };
        let inside = ticks.into_iter().filter(|&tick| (0.0..=1.0).contains(&axis.share(tick)));
        axis.ticks = inside.map(|tick| (tick, rounded(tick, 13))).collect();
        axis
    }

    pub fn of_probes(count: usize) -> Self {
        Self::between("probe".into(), 0.0, count.max(6) as f64, false)
    }

    /// Names at 0, 1, 2 and so on.
    pub fn of_names(title: String, names: &[String]) -> Self {
        let ticks = names.iter().enumerate().map(|(index, name)| (index as f64, name.clone()));
        let ticks = ticks.step_by(names.len().div_ceil(24).max(1)).collect();
        Self { title, low: -0.4, high: names.len() as f64 - 0.6, log: false, ticks }
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// From 0 at the start of the axis to 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        let warp = |x: f64| if self.log { x.max(f64::MIN_POSITIVE).ln() } else { 0.5 * x };
        MARGIN
            + (1.0 - 2.0 * MARGIN) * (warp(value) - warp(self.low))
                / (warp(self.high) - warp(self.low))
    }
}

/// 1, 2 or 5 times a power of ten, such that about five make up twice `half_span`.
fn round_step(half_span: f64) -> f64 {
    let (rough, power) = (half_span / 3.0, 10_f64.powf((half_span / 3.0).log10().floor()));
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power)
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step).floor();
    (0..12)
        .map(move |index| (first + f64::from(index)) * step)
        .take_while(move |&tick| tick <= high + step)
}
