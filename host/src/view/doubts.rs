//! What looks like a slip in a measurement that a person has typed or imported.

use super::span;
use crate::record::{Event, Run, State, Values};
use crate::study::Setting;
use crate::text::{counted, rounded};

/// A setpoint is far outside its range when it is this share of the range beyond it.
const FAR_SETPOINT: f64 = 0.05;
/// A reading is far from so many others when it is so many times their range beyond them.
const FEWEST_READINGS: usize = 3;
const FAR_READING: f64 = 5.0;

/// Each in words. `id` is the probe that is being told, which is no witness for itself.
pub fn doubts(run: &Run, id: u32, setpoints: &[Setting], values: &Values) -> Vec<String> {
    doubts_beside(run, &ranges(run, id), setpoints, values)
}

/// The first about a table's rows, each with its place. A column in another unit shows in this way.
pub fn doubt_of_rows(run: &Run, rows: &[(String, Event)]) -> Option<String> {
    let ranges = ranges(run, run.next_id());
    let mut doubtful = rows.iter().filter_map(|(place, event)| {
        let (setpoints, values) = match event {
            Event::Add { probe, .. } if probe.state == State::Measured => {
                (&probe.setpoints[..], &probe.values)
            }
            Event::Tell { measurement, .. } | Event::Correct { measurement, .. } => {
                (measurement.reached.as_deref().unwrap_or_default(), &measurement.values)
            }
            _ => return None,
        };
        Some((place, doubts_beside(run, &ranges, setpoints, values).into_iter().next()?))
    });
    let (place, doubt) = doubtful.next()?;
    Some(match doubtful.count() {
        0 => format!("{place}: {doubt}"),
        count => format!("{place}: {doubt}; so is a number in {}", counted(count, "more row")),
    })
}

/// That of each objective and limit without one probe, if it has enough readings.
fn ranges(run: &Run, without: u32) -> Vec<Option<(f64, f64)>> {
    let others = run
        .study()
        .probes()
        .filter(|one| State::from(one.state) == State::Measured && one.id != without);
    let range = |at: usize| {
        let readings = others.clone().map(|one| one.values[at]).filter(|value| value.is_finite());
        (readings.clone().count() >= FEWEST_READINGS).then(|| span(readings))
    };
    (0..run.study().output_count()).map(range).collect()
}

fn doubts_beside(
    run: &Run,
    ranges: &[Option<(f64, f64)>],
    setpoints: &[Setting],
    values: &Values,
) -> Vec<String> {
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
    for (((name, _), value), range) in definition.outputs().zip(&values.0).zip(ranges) {
        if let Some((value, range)) = value.zip(*range)
            && is_beyond(value, range, FAR_READING)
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
