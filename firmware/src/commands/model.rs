//! The models: predictions, fixed hyperparameters, and the numbers behind a suggestion.

use paretino_core::{Estimate, Fixed, MAX_SETPOINTS};

use super::{Outcome, done, require_experiments};
use crate::Ledger;
use crate::ledger::MAX_OUTPUTS;
use crate::machine::{Machine, Port};
use crate::wire::{Fault, Fields, Number};

pub fn predict(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (study, mut point) = (&mut machine.ledger.study, [0.0; MAX_SETPOINTS]);
    let point = fields.point(study, &mut point)?;
    let estimates = &mut [Estimate::default(); MAX_OUTPUTS][..study.output_count()];
    study.with_model(&mut || port.tick(), |model| {
        let mut estimates = estimates.iter_mut().enumerate();
        estimates.try_for_each(|(output, slot)| model.predict(output, point).map(|one| *slot = one))
    })?;
    port.list(fields, moments(estimates))
}

pub fn score(machine: &mut Machine, mut fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let (study, mut point) = (&mut machine.ledger.study, [0.0; MAX_SETPOINTS]);
    // Borrowed where it is returned: unwrapping it would cost its size in stack again.
    let assessed = study.assess(fields.point(study, &mut point)?, &mut || port.tick());
    let assessment = assessed.as_ref().map_err(|error| *error)?;
    port.list(fields, [Number(assessment.score)].into_iter().chain(moments(assessment.estimates())))
}

/// The setpoints that `ASK?` would suggest, with categories by index. No probe is added.
pub fn next(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let setpoints = machine.ledger.study.peek(&mut || port.tick())?;
    port.list(fields, setpoints.iter().map(|&x| Number(x)))
}

pub fn unified(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    let values = machine.ledger.study.unified_with(&mut || port.tick())?;
    port.list(fields, values.iter().map(|&z| Number(z.into())))
}

pub fn trend(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    require_experiments()?;
    let study = &mut machine.ledger.study;
    let trends = &mut [0.0; MAX_OUTPUTS][..study.output_count()];
    study.appraise(&mut || port.tick(), |all| {
        trends.iter_mut().enumerate().for_each(|(output, trend)| *trend = all.trend(output));
        Ok(())
    })?;
    port.list(fields, trends.iter().map(|&trend| Number(trend)))
}

pub fn outlook(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    require_experiments()?;
    fields.end()?;
    let outlook = machine.ledger.study.outlook(&mut || port.tick())?;
    port.list(fields, [outlook.share].iter().chain(outlook.gains()).map(|&gain| Number(gain)))
}

pub fn inheritance(machine: &mut Machine, fields: Fields, port: &mut Port) -> Result<(), Fault> {
    port.list(fields, machine.ledger.study.inheritance().flatten())
}

/// Numbers left out at the end are 0.
pub fn inherit(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let model: u8 = fields.whole()?;
    let mut buffer = [0; 2 * (MAX_SETPOINTS + 3)];
    let width = ledger.study.inheritance().next().map_or(0, <[i16]>::len).min(buffer.len());
    for slot in &mut buffer[..width] {
        *slot = if fields.is_empty() { 0 } else { fields.whole()? };
    }
    fields.end()?;
    done(ledger.study.inherit(model.into(), &buffer[..width]))
}

pub fn fix(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let objective = super::settings::named_output(ledger, &mut fields)?;
    let (mut fixed, mut lengths) = (Fixed::default(), [0.0; MAX_SETPOINTS]);
    fixed.mean = fields.automatic()?;
    fixed.signal = fields.automatic()?;
    fixed.noise = fields.automatic()?;
    fixed.length_scales = fields.remaining(&mut lengths)?;
    done(ledger.study.fix_model(objective, fixed))
}

fn moments(estimates: &[Estimate]) -> impl Iterator<Item = Number> {
    estimates.iter().flat_map(|estimate| [estimate.mean, estimate.deviation]).map(Number)
}
