use core::fmt;

use paretino_core::Error;

/// The error numbers that a program acts on. The negative ones are SCPI's own.
pub mod code {
    /// The study does not fit the device.
    pub const TOO_LARGE: i16 = -225;
    /// The edit took effect, but the flash did not take it.
    pub const STORAGE_FAILED: i16 = -250;
    /// The study holds as many probes as its budget.
    pub const BUDGET_SPENT: i16 = 101;
    /// No candidate is left to suggest.
    pub const EXHAUSTED: i16 = 102;
    /// A probe meets the study's condition for stopping.
    pub const SATISFIED: i16 = 103;
    /// A checksummed line arrived damaged. Send it again.
    pub const DAMAGED: i16 = 201;
    /// The device is computing. Send the line again.
    pub const BUSY: i16 = 202;
    /// The device has started since the last checksummed `*IDN?`.
    pub const RESTARTED: i16 = 203;
}

/// Why a command was refused. It displays as the cause, in words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fault {
    code: i16,
    cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cause {
    Text(&'static str),
    Parameter(u16, &'static str),
    Counted(&'static str, u32),
    Study(Error),
}

impl Fault {
    pub(crate) const NONE: Self = Self::new(0, "");
    pub(crate) const UNDEFINED_HEADER: Self = Self::new(-113, "");
    pub(crate) const NO_RIG: Self = Self::new(-241, "this board has no rig");
    pub(crate) const NO_PINS: Self = Self::new(-241, "this board takes no bench");
    pub(crate) const NO_BENCH: Self =
        Self::conflict("the study's bench is not in place; BENC:KEEP keeps one");
    pub(crate) const BENCH_REFUSED: Self =
        Self::conflict("the bench is refused; RIG:CAUS? says why");
    pub(crate) const NOT_SAFE: Self = Self::rig("the rig may not be safe; RIG:CAUS? says why");
    pub(crate) const STORAGE_FAILED: Self =
        Self::new(code::STORAGE_FAILED, "the flash took no write, so the study is now volatile");
    pub(crate) const JOURNAL_FULL: Self = Self::new(-254, "the journal is full");
    pub(crate) const QUEUE_OVERFLOW: Self = Self::new(-350, "");
    pub(crate) const BYTES_LOST: Self = Self::new(-363, "bytes were lost, so the line was dropped");
    pub(crate) const DAMAGED: Self = Self::new(code::DAMAGED, "");
    pub(crate) const RESTARTED: Self = Self::new(code::RESTARTED, "send *IDN? first");

    const fn new(code: i16, cause: &'static str) -> Self {
        Self { code, cause: Cause::Text(cause) }
    }

    pub(crate) const fn syntax(cause: &'static str) -> Self {
        Self::new(-102, cause)
    }

    pub(crate) const fn conflict(cause: &'static str) -> Self {
        Self::new(-221, cause)
    }

    pub(crate) const fn rig(cause: &'static str) -> Self {
        Self::new(-240, cause)
    }

    pub(crate) const fn parameter(code: i16, position: u16, cause: &'static str) -> Self {
        Self { code, cause: Cause::Parameter(position, cause) }
    }

    pub(crate) const fn overlong(limit: usize) -> Self {
        Self { code: -363, cause: Cause::Counted("the most bytes in a line are", limit as u32) }
    }

    pub(crate) const fn long_bench(limit: usize) -> Self {
        let cause = "bench too large: the most bytes in its description are";
        Self { code: code::TOO_LARGE, cause: Cause::Counted(cause, limit as u32) }
    }

    pub(crate) const fn no_hardware(cause: &'static str) -> Self {
        Self::new(-241, cause)
    }

    pub(crate) const fn too_wide(fits: usize) -> Self {
        let cause = "study too large: the most setpoints, objectives and limits together are";
        Self { code: code::TOO_LARGE, cause: Cause::Counted(cause, fits as u32) }
    }

    /// Its SCPI error number.
    pub fn code(&self) -> i16 {
        self.code
    }

    /// Whether the command was not even understood.
    pub(crate) fn is_command_error(&self) -> bool {
        (-199..=-100).contains(&self.code)
    }

    /// As `SYST:ERR?` gives it: the number, then in quotes the standard's words and the cause.
    pub(crate) fn entry(self) -> impl fmt::Display {
        fmt::from_fn(move |f| match self.cause {
            Cause::Text("") => write!(f, "{},\"{}\"", self.code, self.title()),
            _ => write!(f, "{},\"{};{self}\"", self.code, self.title()),
        })
    }

    fn title(&self) -> &'static str {
        match self.code {
            0 => "No error",
            -102 => "Syntax error",
            -104 => "Data type error",
            -108 => "Parameter not allowed",
            -109 => "Missing parameter",
            -113 => "Undefined header",
            -221 => "Settings conflict",
            -222 => "Data out of range",
            -224 => "Illegal parameter value",
            code::TOO_LARGE => "Out of memory",
            -240 => "Hardware error",
            -241 => "Hardware missing",
            code::STORAGE_FAILED => "Mass storage error",
            -254 => "Media full",
            -350 => "Queue overflow",
            -363 => "Input buffer overrun",
            code::BUDGET_SPENT | code::EXHAUSTED | code::SATISFIED => "Study ended",
            code::DAMAGED => "Damaged line",
            code::RESTARTED => "Restarted",
            _ => "Execution error",
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Invalid(_) | Error::UnknownProbe(_) => -222,
            Error::Conflict(_) | Error::AlreadyAnswered(_) | Error::EmptyRegion { .. } => -221,
            Error::TooLarge { .. } | Error::OutOfMemory => code::TOO_LARGE,
            Error::BudgetSpent => code::BUDGET_SPENT,
            Error::Exhausted | Error::Unreachable => code::EXHAUSTED,
            Error::Satisfied => code::SATISFIED,
            Error::Unsound { .. } => -224,
            _ => -200,
        };
        Self { code, cause: Cause::Study(error) }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cause {
            Cause::Text("") => f.write_str(self.title()),
            Cause::Text(cause) => f.write_str(cause),
            // Printing a u16 as such would take 200 bytes of flash.
            Cause::Parameter(position, cause) => {
                write!(f, "parameter {} {cause}", u32::from(position))
            }
            Cause::Counted(cause, count) => write!(f, "{cause} {count}"),
            Cause::Study(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Fault {}
