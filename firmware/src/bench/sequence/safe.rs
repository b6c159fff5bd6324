//! Making a board's outputs safe, then the instruments, last first.
//! Nothing that one does keeps the next from its turn.

use core::task::{Poll, ready};

use super::{Phase, Scene, Sequence};
use crate::bench::Note;
use crate::bench::description::{Instrument, Item, Place, Stage};
use crate::bench::link::{Errand, Party, Request, Snag};

/// The others are waiting, so a reply gets at most so long; less from one that has fallen silent.
const PATIENCE_MILLISECONDS: (u64, u64) = (2000, 500);

/// How far it has got.
#[derive(Clone, Copy, PartialEq)]
pub struct Turn {
    /// How many instruments have had their turn.
    done: usize,
    has_begun: bool,
    /// Whether this one's port was opened anew, which is done once.
    is_second_try: bool,
}

impl Turn {
    pub const FIRST: Self = Self { done: 0, has_begun: false, is_second_try: false };
}

impl Sequence<'_, '_> {
    pub(super) fn secure(&mut self, turn: Turn, scene: &mut Scene) -> Poll<()> {
        let bench = scene.bench;
        if turn == Turn::FIRST {
            super::own::rest_outputs(scene);
        }
        let index = bench.instruments().count().checked_sub(turn.done + 1);
        let Some((start, instrument)) = index.and_then(|index| bench.instruments().nth(index))
        else {
            for link in &mut *self.links {
                (link.is_set_up, link.is_live) = (false, false);
            }
            self.enter(Phase::Safe);
            return Poll::Ready(());
        };
        let has_commands = bench
            .items()
            .any(|(place, item)| place.is_of(start) && matches!(item, Item::Do(Stage::Safe, _)));
        let mut is_lost = false;
        if let Some(link) = self.links.get_mut(instrument.port) {
            if !turn.has_begun {
                link.abandon(Party::Probe);
                link.abandon(Party::Watch);
                link.forget_commands();
                self.phase = Phase::MakingSafe(Turn { has_begun: true, ..turn });
                self.round.place = start;
                scene.wait_for(format_args!("{} to be made safe", instrument.name));
                return Poll::Ready(());
            }
            let is_worth_trying = link.is_live || !link.is_out_of_reach;
            if has_commands && is_worth_trying {
                is_lost = ready!(self.send_safe(instrument, start, scene)).is_err();
            }
            let link = &mut self.links[instrument.port];
            let may_be_dead =
                link.is_silent && scene.world.wiring.can_die_silently(instrument.port);
            if may_be_dead && !turn.is_second_try {
                link.close(instrument.port, &mut scene.world);
                is_lost = true;
            }
            if is_lost && turn.is_second_try && link.is_live {
                let cause = format_args!("{} cannot be reached", instrument.name);
                scene.world.wiring.note(Note::Unsafe(cause));
            }
        }
        self.enter(Phase::MakingSafe(match is_lost && !turn.is_second_try {
            true => Turn { has_begun: false, is_second_try: true, ..turn },
            false => Turn { done: turn.done + 1, ..Turn::FIRST },
        }));
        Poll::Ready(())
    }

    /// Sends each `safe` line, whatever became of the one before, and hears the instrument out.
    /// The error is a port that is gone.
    fn send_safe(
        &mut self,
        instrument: Instrument,
        start: Place,
        scene: &mut Scene,
    ) -> Poll<Result<(), ()>> {
        ready!(self.links[instrument.port].open(&instrument, &mut scene.world)).or(Err(()))?;
        loop {
            let line = scene.bench.at(self.round.place).filter(|(_, place, _)| place.is_of(start));
            let request = match line {
                Some((Item::Do(Stage::Safe, action), ..)) => Some(self.request(action)),
                Some(_) => None,
                None => Some(Request::Listen),
            };
            if let Some(request) = request {
                let (usual, short) = PATIENCE_MILLISECONDS;
                let most = if self.links[instrument.port].is_silent { short } else { usual };
                let instrument = Instrument { timeout: instrument.timeout.min(most), ..instrument };
                let errand = Errand { party: Party::Safety, instrument, request };
                match ready!(self.hand_over(&errand, None, scene)) {
                    Ok(()) => {}
                    Err(Snag::Lost) => return Poll::Ready(Err(())),
                    Err(snag) => {
                        let link = &self.links[instrument.port];
                        let wiring = &mut scene.world.wiring;
                        wiring.note(Note::Unsafe(format_args!(
                            "{}",
                            link.explain(snag, &errand, None)
                        )));
                        // That was about the line before, and this one has not been sent.
                        if snag == Snag::Complained && line.is_some() {
                            self.links[instrument.port].forget_commands();
                            continue;
                        }
                    }
                }
            }
            let Some((.., next)) = line else { return Poll::Ready(Ok(())) };
            self.round.place = next;
        }
    }
}
