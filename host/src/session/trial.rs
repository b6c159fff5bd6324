//! A setting at which to try a rig: what the user gives, and otherwise the middle of the space.

use crate::error::Result;
use crate::mirror::Mirror;
use crate::record::Run;
use crate::study::{Definition, Point};

/// Where the middle is not allowed, the nearest to it of so many allowed settings is taken.
const DRAWS: u32 = 64;

/// `words` are `NAME=VALUE`.
pub fn setting(run: &Run, words: &[String]) -> Result<Point> {
    let definition = run.definition();
    let given = definition.given(words)?;
    let middle =
        definition.setpoints.iter().zip(&given).map(|(one, given)| given.unwrap_or(one.middle()));
    let middle: Vec<f64> = middle.collect();
    let Err(cause) = run.offers(&definition.point(&middle)) else {
        return Ok(definition.point(&middle));
    };
    let distance = |point: &Vec<f64>| -> f64 {
        let along = |(at, (a, b)): (usize, (&f64, &f64))| {
            let (min, max) = run.study().bounds(at).unwrap_or_default();
            if a == b { 0.0 } else { ((a - b) / (max - min)).powi(2) }
        };
        point.iter().zip(&middle).enumerate().map(along).sum()
    };
    let agrees = |point: &Vec<f64>| {
        given.iter().zip(point).all(|(given, x)| given.is_none_or(|given| given == *x))
    };
    let mut others: Vec<Vec<f64>> = match definition.candidates.is_empty() {
        true => draws(definition, &given),
        false => {
            definition.candidates.iter().map(|row| definition.numbers(row)).filter(agrees).collect()
        }
    };
    others.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let mut others = others.iter().map(|point| definition.point(point));
    others
        .find(|point| run.offers(point).is_ok())
        .ok_or_else(|| input!("that is not allowed: {cause}"))
}

/// Settings that obey the constraints, and have the given values.
fn draws(definition: &Definition, given: &[Option<f64>]) -> Vec<Vec<f64>> {
    let mut narrowed = Definition { budget: DRAWS, stop_when: None, ..definition.clone() };
    narrowed.options = [("method".to_owned(), "random".to_owned())].into();
    narrowed.setpoints.iter_mut().for_each(|setpoint| setpoint.max_move = None);
    let Ok(mut mirror) = Mirror::new(&narrowed) else { return Vec::new() };
    mirror.work(|study| {
        std::iter::from_fn(|| Some(study.ask_at(given, &mut || ()).ok()?.asked.to_vec())).collect()
    })
}
