//! The tables that a study file names: allowed rows, and measured ones.

use std::collections::HashSet;
use std::path::Path;

use super::keys::{Keys, Value};
use super::setpoints::Draft;
use crate::error::Result;
use crate::rig::Measured;
use crate::study::{Definition, Domain, Point};
use crate::table::{Decimal, Layout, Table};

pub struct Sources<'a> {
    pub table: Option<Value<'a>>,
    pub candidates: Option<Value<'a>>,
    pub folder: &'a Path,
}

pub fn layout(root: &Keys, definition: &Definition) -> Result<Layout> {
    let Some(keys) = root.section("table", &["header", "columns", "decimal"])? else {
        return Ok(Layout::default());
    };
    let mut columns = keys.optional("columns", |names| names.each(Value::text))?;
    match (keys.optional("header", Value::switch)?, &columns) {
        (Some(true), Some(_)) => return Err(keys.complain("has `columns`, so it has no header")),
        (Some(false), None) => {
            columns = Some(definition.required_names());
        }
        _ => {}
    }
    let decimal = keys.optional("decimal", |mark| mark.keyword(&["point", "comma", ".", ","]))?;
    Ok(Layout {
        columns,
        decimal: decimal.map(|place| [Decimal::Point, Decimal::Comma][place % 2]),
    })
}

/// Completes the definition's setpoints and gives it its candidates.
pub fn read(
    sources: Sources,
    layout: &Layout,
    drafts: &[Draft],
    definition: &mut Definition,
) -> Result<Measured> {
    let open = |path: Value, width: usize| {
        let columns = definition.columns();
        let columns = &columns[..width.min(columns.len())];
        Table::read(&sources.folder.join(path.text()?), columns, layout)
    };
    let table = sources.table.map(|path| open(path, usize::MAX)).transpose()?;
    let allowed = sources.candidates.map(|path| open(path, drafts.len())).transpose()?;
    for (column, (draft, setpoint)) in drafts.iter().zip(&mut definition.setpoints).enumerate() {
        setpoint.domain =
            draft.domain(table.as_ref().or(allowed.as_ref()).map(|one| (one, column)))?;
    }
    let mut measured = Measured::new();
    if let Some(table) = &table {
        for (row, point) in points(table, definition)? {
            let outputs = (drafts.len()..).zip(definition.outputs());
            let outputs = outputs.filter(|(_, (name, _))| definition.formula(name).is_none());
            let values = outputs
                .map(|(column, _)| table.reading(row, column))
                .collect::<Result<Vec<_>>>()?;
            measured.entry(definition.fields(&point)).or_default().push(values);
        }
    }
    if let Some((rows, key)) = allowed.zip(sources.candidates).or(table.zip(sources.table)) {
        let mut seen = HashSet::new();
        let points = points(&rows, definition)?.into_iter().map(|(_, point)| point);
        let points: Vec<Point> =
            points.filter(|point| seen.insert(definition.fields(point))).collect();
        if points.is_empty() {
            return Err(key.complain("has no row among the `values` of the setpoints"));
        }
        definition.candidates = points;
    }
    Ok(measured)
}

/// The rows' setpoints. A row with a value that its setpoint does not list is left out.
fn points(table: &Table, definition: &Definition) -> Result<Vec<(usize, Point)>> {
    let mut points = Vec::new();
    'rows: for row in table.rows() {
        let mut point = Point::new();
        for (column, setpoint) in definition.setpoints.iter().enumerate() {
            table.text(row, column)?;
            let value = match &setpoint.domain {
                Domain::Categories(names) => table.category(row, column, names).map(|at| at as f64),
                Domain::List(levels) => {
                    Some(table.number(row, column)?).filter(|x| levels.contains(x))
                }
                Domain::Range { log, .. } => {
                    Some(table.number(row, column)?).filter(|&x| !log || x > 0.0)
                }
            };
            let Some(value) = value else { continue 'rows };
            point.push(setpoint.setting(value + 0.0));
        }
        points.push((row, point));
    }
    Ok(points)
}
