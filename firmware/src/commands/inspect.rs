//! Reading the study back.

use core::cell::RefCell;

use paretino_core::{Error, MAX_OBJECTIVES};

use crate::machine::{Machine, Port};
use crate::wire::{Fault, Fields, Number, ORIGINS, Point, Quoted, STATES, Trailing, keyword_of};

pub fn count(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.answer(fields, format_args!("{}", machine.ledger.study.probe_count()))
}

pub fn state(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (study, tag) = (&machine.ledger.study, Quoted(&machine.ledger.tag));
    let (probes, budget, seed) = (study.probe_count(), study.budget(), study.seed());
    let (setpoints, objectives) = (study.setpoint_count(), study.objective_count());
    let limits = study.output_count() - objectives;
    port.answer(
        fields,
        format_args!("{tag},{probes},{budget},{seed},{setpoints},{objectives},{limits}"),
    )
}

pub fn names(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let study = &machine.ledger.study;
    let setpoints = (0..).map_while(|index| study.setpoint_name(index));
    port.list(
        fields,
        setpoints.chain((0..).map_while(|index| study.output_name(index))).map(Quoted),
    )
}

/// The largest budget that fits, or why the study cannot run.
pub fn check(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    fields.end()?;
    let fits = machine.require_fit(port)?;
    machine.ledger.study.validate(&mut || port.tick())?;
    port.answer(fields, format_args!("{fits}"))
}

pub fn probe(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let study = &machine.ledger.study;
    let probe = study.probe(fields.whole()?)?;
    let (state, origin) = (keyword_of(STATES, probe.state), keyword_of(ORIGINS, probe.origin));
    let (asked, reached) = (Point(study, probe.asked), Point(study, probe.setpoints));
    let (id, ticks, answered_at) = (probe.id, probe.ticks, probe.answered_at);
    let values = Trailing(probe.values);
    port.answer(
        fields,
        format_args!("{id},{state},{origin},{ticks},{answered_at}{asked}{reached}{values}"),
    )
}

pub fn front(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (study, ids) = (&machine.ledger.study, 1..=machine.ledger.study.probe_count());
    if !study.needs_appraisal_with(&mut || port.tick()) {
        return port.list_some(fields, ids.map(|id| study.is_on_front(id).then_some(id)));
    }
    // The port is served during the fits, and then takes the answer.
    let port = RefCell::new(port);
    let tick = &mut || port.try_borrow_mut().map_or((), |mut port| port.tick());
    machine.ledger.study.appraise(tick, |all| {
        let front = ids.filter(|&id| all.is_on_front(id));
        Ok(port.try_borrow_mut().map_or(Ok(()), |mut port| port.list(fields, front)))
    })?
}

/// Each wild reading, as its probe and its place among the objectives and limits.
pub fn wild(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let wild = machine.ledger.study.wild_with(&mut || port.tick());
    port.list(fields, wild.flat_map(|(id, output)| [id, output as u32]))
}

pub fn given(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let was_given = machine.ledger.study.probe(fields.whole()?)?.was_given;
    port.answer(fields, format_args!("{}", u8::from(was_given)))
}

pub fn hypervolume(
    machine: &mut Machine,
    mut fields: Fields,
    port: &mut Port,
) -> Result<(), Fault> {
    let (study, mut buffer) = (&mut machine.ledger.study, [0.0; MAX_OBJECTIVES]);
    let objectives = study.objective_count();
    if fields.is_empty() {
        for (objective, slot) in buffer[..objectives].iter_mut().enumerate() {
            *slot = study
                .reference_with(objective, &mut || port.tick())
                .ok_or(Error::TooFewMeasurements)?;
        }
    } else {
        fields.numbers(objectives, &mut buffer)?;
    }
    let volume = study.hypervolume(&buffer[..objectives], &mut || port.tick())?;
    port.answer(fields, format_args!("{}", Number(volume)))
}

/// How many probes there were when this one was retracted; 0 if it is not.
pub fn retracted(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let count = machine.ledger.study.probe(fields.whole()?)?.retracted_at;
    port.answer(fields, format_args!("{count}"))
}
