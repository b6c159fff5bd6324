//! The rows of a table, as probes.

use super::likeness::Likeness;
use crate::error::Result;
use crate::record::export::Extras;
use crate::record::{Measurement, Origin, Probe, Run, State};
use crate::study::{Formulas, Point, Readings};
use crate::table::{Column, Layout, Role, Table};
use crate::text;

pub struct Row {
    pub place: String,
    /// It has no id yet.
    pub probe: Probe,
    pub readings: Readings,
    /// Its id in the run that it was exported from, which need not be this one.
    pub id: Option<u32>,
    /// The word in its column of states.
    pub stated: Option<State>,
    /// For each value, whether a formula gave it.
    pub is_worked_out: Vec<bool>,
}

impl Row {
    /// Its setpoints, if they are not those that were asked of this probe.
    pub fn reached(&self, own: &Probe) -> Option<&Point> {
        Some(&self.probe.setpoints).filter(|at| !Likeness::Rounded.of_points(&own.asked, at))
    }
}

pub struct Rows {
    /// Those that are probes.
    pub rows: Vec<Row>,
    /// How many others there are, which are not measured yet.
    pub unmeasured: usize,
    pub remarks: Vec<String>,
}

pub fn read(run: &Run, bytes: &[u8], place: &str, layout: &Layout) -> Result<Rows> {
    let (definition, extras) = (run.definition(), Extras::of(run.definition()));
    let mut columns = definition.columns();
    let (setpoints, first_extra) = (definition.setpoints.len(), columns.len());
    let extra = |name, role| Column { name, unit: None, optional: true, role };
    let asked =
        extras.asked.iter().zip(definition.columns()).map(|(name, own)| extra(name, own.role));
    columns.extend(
        [&extras.state, &extras.origin, &extras.id]
            .map(|name| extra(name, Role::Keyword))
            .into_iter()
            .chain(asked),
    );
    let [of_state, of_origin, of_id, first_asked] = [0, 1, 2, 3].map(|at| first_extra + at);
    let first_side = columns.len();
    columns.extend(definition.readings.iter().map(|name| extra(name, Role::Reading)));
    let formulas = Formulas::of(definition)?;
    let table = Table::parse(bytes, place, &columns, layout)?;
    let origins = origins(&table, of_origin);
    let (is_export, results) = (table.has(of_origin) && origins.is_some(), formulas.results());

    let (mut rows, mut doubtful) = (Vec::new(), Vec::new());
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
        let word = table.raw(row, of_state).trim();
        let stated = keyword(word, State::ALL, State::word);
        let is_kept = stated.is_some_and(|state| match state {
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
        let mut is_worked_out = Vec::new();
        for (at, (value, &cell)) in (setpoints..).zip(values.iter_mut().zip(&cells)) {
            let takes_cell = is_unmeasured || value.is_none_or(|value| !value.is_finite());
            if takes_cell {
                *value = cell.or(value.filter(|_| !is_unmeasured));
            }
            is_worked_out.push(formulas.gives(at) && !takes_cell);
        }
        let measurement = Measurement::new((values, readings), None);
        let has_failed = results.iter().any(|at| cells[at - setpoints].is_some_and(f64::is_nan));
        // A row that was exported pending or failed may have been filled in since.
        let state = match stated {
            Some(State::Retracted) => State::Retracted,
            Some(State::Pending) if measurement.values.is_blank() && !has_failed => State::Pending,
            Some(State::Failed) if measurement.partial => State::Failed,
            _ => measurement.state(),
        };
        let is_odd = is_export && stated.is_none() && !word.is_empty();
        if state == State::Measured && (is_odd || stated == Some(State::Failed)) {
            doubtful.push(row);
        }
        let probe = Probe {
            id: 0,
            setpoints: point(0)?,
            asked: point(first_asked)?,
            values: measurement.values,
            state,
            origin: origins.as_ref().map_or(Origin::Added, |origins| origins[row]),
        };
        let id = table.raw(row, of_id).trim().parse().ok().filter(|_| is_export);
        let (place, readings) = (table.place_of(row), measurement.readings);
        rows.push(Row { place, probe, readings, id, stated, is_worked_out });
    }
    let unmeasured = table.rows().len() - rows.len();
    Ok(Rows { rows, unmeasured, remarks: Vec::from_iter(overruled(&table, of_state, &doubtful)) })
}

/// The keyword that a cell holds, if any.
fn keyword<T: Copy, const N: usize>(
    cell: &str,
    all: [T; N],
    word: fn(T) -> &'static str,
) -> Option<T> {
    text::find_name(&all.map(word), cell).map(|place| all[place])
}

/// Each row's origin, if the column holds nothing else. If it does, it is the user's own, and ignored.
fn origins(table: &Table, column: usize) -> Option<Vec<Origin>> {
    let origin = |row| match table.raw(row, column) {
        // A row that somebody added by hand is empty here.
        cell if cell.trim().is_empty() => Some(Origin::Added),
        cell => keyword(cell, Origin::ALL, Origin::word),
    };
    table.rows().map(origin).collect()
}

/// One remark for all of these rows, whose word in `column` is not what their readings make them.
fn overruled(table: &Table, column: usize, rows: &[usize]) -> Option<String> {
    let (&first, others) = rows.split_first()?;
    let others = text::like_below(others.len(), "row");
    let cell = table.raw(first, column).trim().escape_debug();
    let cause = format!(
        "\"{cell}\" is passed over, and the row's readings count{others}. Only `retracted` takes them out"
    );
    Some(format!("warning: {}", table.complain(first, column, cause)))
}
