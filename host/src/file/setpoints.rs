//! A `[[setpoint]]`: its own keys, and what a table's column adds to them.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::keys::{Keys, Value};
use crate::error::Result;
use crate::study::{Domain, Setpoint};
use crate::table::Table;
use crate::text;

pub const KEYS: &[&str] =
    &["name", "unit", "min", "max", "step", "points", "log", "values", "max_move"];

/// A column with up to so many different numbers is a list of levels, and modelled by their ranks.
const FEW_LEVELS: usize = 24;
/// A column that spans this factor gets a log axis.
const WIDE_RATIO: f64 = 100.0;
const MOST_VALUES: usize = 1000;

pub struct Draft<'a> {
    keys: Keys<'a>,
    /// Its domain is an empty list until it is known.
    pub setpoint: Setpoint,
}

impl<'a> Draft<'a> {
    pub fn read(keys: Keys<'a>) -> Result<Self> {
        let range_key =
            ["min", "max", "step", "points", "log"].iter().find_map(|key| keys.get(key));
        let domain = match (keys.get("values"), range_key) {
            (Some(_), Some(other)) => return Err(other.complain("cannot go with `values`")),
            (Some(values), None) => listed(values)?,
            (None, _) => Domain::List(Vec::new()),
        };
        if let (Some(_), Some(points)) = (keys.get("step"), keys.get("points")) {
            return Err(points.complain("cannot go with `step`"));
        }
        let setpoint = Setpoint {
            name: keys.required("name", Value::name)?,
            unit: keys.optional("unit", Value::text)?,
            domain,
            max_move: keys.optional("max_move", Value::number)?,
        };
        Ok(Self { keys, setpoint })
    }

    /// The domain, with what the file leaves open taken from a column, if there is one. A run that
    /// began with `40%` as a category goes on so: that is `was_names`.
    pub fn domain(&self, column: Option<(&Table, usize)>, was_names: bool) -> Result<Domain> {
        if self.keys.get("values").is_some() {
            return Ok(self.setpoint.domain.clone());
        }
        let number = |key| self.keys.optional(key, Value::number);
        let (min, max, step) = (number("min")?, number("max")?, number("step")?);
        let points = self.keys.optional("points", Value::whole)?;
        let log = self.keys.optional("log", Value::switch)?;
        if let Some(key) = self.keys.get("step").filter(|_| step <= Some(0.0)) {
            return Err(key.complain("must be above 0"));
        }
        let Some((table, column)) = column else {
            let missing = || self.keys.complain("needs `min` and `max`, or `values`");
            let (min, max) = min.zip(max).ok_or_else(missing)?;
            return Ok(Domain::Range { min, max, step, points, log: log.unwrap_or(false) });
        };
        let is_open = min.or(max).or(step).is_none() && points.is_none() && log.is_none();
        if is_open && (was_names || !table.is_numeric(column)) {
            return categories(table, column).map(Domain::Categories);
        }
        let levels = table.rows().map(|row| table.number(row, column).map(|level| level + 0.0));
        let mut levels = levels.collect::<Result<Vec<f64>>>()?;
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        if is_open && levels.len() <= FEW_LEVELS {
            return Ok(Domain::List(levels));
        }
        let (min, max) = (min.unwrap_or(levels[0]), max.unwrap_or(levels[levels.len() - 1]));
        let log = log.unwrap_or(is_open && min > 0.0 && max >= WIDE_RATIO * min);
        // The rows are the only values taken, so a step could only cut off the last of them.
        Ok(Domain::Range { min, max, step: None, points: None, log })
    }
}

fn listed(values: Value) -> Result<Domain> {
    let items = values.items();
    match (items.iter().filter(|item| item.is_text()).count(), items.len()) {
        (_, 0) => Err(values.complain("is empty")),
        (_, all) if all > MOST_VALUES => {
            Err(values.complain(format_args!("takes at most {MOST_VALUES} items")))
        }
        (0, _) => values.each(Value::number).map(Domain::List),
        (texts, all) if texts == all => values.each(Value::name).map(Domain::Categories),
        _ => Err(values.complain("must be all numbers or all text")),
    }
}

/// The column's categories, in the order of their first rows.
fn categories(table: &Table, column: usize) -> Result<Vec<String>> {
    let (mut categories, mut seen, mut near) = (Vec::new(), HashSet::new(), HashMap::new());
    for row in table.rows() {
        let cell = table.text(row, column)?;
        if !seen.insert(text::narrow(cell).nfc().collect::<String>()) {
            continue;
        }
        if let Some(known) = near.insert(text::fold(cell.trim_end_matches('.')), cell) {
            // One thing written twice, or two, as CO and Co are?
            let cause = format!(
                "`{cell}` is nearly `{known}`; write them alike, or list what is meant in `values`"
            );
            return Err(table.complain(row, column, cause));
        }
        if cell.contains(char::is_control) {
            return Err(table.complain(
                row,
                column,
                "the cell holds a line break or control character",
            ));
        }
        if categories.len() == MOST_VALUES {
            let most = text::counted(MOST_VALUES, "different name");
            return Err(table.complain(row, column, format_args!("a column takes at most {most}")));
        }
        categories.push(cell.to_owned());
    }
    Ok(categories)
}
