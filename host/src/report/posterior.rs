//! The fitted models, as the page's script takes them.

use paretino_core::Model;
use serde_json::{Value, json};

use crate::record::Probe;
use crate::study::{Definition, Domain, Setpoint};

/// The values on a slice, and along each side of a contour.
const GRID: usize = 41;

#[derive(Default)]
pub struct Posterior {
    /// For each setpoint some of its values, and the model's coordinates for them.
    pub grids: Vec<(Vec<f64>, Vec<f32>)>,
    /// The coordinates of each probe, and of each row that the models were taught.
    pub places: Vec<Vec<f32>>,
    pub rows: Vec<Vec<f32>>,
    /// For each output.
    pub fits: Vec<Value>,
}

impl Posterior {
    pub fn of(model: &mut Model, definition: &Definition, probes: &[Probe]) -> Self {
        let place = |(at, value)| model.coordinate(at, value).unwrap_or(0.0);
        let placed = |(at, setpoint)| {
            let values = grid(setpoint);
            let places = values.iter().map(|&value| place((at, value))).collect();
            (values, places)
        };
        let places = |probe: &Probe| {
            definition.numbers(&probe.setpoints).into_iter().enumerate().map(place).collect()
        };
        let mut posterior = Self {
            grids: definition.setpoints.iter().enumerate().map(placed).collect(),
            places: probes.iter().map(places).collect(),
            ..Self::default()
        };
        for output in 0..definition.outputs().count() {
            let rows: Vec<usize> =
                (0..probes.len()).filter(|&row| model.has_reading(output, row)).collect();
            let Some(terms) = model.terms(output) else {
                posterior.fits.push(Value::Null);
                continue;
            };
            let count = terms.columns.len() / terms.weights.len();
            let row = |row| terms.columns.iter().skip(row).step_by(count).copied().collect();
            posterior.rows = (0..count).map(row).collect();
            let alpha: Vec<f32> = rows.iter().map(|&row| terms.alpha[row]).collect();
            posterior.fits.push(json!({
                "gaussian": terms.is_gaussian, "trend": terms.trend, "weights": terms.weights,
                "rows": rows, "alpha": alpha, "mean": terms.mean, "signal": terms.signal,
                "noise": terms.noise, "scatter": terms.scatter, "bend": terms.bend,
                "needless": terms.needless, "tried": terms.tried,
                "zero": terms.zero, "slope": terms.slope,
            }));
        }
        posterior
    }
}

/// Values that the setpoint takes, from its least to its most.
fn grid(setpoint: &Setpoint) -> Vec<f64> {
    let [min, max] = setpoint.ends().unwrap_or_default();
    let shares = (0..GRID).map(|step| step as f64 / (GRID - 1) as f64);
    let mut values: Vec<f64> = match &setpoint.domain {
        Domain::Categories(all) => (0..all.len()).map(|at| at as f64).collect(),
        Domain::List(all) if all.len() <= GRID => all.clone(),
        Domain::Range { log: true, .. } => {
            shares.map(|share| setpoint.nearest(min * (max / min).powf(share))).collect()
        }
        _ => shares.map(|share| setpoint.nearest((1.0 - share) * min + share * max)).collect(),
    };
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}
