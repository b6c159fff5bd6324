//! Handing a request to its link.

use core::task::{Poll, ready};

use super::{Scene, Sequence, Step, Stop};
use crate::bench::Trouble;
use crate::bench::description::{Action, Place};
use crate::bench::link::{Errand, Party, Request, Settings, Snag};

impl Sequence<'_, '_> {
    /// `owner` is the quantity that knows the habits of this reading.
    pub(super) fn hand_over(
        &mut self,
        errand: &Errand,
        owner: Option<usize>,
        scene: &mut Scene,
    ) -> Poll<Result<(), Snag>> {
        let Some(link) = self.links.get_mut(errand.instrument.port) else {
            return Poll::Ready(Err(Snag::Lost));
        };
        let quantities = &*self.quantities;
        let mut habit = owner.and_then(|owner| Some(quantities.get(owner)?.habit.clone()));
        let value_of = &|at: usize| quantities.get(at).map_or(f64::NAN, |one| one.asked);
        let settings = Settings { bench: scene.bench, value_of };
        let outcome = link.carry_out(errand, habit.as_mut(), settings, &mut scene.world);
        if outcome.is_pending() && errand.party == Party::Probe && link.is_slow(scene.world.now) {
            let (name, sent) = (errand.instrument.name, link.asked(&errand.instrument));
            scene.wait_for(format_args!("{name} to answer `{sent}`"));
        }
        if let Some((owner, habit)) = owner.zip(habit) {
            self.quantities[owner].habit = habit;
        }
        outcome
    }

    /// As `hand_over`, where any snag ends the probe.
    pub(super) fn require(
        &mut self,
        errand: &Errand,
        owner: Option<usize>,
        place: Place,
        scene: &mut Scene,
    ) -> Step {
        let outcome = ready!(self.hand_over(errand, owner, scene));
        Poll::Ready(
            outcome.map_err(|snag| self.blame(snag, snag.trouble(), errand, owner, place, scene)),
        )
    }

    pub(super) fn blame(
        &self,
        snag: Snag,
        trouble: Trouble,
        errand: &Errand,
        owner: Option<usize>,
        place: Place,
        scene: &mut Scene,
    ) -> Stop {
        let habit = owner.and_then(|owner| Some(&self.quantities.get(owner)?.habit));
        match self.links.get(errand.instrument.port).filter(|_| snag != Snag::Lost) {
            Some(link) => {
                scene.stop(trouble, format_args!("{}", link.explain(snag, errand, habit)))
            }
            None => Stop::Lost(place),
        }
    }

    pub(super) fn request<'a>(&self, action: Action<'a>) -> Request<'a> {
        let value_of = &|at: usize| self.quantities.get(at).map_or(f64::NAN, |one| one.asked);
        match action {
            Action::Say(text) => Request::Command(text),
            Action::Write(register, formula) => {
                Request::Write(register, formula.evaluate(value_of))
            }
        }
    }
}
