//! One step at a time: `ask`, `tell`, `fail`, `retract` and `import`.

use std::path::Path;

use serde_json::json;

use super::Output;
use super::arguments::LayoutFlags;
use super::target::Target;
use crate::error::Result;
use crate::library::{Answer, Imported, Recorded, Study};
use crate::record::{Appraisal, Event, Measurement, Run, SATISFIED, State};
use crate::table::Layout;
use crate::text::{self, counted};
use crate::view::{Entry, ending, wild_line};

pub fn ask(target: &Target, count: u32, at: &[String], same: &[String], out: Output) -> Result<()> {
    let mut study = target.open()?;
    let (ids, ended) = study.turn(|study| study.session.ask_many(count, at, same))?;
    let run = &study.session.run;
    match ended {
        Some(reason) if ids.is_empty() => {
            out.show(&json!({"probes": [], "ended": reason}), ending(run, &reason))?;
            return Err(study.nothing_to_ask(&reason));
        }
        Some(reason) => note!("{reason}"),
        None => {}
    }
    show(run, &Appraisal::of_readings(run), &ids, out)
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
    step(target, out, |study| study.answer(known, &Answer { in_order: plain, named }, correct))
}

pub fn fail(target: &Target, id: u32, reason: String, out: Output) -> Result<()> {
    step(target, out, |study| study.record(id, Event::Fail { id, reason, rig: None }))
}

pub fn retract(target: &Target, id: u32, out: Output) -> Result<()> {
    step(target, out, |study| study.record(id, Event::Retract { id, reason: None }))
}

pub fn import(target: &Target, path: &Path, flags: LayoutFlags, out: Output) -> Result<()> {
    let (mut study, LayoutFlags { columns, no_header, decimal, encoding, sheet }) =
        (target.open()?, flags);
    let columns = columns.or(no_header.then(|| study.session.run.definition().required_names()));
    let layout = Layout { columns, decimal, encoding, sheet, usual_sheet: None };
    let Recorded(Imported { added, answered, filled, repeated, unmeasured }, connected) =
        study.take_table(&text::read(path)?, &path.display().to_string(), layout)?;
    let session = &mut study.session;
    let (appraisal, budget) = (Appraisal::of(&mut session.run), session.run.definition().budget);
    let first_new = session.run.next_id() - added.len() as u32;
    let mut entries = Entry::all(&session.run, &appraisal);
    entries.retain(|entry| entry.probe.id >= first_new || answered.contains(&entry.probe.id));
    let partial = entries.iter().filter(|entry| entry.probe.is_partial()).count();
    let failed = entries.iter().filter(|entry| entry.probe.state == State::Failed).count();
    let [answering, lacking, waiting, filling] = [
        (answered.len(), "had been pending"),
        (partial, "lack a reading"),
        (unmeasured, "are not measured yet, and left out"),
        (filled, "filled in a probe that lacked a reading"),
    ]
    .map(|(count, words)| if count == 0 { String::new() } else { format!("; {count} {words}") });
    let text = format!(
        "imported {}, {failed} of them failed{answering}{lacking}{filling}{waiting}; {repeated} were there already",
        counted(entries.len(), "probe")
    );
    out.show(
        &json!({"probes": entries, "answered": answered, "repeated": repeated, "filled": filled, "unmeasured": unmeasured}),
        text,
    )?;
    wild_line(&entries).iter().for_each(|line| note!("{line}"));
    if session.run.next_id() > budget {
        note!("these fill the budget of {budget}; raise it to go on");
    }
    connected
}

fn step(
    target: &Target,
    out: Output,
    step: impl FnOnce(&mut Study) -> Result<Recorded<u32>>,
) -> Result<()> {
    let mut study = target.open()?;
    let (Recorded(id, connected), session) = (step(&mut study)?, &mut study.session);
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
