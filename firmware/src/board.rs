use crate::Flash;
use crate::rig::Rig;

/// What an [`Instrument`](crate::Instrument) needs of the hardware under it.
pub trait Board {
    /// What `*IDN?` reports, and the rate of [`ticks`](Self::ticks).
    fn identity(&self) -> Identity;

    /// The next byte received, without waiting. Where bytes were lost, give [`LOST`](crate::wire::LOST).
    fn read(&mut self) -> Option<u8>;

    /// Sends all of `bytes`.
    fn write(&mut self, bytes: &[u8]);

    /// A count of core-clock cycles that never goes back.
    fn ticks(&mut self) -> u64;

    /// Called on every poll, throughout a suggestion, and before each page of flash is erased.
    fn feed_watchdog(&mut self) {}

    /// The most bytes of stack used so far, and how many there are.
    fn stack(&self) -> Option<(u32, u32)> {
        None
    }

    /// Flash that is the journal's alone. Any `NorFlash` will do.
    fn flash(&mut self) -> Option<&mut dyn Flash> {
        None
    }

    /// The outputs and sensors with which the board measures by itself.
    fn rig(&mut self) -> Option<&mut dyn Rig> {
        None
    }

    /// Shows what it is doing, as on a lamp.
    fn show(&mut self, _: Activity) {}

    /// Called over and over while an instrument is waited for. It may sleep for a millisecond.
    fn pause(&mut self) {}

    /// Whether it has a boot loader to enter.
    fn has_boot_loader(&self) -> bool {
        false
    }

    /// Enters the boot loader, a moment from now, so that the reply can leave first.
    fn enter_boot_loader(&mut self) {}
}

/// What a board is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// Its rig is at rest.
    Idle,
    /// Its rig is live.
    Running,
    /// Its rig has stopped for a fault, or its journal cannot be read.
    Fault,
}

/// Which board this is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    pub(crate) model: &'static str,
    pub(crate) serial: u64,
    pub(crate) ticks_per_second: u32,
}

impl Identity {
    /// A board of this model, which holds no comma or semicolon, with this serial number and clock.
    pub const fn new(model: &'static str, serial: u64, ticks_per_second: u32) -> Self {
        Self { model, serial, ticks_per_second }
    }
}

/// What the board's ticks will read in so many milliseconds.
pub fn ticks_after(board: &mut dyn Board, milliseconds: u32) -> u64 {
    let rate = u64::from(board.identity().ticks_per_second);
    board.ticks().saturating_add(u64::from(milliseconds) * rate / 1000)
}
