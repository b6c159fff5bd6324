//! What may change while a study runs.

use paretino_core::{
    Extreme, FrontSource, Kernel, MAX_OBJECTIVES, Method, Options, Score, SearchMode,
};

use super::{Outcome, done};
use crate::Ledger;
use crate::wire::{Fault, Fields};

pub fn budget(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let budget = fields.whole()?;
    fields.end()?;
    done(ledger.study.set_budget(budget))
}

pub fn range(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let setpoint = named_setpoint(ledger, &mut fields)?;
    done(ledger.study.set_range(setpoint, super::describe::range(fields)?))
}

pub fn max_move(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (setpoint, distance) = (named_setpoint(ledger, &mut fields)?, fields.number()?);
    fields.end()?;
    done(ledger.study.set_max_move(setpoint, distance))
}

pub fn reference(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let (objective, reference) = (named_output(ledger, &mut fields)?, fields.automatic()?);
    fields.end()?;
    done(ledger.study.set_reference(objective, reference))
}

pub fn stop_when(ledger: &mut Ledger, fields: Fields) -> Result<Outcome, Fault> {
    done(ledger.study.set_stop_when(fields.expression()?))
}

pub fn tag(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let tag = fields.text()?.as_ref().try_into();
    fields.end()?;
    ledger.tag = tag.map_err(|_| fields.illegal("is longer than 40 bytes"))?;
    Ok(Outcome::Done)
}

pub fn option(ledger: &mut Ledger, mut fields: Fields) -> Result<Outcome, Fault> {
    let mut options = ledger.study.options();
    let read = fields.keyword(OPTIONS, "is no option")?;
    read(&mut options, &mut fields)?;
    fields.end()?;
    done(ledger.study.set_options(options))
}

fn named_setpoint(ledger: &Ledger, fields: &mut Fields) -> Result<usize, Fault> {
    ledger.study.find_setpoint(fields.text()?.as_ref()).ok_or(fields.illegal("names no setpoint"))
}

pub fn named_output(ledger: &Ledger, fields: &mut Fields) -> Result<usize, Fault> {
    ledger.study.find_output(fields.text()?.as_ref()).ok_or(fields.illegal("names no objective"))
}

type Read = fn(&mut Options, &mut Fields) -> Result<(), Fault>;

/// The keys are those of the study file.
const OPTIONS: &[(&str, Read)] = &[
    ("METHOD", |to, from| {
        let rule = "must be auto, ehvi, hvpi, nds, parego or random";
        from.keyword(METHODS, rule).map(|method| to.method = method)
    }),
    ("SCORE", |to, from| {
        let scores = [("EI", Score::Ei), ("PI", Score::Pi), ("TS", Score::Ts)];
        from.keyword(&scores, "must be ei, pi or ts").map(|score| to.score = score)
    }),
    ("SEARCH", |to, from| {
        let modes = [("AUTO", SearchMode::Auto), ("EXHAUSTIVE", SearchMode::Exhaustive)];
        from.keyword(&modes, "must be auto or exhaustive").map(|mode| to.search = mode)
    }),
    ("INITIAL", |to, from| from.whole().map(|count| to.initial = count)),
    ("RANK_MAX", |to, from| from.whole().map(|rank| to.rank_max = rank)),
    ("WEIGHT_MIN", |to, from| from.number().map(|weight| to.weight_min = weight as f32)),
    ("WEIGHT_SUM", |to, from| from.number().map(|weight| to.weight_sum = weight as f32)),
    ("WEIGHTS", |to, from| {
        let mut weights = [0.0; MAX_OBJECTIVES];
        from.remaining(&mut weights)?;
        to.weights = weights.map(|weight| weight as f32);
        Ok(())
    }),
    ("WEIGHTS_DISCRETE", |to, from| from.whole().map(|parts| to.weights_discrete = parts)),
    ("EXTREME", |to, from| {
        let extremes = [("MIN", Extreme::Min), ("MAX", Extreme::Max)];
        from.keyword(&extremes, "must be min or max").map(|extreme| to.extreme = extreme)
    }),
    ("KERNEL", |to, from| {
        from.keyword(KERNELS, "must be auto, matern52 or gaussian").map(|kernel| to.kernel = kernel)
    }),
    ("SHARED_LENGTH", |to, from| from.switch().map(|shared| to.shared_length = shared)),
    ("INTERVAL", |to, from| from.whole().map(|interval| to.interval = interval)),
    ("WARP", |to, from| from.switch().map(|warp| to.warp = warp)),
    ("FRONT", |to, from| {
        let sources = [("MODEL", FrontSource::Model), ("MEASURED", FrontSource::Measured)];
        from.keyword(&sources, "must be model or measured").map(|source| to.front = source)
    }),
    ("HEDGE", |to, from| from.switch().map(|hedge| to.hedge = hedge)),
    ("DRIFT", |to, from| from.switch().map(|drift| to.drift = drift)),
];

const METHODS: &[(&str, Method)] = &[
    ("AUTO", Method::Auto),
    ("EHVI", Method::Ehvi),
    ("HVPI", Method::Hvpi),
    ("NDS", Method::Nds),
    ("PAREGO", Method::Parego),
    ("RANDOM", Method::Random),
];

const KERNELS: &[(&str, Kernel)] = &[
    ("AUTO", Kernel::Auto),
    ("MATERN52", Kernel::Matern52),
    ("MATERN", Kernel::Matern52),
    ("GAUSSIAN", Kernel::Gaussian),
];
