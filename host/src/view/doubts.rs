//! What looks like a slip in a measurement that a person has typed.

use super::span;
use crate::record::{Run, State, Values};
use crate::study::Setting;
use crate::text::rounded;

/// A setpoint is far outside its range when it is this share of the range beyond it.
const FAR_SETPOINT: f64 = 0.05;
/// A reading is far from so many others when it is so many times their range beyond them.
const FEWEST_READINGS: usize = 3;
const FAR_READING: f64 = 5.0;

/// Each in words. `id` is the probe that is being told, which is no witness for itself.
pub fn doubts(run: &Run, id: u32, setpoints: &[Setting], values: &Values) -> Vec<String> {
    let (definition, mut doubts) = (run.definition(), Vec::new());
    for (at, (setpoint, setting)) in definition.setpoints.iter().zip(setpoints).enumerate() {
        let (Some(value), Some((min, max))) = (setting.number(), run.study().bounds(at)) else {
            continue;
        };
        let scaled = |x: f64| if setpoint.is_log() { x.ln() } else { x };
        if is_beyond(scaled(value), (scaled(min), scaled(max)), FAR_SETPOINT) {
            let (name, [min, max]) = (&setpoint.name, [min, max].map(Setting::Number));
            doubts.push(format!("{name} = {setting} is far outside its range of {min} to {max}"));
        }
    }
    let others = run
        .study()
        .probes()
        .filter(|one| State::from(one.state) == State::Measured && one.id != id);
    for (at, ((name, _), value)) in definition.outputs().zip(&values.0).enumerate() {
        let others = others.clone().map(|one| one.values[at]).filter(|value| value.is_finite());
        let range = span(others.clone());
        if let Some(value) = value.filter(|&value| is_beyond(value, range, FAR_READING))
            && others.count() >= FEWEST_READINGS
        {
            let (value, [low, high]) =
                (Setting::Number(value), [range.0, range.1].map(|x| rounded(x, 4)));
            doubts.push(format!(
                "{name} = {value} is far outside the range of the other readings, {low} to {high}"
            ));
        }
    }
    doubts
}

fn is_beyond(value: f64, (low, high): (f64, f64), share: f64) -> bool {
    let margin = share * (high - low);
    value < low - margin || value > high + margin
}
