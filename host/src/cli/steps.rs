//! One step at a time: `ask`, `tell`, `fail`, `retract` and `import`.

use std::path::Path;

use serde_json::json;

use super::Output;
use super::arguments::{LayoutFlags, Target};
use crate::error::Result;
use crate::record::{self, Appraisal, Event, Measurement, Origin, Probe, Run, SATISFIED, State};
use crate::session::{Asked, Session};
use crate::table::Layout;
use crate::text::{self, counted};
use crate::view::{Entry, doubts, ending, wild_line};

pub fn ask(target: &Target, count: u32, at: &[String], same: &[String], out: Output) -> Result<()> {
    let (_, mut session) = target.open()?;
    let (definition, mut given) = (session.run.definition().clone(), session.run.given(at)?);
    let shared =
        same.iter().map(|name| definition.find_setpoint(name)).collect::<Result<Vec<_>>>()?;
    let mut ids = Vec::new();
    for _ in 0..count {
        match session.ask(&given)? {
            Asked::Probe(probe) => {
                // The first probe chooses for the whole batch.
                let chosen = definition.given_by(&probe.asked, &shared);
                given.iter_mut().zip(chosen).for_each(|(given, chosen)| *given = given.or(chosen));
                ids.push(probe.id);
            }
            Asked::Ended(reason) if ids.is_empty() => {
                let words = ending(&session.run, &reason);
                out.show(&json!({"probes": [], "ended": reason}), &words)?;
                return Err(failed!("nothing to ask: {words}"));
            }
            Asked::Ended(reason) => {
                note!("{reason}");
                break;
            }
        }
    }
    show(&session.run, &Appraisal::of_readings(&session.run), &ids, out)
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
    let (named, plain): (Vec<String>, Vec<String>) =
        [at, words].concat().into_iter().partition(|word| word.contains('=') || at.contains(word));
    let number = |word: &String| text::reading(word).map_err(|cause| input!("{cause}"));
    let plain = plain.iter().map(number).collect::<Result<Vec<_>>>()?;
    let known = match id.parse::<u32>() {
        Ok(id) => Some(id),
        Err(_) if id.eq_ignore_ascii_case("new") && !correct => None,
        Err(_) => return Err(input!("`{id}` is no probe id")),
    };
    step(target, out, |Session { run, .. }| {
        let definition = run.definition();
        let entered = definition.enter(&plain, &named)?;
        let probe = match known {
            Some(id) => run.probe(id)?,
            None => {
                let asked = definition.point(&definition.assign(&entered.at, None)?);
                Probe::pending(run.next_id(), asked, Origin::Added, definition)
            }
        };
        let (id, measurement) = match probe.is_partial() && !correct {
            true => (probe.id, run.measurement_beside(&probe, entered)?),
            false => (probe.id, run.measurement(&probe, entered)?),
        };
        let setpoints = measurement.reached.clone().unwrap_or(probe.asked.clone());
        let warnings = doubts(run, id, &setpoints, &measurement.values);
        let is_repeat = probe.values == measurement.values
            && setpoints == probe.setpoints
            && probe.state == measurement.state();
        let is_filled = probe.is_filled_by(&setpoints, &measurement.values)
            && measurement.state() == State::Measured;
        let events = match probe.state {
            _ if correct || is_filled => vec![Event::Correct { id, measurement }],
            _ if known.is_none() => vec![Event::adding(probe), Event::telling(id, measurement)],
            State::Retracted => {
                return Err(input!(
                    "probe {id} was retracted; `tell STUDY new` adds a measurement"
                ));
            }
            state if state == State::Pending || is_repeat => vec![Event::telling(id, measurement)],
            _ => {
                return Err(input!("probe {id} already has another result; --correct replaces it"));
            }
        };
        for warning in warnings {
            note!("warning: {warning}; if that is a slip, tell probe {id} again with --correct");
        }
        Ok((id, events))
    })
}

pub fn fail(target: &Target, id: u32, reason: String, out: Output) -> Result<()> {
    step(target, out, |_| Ok((id, vec![Event::Fail { id, reason }])))
}

