//! Measurements from a table, as events for a run.

mod likeness;
mod pairing;
mod remarks;
mod rows;

use pairing::Kin;
use rows::Row;

use super::{Event, Measurement, Probe, Run, Values};
use crate::error::Result;
use crate::study::Readings;
use crate::table::Layout;

/// What a table adds to a run.
pub struct Additions {
    /// Each with its place in the file.
    pub events: Vec<(String, Event)>,
    /// The ids of the new probes, and of the pending ones that get their answer.
    pub added: Vec<u32>,
    pub answered: Vec<u32>,
    /// How many rows the run holds already, and how many have no result yet.
    pub repeated: usize,
    pub unmeasured: usize,
    /// Where the table and the run disagree, for the user.
    pub remarks: Vec<String>,
}

/// Importing a file twice, or again after it has grown or been filled in, counts no measurement twice.
pub fn import(run: &Run, bytes: &[u8], place: &str, layout: &Layout) -> Result<Additions> {
    let rows::Rows { rows, unmeasured, mut remarks } = rows::read(run, bytes, place, layout)?;
    let mut side = run.readings();
    let pairing = pairing::pair(run, &side, &rows);
    remarks.extend(remarks::about(run, &side, &rows, &pairing));

    let (mut answers, mut others, mut repeated) = (Vec::new(), Vec::new(), 0);
    let mut next_id = run.next_id();
    for (row, pair) in rows.into_iter().zip(pairing.pairs) {
        let place = row.place.clone();
        match pair.as_ref().map(|pair| (pair.kin, &pair.own)) {
            Some((Kin::Same | Kin::Older | Kin::Corrected, _)) => repeated += 1,
            Some((Kin::Answers, own)) => answers.push((own.id, (place, answering(own, row)))),
            Some((Kin::Fills, own)) => {
                let side = side.remove(&own.id).unwrap_or_default();
                others.push((place, filling(own, side, row)));
            }
            None => {
                let probe = Probe { id: next_id, ..row.probe };
                others.push((place, Event::Add { probe, readings: row.readings }));
                next_id += 1;
            }
        }
    }
    // The last answer says where the rig stands, however the sheet has been sorted.
    answers.sort_by_key(|(id, _)| *id);
    let (added, answered) =
        ((run.next_id()..next_id).collect(), answers.iter().map(|(id, _)| *id).collect());
    let events = answers.into_iter().map(|(_, event)| event).chain(others).collect();
    Ok(Additions { events, added, answered, repeated, unmeasured, remarks })
}

fn answering(own: &Probe, row: Row) -> Event {
    let reached = row.reached(own).cloned();
    let Row { probe, readings, place, .. } = row;
    if probe.values.is_blank() && reached.is_none() && readings.is_empty() {
        return Event::Fail { id: own.id, reason: format!("{place} says so"), rig: None };
    }
    Event::telling(own.id, Measurement { reached, readings, ..Measurement::of(&probe) })
}

/// What the probe has already is kept, since the row may have it rounded.
fn filling(own: &Probe, side: Readings, Row { probe, mut readings, .. }: Row) -> Event {
    readings.extend(side);
    let values = own.values.0.iter().zip(probe.values.0).map(|(own, new)| own.or(new));
    let filled = Probe { values: Values(values.collect()), ..own.clone() };
    Event::Correct { id: own.id, measurement: Measurement { readings, ..Measurement::of(&filled) } }
}
