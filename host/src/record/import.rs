//! Earlier measurements from a table, as probes to add.

use std::path::Path;

use super::export::Extras;
use super::{Event, Measurement, Origin, Probe, Run, State};
use crate::error::Result;
use crate::study::{Formulas, Point, Readings};
use crate::table::{Column, Layout, Table};
use crate::text;

/// The rows that the run does not hold yet, each with its place in the file, and how many it does.
/// So importing a file twice, or again after it has grown or been filled in, counts no measurement twice.
pub fn import(run: &Run, path: &Path, layout: &Layout) -> Result<(Vec<(String, Event)>, usize)> {
    let (mut rows, mut held) = (read(run, path, layout)?, run.probes().collect());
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
    Ok((events, repeated))
}

struct Row {
    place: String,
    /// It has no id yet.
    probe: Probe,
    readings: Readings,
}

fn read(run: &Run, path: &Path, layout: &Layout) -> Result<Vec<Row>> {
    let (definition, extras) = (run.definition(), Extras::of(run.definition()));
    let mut columns = definition.columns();
    let (setpoints, first_extra) = (definition.setpoints.len(), columns.len());
    let extra = |name, is_text| Column { name, unit: None, optional: true, is_text };
    let asked =
        extras.asked.iter().zip(definition.columns()).map(|(name, own)| extra(name, own.is_text));
    columns
        .extend([extra(&extras.state, true), extra(&extras.origin, true)].into_iter().chain(asked));
    let first_side = columns.len();
    columns.extend(definition.readings.iter().map(|name| extra(name, false)));
    let formulas = Formulas::of(definition)?;
    let table = Table::read(path, &columns, layout)?;
    let states = keywords(&table, first_extra, State::ALL, State::word);
    let origins = keywords(&table, first_extra + 1, Origin::ALL, Origin::word);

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
        let (mut values, readings) =
            formulas.complete(&point(0)?, (setpoints..).zip(cells.clone()));
        // A formula's own column serves where the row lacks what the formula needs.
        let is_unmeasured = states.is_some() && cells.iter().all(Option::is_none);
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
    Ok(rows)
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
