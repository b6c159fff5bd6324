//! The last step before a rig: the setpoints as it will get them, and whether they are allowed.

use paretino_core::REVISION;
use paretino_firmware::bench::round;

use super::Session;
use super::whereabouts::Whereabouts;
use crate::error::Result;
use crate::record::{Event, Origin, Probe, Run};
use crate::rig::{Grid, RigSpec};
use crate::study::Point;

/// The point as an instrument gets it: each setpoint rounded to the nearest value that can be sent,
/// or to one beside that where only so it stays allowed.
pub fn as_sent(
    run: &Run,
    point: &Point,
    grids: &[Option<Grid>],
    places: &[Point],
) -> Result<Point> {
    let (definition, mut cause) = (run.definition(), None);
    let mut numbers = definition.numbers(point);
    let is_allowed = &mut |numbers: &[f64]| {
        let allowed = run.permits(&definition.point(numbers), places);
        cause = cause.take().or(allowed.clone().err());
        allowed.is_ok()
    };
    if round(&mut numbers, run.study(), &|at| grids.get(at).copied().flatten(), is_allowed) {
        return Ok(definition.point(&numbers));
    }
    let (described, cause) = (run.definition().describe(point), cause.unwrap_or_default());
    Err(input!(
        "{described} cannot be sent: once it is rounded, {cause}; send more decimals, or give it a `step`"
    ))
}

impl Session {
    /// Takes back a pending probe if the study no longer allows it, and says whether it did.
    pub(super) fn withdraw_if_forbidden(
        &mut self,
        probe: &Probe,
        places: &[Point],
    ) -> Result<bool> {
        let allowed =
            self.run.offers(&probe.asked).and_then(|()| self.run.permits(&probe.asked, places));
        let Err(cause) = allowed else { return Ok(false) };
        note!("probe {} is withdrawn, and not sent: {cause}", probe.id);
        self.record(Event::Retract { id: probe.id, reason: Some(format!("not sent: {cause}")) })?;
        Ok(true)
    }

    /// A device moves on from its last probe. Where the rig may stand elsewhere, as after a withdrawal or
    /// an import, the host adds a probe that is within reach. Returns whether it did.
    pub(super) fn bridge(&mut self, places: &[Point], spec: &RigSpec) -> Result<bool> {
        let (definition, id) = (self.run.definition().clone(), self.run.next_id());
        let is_bound = definition.limits_moves();
        let Some(place) = places.first().filter(|_| is_bound && id <= definition.budget) else {
            return Ok(false);
        };
        let last = self.run.probe(id - 1).map(|last| last.setpoints);
        if last.is_ok_and(|last| places.contains(&last) && self.run.permits(&last, &[]).is_ok()) {
            return Ok(false);
        }
        let Whereabouts { places: sure, unconfirmed: mut doubts, .. } = self.whereabouts(spec)?;
        doubts.retain(|doubt| self.is_near(&sure, doubt));
        // A device of another revision may suggest something else.
        let is_foreseen = self.device.as_ref().is_none_or(|device| device.revision == REVISION);
        let usual = self.run.peek(&[]).ok();
        let cause = usual.as_ref().and_then(|usual| self.run.permits(usual, places).err());
        let is_sure = |usual: Point| {
            is_foreseen && doubts.iter().all(|it| definition.is_one_move(it, &usual))
        };
        if cause.is_none() && usual.is_none_or(is_sure) {
            return Ok(false);
        }
        let mut near = self.suggest_near(place, places, &doubts)?;
        if near.is_none() && !doubts.is_empty() {
            near = self.suggest_near(place, places, &[])?;
        }
        let Some(near) = near else {
            let advice = "bring the rig there by hand and `tell STUDY new`, or raise `max_move`";
            let refusal = |cause| failed!("no allowed setting is within reach: {cause}; {advice}");
            return cause.map_or(Ok(false), |cause| Err(refusal(cause)));
        };
        self.record(Event::adding(Probe::pending(id, near, Origin::Guided, &definition)))
            .and(Ok(true))
    }

    /// What the study would suggest if its last probes were at `place` and then, failed, at the `doubts`.
    /// Nothing, unless that is allowed from the `places`.
    fn suggest_near(
        &self,
        place: &Point,
        places: &[Point],
        doubts: &[Point],
    ) -> Result<Option<Point>> {
        let definition = self.run.definition();
        let near = self.run.copy()?.work(|study| {
            // A retracted probe teaches nothing, but the next move starts from it.
            let stand_in =
                study.add_pending(&definition.numbers(place), paretino_core::Origin::Added)?;
            study.retract(stand_in)?;
            for doubt in doubts {
                study.add(&definition.numbers(doubt), &vec![f64::NAN; study.output_count()])?;
            }
            study.peek(&mut || ()).map(|point| definition.point(point))
        });
        Ok(near.ok().filter(|near| self.run.permits(near, places).is_ok()))
    }
}
