//! From a rig at rest to one that is set.

use core::task::{Poll, ready};

use super::{Look, Phase, Scene, Sequence, Step, Stop};
use crate::bench::Trouble;
use crate::bench::description::{Action, Instrument, Item, Place, Protocol, Stage};
use crate::bench::link::{Errand, Party, Request, Snag};
use crate::bench::text::template;
use crate::wire::frame::Sink;

/// For how long, and how often, a lost connection is tried again.
const RECONNECTING_MILLISECONDS: u64 = 15_000;
const RETRY_MILLISECONDS: u64 = 250;
/// No SCPI error queue is longer.
const MOST_OLD_ERRORS: u8 = 100;

impl Sequence<'_, '_> {
    /// Refuses a setting of which any part cannot be sent, before any other is.
    pub(super) fn check(&mut self, scene: &mut Scene) -> Result<(), Stop> {
        let bench = scene.bench;
        for (place, item) in bench.items() {
            if let (Item::Do(Stage::Set, action), Some(instrument)) =
                (item, bench.instrument(place))
                && let request @ Request::Write(register, value) = self.request(action)
                && register.writing(value).is_none()
            {
                let errand = Errand { party: Party::Probe, instrument, request };
                return Err(self.blame(
                    Snag::Unsendable,
                    Trouble::Failed,
                    &errand,
                    None,
                    place,
                    scene,
                ));
            }
        }
        self.check_outputs(scene)?;
        self.mark_watched(bench);
        self.enter(Phase::Opening { retry_at: 0, until: None });
        Ok(())
    }

    /// Opens every port before anything is sent to one. All start side by side.
    pub(super) fn open(&mut self, retry_at: u64, until: Option<u64>, scene: &mut Scene) -> Step {
        let (now, mut are_open) = (scene.world.now, true);
        if now < retry_at {
            return Poll::Pending;
        }
        // The watch begins with the first setting, but a `setup` may have switched the rig on.
        let is_blind = self.watch.is_none() && self.has_trips();
        for (_, instrument) in scene.bench.instruments() {
            let Some(link) = self.links.get_mut(instrument.port) else { continue };
            match link.open(&instrument, &mut scene.world) {
                Poll::Ready(Ok(())) => continue,
                Poll::Pending => {}
                Poll::Ready(Err(_)) => {
                    // No trip may go unwatched for longer than a reply can take.
                    let most =
                        if link.is_watched || is_blind { instrument.timeout } else { u64::MAX };
                    let until = until.unwrap_or(now + RECONNECTING_MILLISECONDS.min(most));
                    if !link.is_live || now >= until {
                        let cause = format_args!("{} cannot be reached", instrument.name);
                        return Poll::Ready(Err(scene.stop(Trouble::Broken, cause)));
                    }
                    self.phase =
                        Phase::Opening { retry_at: now + RETRY_MILLISECONDS, until: Some(until) };
                }
            }
            are_open = false;
            scene.wait_for(format_args!("{} to connect and start", instrument.name));
        }
        if !are_open {
            return Poll::Pending;
        }
        self.enter(Phase::Commanding(Stage::Setup));
        Poll::Ready(Ok(()))
    }

    /// Carries out the next line of `setup` or `set`, for an instrument that has not had it.
    pub(super) fn command(&mut self, stage: Stage, scene: &mut Scene) -> Step {
        let Some((item, place, next)) = scene.bench.at(self.round.place) else {
            self.end_stage(stage, scene.world.now);
            return Poll::Ready(Ok(()));
        };
        if let (Item::Output(output, _, formula), Stage::Set) = (&item, stage) {
            self.begin_watch(scene.world.now);
            self.is_to_blame = true;
            self.drive(*output, *formula, scene)?;
        } else if let Some(instrument) = scene.bench.instrument(place)
            && let Some(link) = self.links.get(instrument.port)
        {
            let is_due = match stage {
                Stage::Setup => !link.is_set_up,
                _ => place >= self.set_until || !link.is_set,
            };
            match item {
                Item::Instrument(_) if is_due && stage == Stage::Setup => {
                    if self.part == 0 {
                        let errand =
                            Errand { party: Party::Probe, instrument, request: Request::Listen };
                        ready!(self.require(&errand, None, place, scene))?;
                        self.part = 1;
                    }
                    ready!(self.empty_error_queue(instrument, place, scene))?
                }
                Item::Do(own, action) if is_due && own == stage => {
                    if stage == Stage::Set {
                        self.begin_watch(scene.world.now);
                    }
                    ready!(self.order(stage, action, instrument, place, scene))?
                }
                _ => {}
            }
        }
        (self.round.place, self.part) = (next, 0);
        if stage == Stage::Set && next > self.set_until {
            self.set_until = next;
        }
        Poll::Ready(Ok(()))
    }

