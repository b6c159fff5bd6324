//! One suggestion: which merit to search for, and how to get there under `max_move`.

use crate::math::Random;
use crate::memory::Carver;
use crate::method::{Acquisition, Anywhere, Merit, Rows, Spread, Toward, Training};
use crate::record::Record;
use crate::search::{Effort, Guide, Search};
use crate::{Error, Method, Options, Origin, SearchMode};

/// The best candidate within one move is taken if it has this share of the best score anywhere.
/// Otherwise the probe is a step on the way there.
const WORTH_STAYING: f32 = 0.25;

/// A space-filling probe is the best of this many draws. More would make every start alike.
const SPREADING_DRAWS: u32 = 24;

/// Writes the code of the next probe to `code` and updates `warm`.
pub fn suggest<'a>(
    record: &'a Record<'a>,
    options: &'a Options,
    mut random: Random,
    (warm, code): (&mut [i16], &mut [u32]),
    mut carver: Carver<'a>,
) -> Result<Origin, Error> {
    // Large values are borrowed where they are returned: unwrapping one would cost its size in stack again.
    let gathered = Training::gather(record, options, Rows::Searched, &mut carver);
    let training = gathered.as_ref().map_err(|error| *error)?;
    let target = carver.take(code.len())?;
    let mut made = Search::new(record, Random::new(random.seed(), 0), &mut carver);
    let search = made.as_mut().map_err(|error| *error)?;
    // What was measured a while ago may be worth measuring again.
    search.repeats = options.drifts();
    let starting = training.inputs.rows < options.initial as usize;
    let modelled = options.method != Method::Random && !starting && training.measured >= 2;
    let mut fitted;
    let mut acquisition = None;
    if modelled {
        fitted = Acquisition::reserve(*training, options, carver);
        let acquisition = acquisition.insert(fitted.as_mut().map_err(|error| *error)?);
        acquisition.fit(&mut random, warm, None);
        acquisition.flank_if_due(warm);
    }
    let guide = &Guide {
        inputs: training.inputs,
        anchors: acquisition.as_ref().map_or(&[], |acquisition| acquisition.anchors),
        is_ridged: acquisition.as_ref().is_some_and(|acquisition| acquisition.is_ridged()),
    };
    let thorough = if options.search == SearchMode::Exhaustive {
        Effort::Exhaustive(guide)
    } else {
        Effort::Thorough(guide)
    };
    let (mut spread, spreading) = (Spread(training), Effort::Draws(SPREADING_DRAWS));
    let (mut merit, mut effort): (&mut dyn Merit, _) = match &mut acquisition {
        Some(acquisition) => (*acquisition, thorough),
        None if options.method == Method::Random => (&mut Anywhere, Effort::Draws(16)),
        None => (&mut spread, spreading),
    };
    let mut best = search.run(merit, effort).ok_or(Error::Exhausted)?;
    let mut fallback = Spread(training);
    if best <= 0.0 {
        // No candidate promises anything, as happens to HVPI: go where least is known.
        (merit, effort) = (&mut fallback, spreading);
        best = search.run(merit, effort).ok_or(Error::Exhausted)?;
    }
    let restricted = record.space.axes.iter().any(|axis| axis.max_move.is_finite());
    if let Some(last) = record.probes().next_back().filter(|_| restricted) {
        let sure = record.last_sure(&last);
        search.window.narrow(&record.space, record.places(sure));
        if !search.window.contains(&record.space, search.best()) {
            // A way that has just failed is not pushed on. If all in reach is probed, the step is back.
            let is_blocked = sure != last.id;
            for (index, (unit, axis)) in target.iter_mut().zip(record.space.axes).enumerate() {
                *unit = match is_blocked {
                    true => axis.unit(search.window.from.values[index]),
                    false => record.space.unit(search.best(), index),
                };
            }
            let near = search.run(merit, effort);
            if near.is_none_or(|near| near < WORTH_STAYING * best && !is_blocked) {
                let (guard, here) =
                    if is_blocked { (None, None) } else { (acquisition, Some(last.setpoints)) };
                walk(search, &mut Toward { training, target, guard }, here)?;
            }
        }
    }
    code.copy_from_slice(search.best());
    Ok(if starting || (!modelled && options.method != Method::Random) {
        Origin::Initial
    } else {
        Origin::Guided
    })
}

/// Takes one step, over a probed point if no other is in reach. To stay `here` is no step.
fn walk(search: &mut Search, toward: &mut Toward, here: Option<&[f64]>) -> Result<(), Error> {
    let effort =
        Effort::Thorough(&Guide { inputs: toward.training.inputs, anchors: &[], is_ridged: false });
    if search.run(toward, effort).is_some() {
        return Ok(());
    }
    search.repeats = true;
    search.run(toward, effort).ok_or(Error::Unreachable)?;
    let space = search.space;
    let stays = |here| space.with_values(search.best(), |next| space.same_point(next, here));
    if here.is_some_and(stays) { Err(Error::Unreachable) } else { Ok(()) }
}
