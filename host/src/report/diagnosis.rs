//! Plots of the model: how well it predicts, and what it depends on.

use paretino_core::{Error, Estimate, Model};

use super::svg::{Axis, Chart, Figure, Marker, Shape};
use crate::record::{Probe, State};
use crate::study::Definition;
use crate::view::{Summary, label, unvaried_line};

/// Importance is averaged over about so many pairs of probes.
const PAIRS: usize = 200;
/// Of more probes, an even sample is left out in turn.
const MOST_LEFT_OUT: usize = 200;

/// The id of each measured probe, and what the others predict for it.
type LeftOut = Vec<(u32, Estimate)>;

/// For each objective and limit.
pub struct Diagnosis {
    left_out: Vec<LeftOut>,
    /// The share of each setpoint, in percent.
    shares: Vec<Vec<f64>>,
    /// Says whose bands mean nothing yet.
    pub caveat: Option<String>,
}

impl Diagnosis {
    pub fn of(model: &mut Model, definition: &Definition, probes: &[Probe]) -> Self {
        let measured = probes.iter().filter(|probe| probe.state == State::Measured);
        let points: Vec<Vec<f64>> =
            measured.clone().map(|probe| definition.numbers(&probe.setpoints)).collect();
        let ids = measured.map(|probe| probe.id).step_by(points.len().div_ceil(MOST_LEFT_OUT));
        let caveat = unvaried_line(model, definition);
        let mut diagnosis = Self { left_out: Vec::new(), shares: Vec::new(), caveat };
        for output in 0..definition.outputs().count() {
            // A reading that was not taken, or is wild, is none of the model's.
            let left_out =
                ids.clone().filter_map(|id| Some((id, model.leave_one_out(output, id).ok()?)));
            diagnosis.left_out.push(left_out.collect());
            diagnosis.shares.push(shares(model, output, &points).unwrap_or_default());
        }
        diagnosis
    }

    pub fn leave_one_out(&self, summary: &Summary) -> Vec<Figure> {
        let figure = |(output, (name, left_out)): (usize, (String, &LeftOut))| {
            let rows = || {
                left_out
                    .iter()
                    .map(|(id, estimate)| (*id, summary.entry(*id).value(output), estimate))
            };
            let count = left_out.len() as f64;
            let mean = rows().map(|(_, measured, _)| measured / count).sum::<f64>();
            let spread: f64 = rows().map(|(_, measured, _)| (measured - mean).powi(2)).sum();
            let missed: f64 = rows().map(|(_, measured, one)| (measured - one.mean).powi(2)).sum();
            let covered = rows()
                .filter(|(_, measured, one)| (measured - one.mean).abs() <= 2.0 * one.deviation)
                .count();
            let fit = Some(1.0 - missed / spread).filter(|fit| fit.is_finite());
            let fit = fit.map_or("no spread".into(), |fit| format!("R² {fit:.2}"));
            let title = format!("{fit}; {covered} of {count} within their bars");
            let axis = |side| {
                Axis::around(
                    format!("{side} {name}"),
                    rows().flat_map(|(_, measured, one)| [measured, one.mean]),
                )
            };
            let mut chart = Chart::new(title, axis("measured"), axis("predicted"));
            chart.dashed_line(axis("").ends().map(|end| (end, end)));
            for (id, measured, one) in rows() {
                chart.faint_line(
                    [-2.0, 2.0].map(|reach| (measured, one.mean + reach * one.deviation)),
                );
                chart.mark(
                    (measured, one.mean),
                    Marker { shape: Shape::Circle, filled: true },
                    "",
                    &format!("probe {id}"),
                );
            }
            (format!("leave-one-out-{}", output + 1), chart.svg())
        };
        summary
            .definition
            .outputs()
            .map(label)
            .zip(&self.left_out)
            .enumerate()
            .map(figure)
            .collect()
    }

    pub fn importance(&self, summary: &Summary) -> Vec<Figure> {
        let names: Vec<String> =
            summary.definition.setpoints.iter().rev().map(|one| one.name.clone()).collect();
        let figure = |(output, (name, shares)): (usize, (String, &Vec<f64>))| {
            let x = Axis::between("importance (%)".into(), 0.0, 100.0, false);
            let mut chart = Chart::new(name, x, Axis::of_names(String::new(), &names));
            shares
                .iter()
                .rev()
                .enumerate()
                .for_each(|(row, &share)| chart.bar(share, row, names.len()));
            (format!("importance-{}", output + 1), chart.svg())
        };
        summary.definition.outputs().map(label).zip(&self.shares).enumerate().map(figure).collect()
    }
}

/// The mean squared change of a prediction when a setpoint is taken from another probe.
fn shares(model: &mut Model, output: usize, points: &[Vec<f64>]) -> Result<Vec<f64>, Error> {
    let (mut random, mut changes) = (fastrand::Rng::with_seed(0), vec![0.0; points[0].len()]);
    for _ in 0..PAIRS {
        let [own, other] = [(); 2].map(|()| &points[random.u32(..points.len() as u32) as usize]);
        let before = model.mean(output, own)?;
        for (setpoint, change) in changes.iter_mut().enumerate() {
            let mut point = own.clone();
            point[setpoint] = other[setpoint];
            *change += (model.mean(output, &point)? - before).powi(2);
        }
    }
    let total = changes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    Ok(changes.into_iter().map(|change| 100.0 * change / total).collect())
}
