//! PHYSBO's tutorial runs, as tools/record_physbo.py wrote them down.

use serde::Deserialize;

use crate::error::Result;

macro_rules! recordings {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../recordings/", $name, ".jsonl")))),*] };
}

pub const ALL: [(&str, &str); 8] = recordings!(
    "vlmop2-hvpi-3.2.0",
    "vlmop2-nds-3.2.0",
    "vlmop2-parego-3.2.0",
    "vlmop2-parego-3.2.1",
    "kita-hvpi-3.2.0",
    "kita-nds-3.2.0",
    "kita-parego-3.2.0",
    "kita-parego-3.2.1"
);

/// The points along each side of the tutorial's grid.
pub const SIDE: u32 = 101;

#[derive(Deserialize)]
pub struct Recording {
    pub physbo: String,
    problem: String,
    pub method: String,
    /// As published, to six decimals.
    pub hypervolume: f64,
    pub initial: Vec<Measurement>,
    #[serde(skip)]
    pub steps: Vec<Step>,
}

#[derive(Deserialize)]
pub struct Measurement {
    /// The index of a point of the grid.
    pub action: u32,
    pub values: Vec<f64>,
}

#[derive(Deserialize)]
pub struct Step {
    #[serde(flatten)]
    pub chosen: Measurement,
    pub leaders: Vec<Leader>,
    /// The actions that score within 0.1 % of the best. Empty if the best score is 0, so all do.
    pub ties: Vec<u32>,
    pub models: Vec<Model>,
    #[serde(default)]
    pub reference: Vec<f64>,
    #[serde(default)]
    pub unified: Vec<f64>,
    #[serde(default)]
    pub weights: Vec<f64>,
}

#[derive(Deserialize)]
pub struct Leader {
    pub action: u32,
    pub score: f64,
    pub mean: Vec<f64>,
    pub deviation: Vec<f64>,
}

#[derive(Deserialize)]
pub struct Model {
    pub mean: f64,
    pub signal: f64,
    pub noise: f64,
    pub length: f64,
}

impl Recording {
    pub fn parse(text: &str) -> Result<Self> {
        let damaged = |error| failed!("a recording is damaged: {error}");
        let mut lines = text.lines();
        let header = serde_json::from_str(lines.next().unwrap_or_default()).map_err(damaged)?;
        let steps =
            lines.map(serde_json::from_str).collect::<serde_json::Result<_>>().map_err(damaged)?;
        Ok(Self { steps, ..header })
    }

    pub fn bounds(&self) -> (f64, f64) {
        if self.problem == "kita" { (-7.0, 4.0) } else { (-2.0, 2.0) }
    }

    /// The point from which the tutorial measures its hypervolume.
    pub fn reference(&self) -> [f64; 2] {
        if self.problem == "kita" { [-56.0, -9.5] } else { [-1.0, -1.0] }
    }

    pub fn point(&self, action: u32) -> [f64; 2] {
        let (low, high) = self.bounds();
        // Both grids have steps of whole hundredths.
        [action / SIDE, action % SIDE]
            .map(|index| (100.0 * low + f64::from(index) * (high - low)) / 100.0)
    }

    pub fn action(&self, point: &[f64]) -> u32 {
        let (low, high) = self.bounds();
        let index =
            |value: &f64| ((value - low) / (high - low) * f64::from(SIDE - 1)).round() as u32;
        point
            .iter()
            .map(index)
            .fold(0, |action: u32, index| action.saturating_mul(SIDE).saturating_add(index))
    }
}
