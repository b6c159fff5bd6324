//! The tables that a study file names: allowed rows, and measured ones.

use std::collections::HashSet;

use super::keys::{Keys, Value};
use super::setpoints::Draft;
use super::surroundings::Surroundings;
use crate::error::Result;
use crate::record::{Extras, State};
use crate::rig::Measured;
use crate::study::{Definition, Domain, Point};
use crate::table::{Column, Decimal, Layout, Role, Table};
use crate::text;

pub struct Sources<'a> {
    pub table: Option<Value<'a>>,
    pub candidates: Option<Value<'a>>,
    pub around: &'a Surroundings<'a>,
}

pub fn layout(root: &Keys, definition: &Definition) -> Result<Layout> {
    let Some(keys) =
        root.section("table", &["header", "columns", "decimal", "encoding", "sheet"])?
    else {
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
    let encoding = keys.optional("encoding", |word| {
        text::encoding::named(&word.text()?)
            .map_err(|cause| word.complain(format_args!("is wrong: {cause}")))
    })?;
    let sheet = keys.optional("sheet", |sheet| match sheet.is_text() {
        true => sheet.text(),
        false => sheet.count::<u32>().map(|number| number.to_string()),
    })?;
    Ok(Layout {
        columns,
        encoding,
        sheet,
        usual_sheet: None,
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
    let (state, of_state) = (Extras::of(definition).state, definition.columns().len());
    let open = |path: Value, width: usize| {
        let mut columns = definition.columns();
        columns.push(Column { name: &state, unit: None, optional: true, role: Role::Keyword });
        columns.truncate(width);
        let (bytes, place) = sources.around.read(&path.text()?)?;
        Table::parse(&bytes, &place, &columns, layout)
    };
    let table = sources.table.map(|path| open(path, usize::MAX)).transpose()?;
    let allowed = sources.candidates.map(|path| open(path, drafts.len())).transpose()?;
    for (column, (draft, setpoint)) in drafts.iter().zip(&mut definition.setpoints).enumerate() {
        let was_names = sources.around.had_categories(&setpoint.name);
        setpoint.domain = draft
            .domain(table.as_ref().or(allowed.as_ref()).map(|one| (one, column)), was_names)?;
    }
    let (mut measured, mut unmeasured) = (Measured::new(), HashSet::new());
    if let Some(table) = &table {
        for (row, point) in points(table, definition)? {
            let outputs = (drafts.len()..).zip(definition.outputs());
            let outputs = outputs.filter(|(_, (name, _))| definition.formula(name).is_none());
            let values = outputs
                .map(|(column, _)| table.reading(row, column))
                .collect::<Result<Vec<_>>>()?;
            let is_retracted = text::fold(table.raw(row, of_state)) == State::Retracted.word();
            if is_retracted || !values.is_empty() && values.iter().all(Option::is_none) {
                unmeasured.insert(definition.fields(&point));
            } else {
                measured.entry(definition.fields(&point)).or_default().push(values);
            }
        }
        unmeasured.retain(|fields| !measured.contains_key(fields));
    }
    if let Some((rows, key)) = allowed.zip(sources.candidates).or(table.zip(sources.table)) {
        if !unmeasured.is_empty() {
            let rows = text::counted(unmeasured.len(), "row");
            note!("the table has {rows} with no result yet, which will not be suggested");
        }
        let mut seen = unmeasured;
        let points = points(&rows, definition)?.into_iter().map(|(_, point)| point);
        let points: Vec<Point> =
            points.filter(|point| seen.insert(definition.fields(point))).collect();
        if points.is_empty() {
            return Err(key.complain(
                "has no row among the `values` of the setpoints, or none with a result",
            ));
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
