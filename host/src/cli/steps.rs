//! One step at a time: `ask`, `tell`, `fail`, `retract` and `import`.

use std::path::Path;

use serde_json::json;

use super::Output;
use super::arguments::{LayoutFlags, Target};
use crate::error::Result;
use crate::record::{self, Event, Origin, Probe, State, Values};
use crate::session::{Asked, Session};
use crate::table::Layout;
use crate::text::{self, counted};
use crate::view::Entry;

pub fn ask(target: &Target, count: u32, out: Output) -> Result<()> {
    let (_, mut session) = target.open()?;
    let mut ids = Vec::new();
    for _ in 0..count {
        match session.ask()? {
            Asked::Probe(probe) => ids.push(probe.id),
            Asked::Ended(reason) if ids.is_empty() => {
                out.show(&json!({"probes": [], "ended": reason}), &reason)?;
                return Err(failed!("nothing to ask: {reason}"));
            }
            Asked::Ended(reason) => {
                note!("{reason}");
                break;
            }
        }
    }
    show(&session, &ids, out)
}

pub fn tell(
    target: &Target,
    id: &str,
    words: &[String],
    at: &[String],
    correct: bool,
    out: Output,
) -> Result<()> {
    // One `--at` may be followed by several setpoints.
    let (at, words): (Vec<String>, Vec<String>) =
        [at, words].concat().into_iter().partition(|word| word.contains('=') || at.contains(word));
    let at = &at;
    let number = |word: &String| match text::readings(word).as_deref() {
        Ok(&[value]) if !word.contains(',') || word.ends_with(',') => Ok(value),
        _ => Err(input!(
            "`{word}` is not a number; use a point for decimals, and spaces between values"
        )),
    };
    let values = Values::new(&words.iter().map(number).collect::<Result<Vec<_>>>()?);
    let known = match id.parse::<u32>() {
        Ok(id) => Some(id),
        Err(_) if id.eq_ignore_ascii_case("new") && !correct => None,
        Err(_) => return Err(input!("`{id}` is no probe id")),
    };
    step(target, out, |session| {
        let (run, definition) = (&session.run, session.run.definition());
        definition.require_outputs(values.0.len())?;
        let Some(id) = known else {
            let (id, asked) = (run.next_id(), definition.point(&definition.assign(at, None)?));
            let state = if values.is_complete() { State::Measured } else { State::Failed };
            let probe =
                Probe { id, setpoints: asked.clone(), values, state, origin: Origin::Added, asked };
            return Ok((id, Event::Add(probe)));
        };
        let (probe, reached) = (run.probe(id)?, run.reached(id, at)?);
        let is_repeat =
            probe.values == values && reached.as_ref().is_none_or(|at| *at == probe.setpoints);
        match probe.state {
            _ if correct => {
                Ok((id, Event::Correct { id, values, reached: reached.or(probe.reached()) }))
            }
            State::Retracted => {
                Err(input!("probe {id} was retracted; `tell STUDY new` adds a measurement"))
            }
            State::Pending => Ok((id, Event::Tell { id, values, reached })),
            _ if is_repeat => Ok((id, Event::Tell { id, values, reached })),
            _ => Err(input!("probe {id} already has another result; --correct replaces it")),
        }
    })
}

pub fn fail(target: &Target, id: u32, reason: String, out: Output) -> Result<()> {
    step(target, out, |_| Ok((id, Event::Fail { id, reason })))
}

pub fn retract(target: &Target, id: u32, out: Output) -> Result<()> {
    step(target, out, |_| Ok((id, Event::Retract { id })))
}

pub fn import(target: &Target, csv: &Path, flags: LayoutFlags, out: Output) -> Result<()> {
    let (file, mut session) = target.open()?;
    let connected = session.connect_if_board();
    let columns = flags.columns.or(flags.no_header.then(|| session.run.definition().names()));
    let layout = Layout { columns, decimal: flags.decimal.or(file.layout.decimal) };
    // The study's own `columns` are for a file that has no header, which an export does have.
    let read = |layout: &Layout| record::import(&session.run, csv, layout);
    let (probes, repeated) = match (read(&layout), &layout.columns, file.layout.columns) {
        (Err(_), None, columns @ Some(_)) => read(&Layout { columns, ..layout })?,
        (outcome, ..) => outcome?,
    };
    let first = session.run.next_id() as usize - 1;
    session.record_all(
        probes.into_iter().map(|(place, probe)| (place, Event::Add(probe))).collect(),
    )?;
    let (added, budget) =
        (Entry::all(&session.run).split_off(first), session.run.definition().budget);
    let failed = added.iter().filter(|entry| entry.probe.state == State::Failed).count();
    let text = format!(
        "imported {}, {failed} of them failed; {repeated} were there already",
        counted(added.len(), "probe")
    );
    out.show(&json!({"probes": added, "repeated": repeated}), text)?;
    if session.run.next_id() > budget {
        note!("these fill the budget of {budget}; raise it to go on");
    }
    connected
}

/// A board is read back first. If it cannot be reached, the event is recorded all the same.
fn step(
    target: &Target,
    out: Output,
    event: impl FnOnce(&Session) -> Result<(u32, Event)>,
) -> Result<()> {
    let (_, mut session) = target.open()?;
    let connected = session.connect_if_board();
    let (id, event) = event(&session)?;
    session.record(event)?;
    show(&session, &[id], out)?;
    connected
}

fn show(session: &Session, ids: &[u32], out: Output) -> Result<()> {
    let mut entries = Entry::all(&session.run);
    entries.retain(|entry| ids.contains(&entry.probe.id));
    let line = |Entry { probe, pareto, .. }: &Entry| {
        let setpoints = session.run.definition().describe(&probe.setpoints);
        let front = if *pareto { ", on the front" } else { "" };
        format!("probe {}: {setpoints} ({}{front})", probe.id, probe.state.word())
    };
    out.show(&json!({"probes": entries}), text::join(entries.iter().map(line), "\n"))
}
