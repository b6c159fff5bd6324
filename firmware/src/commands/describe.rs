//! Starting a study, and saying what it is made of.

use paretino_core::{Goal, MAX_SETPOINTS, Setpoint, State};

use super::{Outcome, done};
use crate::Ledger;
use crate::machine::{Machine, Port};
use crate::wire::{Fault, Fields};

pub fn new(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let budget = fields.whole()?;
    let seed = if fields.is_empty() { 0 } else { fields.whole()? };
    fields.end()?;
    if ledger.study.probes().any(|probe| probe.state != State::Pending) {
        return Err(Fault::conflict("the device holds measurements; STUD:CLE erases them"));
    }
    ledger.study.reset(budget, seed)?;
    ledger.forget_extras();
    Ok(Outcome::Done)
}

pub fn clear(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<Outcome, Fault> {
    fields.end()?;
    machine.ledger.study.clear();
    machine.ledger.forget_extras();
    machine.start_over(port).map(|()| Outcome::Done)
}

pub fn setpoint(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let name = fields.text()?;
    done(ledger.study.add_setpoint(name.as_ref(), range(fields)?))
}

/// `min,max[,step|,POINts,count][,LOG]`; a step of 0 is none.
pub fn range(mut fields: Fields) -> Result<Setpoint, Fault> {
    let (min, max) = (fields.number()?, fields.number()?);
    let range = if fields.accept("POINts") {
        Setpoint::points(min, max, fields.whole()?)
    } else if fields.is_empty() || fields.clone().accept("LOG") {
        Setpoint::continuous(min, max)
    } else {
        match fields.number()? {
            0.0 => Setpoint::continuous(min, max),
            step => Setpoint::stepped(min, max, step),
        }
    };
    let range = if fields.accept("LOG") { range.log() } else { range };
    fields.end().map(|()| range)
}

pub fn list(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let name = fields.text()?;
    done(ledger.study.add_list(name.as_ref(), fields.remaining(&mut [0.0; 32])?))
}

pub fn extend_list(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let value = fields.number()?;
    fields.end()?;
    done(ledger.study.extend_list(value))
}

pub fn categories(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let name = fields.text()?;
    let mut ahead = fields.clone();
    while !ahead.is_empty() {
        ahead.text()?;
    }
    done(ledger.study.add_categories(name.as_ref(), core::iter::from_fn(|| fields.text().ok())))
}

pub fn extend_categories(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let category = fields.text()?;
    fields.end()?;
    done(ledger.study.extend_categories(category.as_ref()))
}

pub fn objective(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let name = fields.text()?;
    let goals = [("MAXimum", Some(Goal::Max)), ("MINimum", Some(Goal::Min)), ("TARGet", None)];
    let goal = fields.keyword(&goals, "must be MAX or MIN, or TARG")?;
    let target = if goal.is_none() { fields.number()? } else { 0.0 };
    let reference = if fields.is_empty() { None } else { fields.automatic()? };
    if reference.is_some_and(|reference| !reference.is_finite()) {
        return Err(fields.illegal("must be finite"));
    }
    fields.end()?;
    match goal {
        Some(goal) => ledger.study.add_objective(name.as_ref(), goal)?,
        None => ledger.study.add_target(name.as_ref(), target)?,
    }
    done(ledger.study.set_reference(ledger.study.objective_count() - 1, reference))
}

pub fn limit(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (name, min, max) = (fields.text()?, fields.number()?, fields.number()?);
    fields.end()?;
    done(ledger.study.add_limit(name.as_ref(), min, max))
}

pub fn constraint(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (min, max, mut buffer) = (fields.number()?, fields.number()?, [0.0; MAX_SETPOINTS]);
    let coefficients = fields.numbers(ledger.study.setpoint_count(), &mut buffer)?;
    fields.end()?;
    done(ledger.study.add_constraint(coefficients, min, max))
}

pub fn rule(ledger: &mut Ledger, fields: Fields) -> Result<Outcome, Fault> {
    done(ledger.study.add_rule(fields.expression()?))
}

pub fn candidate(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let mut buffer = [0.0; MAX_SETPOINTS];
    let point = fields.point(&ledger.study, &mut buffer)?;
    fields.end()?;
    done(ledger.study.add_candidate(point))
}
