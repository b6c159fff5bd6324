use paretino_core::Study;

use super::papers::Papers;
use crate::Board;
use crate::bench::{Job, Progress, Quantity, Roundings};
use crate::wire::Fault;

/// An [`OwnBench`](super::OwnBench) on any pins. A board that attaches none links none of its code.
pub trait Workbench {
    /// Drops the description. The outputs stay as they are.
    fn forget(&mut self);

    fn add_line(&mut self, line: &str) -> Result<(), Fault>;

    /// Takes up the lines so far, if the pins can serve them: the outputs are then safe, and the
    /// instruments about to be made so. With no lines there is no bench.
    fn adopt(&mut self) -> Result<(), Fault>;

    /// The description, once it has been adopted.
    fn lines(&self) -> Option<&str>;

    /// Whether the pins are as a bench left them, and so not the fixed rig's to touch.
    fn holds_pins(&self) -> bool;

    fn release_pins(&mut self);

    /// How many of its quantities are setpoints.
    fn setpoints(&self) -> usize;

    /// The checksum of a quantity's name.
    fn name_key(&self, quantity: usize) -> u32;

    /// Refuses a study whose setpoints, objectives and limits are not the first quantities.
    fn require_match(&self, study: &Study) -> Result<(), Fault>;

    /// As [`Roundings::of`], on the bench's grids.
    fn roundings(&self, point: &mut [f64], study: &Study) -> Roundings;

    /// The sequence must be holding or safe.
    fn begin(&mut self, job: Job, setpoints: &[f64]);

    /// As [`Sequence::is_to_blame`](crate::bench::Sequence::is_to_blame).
    fn is_to_blame(&self) -> bool;

    /// If it was in doubt, it tries again.
    fn make_safe(&mut self, board: &mut dyn Board);

    /// Does what is due by the board's clock.
    fn poll(&mut self, board: &mut dyn Board) -> Progress;

    fn quantities(&self) -> &[Quantity];

    fn quantities_mut(&mut self) -> &mut [Quantity];

    fn papers(&self) -> &Papers;

    fn papers_mut(&mut self) -> &mut Papers;
}
