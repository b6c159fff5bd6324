//! Everything that decides a study's suggestions, whole, as the run folder keeps it.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Point, Setpoint, Setting};
use crate::table::{Column, Role};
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
    /// The names of what is read beside the objectives and limits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub readings: Vec<String>,
    /// Each comes after those that it uses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub formulas: Vec<Formula>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop_when: Option<String>,
}

/// How the objective or limit of this name is worked out.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Formula {
    pub name: String,
    pub text: String,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Objective {
    pub name: String,
    pub unit: Option<String>,
    pub goal: Goal,
    pub reference: Option<f64>,
    pub fixed: Option<Fixed>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Goal {
    #[default]
    Max,
    Min,
    Target,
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
    /// Empty for a rule, which is any condition but a linear one. Rules come last.
    pub coefficients: Vec<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

impl Goal {
    pub fn word(self) -> &'static str {
        ["max", "min", "target"][self as usize]
    }
}

impl Objective {
    /// What a reading is worth: more is better.
    pub fn merit(&self, reading: f64) -> f64 {
        match self.target {
            Some(target) => -(reading - target).abs(),
            None if self.goal == Goal::Min => -reading,
            None => reading,
        }
    }
}

impl Constraint {
    pub fn is_rule(&self) -> bool {
        self.coefficients.is_empty()
    }
}

impl Definition {
    pub fn drifts(&self) -> bool {
        self.options.contains_key("drift")
    }

    pub fn limits_moves(&self) -> bool {
        self.setpoints.iter().any(|setpoint| setpoint.max_move.is_some())
    }

    /// Whether `max_move` allows it. Unlike `Run::permits`, this asks nothing else of either point.
    pub fn is_one_move(&self, from: &[Setting], to: &[Setting]) -> bool {
        let ends = self.numbers(from).into_iter().zip(self.numbers(to));
        self.setpoints.iter().zip(ends).all(|(setpoint, (from, to))| {
            // As much slack for rounding as the core gives.
            let reach = |most| most * (1.0 + 1e-12) + 4.0 * f64::EPSILON * from.abs();
            setpoint.max_move.is_none_or(|most: f64| (to - from).abs() <= reach(most))
        })
    }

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

    /// Of those, the ones that a table must have.
    pub fn required_names(&self) -> Vec<String> {
        self.names().into_iter().filter(|name| self.formula(name).is_none()).collect()
    }

    /// The quantities' names, and then the side readings'.
    pub fn all_names(&self) -> Vec<String> {
        self.names().into_iter().chain(self.readings.iter().cloned()).collect()
    }

    /// The names, units and categories.
    pub fn words(&self) -> Vec<&str> {
        let categories = self.setpoints.iter().filter_map(Setpoint::categories).flatten();
        let named = self.quantities().flat_map(|(name, unit)| [name].into_iter().chain(unit));
        named.chain(categories.map(String::as_str)).collect()
    }

    pub fn formula(&self, name: &str) -> Option<&str> {
        self.formulas.iter().find(|formula| formula.name == name).map(|formula| &*formula.text)
    }

    /// The quantities, as columns to look for in a table. One that has a formula needs none.
    pub fn columns(&self) -> Vec<Column<'_>> {
        let role = |at| match self.setpoints.get(at).map(Setpoint::categories) {
            Some(categories) => categories.map_or(Role::Setpoint, Role::Category),
            None => Role::Reading,
        };
        let column = |(at, (name, unit))| Column {
            name,
            unit,
            optional: self.formula(name).is_some(),
            role: role(at),
        };
        self.quantities().enumerate().map(column).collect()
    }

    pub fn point(&self, values: &[f64]) -> Point {
        self.setpoints
            .iter()
            .zip(values)
            .map(|(setpoint, &value)| setpoint.setting(value))
            .collect()
    }

    /// A point in the core's terms. A category that is not known is NaN.
    pub fn numbers(&self, point: &[Setting]) -> Vec<f64> {
        let number = |(setpoint, setting): (&Setpoint, &Setting)| match setting {
            Setting::Number(number) => Some(*number),
            Setting::Category(name) => {
                setpoint.categories()?.iter().position(|other| other == name).map(|at| at as f64)
            }
        };
        self.setpoints.iter().zip(point).map(|both| number(both).unwrap_or(f64::NAN)).collect()
    }

    /// The values that a point has at these places, as the core takes setpoints that are given.
    pub fn given_by(&self, point: &[Setting], places: &[usize]) -> Vec<Option<f64>> {
        let all = self.numbers(point).into_iter().enumerate();
        all.map(|(at, value)| places.contains(&at).then_some(value)).collect()
    }

    /// "temperature = 75.5 °C, solvent = water".
    pub fn describe(&self, point: &[Setting]) -> String {
        named(self.quantities(), point)
    }

    /// "yield = 82.1 %, cost = 3.4".
    pub fn describe_values(&self, values: impl IntoIterator<Item: fmt::Display>) -> String {
        named(self.outputs(), values)
    }
}

fn named<'a>(
    names: impl Iterator<Item = (&'a str, Option<&'a str>)>,
    values: impl IntoIterator<Item: fmt::Display>,
) -> String {
    let one = |((name, unit), value): ((&str, Option<&str>), _)| match unit {
        Some(unit) if !unit.is_empty() => format!("{name} = {value} {unit}"),
        _ => format!("{name} = {value}"),
    };
    text::join(names.zip(values).map(one), ", ")
}