pub fn retract(target: &Target, id: u32, out: Output) -> Result<()> {
    step(target, out, |_| Ok((id, vec![Event::Retract { id, reason: None }])))
}

pub fn import(target: &Target, path: &Path, flags: LayoutFlags, out: Output) -> Result<()> {
    let (file, mut session) = target.open()?;
    let connected = session.connect_if_board();
    let columns =
        flags.columns.or(flags.no_header.then(|| session.run.definition().required_names()));
    let (decimal, encoding) =
        (flags.decimal.or(file.layout.decimal), flags.encoding.or(file.layout.encoding));
    let layout =
        Layout { columns, decimal, encoding, sheet: flags.sheet, usual_sheet: file.layout.sheet };
    let (bytes, place) = (text::read(path)?, path.display().to_string());
    // The study's own `columns` are for a file that has no header, which an export does have.
    let read = |layout: &Layout| record::import(&session.run, &bytes, &place, layout);
    let record::Additions { events: probes, repeated, unmeasured } =
        match (read(&layout), &layout.columns, file.layout.columns) {
            (Err(_), None, columns @ Some(_)) => read(&Layout { columns, ..layout })?,
            (outcome, ..) => outcome?,
        };
    let (first, rows) = (session.run.next_id() as usize - 1, probes.len());
    session.record_all(probes)?;
    let (appraisal, budget) = (Appraisal::of(&mut session.run), session.run.definition().budget);
    let added = Entry::all(&session.run, &appraisal).split_off(first);
    let partial = added.iter().filter(|entry| entry.probe.is_partial()).count();
    let failed = added.iter().filter(|entry| entry.probe.state == State::Failed).count();
    let filled = rows - added.len();
    let [lacking, waiting, filling] = [
        (partial, "lack a reading"),
        (unmeasured, "are not measured yet, and left out"),
        (filled, "filled in a probe that lacked a reading"),
    ]
    .map(|(count, words)| if count == 0 { String::new() } else { format!("; {count} {words}") });
    let text = format!(
        "imported {}, {failed} of them failed{lacking}{filling}{waiting}; {repeated} were there already",
        counted(added.len(), "probe")
    );
    out.show(
        &json!({"probes": added, "repeated": repeated, "filled": filled, "unmeasured": unmeasured}),
        text,
    )?;
    wild_line(&added).iter().for_each(|line| note!("{line}"));
    if session.run.next_id() > budget {
        note!("these fill the budget of {budget}; raise it to go on");
    }
    connected
}

/// A board is read back first. If it cannot be reached, the event is recorded all the same.
fn step(
    target: &Target,
    out: Output,
    events: impl FnOnce(&Session) -> Result<(u32, Vec<Event>)>,
) -> Result<()> {
    let (_, mut session) = target.open()?;
    let connected = session.connect_if_board();
    let (id, events) = events(&session)?;
    session.record_all(events.into_iter().map(|event| (format!("probe {id}"), event)).collect())?;
    let appraisal = Appraisal::of(&mut session.run);
    show(&session.run, &appraisal, &[id], out)?;
    if session.run.study().satisfied_by().is_some() {
        note!("{}", ending(&session.run, SATISFIED));
    }
    connected
}

fn show(run: &Run, appraisal: &Appraisal, ids: &[u32], out: Output) -> Result<()> {
    let mut entries = Entry::all(run, appraisal);
    entries.retain(|entry| ids.contains(&entry.probe.id));
    wild_line(&entries).iter().for_each(|line| note!("{line}"));
    let line = |Entry { probe, pareto, readings, .. }: &Entry| {
        let definition = run.definition();
        let mut setpoints = definition.describe(&probe.setpoints);
        if !probe.values.is_blank() {
            let told = Measurement { readings: readings.clone(), ..Measurement::of(probe) };
            setpoints += &format!(" gives {}", told.describe(definition));
        }
        let front = if *pareto { ", on the front" } else { "" };
        format!("probe {}: {setpoints} ({}{front})", probe.id, probe.state.word())
    };
    out.show(&json!({"probes": entries}), text::join(entries.iter().map(line), "\n"))
}
