//! The mock board of the firmware's own tests.

#[path = "../../../firmware/tests/instrument/support/board.rs"]
mod board;
#[path = "../../../firmware/tests/instrument/support/flash.rs"]
mod flash;

use board::{Bench, MockBoard};
use flash::MockFlash;

/// About a micro:bit's, which keeps each study small and each run quick.
const WORDS: usize = 1500;
const CAPACITY: usize = 16 * 1024;

/// Starts a board on this flash, and sends it these bytes.
pub fn boot_and_send(image: &[u8], bytes: &[u8]) {
    let flash = Some(MockFlash::<4>::holding(image, CAPACITY));
    Bench::boot(&mut [0; WORDS], MockBoard { flash, ..MockBoard::default() }).send(bytes);
}
