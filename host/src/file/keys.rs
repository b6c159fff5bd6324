//! TOML read key by key, in any case, so that every complaint has its line.

use std::fmt::Display;
use std::path::Path;
use std::time::Duration;

use paretino_core::MAX_NAME;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::text;

/// Those that are no section's. One that strays into a section gets advice of its own.
pub const TOP_KEYS: &[&str] = &[
    "name",
    "budget",
    "initial",
    "seed",
    "method",
    "score",
    "search",
    "constraints",
    "candidates",
    "stop_when",
    "drift",
];

/// Only these may come again in another case, as [[Setpoint]] after [[setpoint]].
const MANY: &[&str] = &["setpoint", "objective", "limit", "instrument", "output", "input"];

const DAY: f64 = 86_400.0;

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a str,
}

impl Source<'_> {
    /// "study.toml: line 12".
    pub fn place(&self, offset: usize) -> String {
        format!("{}: line {}", self.path.display(), text::line_at(self.text, offset))
    }
}

pub fn parse<'a>(source: Source<'a>) -> Result<DeTable<'a>> {
    DeTable::parse(source.text).map(Spanned::into_inner).map_err(|error| {
        input!("{}: {}", source.place(error.span().map_or(0, |span| span.start)), error.message())
    })
}

/// A table whose keys are all known.
#[derive(Clone)]
pub struct Keys<'a> {
    entries: Vec<Value<'a>>,
    source: Source<'a>,
    pub offset: usize,
    title: String,
}

