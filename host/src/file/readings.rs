//! Which instrument reads what: each `read`, and the quantity that it gives.

use super::instrument::Instrument;
use super::keys::Value;
use crate::error::Result;
use crate::study::Definition;
use crate::text;

/// An item of `read`. One in a list has no quantity of its own: it gives the next that is unread.
pub struct Read<'a> {
    pub instrument: usize,
    pub item: Value<'a>,
    pub quantity: Option<usize>,
}

/// Adds to the definition, as a side reading, each name that is no objective or limit.
pub fn gather<'a>(
    instruments: &[Instrument<'a>],
    definition: &mut Definition,
) -> Result<Vec<Read<'a>>> {
    let mut reads: Vec<Read> = Vec::new();
    for (instrument, one) in instruments.iter().enumerate() {
        match one.keys.get("read") {
            Some(read) if read.is_table() => {
                for (name, item) in read.members()? {
                    let quantity = Some(claim(&name, item, definition)?);
                    if reads.iter().any(|other| other.quantity == quantity) {
                        return Err(
                            item.complain(format_args!("has `{name}`, which is read already"))
                        );
                    }
                    reads.push(Read { instrument, item, quantity });
                }
            }
            list => {
                let items = list.into_iter().flat_map(Value::items);
                reads.extend(items.map(|item| Read { instrument, item, quantity: None }));
            }
        }
    }
    Ok(reads)
}

/// The quantity that a reading of this name gives.
pub fn claim(name: &str, item: Value, definition: &mut Definition) -> Result<usize> {
    let names = definition.all_names();
    match text::find_name(&names, name) {
        Some(at) if at < definition.setpoints.len() => Err(item.complain(format_args!(
            "has the setpoint `{name}`: wait for it with `reached`, or give the reading another name"
        ))),
        Some(at) if definition.formula(&names[at]).is_some() => {
            Err(item.complain(format_args!("has `{name}`, which a formula gives")))
        }
        Some(at) => Ok(at),
        None => {
            definition.readings.push(name.to_owned());
            Ok(names.len())
        }
    }
}

/// The objectives and limits that have no formula, and no `read` of their name.
pub fn unread(reads: &[Read], definition: &Definition) -> Vec<usize> {
    let outputs = (definition.setpoints.len()..).zip(definition.outputs());
    let plain =
        outputs.filter(|(_, (name, _))| definition.formula(name).is_none()).map(|(at, _)| at);
    plain.filter(|&at| reads.iter().all(|read| read.quantity != Some(at))).collect()
}
