//! Setpoints and values as users enter them: typed, or in a table's cells.

use super::{Definition, Formulas, Setpoint, Setting};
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

/// A measurement as a person gave it.
pub struct Entered {
    /// Each with its place in `Definition::all_names`; none if it was not taken.
    pub readings: Vec<(usize, Option<f64>)>,
    /// The `NAME=VALUE` words that are about setpoints.
    pub at: Vec<String>,
}

/// The place in `names` of the one that a `NAME=VALUE` word gives, and its value.
fn assignment<'w>(names: &[String], noun: &str, word: &'w str) -> Result<(usize, &'w str)> {
    // Either side may hold an equals sign of its own.
    let mut splits = word.match_indices('=').map(|(at, _)| (&word[..at], &word[at + 1..]));
    let known = splits.find_map(|(name, value)| Some((text::find_name(names, name)?, value)));
    known.ok_or_else(|| match word.split_once('=') {
        Some((name, _)) => input!("there is no {noun} `{name}`; {}", text::suggest(names, name)),
        None => input!("`{word}` is not of the form NAME=VALUE"),
    })
}

impl Definition {
    /// The setpoints that `NAME=VALUE` words give.
    pub fn given(&self, words: &[String]) -> Result<Vec<Option<f64>>> {
        let names = &self.names()[..self.setpoints.len()];
        let mut given = vec![None; names.len()];
        for word in words {
            let (index, value) = assignment(names, "setpoint", word)?;
            let value =
                self.setpoints[index].parse(value).map_err(|error| error.at(&names[index]))?;
            if given[index].replace(value).is_some() {
                return Err(input!("`{}` is given twice", names[index]));
            }
        }
        Ok(given)
    }

    /// The place of the setpoint that a word names.
    pub fn find_setpoint(&self, word: &str) -> Result<usize> {
        let names = &self.names()[..self.setpoints.len()];
        text::find_name(names, word)
            .ok_or_else(|| input!("there is no setpoint `{word}`; {}", text::suggest(names, word)))
    }

    /// Setpoints from `NAME=VALUE` words. Those not named keep their value in `base`.
    pub fn assign(&self, words: &[String], base: Option<&[f64]>) -> Result<Vec<f64>> {
        let value = |(index, value): (usize, Option<f64>)| {
            let (value, name) =
                (value.or(base.map(|base| base[index])), &self.setpoints[index].name);
            value.ok_or_else(|| input!("the setpoint `{name}` needs a value"))
        };
        self.given(words)?.into_iter().enumerate().map(value).collect()
    }

    /// A measurement from `NAME=VALUE` words, and from plain values for the readings not named.
    pub fn enter(&self, plain: &[Option<f64>], words: &[String]) -> Result<Entered> {
        let (names, formulas) = (self.all_names(), Formulas::of(self)?);
        let mut entered = Entered { readings: Vec::new(), at: Vec::new() };
        for word in words {
            let (index, value) = assignment(&names, "setpoint or reading", word)?;
            let name = &names[index];
            if index < self.setpoints.len() {
                entered.at.push(word.clone());
            } else if formulas.gives(index) {
                return Err(input!("`{name}` has a formula, so it is worked out and not entered"));
            } else if entered.readings.iter().any(|(other, _)| *other == index) {
                return Err(input!("`{name}` is given twice"));
            } else {
                entered.readings.push((
                    index,
                    text::reading(value).map_err(|cause| input!("{name}: {cause}"))?,
                ));
            }
        }
        let mut rest = formulas.needed();
        rest.retain(|index| entered.readings.iter().all(|(named, _)| named != index));
        entered.readings.extend(self.pair(&rest, plain)?);
        Ok(entered)
    }

    /// Each of these quantities with its value; an error if there are too few or too many.
    pub fn pair<T: Copy>(&self, quantities: &[usize], values: &[T]) -> Result<Vec<(usize, T)>> {
        if values.len() == quantities.len() {
            return Ok(quantities.iter().copied().zip(values.iter().copied()).collect());
        }
        let (names, expected) = (self.all_names(), text::counted(quantities.len(), "value"));
        let names = text::join(quantities.iter().map(|&at| &names[at]), ", ");
        Err(input!("expected {expected} ({names}), but got {}", values.len()))
    }
}
