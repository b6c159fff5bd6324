//! Errors as codes.

use core::ffi::c_char;

use paretino_core::Error;

/// What a call gives: `PARETINO_OK`, or why it was refused. Later versions may add others.
pub type paretino_status = i32;

/// It was done.
pub const PARETINO_OK: paretino_status = 0;
/// A pointer is null or misaligned, or does not lead to a study.
pub const PARETINO_BAD_POINTER: paretino_status = -1;
/// An argument breaks a rule.
pub const PARETINO_INVALID: paretino_status = -2;
/// The call does not go with the study as it stands.
pub const PARETINO_CONFLICT: paretino_status = -3;
/// The lent memory or the buffer is too small.
pub const PARETINO_TOO_SMALL: paretino_status = -4;
/// There is nothing more to ask: the budget is spent, no candidate is left, or the condition for stopping is met.
pub const PARETINO_ENDED: paretino_status = -5;
/// These setpoints must not go to a rig, or the constraints leave none that may.
pub const PARETINO_FORBIDDEN: paretino_status = -6;
/// The saved bytes are damaged, or of a later version.
pub const PARETINO_DAMAGED: paretino_status = -7;
/// The library has failed, and the study can no longer be used.
pub const PARETINO_BROKEN: paretino_status = -8;

/// A status in a few words. It is never null.
#[unsafe(no_mangle)]
pub extern "C" fn paretino_status_text(status: paretino_status) -> *const c_char {
    let text = match status {
        PARETINO_OK => c"done",
        PARETINO_BAD_POINTER => c"a pointer is null or misaligned, or does not lead to a study",
        PARETINO_INVALID => c"an argument breaks a rule",
        PARETINO_CONFLICT => c"the call does not go with the study as it stands",
        PARETINO_TOO_SMALL => c"the memory is too small",
        PARETINO_ENDED => c"there is nothing more to ask",
        PARETINO_FORBIDDEN => c"the setpoints are forbidden",
        PARETINO_DAMAGED => c"the saved bytes are damaged",
        PARETINO_BROKEN => c"the library has failed",
        _ => c"there is no such status",
    };
    text.as_ptr()
}

#[doc(hidden)]
#[derive(Debug)]
pub enum Refusal {
    Own(paretino_status, &'static str),
    Core(Error),
    Forbidden(paretino_core::Forbidden),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

impl Refusal {
    pub(crate) fn status(&self) -> paretino_status {
        use Error::*;
        match self {
            Self::Own(status, _) => *status,
            Self::Core(Invalid(_) | WrongCount { .. } | UnknownProbe(_) | Unsound { .. }) => {
                PARETINO_INVALID
            }
            Self::Core(TooLarge { .. } | OutOfMemory) => PARETINO_TOO_SMALL,
            Self::Core(BudgetSpent | Exhausted | Unreachable | Satisfied) => PARETINO_ENDED,
            Self::Core(EmptyRegion { .. }) | Self::Forbidden(_) => PARETINO_FORBIDDEN,
            Self::Core(_) => PARETINO_CONFLICT,
        }
    }

    pub(crate) fn cause(&self) -> &dyn core::fmt::Display {
        match self {
            Self::Own(_, cause) => cause,
            Self::Core(error) => error,
            Self::Forbidden(forbidden) => forbidden,
        }
    }
}
