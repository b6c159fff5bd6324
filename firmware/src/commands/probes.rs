//! Adding probes and giving them their results.

use paretino_core::{EXPERIMENTS, MAX_SETPOINTS, Origin, State, Study};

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
    values.tell(study, id, reached)?;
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
    let id = study.add_pending(point, Origin::Added)?;
    values.tell(study, id, None).map(|()| Outcome::Number(id))
}

pub fn mark_given(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let id = fields.whole()?;
    fields.end()?;
    done(ledger.study.mark_given(id))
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

/// The objectives and limits of one probe, and a bit for each that was not taken.
struct Readings<'a>(&'a [f64], u32);

fn readings<'a>(
    study: &Study,
    fields: &mut Fields,
    buffer: &'a mut [f64; MAX_OUTPUTS],
) -> Result<Readings<'a>, Fault> {
    let (values, mut gaps) = (&mut buffer[..study.output_count()], 0_u32);
    for (output, value) in values.iter_mut().enumerate() {
        if fields.accept_gap() {
            gaps |= 1 << output;
            continue;
        }
        // SCPI's own spellings of overload and of no reading, as a meter passes them on.
        *value = Some(fields.number()?)
            .filter(|value| ![9.9e37, 9.91e37].contains(&value.abs()))
            .unwrap_or(f64::NAN);
    }
    match gaps.count_ones() as usize {
        0 => Ok(Readings(values, 0)),
        _ if !EXPERIMENTS => {
            Err(Fault::conflict("this device leaves out readings that were not taken"))
        }
        count if count == values.len() => Err(fields.illegal("leaves no reading that was taken")),
        _ => Ok(Readings(values, gaps)),
    }
}

impl Readings<'_> {
    fn tell(&self, study: &mut Study, id: u32, reached: Option<&[f64]>) -> Result<(), Fault> {
        let &Self(values, gaps) = self;
        Ok(match reached {
            _ if EXPERIMENTS && gaps != 0 => {
                let taken =
                    |output| values.get(output).copied().filter(|_| gaps >> output & 1 == 0);
                let some: [_; MAX_OUTPUTS] = core::array::from_fn(taken);
                study.tell_some(id, &some[..values.len()], reached)
            }
            Some(reached) => study.tell_at(id, values, reached),
            None => study.tell(id, values),
        }?)
    }
}