    /// A link that was set up for the first time since the probe began has missed nothing yet.
    fn end_stage(&mut self, stage: Stage, now: u64) {
        let is_first = self.set_until == Place::default();
        for link in self.links.iter_mut().filter(|link| !link.is_closed()) {
            link.is_set_up = true;
            link.is_set |= stage == Stage::Set || is_first;
        }
        if stage == Stage::Set {
            self.is_to_blame = true;
            self.begin_watch(now);
            // No `hold` runs on through a lost connection.
            self.quantities.iter_mut().for_each(|quantity| quantity.near_since = None);
        }
        self.enter(match stage {
            Stage::Setup => Phase::Commanding(Stage::Set),
            _ => Phase::reaching(now, Look::Waiting),
        });
    }

    /// What went wrong before this run is not this run's refusal.
    fn empty_error_queue(
        &mut self,
        instrument: Instrument,
        place: Place,
        scene: &mut Scene,
    ) -> Step {
        let Some(errand) = errors_of(instrument) else { return Poll::Ready(Ok(())) };
        loop {
            match ready!(self.hand_over(&errand, None, scene)) {
                Ok(()) => return Poll::Ready(Ok(())),
                Err(Snag::Refused) if self.part < MOST_OLD_ERRORS => self.part += 1,
                Err(snag) => {
                    let trouble = trouble_in(Stage::Setup, snag);
                    return Poll::Ready(
                        Err(self.blame(snag, trouble, &errand, None, place, scene)),
                    );
                }
            }
        }
    }

    /// Sends one command, and asks at once for any error, so that nothing follows a refusal.
    fn order(
        &mut self,
        stage: Stage,
        action: Action,
        instrument: Instrument,
        place: Place,
        scene: &mut Scene,
    ) -> Step {
        if self.part == 0 {
            let errand = Errand { party: Party::Probe, instrument, request: self.request(action) };
            let outcome = self.hand_over(&errand, None, scene);
            let link = self.links.get_mut(instrument.port);
            let is_tried = link.is_some_and(|link| core::mem::take(&mut link.is_ordered))
                || outcome == Poll::Ready(Err(Snag::Unsendable));
            self.is_to_blame |= is_tried && stage == Stage::Set;
            ready!(outcome).map_err(|snag| {
                self.blame(snag, trouble_in(stage, snag), &errand, None, place, scene)
            })?;
            self.part = 1;
        }
        let (Some(errand), Action::Say(text)) = (errors_of(instrument), action) else {
            return Poll::Ready(Ok(()));
        };
        let Err(snag) = ready!(self.hand_over(&errand, None, scene)) else {
            return Poll::Ready(Ok(()));
        };
        let Some(link) = self.links.get(instrument.port).filter(|_| snag != Snag::Lost) else {
            return Poll::Ready(Err(Stop::Lost(place)));
        };
        let (bench, value_of) = (scene.bench, &|at: usize| self.quantities[at].asked);
        let command = core::fmt::from_fn(|f| {
            template::fill(text, bench, value_of, &mut Sink(|piece: &str| f.write_str(piece)))
        });
        let cause = format_args!("after `{command}`, {}", link.explain(snag, &errand, None));
        Poll::Ready(Err(scene.stop(trouble_in(stage, snag), cause)))
    }
}

fn errors_of(instrument: Instrument) -> Option<Errand> {
    let Protocol::Text(dialect) = instrument.protocol else { return None };
    let request = Request::Errors(dialect.errors);
    (!dialect.errors.is_empty()).then_some(Errand { party: Party::Probe, instrument, request })
}

/// No setpoint is to blame for a `setup` that is refused.
fn trouble_in(stage: Stage, snag: Snag) -> Trouble {
    match snag.trouble() {
        Trouble::Failed if stage == Stage::Setup => Trouble::Broken,
        trouble => trouble,
    }
}
