//! One command or query of an instrument, as the fields of a line of the bench.

use paretino_firmware::bench::MOST_STEPS;
use paretino_firmware::wire::{Number, Quoted};

use super::instrument::Instrument;
use super::keys::{Keys, Value};
use super::template;
use crate::error::Result;
use crate::rig::Grid;
use crate::study::{Compiled, Definition, Linear, Scope};

const REGISTER_KEYS: &[&str] = &["register", "table", "type", "swap_words"];
const TABLES: [&str; 4] = ["holding", "coil", "input", "discrete"];
const TYPES: [&str; 5] = ["u16", "i16", "u32", "i32", "f32"];

pub struct Request {
    pub fields: String,
    /// Each setpoint that it carries, and the grid to which it is rounded on the way.
    pub carries: Vec<(usize, Option<Grid>)>,
}

/// Where a reading comes from.
pub struct Source<'a> {
    pub request: Request,
    /// From 1.
    pub field: Option<u16>,
    pub scale: f64,
    /// The least and the most that a register of whole numbers holds.
    pub ends: Option<(f64, f64)>,
    pub keys: Option<Keys<'a>>,
}

/// An item of `setup`, `set` or `safe`. Only `set` has setpoints.
pub fn command(item: Value, instrument: &Instrument, definition: &Definition) -> Result<Request> {
    match instrument.modbus {
        None if item.is_table() => {
            Err(item.complain("has a register, which needs `protocol = \"modbus\"`"))
        }
        None if item.key == "set" => line(item, definition),
        None => {
            let text = item.text()?;
            if template::parse(&text, &definition.setpoints).is_ok_and(|one| !one.uses.is_empty()) {
                return Err(item.complain("cannot hold a setpoint: it is sent when there is none"));
            }
            Ok(Request {
                fields: Quoted(&template::literal(&text)).to_string(),
                carries: Vec::new(),
            })
        }
        Some(_) => write(item, definition),
    }
}

/// A query, or a table that may hold the `extra` keys too.
pub fn source<'a>(
    item: Value<'a>,
    extra: &[&'static str],
    instrument: &Instrument,
    definition: &Definition,
) -> Result<Source<'a>> {
    if instrument.modbus.is_none() && !item.is_table() {
        return Ok(Source {
            request: line(item, definition)?,
            field: None,
            scale: 1.0,
            ends: None,
            keys: None,
        });
    }
    let (title, own) = match instrument.modbus {
        None => ("{ query = … }", &["query", "field"][..]),
        Some(_) => ("{ register = … }", REGISTER_KEYS),
    };
    let keys = item.table(title.to_owned(), &[own, &["scale"], extra].concat())?;
    let (request, ends) = match instrument.modbus {
        None => (line(keys.required("query", Ok)?, definition)?, None),
        Some(_) => {
            let (fields, ends) = register(&keys, &TABLES)?;
            (Request { fields, carries: Vec::new() }, ends)
        }
    };
    let scale = keys.optional("scale", Value::number)?.unwrap_or(1.0);
    Ok(Source {
        request,
        field: keys.optional("field", Value::count)?,
        scale,
        ends,
        keys: Some(keys),
    })
}

/// An expression, or a plain number, that a bench can hold.
pub fn formula(key: Value, scope: Scope, definition: &Definition) -> Result<Compiled> {
    let plain = key.number().ok().or(key.switch().ok().map(f64::from));
    let text = plain.map_or_else(|| key.text(), |number| Ok(Number(number).to_string()))?;
    let compiled = definition.compile(&text, scope);
    let compiled = compiled.map_err(|cause| key.complain(format_args!("has `{text}`: {cause}")))?;
    match compiled.expression().steps().count() <= MOST_STEPS {
        true => Ok(compiled),
        false => {
            Err(key
                .complain(format_args!("has more than {MOST_STEPS} numbers, names and operators")))
        }
    }
}

fn line(item: Value, definition: &Definition) -> Result<Request> {
    let template = template::parse(&item.text()?, &definition.setpoints);
    let template = template.map_err(|cause| item.complain(cause))?;
    let is_number = |at: usize| definition.setpoints[at].categories().is_none();
    let carried = |(at, decimals): (usize, Option<u8>)| {
        (at, decimals.filter(|_| is_number(at)).map(Grid::Decimals))
    };
    let carries = template.uses.into_iter().map(carried).collect();
    Ok(Request { fields: Quoted(&template.numbered).to_string(), carries })
}

/// Its fields, and the least and the most whole number that it holds, if it holds whole ones.
fn register(keys: &Keys, tables: &[&str]) -> Result<(String, Option<(f64, f64)>)> {
    let choice = |key, words: &[&str]| keys.get(key).map_or(Ok(0), |value| value.keyword(words));
    let (table, kind) = (tables[choice("table", tables)?], TYPES[choice("type", &TYPES)?]);
    let is_bit = matches!(table, "coil" | "discrete");
    if is_bit {
        keys.forbid(&["type", "swap_words"], "a table of single bits")?;
    }
    let number: u16 = keys.required("register", |key| {
        key.whole().map_err(|_| key.complain("must be from 0 to 65535, as on the wire"))
    })?;
    let swap = keys.optional("swap_words", Value::switch)?.unwrap_or(false);
    let range = match kind {
        _ if is_bit => Some((0.0, 1.0)),
        "u16" => Some((0.0, u16::MAX.into())),
        "i16" => Some((i16::MIN.into(), i16::MAX.into())),
        "u32" => Some((0.0, u32::MAX.into())),
        "i32" => Some((i32::MIN.into(), i32::MAX.into())),
        _ => None,
    };
    Ok((format!("{table},{number},{kind},{swap}"), range))
}

fn write(item: Value, definition: &Definition) -> Result<Request> {
    let title = "{ register = …, value = … }".to_owned();
    let keys = item.table(title, &[REGISTER_KEYS, &["value"]].concat())?;
    let ((register, range), key) = (register(&keys, &TABLES[..2])?, keys.required("value", Ok)?);
    let value = formula(key, Scope::Setpoints, definition)?;
    let expression = value.expression();
    if expression.names().next().is_none() {
        let (constant, (least, most)) =
            (expression.evaluate(&|_| f64::NAN), range.unwrap_or((f64::MIN, f64::MAX)));
        if !(least..=most).contains(&constant.round()) {
            return Err(key.complain(format_args!(
                "is {}, which the register cannot hold",
                Number(constant)
            )));
        }
    } else if item.key != "set" {
        return Err(key.complain(format_args!(
            "cannot hold a setpoint: `{}` is sent when there is none",
            item.key
        )));
    }
    let linear = Linear::all_of(expression.steps(), definition.setpoints.len())
        .and_then(|mut all| all.pop());
    let grid = |at: usize| {
        let (offset, coefficients) = linear.as_ref().filter(|_| range.is_some())?.0.split_last()?;
        let is_alone =
            coefficients.iter().enumerate().all(|(other, &x)| (other == at) == (x != 0.0));
        is_alone.then_some(Grid::Whole { scale: coefficients[at], offset: *offset })
    };
    let carries = expression.names().map(|at| (at, grid(at))).collect();
    Ok(Request { fields: format!("{register},{}", Quoted(&value.numbered)), carries })
}