impl<'a> Keys<'a> {
    pub fn root(
        table: &'a DeTable<'a>,
        source: Source<'a>,
        known: &[&'static str],
    ) -> Result<Self> {
        Self::new(table, source, 0, "the study".to_owned(), known)
    }

    fn new(
        table: &'a DeTable<'a>,
        source: Source<'a>,
        offset: usize,
        title: String,
        known: &[&'static str],
    ) -> Result<Self> {
        let mut entries: Vec<Value> = Vec::new();
        for (key, value) in table {
            let (name, place) =
                (key.get_ref().replace('-', "_"), || source.place(key.span().start));
            let Some(index) = text::find_name(known, &name) else {
                let advice = match TOP_KEYS.contains(&name.as_str()) {
                    true => "it belongs at the top of the file, before any [section]".to_owned(),
                    false => text::suggest(known, &name),
                };
                return Err(input!(
                    "{}: unknown key `{}` in {title}; {advice}",
                    place(),
                    key.get_ref()
                ));
            };
            let repeated = entries.iter().any(|entry| entry.key == known[index]);
            if repeated && !(MANY.contains(&known[index]) && value.get_ref().is_array()) {
                return Err(input!("{}: `{}` is given twice", place(), known[index]));
            }
            entries.push(Value { key: known[index], value, source });
        }
        Ok(Self { entries, source, offset, title })
    }

    /// In the place of a section that was left out.
    pub fn emptied(&self) -> Self {
        Self { entries: Vec::new(), ..self.clone() }
    }

    pub fn entries(&self) -> &[Value<'a>] {
        &self.entries
    }

    pub fn get(&self, key: &str) -> Option<Value<'a>> {
        self.entries.iter().find(|entry| entry.key == key).copied()
    }

    pub fn optional<T>(&self, key: &str, read: fn(Value<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub fn required<T>(&self, key: &str, read: fn(Value<'a>) -> Result<T>) -> Result<T> {
        read(self.get(key).ok_or_else(|| self.complain(format_args!("needs `{key}`")))?)
    }

    /// Refuses any of these keys, which do not go with something else that was chosen.
    pub fn forbid(&self, keys: &[&str], other: &str) -> Result<()> {
        let stray = keys.iter().find_map(|key| self.get(key));
        stray.map_or(Ok(()), |stray| Err(stray.complain(format_args!("cannot go with {other}"))))
    }

    /// The table `[key]`.
    pub fn section(&self, key: &str, known: &[&'static str]) -> Result<Option<Self>> {
        self.get(key).map(|value| value.table(format!("[{key}]"), known)).transpose()
    }

    /// The tables `[[key]]`, in the order of the file. A lone `[key]` will do.
    pub fn sections(&self, key: &str, known: &[&'static str]) -> Result<Vec<Self>> {
        let items =
            self.entries.iter().filter(|entry| entry.key == key).flat_map(|one| one.items());
        let mut items: Vec<Value> = items.collect();
        items.sort_by_key(Value::offset);
        items.into_iter().map(|item| item.table(format!("[[{key}]]"), known)).collect()
    }

    pub fn complain(&self, cause: impl Display) -> Error {
        input!("{}: {} {cause}", self.source.place(self.offset), self.title)
    }
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub key: &'static str,
    value: &'a Spanned<DeValue<'a>>,
    source: Source<'a>,
}

impl<'a> Value<'a> {
    pub fn offset(&self) -> usize {
        self.value.span().start
    }

    pub fn complain(&self, cause: impl Display) -> Error {
        input!("{}: `{}` {cause}", self.source.place(self.offset()), self.key)
    }

    /// The items of a list; anything else is a list of one.
    pub fn items(self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..self }).collect(),
            _ => vec![self],
        }
    }

    pub fn each<T>(self, read: fn(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items().into_iter().map(read).collect()
    }

    pub fn is_text(&self) -> bool {
        self.value.get_ref().is_str()
    }

    pub fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn number(self) -> Result<f64> {
        let number = match self.value.get_ref() {
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::String(text) => text::narrow(text.trim()).parse().ok(),
            _ => self.integer().map(|integer| integer as f64),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub fn whole<T: TryFrom<i128>>(self) -> Result<T> {
        let exact = |number: &f64| number.fract() == 0.0 && number.abs() < 9e15;
        let whole =
            self.integer().or(self.number().ok().filter(exact).map(|number| number as i128));
        let whole = whole.filter(|whole| *whole >= 0);
        let whole = whole.ok_or_else(|| self.expected("a whole number, 0 or more"))?;
        T::try_from(whole).map_err(|_| self.complain("is too large"))
    }

    pub fn switch(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    /// A string with anything in it.
    pub fn raw_text(self) -> Result<String> {
        let text = self.value.get_ref().as_str().map(str::to_owned);
        text.ok_or_else(|| self.expected("text in quotes"))
    }

    /// A string that can stand in a line.
    pub fn text(self) -> Result<String> {
        let text = self.raw_text()?;
        match text.chars().find(|c| c.is_control()) {
            Some(c) => Err(self.complain(format_args!("holds the control character {c:?}"))),
            None => Ok(text),
        }
    }

    /// A name or a category.
    pub fn name(self) -> Result<String> {
        self.require_name(self.text()?)
    }

    fn require_name(self, name: String) -> Result<String> {
        if name.trim().is_empty() || name.len() > MAX_NAME || name.contains(char::is_control) {
            return Err(
                self.complain(format_args!("must have 1 to {MAX_NAME} bytes, not all spaces"))
            );
        }
        Ok(name)
    }

    pub fn seconds(self) -> Result<Duration> {
        match self.number()? {
            0.0 if self.key == "timeout" => Err(self.complain("must be above 0")),
            seconds if (0.0..=30.0 * DAY).contains(&seconds) => {
                Ok(Duration::from_secs_f64(seconds))
            }
            _ => Err(self.complain("must be from 0 to 30 days, in seconds")),
        }
    }

    pub fn count<T: TryFrom<i128>>(self) -> Result<T> {
        match self.whole::<u64>()? {
            0 => Err(self.complain("must be at least 1")),
            _ => self.whole(),
        }
    }

    /// The entries of a table whose keys are the user's own names, as in `read.volts = …`.
    pub fn members(self) -> Result<Vec<(String, Self)>> {
        let table = self.value.get_ref().as_table();
        let table =
            table.ok_or_else(|| self.expected(&format!("written {}.NAME = …", self.key)))?;
        let member = |(name, value): (&Spanned<toml::de::DeString>, _)| {
            let member = Self { value, ..self };
            Ok((member.require_name(name.get_ref().to_string())?, member))
        };
        table.iter().map(member).collect()
    }

    /// The place in `words` of the one that this is.
    pub fn keyword(self, words: &[&str]) -> Result<usize> {
        let word = self.text()?;
        let advice = || format!("cannot be `{word}`; {}", text::suggest(words, &word));
        let place =
            text::find_name(words, &word).or(text::find_name(words, word.trim_end_matches('.')));
        place.ok_or_else(|| self.complain(advice()))
    }

    fn integer(&self) -> Option<i128> {
        let integer = self.value.get_ref().as_integer()?;
        i128::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    pub fn table(self, title: String, known: &[&'static str]) -> Result<Keys<'a>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected(&title))?;
        Keys::new(table, self.source, self.offset(), title, known)
    }

    fn expected(&self, what: &str) -> Error {
        let written = self.source.text.get(self.value.span()).and_then(|text| text.lines().next());
        self.complain(format_args!("must be {what}, not {}", written.unwrap_or_default()))
    }
}
