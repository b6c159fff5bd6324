//! What a board with a bench of its own needs: the bench's memory, and its safe levels in a fault.

use core::cell::RefCell;

use cortex_m::interrupt::{self, Mutex};
use paretino_firmware::onboard::{Pins, Room, SafeLevels};

static LEVELS: Mutex<RefCell<Option<SafeLevels>>> = Mutex::new(RefCell::new(None));

/// Makes a room of the start of `memory`, if that is large enough, and gives back the rest.
pub fn take_room(
    memory: &'static mut [u64],
) -> Option<(&'static mut Room<'static>, &'static mut [u64])> {
    // Copied from flash, since no stack could hold it on its way.
    static EMPTY: Room = Room::EMPTY;
    const { assert!(align_of::<Room>() <= align_of::<u64>()) };
    let (own, rest) = memory.split_at_mut_checked(size_of::<Room>().div_ceil(8))?;
    let room = own.as_mut_ptr().cast::<Room>();
    // SAFETY: the place is ours, large enough and aligned; an empty room owns and borrows nothing.
    unsafe {
        room.copy_from_nonoverlapping(&EMPTY, 1);
        Some((&mut *room, rest))
    }
}

pub fn remember_safe_levels(levels: Option<&SafeLevels>) {
    interrupt::free(|section| LEVELS.borrow(section).replace(levels.cloned()));
}

/// Returns whether there were any. They are used up, so that a fault in here cannot go round for ever.
pub fn enforce_safe_levels(pins: &mut impl Pins) -> bool {
    let levels = interrupt::free(|section| LEVELS.borrow(section).try_borrow_mut().ok()?.take());
    levels.inspect(|levels| levels.enforce(pins)).is_some()
}
