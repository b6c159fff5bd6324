//! A knob, and the values that it takes.

use std::fmt;

use paretino_firmware::wire::Number;
use serde::{Deserialize, Serialize};

use crate::text;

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

/// The value of one setpoint.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Setting {
    /// Of a range, or of a list of numbers.
    Number(f64),
    /// By its name.
    Category(String),
}

pub type Point = Vec<Setting>;

impl From<f64> for Setting {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Setting {
    fn from(category: &str) -> Self {
        Self::Category(category.to_owned())
    }
}

impl Setting {
    /// None if it is a category.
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

impl Setpoint {
    /// None if it is a number.
    pub fn categories(&self) -> Option<&[String]> {
        if let Domain::Categories(categories) = &self.domain { Some(categories) } else { None }
    }

    pub fn is_log(&self) -> bool {
        matches!(self.domain, Domain::Range { log: true, .. })
    }

    /// The value that it takes which is nearest to `value`.
    pub fn nearest(&self, value: f64) -> f64 {
        let on_steps = |min: f64, max: f64, step: f64, value: f64| {
            min + step
                * ((value - min) / step).round().clamp(0.0, ((max - min) / step + 1e-6).floor())
        };
        let (min, max, exact) = match self.domain {
            Domain::Categories(_) => return value.round(),
            Domain::List(ref values) => {
                let nearest =
                    values.iter().min_by(|a, b| (*a - value).abs().total_cmp(&(*b - value).abs()));
                return nearest.copied().unwrap_or(value);
            }
            Domain::Range { min, max, .. } if min == max => return min,
            Domain::Range { min, max, step: Some(step), .. } => {
                (min, max, on_steps(min, max, step, value))
            }
            Domain::Range { min, max, points: Some(points), log, .. } => {
                let [low, high, value] = [min, max, value].map(|x| if log { x.ln() } else { x });
                let nearest = on_steps(low, high, (high - low) / f64::from(points - 1), value);
                (min, max, if log { nearest.exp() } else { nearest })
            }
            Domain::Range { min, max, .. } => (min, max, value),
        };
        // Without the dust of the arithmetic, so that 0.1 + 0.2 is sent as 0.3.
        text::rounded(exact, 13).parse().unwrap_or(exact).clamp(min, max)
    }

    /// Its least and its most value. Categories count from 0.
    pub fn ends(&self) -> Option<[f64; 2]> {
        match &self.domain {
            Domain::Range { min, max, .. } => Some([*min, self.nearest(*max)]),
            Domain::List(values) => {
                let values = values.iter().copied();
                Some([values.clone().reduce(f64::min)?, values.reduce(f64::max)?])
            }
            Domain::Categories(all) => Some([0.0, all.len().checked_sub(1)? as f64]),
        }
    }

    /// Refuses a value that is outside its range, or not on its list. The error is the cause, in words.
    pub fn admit(&self, value: f64) -> Result<(), String> {
        let (name, setting) = (&self.name, self.setting(value));
        match self.domain {
            Domain::List(ref values) if !values.contains(&value) => {
                Err(format!("{name} = {setting} is not among its `values`"))
            }
            Domain::Range { min, max, .. } if !(min..=max).contains(&value) => {
                Err(self.outside(&setting, (min, max)))
            }
            _ => Ok(()),
        }
    }

    pub fn outside(&self, setting: &Setting, (min, max): (f64, f64)) -> String {
        format!(
            "{} = {setting} is outside its range of {} to {}",
            self.name,
            Setting::Number(min),
            Setting::Number(max)
        )
    }

    /// The middle of its range or its values; of categories, the first.
    pub fn middle(&self) -> f64 {
        match self.domain {
            Domain::Categories(_) => 0.0,
            Domain::List(ref values) => {
                let mut values = values.clone();
                values.sort_by(f64::total_cmp);
                values[(values.len() - 1) / 2]
            }
            Domain::Range { min, max, log: true, .. } => self.nearest(min.sqrt() * max.sqrt()),
            Domain::Range { min, max, .. } => self.nearest(0.5 * min + 0.5 * max),
        }
    }

    /// The core knows a category by its index.
    pub fn setting(&self, value: f64) -> Setting {
        let category = self.categories().and_then(|categories| categories.get(value as usize));
        category.map_or(Setting::Number(value), |category| Setting::Category(category.clone()))
    }
}
