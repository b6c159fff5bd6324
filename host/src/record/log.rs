//! The text of a record: a header, then one event a line, as JSON.

use serde::{Deserialize, Serialize};

use super::{Event, Run, Times};
use crate::error::Result;
use crate::study::Definition;

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    /// What tells this run from any other, on a board too.
    #[serde(default)]
    run: String,
}

#[derive(Serialize, Deserialize)]
struct Entry<E> {
    #[serde(flatten)]
    event: E,
    /// It decides nothing, so a record opens whatever stands here.
    #[serde(default)]
    time: serde_json::Value,
}

pub struct Log {
    place: String,
    /// None while nothing whole has been written.
    pub id: Option<String>,
    /// With their line numbers.
    events: Vec<(usize, Event)>,
    pub times: Times,
    /// The bytes before a torn last line, or all of them.
    pub sound: usize,
}

impl Log {
    pub fn parse(bytes: &[u8], place: &str) -> Result<Self> {
        let mut log = Self {
            place: place.to_owned(),
            id: None,
            events: Vec::new(),
            times: Times::default(),
            sound: 0,
        };
        for (index, line) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
            let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
            match log.take(text, index + 1) {
                Ok(()) => log.sound += line.len(),
                Err(_) if log.sound + line.len() == bytes.len() && is_torn(line) => {}
                Err(error) => return Err(error.at(format_args!("{place}: line {}", index + 1))),
            }
        }
        Ok(log)
    }

    fn take(&mut self, text: &[u8], line: usize) -> Result<()> {
        let damaged = |error: serde_json::Error| {
            let cause = error.to_string();
            input!("the record is damaged: {}", cause.split(" at line ").next().unwrap_or_default())
        };
        if text.is_empty() {
        } else if self.id.is_some() {
            let Entry { event, time } = serde_json::from_slice(text).map_err(damaged)?;
            if let Some(time) = time.as_str().and_then(|time| humantime::parse_rfc3339(time).ok()) {
                self.times.note(&event, time);
            }
            self.events.push((line, event));
        } else {
            let Header { format, run } = serde_json::from_slice(text).map_err(damaged)?;
            require_format(format, FORMAT)?;
            if run.is_empty() || run.len() > 24 || !run.bytes().all(|b| b.is_ascii_alphanumeric()) {
                return Err(input!(
                    "the record is damaged: `run` must be 1 to 24 letters or digits"
                ));
            }
            self.id = Some(run);
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    /// The latest definition, if the run has a probe that rests on it.
    pub fn definition_in_use(self) -> Option<Definition> {
        let has_probe = |(_, event): &(_, Event)| !event.points().is_empty();
        let mut latest = self.events.iter().rev().filter_map(|(_, event)| match event {
            Event::Define { study } => Some(&**study),
            _ => None,
        });
        latest.next().filter(|_| self.events.iter().any(has_probe)).cloned()
    }

    pub fn replay(self) -> Result<Run> {
        self.replay_with(|_, _| Ok(()))
    }

    /// Shows each event to `inspect`, with the run as it stood before it.
    pub fn replay_with(
        self,
        mut inspect: impl FnMut(&mut Run, &Event) -> Result<()>,
    ) -> Result<Run> {
        let (mut events, place) = (self.events.into_iter(), self.place);
        let Some((line, Event::Define { study })) = events.next() else {
            return Err(input!("{place}: the record does not begin with a study"));
        };
        let at = |line| format!("{place}: line {line}");
        let mut run = Run::new(*study).map_err(|error| error.at(at(line)))?;
        for (line, event) in events {
            inspect(&mut run, &event)
                .and_then(|()| run.apply(event))
                .map_err(|error| error.at(at(line)))?;
        }
        Ok(run)
    }
}

/// A write cut short lacks its line end; after a power cut it may hold zeros instead.
fn is_torn(line: &[u8]) -> bool {
    let is_json = serde_json::from_slice::<serde::de::IgnoredAny>(line).is_ok();
    !is_json && (!line.ends_with(b"\n") || line.contains(&0))
}

pub(super) fn require_format(format: u32, known: u32) -> Result<()> {
    if format != known {
        return Err(input!("this is format {format}, which needs a later version of paretino"));
    }
    Ok(())
}

pub fn header_line(id: &str) -> String {
    line(&Header { format: FORMAT, run: id.to_owned() })
}

pub fn event_line(event: &Event) -> String {
    let time = humantime::format_rfc3339_seconds(std::time::SystemTime::now()).to_string();
    line(&Entry { event, time: time.into() })
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("a record has only strings as keys") + "\n"
}
