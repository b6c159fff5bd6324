//! Everything that decides a study's suggestions, whole, as the run folder keeps it.

use std::collections::BTreeMap;
use std::fmt;

use paretino_firmware::wire::Number;
use serde::{Deserialize, Serialize};

use crate::table::Column;
use crate::text;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Definition {
    pub name: String,
    pub budget: u32,
    pub seed: u64,
    pub setpoints: Vec<Setpoint>,
    pub objectives: Vec<Objective>,
    pub limits: Vec<Limit>,
    pub constraints: Vec<Constraint>,
    pub candidates: Vec<Point>,
    /// The keys and values of `STUD:OPT`.
    pub options: BTreeMap<String, String>,
    /// The test problem that stands in for a rig, if one does.
    pub function: Option<String>,
    /// The seed and method as the file had them. While they stay so, a flag given once holds.
    pub written: (u64, Option<String>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Setpoint {
    pub name: String,
    pub unit: Option<String>,
    pub domain: Domain,
    pub max_move: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Domain {
    Range { min: f64, max: f64, step: Option<f64>, points: Option<u32>, log: bool },
    List(Vec<f64>),
    Categories(Vec<String>),
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Objective {
    pub name: String,
    pub unit: Option<String>,
    pub goal: Goal,
    pub reference: Option<f64>,
    pub fixed: Option<Fixed>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Goal {
    #[default]
    Max,
    Min,
}

/// Hyperparameters that the user gave.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Fixed {
    pub mean: Option<f64>,
    pub signal: Option<f64>,
    pub noise: Option<f64>,
    pub length_scales: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    pub name: String,
    pub unit: Option<String>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Constraint {
    pub text: String,
    pub coefficients: Vec<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

/// The value of one setpoint.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Setting {
    Number(f64),
    Category(String),
}

pub type Point = Vec<Setting>;

impl Setting {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => Number(*number + 0.0).fmt(f),
            Self::Category(category) => f.write_str(category),
        }
    }
}

impl Goal {
    /// A value with the sign that makes more of it better.
    pub fn upward(self, value: f64) -> f64 {
        if self == Self::Max { value } else { -value }
    }

    pub fn word(self) -> &'static str {
        if self == Self::Max { "max" } else { "min" }
    }
}

impl Setpoint {
    /// None if it is a number.
    pub fn categories(&self) -> Option<&[String]> {
        if let Domain::Categories(categories) = &self.domain { Some(categories) } else { None }
    }

    pub fn is_log(&self) -> bool {
        matches!(self.domain, Domain::Range { log: true, .. })
    }

    /// The core knows a category by its index.
    pub fn setting(&self, value: f64) -> Setting {
        let category = self.categories().and_then(|categories| categories.get(value as usize));
        category.map_or(Setting::Number(value), |category| Setting::Category(category.clone()))
    }
}

impl Definition {
    pub fn method(&self) -> &str {
        self.options.get("method").map_or("auto", String::as_str)
    }

    /// The name and unit of each objective, then each limit.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let objectives = self.objectives.iter().map(|one| (&*one.name, one.unit.as_deref()));
        objectives.chain(self.limits.iter().map(|one| (&*one.name, one.unit.as_deref())))
    }

    /// The name and unit of each setpoint, then each output.
    pub fn quantities(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.setpoints.iter().map(|one| (&*one.name, one.unit.as_deref())).chain(self.outputs())
    }

    pub fn names(&self) -> Vec<String> {
        self.quantities().map(|(name, _)| name.to_owned()).collect()
    }

    /// The quantities, as columns to look for in a table.
    pub fn columns(&self) -> Vec<Column<'_>> {
        let is_text = |at| self.setpoints.get(at).and_then(Setpoint::categories).is_some();
        let column =
            |(at, (name, unit))| Column { name, unit, optional: false, is_text: is_text(at) };
        self.quantities().enumerate().map(column).collect()
    }

    pub fn point(&self, values: &[f64]) -> Point {
        self.setpoints
            .iter()
            .zip(values)
            .map(|(setpoint, &value)| setpoint.setting(value))
            .collect()
    }

    /// "temperature = 75.5 °C, solvent = water".
    pub fn describe(&self, point: &[Setting]) -> String {
        let one = |(setpoint, setting): (&Setpoint, &Setting)| {
            let unit = setpoint.unit.as_ref().map_or(String::new(), |unit| format!(" {unit}"));
            format!("{} = {setting}{unit}", setpoint.name)
        };
        text::join(self.setpoints.iter().zip(point).map(one), ", ")
    }
}
