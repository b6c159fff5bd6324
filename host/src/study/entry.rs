//! Setpoints and values as users enter them: typed, or in a table's cells.

use super::{Definition, Setpoint, Setting};
use crate::error::Result;
use crate::table::Table;
use crate::text;

impl Setpoint {
    /// Its value in a table's cell.
    pub fn read(&self, table: &Table, row: usize, column: usize) -> Result<Setting> {
        let Some(categories) = self.categories() else {
            return table.number(row, column).map(Setting::Number);
        };
        let cell = table.text(row, column)?;
        let index = table.category(row, column, categories);
        let index = index.ok_or_else(|| table.complain(row, column, unknown(categories, cell)))?;
        Ok(self.setting(index as f64))
    }

    /// Its value as typed, in the core's terms.
    fn parse(&self, text: &str) -> Result<f64> {
        match self.categories() {
            Some(categories) => text::find_name(categories, text)
                .map(|index| index as f64)
                .ok_or_else(|| input!("{}", unknown(categories, text))),
            None => text
                .trim()
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .ok_or_else(|| input!("`{text}` is not a number")),
        }
    }
}

fn unknown(categories: &[String], text: &str) -> String {
    format!("there is no category `{}`; {}", text.escape_debug(), text::suggest(categories, text))
}

impl Definition {
    /// Setpoints from `NAME=VALUE` words. Those not named keep their value in `base`.
    pub fn assign(&self, words: &[String], base: Option<&[f64]>) -> Result<Vec<f64>> {
        let names: Vec<&str> = self.setpoints.iter().map(|setpoint| &*setpoint.name).collect();
        let mut given = vec![None; names.len()];
        for word in words {
            // Either side may hold an equals sign of its own.
            let mut splits = word.match_indices('=').map(|(at, _)| (&word[..at], &word[at + 1..]));
            let known =
                splits.find_map(|(name, value)| Some((text::find_name(&names, name)?, value)));
            let (index, value) = known.ok_or_else(|| match word.split_once('=') {
                Some((name, _)) => {
                    input!("there is no setpoint `{name}`; {}", text::suggest(&names, name))
                }
                None => input!("`{word}` is not of the form NAME=VALUE"),
            })?;
            let value =
                self.setpoints[index].parse(value).map_err(|error| error.at(names[index]))?;
            if given[index].replace(value).is_some() {
                return Err(input!("`{}` is given twice", names[index]));
            }
        }
        let value = |(index, value): (usize, Option<f64>)| {
            let value = value.or(base.map(|base| base[index]));
            value.ok_or_else(|| input!("the setpoint `{}` needs a value", names[index]))
        };
        given.into_iter().enumerate().map(value).collect()
    }

    /// Refuses a measurement with too few or too many values.
    pub fn require_outputs(&self, count: usize) -> Result<()> {
        let expected = self.outputs().count();
        if count == expected {
            return Ok(());
        }
        let names = text::join(self.outputs().map(|(name, _)| name), ", ");
        Err(input!("expected {} ({names}), but got {count}", text::counted(expected, "value")))
    }
}
