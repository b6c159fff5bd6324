//! One step at a time: asking, telling and importing.

use serde::Serialize;

use super::probe::words;
use super::{Answer, Probe, Study};
use crate::error::{Error, Kind, Result};
use crate::record::{self, Event};
use crate::session::Session;
use crate::study::Setting;
use crate::table::{Decimal, Layout};
use crate::view::{doubt_of_rows, doubts, ending};

/// What a table has added.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Imported {
    /// The ids of the new probes.
    pub added: Vec<u32>,
    /// The ids of the pending probes that a row has answered.
    pub answered: Vec<u32>,
    /// How many rows gave a measured probe a reading that it lacked.
    pub filled: usize,
    /// How many the run held already.
    pub repeated: usize,
    /// How many have no result yet.
    pub unmeasured: usize,
}

/// A step that is on record, and whether its board could be reached.
pub(crate) struct Recorded<T>(pub T, pub Result<()>);

impl<T> Recorded<T> {
    fn whole(self) -> Result<T> {
        self.1.and(Ok(self.0))
    }
}

impl Study {
    /// Suggests the next probe. It is pending until it is told, failed or retracted.
    ///
    /// When the budget is spent, or `stop_when` is met, the error's kind is [`ErrorKind::Ended`](crate::ErrorKind::Ended).
    pub fn ask(&mut self) -> Result<Probe> {
        Ok(self.ask_many(1, &[], &[])?.remove(0))
    }

    /// Up to `count` probes that lie apart, with the setpoints in `at` given, and those in `same` shared.
    pub fn ask_many(
        &mut self,
        count: u32,
        at: &[(&str, Setting)],
        same: &[&str],
    ) -> Result<Vec<Probe>> {
        let (ids, ended) = self.turn(|study| study.session.ask_many(count, &words(at), same))?;
        match ended.filter(|_| ids.is_empty()) {
            Some(reason) => Err(self.nothing_to_ask(&reason)),
            None => Ok(Probe::of(&self.session.run, ids)),
        }
    }

    pub(crate) fn nothing_to_ask(&self, reason: &str) -> Error {
        Error::new(Kind::Ended, format!("nothing to ask: {}", ending(&self.session.run, reason)))
    }

    /// Records a pending probe's measurement.
    pub fn tell(&mut self, id: u32, answer: &Answer) -> Result<()> {
        self.answer(Some(id), answer, false)?.whole().map(drop)
    }

    /// Replaces a probe's measurement, after a slip.
    pub fn correct(&mut self, id: u32, answer: &Answer) -> Result<()> {
        self.answer(Some(id), answer, true)?.whole().map(drop)
    }

    /// Records a measurement that nobody asked for, and gives its id. The answer has every setpoint.
    pub fn add(&mut self, answer: &Answer) -> Result<u32> {
        self.answer(None, answer, false)?.whole()
    }

    /// Records that a probe gave no result. The search learns to stay away.
    pub fn fail(&mut self, id: u32, reason: &str) -> Result<()> {
        self.record(id, Event::Fail { id, reason: reason.to_owned(), rig: None })?.whole().map(drop)
    }

    /// Takes a probe out of the model and the front. It stays on record.
    pub fn retract(&mut self, id: u32) -> Result<()> {
        self.record(id, Event::Retract { id, reason: None })?.whole().map(drop)
    }

    /// Adds the measurements in a table, all or none, but for those that the run holds already.
    pub fn import(&mut self, path: impl AsRef<std::path::Path>) -> Result<Imported> {
        let path = path.as_ref();
        self.take_table(&crate::text::read(path)?, &path.display().to_string(), Layout::default())?
            .whole()
    }

    /// The same for CSV with a header and decimal points.
    pub fn import_csv(&mut self, csv: &str) -> Result<Imported> {
        let layout = Layout {
            decimal: Some(Decimal::Point),
            encoding: Some(encoding_rs::UTF_8),
            ..Layout::default()
        };
        self.take_table(csv.as_bytes(), "the data", layout)?.whole()
    }

    /// With no `id`, it is a new probe.
    pub(crate) fn answer(
        &mut self,
        id: Option<u32>,
        answer: &Answer,
        corrects: bool,
    ) -> Result<Recorded<u32>> {
        let is_quiet = self.setup.quiet;
        self.step(|session, _| {
            let id = session.tell(id, &answer.in_order, &answer.named, corrects)?;
            if !is_quiet {
                let probe = session.run.probe(id)?;
                for doubt in doubts(&session.run, id, &probe.setpoints, &probe.values) {
                    note!(
                        "warning: {doubt}; if that is a slip, tell probe {id} again with --correct"
                    );
                }
            }
            Ok(id)
        })
    }

    pub(crate) fn record(&mut self, id: u32, event: Event) -> Result<Recorded<u32>> {
        self.step(|session, _| session.record(event).and(Ok(id)))
    }

    /// What `given` leaves open is as the study has it for its own tables.
    pub(crate) fn take_table(
        &mut self,
        bytes: &[u8],
        place: &str,
        given: Layout,
    ) -> Result<Recorded<Imported>> {
        let is_quiet = self.setup.quiet;
        self.step(|session, own| {
            let (decimal, encoding) =
                (given.decimal.or(own.decimal), given.encoding.or(own.encoding));
            let layout = Layout { decimal, encoding, usual_sheet: own.sheet.clone(), ..given };
            // The study's own `columns` are for a file that has no header, which an export does have.
            let read = |layout: &Layout| record::import(&session.run, bytes, place, layout);
            let record::Additions { events, added, answered, repeated, unmeasured, remarks } =
                match read(&layout) {
                    Err(_) if layout.columns.is_none() && own.columns.is_some() => {
                        read(&Layout { columns: own.columns.clone(), ..layout })?
                    }
                    outcome => outcome?,
                };
            let filled = events.len() - added.len() - answered.len();
            // First, since a board may fail once they are on record, and a second import would not say it all.
            remarks.iter().for_each(|remark| note!("{remark}"));
            if !is_quiet && let Some(doubt) = doubt_of_rows(&session.run, &events) {
                note!(
                    "warning: {doubt}. If that is a slip, `tell --correct` or `retract` mends it"
                );
            }
            session.record_all(events)?;
            Ok(Imported { added, answered, filled, repeated, unmeasured })
        })
    }

    /// A board is read back first. If it cannot be reached, the step is recorded all the same.
    fn step<T>(
        &mut self,
        step: impl FnOnce(&mut Session, &Layout) -> Result<T>,
    ) -> Result<Recorded<T>> {
        self.turn(|Self { session, file, .. }| {
            let connected = session.connect_if_board();
            Ok(Recorded(step(session, &file.layout)?, connected))
        })
    }
}
