//! Earlier measurements from a table, as probes to add.

use std::path::Path;

use super::export::Extras;
use super::{Event, Origin, Probe, Run, State, Values};
use crate::error::Result;
use crate::study::{Formulas, Point};
use crate::table::{Column, Layout, Table};
use crate::text;

/// The rows that the run does not hold yet, each with its place in the file, and how many it does.
/// So importing a file twice, or again after it has grown, counts no measurement twice.
pub fn import(run: &Run, path: &Path, layout: &Layout) -> Result<(Vec<(String, Event)>, usize)> {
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
    let needed = formulas.needed();
    let table = Table::read(path, &columns, layout)?;
    let states = keywords(&table, first_extra, State::ALL, State::word);
    let origins = keywords(&table, first_extra + 1, Origin::ALL, Origin::word);

    let mut held: Vec<Probe> = run.probes().collect();
    let (mut new, mut repeated) = (Vec::new(), 0);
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
        let is_unmeasured = states.is_some() && cells.iter().all(|cell| cell.is_nan());
        if is_unmeasured || needed.iter().any(|at| cells[at - setpoints].is_nan()) {
            values.copy_from_slice(&cells[..first_extra - setpoints]);
        }
        let values = Values::new(&values);
        // A row that was exported pending may have been filled in since.
        let state = match states.as_ref().map(|states| states[row]) {
            Some(State::Retracted) => State::Retracted,
            Some(State::Pending) if values.is_blank() => State::Pending,
            _ if values.is_complete() => State::Measured,
            _ => State::Failed,
        };
        let probe = Probe {
            id: run.next_id() + new.len() as u32,
            setpoints: point(0)?,
            asked: point(first_extra + 2)?,
            values,
            state,
            origin: origins.as_ref().map_or(Origin::Added, |origins| origins[row]),
        };
        if probe.take_twin(&mut held) {
            repeated += 1;
        } else {
            new.push((table.place_of(row), Event::Add { probe, readings }));
        }
    }
    Ok((new, repeated))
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
