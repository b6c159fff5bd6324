//! A study at the start of its lent memory, and the one way in to it.

use core::ffi::{c_char, c_void};
use core::fmt::Write;

use paretino_core::{MAX_NAME, Shape, Study};

use crate::pointers::{Out, Result, check, list};
use crate::status::*;

const READY: usize = 0x5052_544e;
const BUSY: usize = !READY;
const BROKEN: usize = READY.swap_bytes();

/// A study. It lies in the memory that it was lent, which must not move. There is nothing to free.
pub struct paretino_study {
    /// Its state, mixed with its address so that a copy of the memory is no study.
    seal: usize,
    message: Message,
    held: Held,
}

pub(crate) struct Held {
    pub study: Study<'static>,
    tick: (paretino_tick, *mut c_void),
}

impl Held {
    pub fn ticker(&self) -> impl FnMut() + use<> {
        let (tick, context) = self.tick;
        // SAFETY: the caller gave this function for this context.
        move || tick.into_iter().for_each(|tick| unsafe { tick(context) })
    }
}

/// It always ends in a zero byte.
struct Message([u8; 120], usize);

impl Write for Message {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        for byte in text.bytes().take(self.0.len() - 1 - self.1) {
            (self.0[self.1], self.1) = (byte, self.1 + 1);
        }
        Ok(())
    }
}

const OWN_WORDS: usize = size_of::<paretino_study>().div_ceil(8);

/// A function that is called often during long work, as to feed a watchdog. It must not call this library.
pub type paretino_tick = Option<unsafe extern "C" fn(context: *mut c_void)>;

/// The size of a study. Set to zero what it does not have.
#[repr(C)]
pub struct paretino_shape {
    /// The most probes.
    pub budget: u32,
    /// Up to 32.
    pub setpoints: u32,
    /// Up to 8.
    pub objectives: u32,
    /// Up to 8.
    pub limits: u32,
    /// The linear ones.
    pub constraints: u32,
    /// Listed values and categories, over all setpoints.
    pub levels: u32,
    /// Rows of `paretino_add_candidate`.
    pub candidates: u32,
    /// The bytes of all rules and the condition for stopping.
    pub rule_bytes: u32,
    /// How many names and categories are longer than 16 bytes.
    pub long_names: u32,
    /// 1 if the rig drifts.
    pub drift: u32,
}

/// Gives the `least` bytes that hold such a study, and the `fastest`, beyond which more bring nothing. The
/// probes are the same with any. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_memory_needed(
    shape: *const paretino_shape,
    least: *mut usize,
    fastest: *mut usize,
) -> paretino_status {
    let give = || -> Result {
        let (it, outs) = unsafe {
            (&list(shape, 1)?[0], [Out::optional(least, 1)?, Out::optional(fastest, 1)?])
        };
        let own = Shape::new(it.budget as usize, it.setpoints as usize, it.objectives as usize);
        let own = own
            .limits(it.limits as usize)
            .constraints(it.constraints as usize)
            .levels(it.levels as usize);
        let own = own
            .candidates(it.candidates as usize)
            .rules(it.rule_bytes as usize)
            .drift(it.drift != 0);
        let beside =
            (it.long_names as usize).saturating_mul(MAX_NAME.div_ceil(8)).saturating_add(OWN_WORDS);
        for (out, words) in outs.iter().zip([own.words(), own.fast_words()]) {
            out.put(0, words.saturating_add(beside).saturating_mul(8));
        }
        Ok(())
    };
    give().map_or_else(|refusal| refusal.status(), |()| PARETINO_OK)
}

/// Makes an empty study in `size` bytes of `memory`, which must be aligned to 8, as an array of `uint64_t`
/// is. It suggests `budget` probes, from 1 to 10,000. The same seed and measurements give the same probes on
/// every machine. If it fails, `*study` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_new(
    memory: *mut c_void,
    size: usize,
    budget: u32,
    seed: u64,
    study: *mut *mut paretino_study,
) -> paretino_status {
    let make = || -> Result {
        let (out, words) = (unsafe { Out::new(study, 1)? }, memory.cast::<u64>());
        out.put(0, core::ptr::null_mut());
        check(words, size / 8)?;
        if !memory.addr().is_multiple_of(8) {
            return Err(Refusal::Own(PARETINO_BAD_POINTER, ""));
        }
        let count = (size / 8).checked_sub(OWN_WORDS).ok_or(paretino_core::Error::OutOfMemory)?;
        // SAFETY: the memory is aligned, this long, and ours until the caller has done with the study.
        unsafe {
            words.write_bytes(0, size / 8);
            let study = Study::new(
                core::slice::from_raw_parts_mut(words.add(OWN_WORDS), count),
                budget,
                seed,
            )?;
            let (held, own) = (
                Held { study, tick: (None, core::ptr::null_mut()) },
                memory.cast::<paretino_study>(),
            );
            own.write(paretino_study {
                seal: READY ^ own.addr(),
                message: Message([0; _], 0),
                held,
            });
            out.put(0, own);
        }
        Ok(())
    };
    make().map_or_else(|refusal| refusal.status(), |()| PARETINO_OK)
}

/// Why the study's last call was refused; empty if it was not. It is never null, and holds until the next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_message(study: *const paretino_study) -> *const c_char {
    match unsafe { admit(study) } {
        Ok(()) => unsafe { &raw const (*study).message.0 }.cast(),
        Err(status) => paretino_status_text(status),
    }
}

/// Has `tick` called with `context` during long work. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_set_tick(
    study: *mut paretino_study,
    tick: paretino_tick,
    context: *mut c_void,
) -> paretino_status {
    let set = |held: &mut Held| {
        held.tick = (tick, context);
        Ok(())
    };
    unsafe { enter(study, set) }
}

unsafe fn admit(own: *const paretino_study) -> core::result::Result<(), paretino_status> {
    check(own, 1).map_err(|_| PARETINO_BAD_POINTER)?;
    match unsafe { (*own).seal } ^ own.addr() {
        READY => Ok(()),
        BUSY => Err(PARETINO_CONFLICT),
        BROKEN => Err(PARETINO_BROKEN),
        _ => Err(PARETINO_BAD_POINTER),
    }
}

/// Lends a study to `work`, and keeps the cause if that is refused.
pub(crate) unsafe fn enter(
    own: *mut paretino_study,
    work: impl FnOnce(&mut Held) -> Result,
) -> paretino_status {
    if let Err(status) = unsafe { admit(own) } {
        return status;
    }
    // SAFETY: it is a study, and while it is sealed as busy a call from its tick reads only the seal.
    unsafe {
        (*own).seal = BUSY ^ own.addr();
        let work = || work(&mut (*own).held);
        #[cfg(target_os = "none")]
        let outcome = Some(work());
        #[cfg(not(target_os = "none"))]
        let outcome = std::panic::catch_unwind(core::panic::AssertUnwindSafe(work)).ok();
        (*own).seal = if outcome.is_some() { READY } else { BROKEN } ^ own.addr();
        outcome.map_or(PARETINO_BROKEN, |outcome| conclude(&mut (*own).message, outcome))
    }
}

fn conclude(message: &mut Message, outcome: Result) -> paretino_status {
    *message = Message([0; _], 0);
    let Err(refusal) = outcome else { return PARETINO_OK };
    let _ = write!(message, "{}", refusal.cause());
    refusal.status()
}
