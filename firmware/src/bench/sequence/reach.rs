//! Waiting until every setpoint has really been reached, and has stayed so.

use core::task::{Poll, ready};

use super::{Phase, Scene, Sequence, Step, Stop};
use crate::bench::description::Item;
use crate::bench::link::Party;
use crate::bench::{Note, Trouble};
use crate::wire::Number;

/// The pause between two looks.
const PAUSE_MILLISECONDS: u64 = 100;
/// The rig settles anew at most so often. A sensor that is as noisy as `within` must not fail its probes.
const MOST_STRAYS: u8 = 2;

/// Why the setpoints are read.
#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Waiting,
    /// One may only have been passing through, as in an overshoot.
    AfterSettling,
    /// One may have drifted, or its instrument have restarted with no connection lost.
    AfterMeasuring,
}

impl Sequence<'_, '_> {
    pub(super) fn reach(&mut self, began: u64, look: Look, scene: &mut Scene) -> Step {
        let now = scene.world.now;
        let Some((item, place, next)) = scene.bench.at(self.round.place) else {
            match look {
                _ if self.round.falls_short => {
                    let next = now + PAUSE_MILLISECONDS;
                    self.enter(Phase::Reaching { began, next, look: Look::Waiting });
                }
                Look::Waiting => {
                    let seconds = Number(f64::from(self.job.settle) / 1000.0);
                    scene.wait_for(format_args!("the rig to settle for {seconds} s"));
                    self.enter(Phase::Settling { until: now + u64::from(self.job.settle) });
                }
                Look::AfterSettling => self.begin_measuring(now),
                Look::AfterMeasuring => self.end_measuring(scene.bench),
            }
            return Poll::Ready(Ok(()));
        };
        if let Item::Reach(reach, source, picks) = item {
            let setpoint = picks.owner();
            match ready!(self.read(Party::Probe, source, picks, place, &mut 0, scene)) {
                // A socket that closes when idle would never get past the settling. `hear_out` tells it from a restart.
                Err(Stop::Lost(_)) if look != Look::Waiting => {
                    self.round.place = next;
                    return Poll::Ready(Ok(()));
                }
                outcome => outcome?,
            }
            let quantity = &mut self.quantities[setpoint];
            let (asked, latest) = (quantity.asked, quantity.latest);
            let is_near = (latest - asked).abs() <= reach.within + 1e-12 * asked.abs();
            quantity.near_since = quantity.near_since.or(Some(now)).filter(|_| is_near);
            let (name, [asked, latest, within]) =
                (scene.bench.name(setpoint), [asked, latest, reach.within].map(Number));
            match quantity.near_since.map(|since| reach.hold.saturating_sub(now - since)) {
                Some(left) if left == 0 || look == Look::AfterMeasuring => {}
                None if look != Look::Waiting => {
                    self.meet_stray(setpoint, reach.within, look, scene)
                }
                Some(left) => {
                    let seconds = left.div_ceil(1000);
                    scene.wait_for(format_args!("{name} to hold at {asked} for {seconds} s more"));
                    self.round.falls_short = true;
                }
                None if now < began + reach.timeout => {
                    scene.wait_for(format_args!("{name} to reach {asked}; it is at {latest}"));
                    self.round.falls_short = true;
                }
                None => {
                    let seconds = Number(reach.timeout as f64 / 1000.0);
                    let cause = format_args!(
                        "{name} did not reach and hold {asked} ± {within} within {seconds} s: {}",
                        self.last_words(place, scene.bench)
                    );
                    return Poll::Ready(Err(scene.stop(Trouble::Failed, cause)));
                }
            }
        }
        self.round.place = next;
        Poll::Ready(Ok(()))
    }

    /// Decides what becomes of a probe whose setpoint was reached, and is there no longer.
    fn meet_stray(&mut self, setpoint: usize, within: f64, look: Look, scene: &mut Scene) {
        // A script may use up a sample, and may itself have ended by closing a valve.
        let is_final = look == Look::AfterMeasuring && self.job.gives_turn;
        let waits = self.round.falls_short || self.strays < MOST_STRAYS && !is_final;
        self.strays += u8::from(waits && !self.round.falls_short);
        self.round.falls_short = waits;
        let quantity = &mut self.quantities[setpoint];
        let (when, then) = match look {
            Look::AfterMeasuring if is_final => (
                "the measurement",
                "it is recorded as it was before, so retract this probe if that spoils it",
            ),
            Look::AfterMeasuring if waits => {
                ("the measurement", "all is read again once it is back")
            }
            Look::AfterMeasuring => {
                quantity.mean = quantity.mean.midpoint(quantity.latest);
                ("the measurement", "it is recorded halfway there")
            }
            _ if waits => ("the settling", "it is waited for again"),
            _ => ("the settling", "it is measured there"),
        };
        let (name, [asked, latest, within]) =
            (scene.bench.name(setpoint), [quantity.asked, quantity.latest, within].map(Number));
        scene.world.wiring.note(Note::Strayed(format_args!(
            "{name} has left {asked} ± {within} during {when}, and is at {latest}; {then}"
        )));
    }
}
