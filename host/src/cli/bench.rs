//! `try` and `apply`: a rig at one setting, outside any run.

use std::path::Path;

use serde_json::json;

use super::Output;
use super::target::{Target, own_folder};
use crate::console::{self, Unblocked};
use crate::device::Address;
use crate::error::{Result, both};
use crate::file::{Overrides, StudyFile};
use crate::interrupt;
use crate::library::{Study, study_file_of};
use crate::progress::Progress;
use crate::record::{Appraisal, Folder, Measurement, Run, State};
use crate::rig::{self, Kind, Order, Papers, Reading, Rig, RigSpec, ScriptHold};
use crate::session::{BoardRig, as_sent, trial_setting};
use crate::study::{Definition, Point};
use crate::view::Summary;

pub fn try_once(study: &Path, words: &[String], address: &Address, out: Output) -> Result<()> {
    interrupt::catch()?;
    let file = StudyFile::read(&study_file_of(study)?, None)?;
    if file.rig.kind == Kind::Manual {
        return Err(input!("{} has no rig to try", file.path.display()));
    }
    let folder = own_folder(study);
    // Whoever has the folder may drive the rig by other means, such as a function of their own.
    if matches!(file.rig.kind, Kind::Script(_) | Kind::Bench(_)) && Folder::is_in_use(&folder) {
        return Err(failed!(
            "{} is in use by another paretino, and so is its rig",
            folder.display()
        ));
    }
    let _script = ScriptHold::on(&file.rig).require()?;
    stay_awake_for(&file.rig)?;
    let run = Run::new(file.resolve(&Overrides::default(), None)?)?;
    let (definition, asked) = (run.definition(), trial_setting(&run, words)?);
    file.rig.warn_of_dead_trips(definition);
    let order = Order { id: 1, setpoints: as_sent(&run, &asked, file.rig.grids(), &[])? };
    let show: fn(&str) = match out.json {
        true => |line| note!("{line}"),
        false => |line| {
            let line = format!("{line}\n");
            console::post(move || drop(super::print_at_once(&line)))
        },
    };
    show(&format!("trying {}", definition.describe(&order.setpoints)));
    let _unblocked = Unblocked::begin();
    let mut rig: Box<dyn Rig> = match &file.rig.kind {
        Kind::Onboard(spec) => Box::new(BoardRig::for_trial(address, spec, show)?),
        _ => {
            let papers = Papers { folder: None, consulted: Some(folder), show: Some(show) };
            rig::open(&file.rig, papers, Default::default())
        }
    };
    // A bar would draw over the lines.
    let _progress = Progress::new(1, "probe", file.rig.least_time(), true);
    let reading = rig.measure(&order, &run);
    let is_safe = rig.make_safe();
    let shown = reading.and_then(|reading| match reading {
        Reading::Measured(measurement) => {
            file.rig.warn_of_ends("the trial", &measurement, definition);
            show_trial(&measurement, &order, definition, out)?;
            let tripped = file.rig.tripped(&measurement.values, definition);
            let cause = tripped.or(measurement.missing(definition));
            cause.map_or(Ok(()), |cause| Err(failed!("{cause}")))
        }
        other => other.require_no_trouble(),
    });
    both(shown, is_safe)
}

pub(super) fn stay_awake_for(rig: &RigSpec) -> Result<()> {
    if matches!(rig.kind, Kind::Bench(_)) { interrupt::catch_suspension() } else { Ok(()) }
}

fn show_trial(
    measurement: &Measurement,
    order: &Order,
    definition: &Definition,
    out: Output,
) -> Result<()> {
    let setpoints = measurement.reached.as_ref().unwrap_or(&order.setpoints);
    let json = json!({"setpoints": setpoints, "values": measurement.values, "readings": measurement.readings});
    out.show(
        &json,
        format!("{} gives {}", definition.describe(setpoints), measurement.describe(definition)),
    )
}

pub fn apply(target: &Target, id: Option<u32>, out: Output) -> Result<()> {
    interrupt::catch()?;
    let folder = target.folder();
    let budget = Folder::read(&folder)?.replay()?.definition().budget;
    let mut study = target.open_with_budget(budget)?;
    stay_awake_for(&study.file.rig)?;
    let (id, setpoints) = study.driving_turn(|study| set_rig(study, &folder, id))?;
    let place = study.session.run.definition().describe(&setpoints);
    out.show(
        &json!({"id": id, "setpoints": setpoints}),
        format!("the rig is left at probe {id}: {place}"),
    )
}

fn set_rig(
    Study { file, session, .. }: &mut Study,
    folder: &Path,
    id: Option<u32>,
) -> Result<(u32, Point)> {
    // A board may have probes that the record has yet to get.
    let board = match &file.rig.kind {
        Kind::Onboard(spec) => Some(Box::new(session.board_rig(spec)?)),
        _ => None,
    };
    let (is_watched, appraisal) = (board.is_some(), Appraisal::of(&mut session.run));
    let summary = Summary::judged_by(&mut session.run, &appraisal);
    let none =
        || input!("there is nothing to apply: no probe is measured, inside the limits and allowed");
    let probe = session.run.probe(id.or(summary.balanced).ok_or_else(none)?)?;
    let (id, definition) = (probe.id, &summary.definition);
    if probe.state != State::Measured {
        return Err(input!("probe {id} is {}; only a measured one is applied", probe.state.word()));
    } else if let Some(cause) = file.rig.tripped(&probe.values, definition) {
        return Err(input!("probe {id} is not applied: {cause}"));
    } else if !summary.entry(id).feasible {
        let fault = if probe.is_partial() { "lacks a reading" } else { "was outside the limits" };
        note!("warning: probe {id} {fault}");
    }
    let _script = ScriptHold::on(&file.rig).require()?;
    let papers = Papers::kept_in(Some(folder.to_owned()));
    let progress = Progress::new(1, "setting", file.rig.least_time(), file.rig.may_prompt());
    let rig: Box<dyn Rig> = match board {
        Some(board) => board,
        None => rig::open(&file.rig, papers, session.run.wordings()),
    };
    let setpoints = session.apply(id, rig, &file.rig)?;
    drop(progress);
    if !file.rig.trips.is_empty() && !is_watched {
        note!("warning: from now on nothing watches the trips");
    }
    Ok((id, setpoints))
}
