//! Keeping a study across a reset.

use core::ffi::c_void;

use crate::handle::{enter, paretino_study};
use crate::pointers::{Out, list};
use crate::saved;
use crate::status::{PARETINO_TOO_SMALL, Refusal, paretino_status};

/// Writes the study's probes, and all that its next suggestion depends on, into `room` bytes of `buffer`, and
/// gives their `length`. With a null `buffer` it gives only that. The bytes have a checksum, and any later
/// version on any machine restores them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_save(
    study: *mut paretino_study,
    buffer: *mut c_void,
    room: usize,
    length: *mut usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let (bytes, length) = (Out::optional(buffer.cast::<u8>(), room)?, Out::new(length, 1)?);
            let needed = saved::save(&held.study, &mut |_, _| ());
            length.put(0, needed);
            if needed > room && !buffer.is_null() {
                return Err(Refusal::Own(
                    PARETINO_TOO_SMALL,
                    "the buffer is shorter than the length given back",
                ));
            }
            saved::save(&held.study, &mut |at, byte| bytes.put(at, byte));
            Ok(())
        })
    }
}

/// Gives saved probes to a study that has been described again and has none. It then goes on exactly as the
/// saved one would have. The seed, names, categories and goals must be the same; the budget, bounds and rules
/// may differ. More may follow the saved bytes, as in a page of flash. If the study refuses one of the probes,
/// it is left blank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_restore(
    study: *mut paretino_study,
    buffer: *const c_void,
    length: usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| saved::restore(&mut held.study, list(buffer.cast::<u8>(), length)?))
    }
}
