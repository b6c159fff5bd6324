//! The rig as a command reaches it: the described bench, or else the board's fixed one.

use super::Port;
use super::entries::stopping;
use crate::bench::{Progress, Trouble};
use crate::onboard::Workbench;
use crate::wire::Fault;

impl<'p> Port<'p, '_> {
    /// The bench, if one has been described and taken up.
    pub fn bench(&mut self) -> Option<&mut (dyn Workbench + 'p)> {
        self.bench.as_deref_mut().filter(|bench| bench.lines().is_some())
    }

    /// Lends the bench out beside the port, so that its words can be sent as they stand.
    pub fn with_bench(
        &mut self,
        work: impl FnOnce(&dyn Workbench, &mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let bench = self.bench.take().ok_or(Fault::NO_PINS)?;
        let outcome = work(bench, self);
        self.bench = Some(bench);
        outcome
    }

    #[inline(never)]
    pub fn poll_bench(&mut self) -> Progress {
        let Some(bench) = self.bench.as_deref_mut() else { return Progress::Safe(None) };
        let progress = bench.poll(self.board);
        if bench.papers().trouble == Some(Trouble::Tripped) {
            self.note_early();
        }
        progress
    }

    /// Tells the journal of a stop or a trip in the midst of other work, so that no reset before its end
    /// can undo that. The machine notes it again afterwards, with any error.
    pub(super) fn note_early(&mut self) {
        if core::mem::take(&mut self.owes_note) {
            self.note_early_stop();
        }
    }

    #[inline(never)]
    fn note_early_stop(&mut self) {
        let papers = self.bench.as_deref().map(|bench| bench.papers());
        let tripped = papers.filter(|papers| papers.trouble == Some(Trouble::Tripped));
        let record = stopping(tripped.map(|papers| papers.cause.as_str()));
        let _ = self.journal.append_if_it_fits(self.board, &record);
    }

    /// Makes the outputs safe, and begins on the instruments.
    #[inline(never)]
    pub fn make_safe(&mut self) {
        match self.bench.as_deref_mut().filter(|bench| bench.holds_pins()) {
            Some(bench) => bench.make_safe(self.board),
            None => self.board.rig().into_iter().for_each(|rig| rig.make_safe()),
        }
    }

    /// Waits for a bench that is being made safe. Every wait of that has its bound.
    pub fn await_safety(&mut self) {
        while self.poll_bench() == Progress::Working {
            self.tick();
            self.board.pause();
        }
    }

    /// Whether a stop or some trouble has come, of which the machine has yet to know.
    pub fn has_news(&self) -> bool {
        self.was_stopped
            || self.bench.as_deref().is_some_and(|bench| bench.papers().trouble.is_some())
    }

    /// The trouble that the bench has met since this was last asked.
    pub fn take_trouble(&mut self) -> Option<Trouble> {
        self.bench.as_deref_mut()?.papers_mut().trouble.take()
    }

    /// Gives the bench's papers a cause that did not come from the bench.
    pub fn explain(&mut self, cause: Fault) {
        if let Some(bench) = self.bench()
            && (cause.code() != Fault::rig("").code() || bench.papers().cause.as_str().is_empty())
        {
            bench.papers_mut().cause.replace(format_args!("{cause}"));
        }
    }
}
