//! Adding probes and giving them their results.

use paretino_core::{MAX_SETPOINTS, State, Study};

use super::{Outcome, done};
use crate::Ledger;
use crate::ledger::MAX_OUTPUTS;
use crate::wire::{Fault, Fields};

pub fn tell(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (study, mut values, mut point) = (&mut ledger.study, [0.0; _], [0.0; MAX_SETPOINTS]);
    let (id, values) = (fields.whole()?, readings(study, &mut fields, &mut values)?);
    let reached = fields.accept("AT").then(|| fields.point(study, &mut point)).transpose()?;
    fields.end()?;
    let outcome = outcome_of_answering(study, id)?;
    match reached {
        Some(reached) => study.tell_at(id, values, reached)?,
        None => study.tell(id, values)?,
    }
    ledger.plan.resets = 0;
    Ok(outcome)
}

pub fn fail(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let id = fields.whole()?;
    fields.end()?;
    let outcome = outcome_of_answering(&ledger.study, id)?;
    ledger.study.fail(id)?;
    Ok(outcome)
}

pub fn retract(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let id = fields.whole()?;
    fields.end()?;
    done(ledger.study.retract(id))
}

pub fn add(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (study, mut values, mut point) = (&mut ledger.study, [0.0; _], [0.0; MAX_SETPOINTS]);
    let point = fields.point(study, &mut point)?;
    let values = readings(study, &mut fields, &mut values)?;
    fields.end()?;
    Ok(Outcome::Number(study.add(point, values)?))
}

/// Puts back a suggestion without computing it again.
pub fn restore(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (study, mut point) = (&mut ledger.study, [0.0; MAX_SETPOINTS]);
    let id: u32 = fields.whole()?;
    if id != study.probe_count() + 1 {
        return Err(fields.illegal("must be the next id"));
    }
    let (origin, ticks) = (fields.origin()?, fields.whole()?);
    let point = fields.point(study, &mut point)?;
    fields.end()?;
    study.add_pending(point, origin)?;
    done(study.set_ticks(id, ticks))
}

fn outcome_of_answering(study: &Study, id: u32) -> Result<Outcome, Fault> {
    Ok(if study.probe(id)?.state == State::Pending { Outcome::Done } else { Outcome::Unchanged })
}

fn readings<'a>(
    study: &Study,
    fields: &mut Fields,
    buffer: &'a mut [f64; MAX_OUTPUTS],
) -> Result<&'a [f64], Fault> {
    let values = fields.numbers(study.output_count(), buffer)?;
    // SCPI's own spellings of overload and of no reading, as a meter passes them on.
    for value in values.iter_mut().filter(|value| [9.9e37, 9.91e37].contains(&value.abs())) {
        *value = f64::NAN;
    }
    Ok(values)
}
