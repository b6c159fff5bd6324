//! Earlier measurements from a table, as probes to add.

use super::export::Extras;
use super::{Event, Measurement, Origin, Probe, Run, State};
use crate::error::Result;
use crate::study::{Formulas, Point, Readings};
use crate::table::{Column, Layout, Role, Table};
use crate::text;

/// What a table adds to a run.
pub struct Additions {
    /// Each with its place in the file.
    pub events: Vec<(String, Event)>,
    /// How many rows the run holds already, and how many have no result yet.
    pub repeated: usize,
    pub unmeasured: usize,
}

/// Importing a file twice, or again after it has grown or been filled in, counts no measurement twice.
pub fn import(run: &Run, bytes: &[u8], place: &str, layout: &Layout) -> Result<Additions> {
    let ((mut rows, unmeasured), mut held) =
        (read(run, bytes, place, layout)?, run.probes().collect());
    let all = rows.len();
    rows.retain(|row| !row.probe.take_twin(&mut held));
    let (repeated, mut events, mut id) = (all - rows.len(), Vec::new(), run.next_id());
    held.retain(Probe::is_partial);
    for Row { place, probe, readings } in rows {
        let fills = |own: &Probe| {
            probe.state == State::Measured && own.is_filled_by(&probe.setpoints, &probe.values)
        };
        let event = match held.iter().position(fills).map(|at| held.remove(at)) {
            Some(own) => {
                let measurement =
                    Measurement { reached: own.reached(), readings, ..Measurement::of(&probe) };
                Event::Correct { id: own.id, measurement }
            }
            None => {
                id += 1;
                Event::Add { probe: Probe { id: id - 1, ..probe }, readings }
            }
        };
        events.push((place, event));
    }
    Ok(Additions { events, repeated, unmeasured })
}

struct Row {
    place: String,
    /// It has no id yet.
    probe: Probe,
    readings: Readings,
}

/// The rows that are probes, and how many are not measured yet.
fn read(run: &Run, bytes: &[u8], place: &str, layout: &Layout) -> Result<(Vec<Row>, usize)> {
    let (definition, extras) = (run.definition(), Extras::of(run.definition()));
    let mut columns = definition.columns();
    let (setpoints, first_extra) = (definition.setpoints.len(), columns.len());
    let extra = |name, role| Column { name, unit: None, optional: true, role };
    let asked =
        extras.asked.iter().zip(definition.columns()).map(|(name, own)| extra(name, own.role));
    columns.extend(
        [&extras.state, &extras.origin]
            .map(|name| extra(name, Role::Keyword))
            .into_iter()
            .chain(asked),
    );
    let first_side = columns.len();
    columns.extend(definition.readings.iter().map(|name| extra(name, Role::Reading)));
    let formulas = Formulas::of(definition)?;
    let table = Table::parse(bytes, place, &columns, layout)?;
    let states = keywords(&table, first_extra, State::ALL, State::word);
    let origins = keywords(&table, first_extra + 1, Origin::ALL, Origin::word);
    let (is_export, results) =
        (table.has(first_extra + 1) && origins.is_some(), formulas.results());

    let mut rows = Vec::new();
    for row in table.rows() {
        let point = |first: usize| -> Result<Point> {
            let own = |at: usize| {
                if table.raw(row, first + at).trim().is_empty() { at } else { first + at }
            };
            let all = definition.setpoints.iter().enumerate();
            all.map(|(at, setpoint)| setpoint.read(&table, row, own(at))).collect()
        };
        let cells = (setpoints..first_extra).chain(first_side..columns.len());
        let cells = cells.map(|column| table.reading(row, column)).collect::<Result<Vec<_>>>()?;
        // An export keeps its probes that have no result. A list of candidates only has room for one.
        let stated = states.as_ref().filter(|_| !table.raw(row, first_extra).trim().is_empty());
        let is_kept = stated.is_some_and(|states| match states[row] {
            State::Failed => true,
            State::Measured => is_export && cells.iter().any(Option::is_some),
            _ => is_export,
        });
        let has_result = results.iter().any(|at| cells[at - setpoints].is_some());
        if !(is_kept || has_result || results.is_empty()) {
            continue;
        }
        let (mut values, readings) =
            formulas.complete(&point(0)?, (setpoints..).zip(cells.clone()));
        // A formula's own column serves where the row lacks what the formula needs.
        let is_unmeasured = stated.is_some() && cells.iter().all(Option::is_none);
        for (value, &cell) in values.iter_mut().zip(&cells) {
            if is_unmeasured || value.is_none_or(|value| !value.is_finite()) {
                *value = cell.or(value.filter(|_| !is_unmeasured));
            }
        }
        let measurement = Measurement::new((values, readings), None);
        // A row that was exported pending or failed may have been filled in since.
        let state = match states.as_ref().map(|states| states[row]) {
            Some(State::Retracted) => State::Retracted,
            Some(State::Pending) if measurement.values.is_blank() => State::Pending,
            Some(State::Failed) if measurement.partial => State::Failed,
            _ => measurement.state(),
        };
        let probe = Probe {
            id: 0,
            setpoints: point(0)?,
            asked: point(first_extra + 2)?,
            values: measurement.values,
            state,
            origin: origins.as_ref().map_or(Origin::Added, |origins| origins[row]),
        };
        rows.push(Row { place: table.place_of(row), probe, readings: measurement.readings });
    }
    let unmeasured = table.rows().len() - rows.len();
    Ok((rows, unmeasured))
}

/// A column's keywords, if it holds nothing else. If it does, it is the user's own, and ignored.
fn keywords<T: Copy, const N: usize>(
    table: &Table,
    column: usize,
    all: [T; N],
    word: fn(T) -> &'static str,
) -> Option<Vec<T>> {
    let cells = table.rows().map(|row| table.raw(row, column));
    let known = |cell| text::find_name(&all.map(word), cell).map(|place| all[place]);
    // A row that somebody added by hand is empty here.
    let blank = known("measured").or(known("added"));
    cells.map(|cell| if cell.trim().is_empty() { blank } else { known(cell) }).collect()
}
