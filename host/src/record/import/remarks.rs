//! Where a table and its run disagree. Nothing is changed for it: only the user knows which is right.

use std::collections::BTreeMap;

use super::likeness::Likeness;
use super::pairing::{Kin, Pair, Pairing};
use super::rows::Row;
use crate::record::{Measurement, Probe, Run, State};
use crate::study::Readings;
use crate::text;

/// So many further probes of one remark are named.
const MOST_NAMED: usize = 10;

pub fn about(
    run: &Run,
    side: &BTreeMap<u32, Readings>,
    rows: &[Row],
    pairing: &Pairing,
) -> Vec<String> {
    let paired = |is_meant: &dyn Fn(&Row, &Pair) -> bool| -> Vec<(&Row, &Probe)> {
        let all =
            rows.iter().zip(&pairing.pairs).filter_map(|(row, pair)| Some((row, pair.as_ref()?)));
        all.filter(|(row, pair)| is_meant(row, pair)).map(|(row, pair)| (row, &pair.own)).collect()
    };
    let corrected = paired(&|_, pair| pair.kin == Kin::Corrected);
    let rounded = paired(&|row, Pair { kin, likeness, .. }| {
        matches!(kin, Kin::Same | Kin::Older | Kin::Fills)
            && *likeness != Likeness::Exact
            && !row.probe.values.is_blank()
    });
    let fewer = paired(&|row, pair| pair.kin == Kin::Older && row.probe.state == State::Measured);
    let aside = paired(&|row, Pair { kin, own, .. }| {
        let likeness = if row.id == Some(own.id) { Likeness::Formatted } else { Likeness::Rounded };
        let is_lost = |(name, &written): (&String, &f64)| {
            let held = side.get(&own.id).and_then(|side| side.get(name));
            held.map_or(*kin != Kin::Fills, |&held| !likeness.of_numbers(held, written))
        };
        matches!(kin, Kin::Same | Kin::Older | Kin::Fills) && row.readings.iter().any(is_lost)
    });
    let moved = paired(&|row, pair| pair.kin == Kin::Answers && row.reached(&pair.own).is_some());
    let struck = paired(&|row, Pair { kin, own, .. }| match (row.probe.state, own.state) {
        (State::Retracted, State::Pending | State::Measured | State::Failed) => true,
        (State::Failed, State::Measured) => *kin == Kin::Same,
        _ => false,
    });
    let (waiting, rivals): (Vec<_>, Vec<_>) =
        rivals(rows, pairing).into_iter().partition(|(_, own)| own.state == State::Pending);
    let definition = run.definition();
    let remarks = [
        remark(&corrected, |place, Probe { id, .. }| {
            format!("{place} is probe {id} as it was before its correction, and is left out")
        }),
        remark(&rounded, |place, Probe { id, .. }| {
            format!("{place} is probe {id} with its numbers rounded; the run keeps its own")
        }),
        remark(&fewer, |place, Probe { id, .. }| {
            format!("{place} is probe {id} with a reading less; the run keeps that")
        }),
        remark(&aside, |place, Probe { id, .. }| {
            format!(
                "warning: {place} is probe {id} with another side reading, which is not taken; `tell --correct` gives it"
            )
        }),
        remark(&moved, |place, Probe { id, asked, .. }| {
            let asked = definition.describe(asked);
            format!("{place} answers probe {id} with its own setpoints, where {asked} was asked")
        }),
        remark(&struck, |place, Probe { id, state, .. }| {
            let state = state.word();
            format!(
                "warning: {place} strikes out probe {id}, but that stays {state}; `retract` takes it out"
            )
        }),
        remark(&waiting, |place, Probe { id, .. }| {
            format!(
                "warning: {place} is added, and probe {id} at its setpoints stays pending; `tell` or `retract` that"
            )
        }),
        remark(&rivals, |place, own| {
            let (id, at) = (own.id, definition.describe(&own.setpoints));
            let gave = Measurement::of(own).describe(definition);
            format!(
                "warning: {place} counts beside probe {id} ({at} gave {gave}), which this table does not \
                 have. If the row was meant to correct that probe, `retract` it"
            )
        }),
    ];
    remarks.into_iter().flatten().collect()
}

/// The rows that are new, but may be edits: each with the probe that would then be out of date.
fn rivals<'a>(rows: &'a [Row], pairing: &'a Pairing) -> Vec<(&'a Row, &'a Probe)> {
    let is_new = |pair: &Option<Pair>| pair.as_ref().is_none_or(|pair| pair.kin == Kin::Answers);
    let is_familiar = !pairing.pairs.iter().all(is_new);
    let new = rows.iter().zip(&pairing.pairs).filter(|(_, pair)| is_new(pair)).map(|(row, _)| row);
    let new: Vec<&Row> =
        new.filter(|row| matches!(row.probe.state, State::Measured | State::Failed)).collect();
    let is_edit = |own: &Probe, row: &Row| {
        let is_named = is_familiar && row.id == Some(own.id);
        let likeness = if is_named { Likeness::Formatted } else { Likeness::Rounded };
        let both = own.setpoints.iter().zip(&row.probe.setpoints);
        let changed = both.filter(|(own, written)| !likeness.of_settings(own, written));
        match changed.take(2).count() {
            0 => true,
            1 => is_familiar && own.state == State::Measured && own.values == row.probe.values,
            _ => false,
        }
    };
    let counting =
        pairing.absent.iter().filter(|own| matches!(own.state, State::Measured | State::Pending));
    counting.filter_map(|own| Some((*new.iter().find(|row| is_edit(own, row))?, own))).collect()
}

/// The first of them in words, and the others by their probes.
fn remark(all: &[(&Row, &Probe)], words: impl Fn(&str, &Probe) -> String) -> Option<String> {
    let ((row, own), others) = all.split_first()?;
    let ids = text::first_of(others.iter().map(|(_, own)| own.id), MOST_NAMED);
    let likewise = match others.len() {
        0 => String::new(),
        1 => format!(". Likewise probe {ids}"),
        _ => format!(". Likewise probes {ids}"),
    };
    Some(words(&row.place, own) + &likewise)
}
