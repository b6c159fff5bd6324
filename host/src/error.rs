//! One error type: a message for the user, and what kind of trouble it is.

use std::fmt::{self, Display};

use paretino_firmware::wire::{Fault, code};

/// What a call gives, or why it could not.
pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A file or an argument is wrong.
    Input,
    /// A check, a device, a rig or the disk failed.
    Failed,
    /// A study refused a command, with this error number.
    Refused(i16),
    /// The device went silent or away. It may come back.
    Lost,
    /// There is nothing more to ask.
    Ended,
}

/// What kind of trouble an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an argument is wrong. The command exits with 2.
    Input,
    /// A device, a rig or the disk failed, or the run was interrupted.
    Failed,
    /// There is nothing more to ask.
    Ended,
}

/// It shows the message that the command would.
#[derive(Debug, Clone)]
pub struct Error {
    pub(crate) kind: Kind,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: Kind, message: impl Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// Names the place before the cause.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// Adds what to do about it.
    pub(crate) fn with_advice(self, advice: impl Display) -> Self {
        Self { message: format!("{}; {advice}", self.message), ..self }
    }

    pub(crate) fn is_refusal(&self) -> bool {
        matches!(self.kind, Kind::Refused(_))
    }

    /// What kind of trouble it is.
    pub fn kind(&self) -> ErrorKind {
        match self.kind {
            Kind::Input | Kind::Refused(code::TOO_LARGE) => ErrorKind::Input,
            Kind::Ended => ErrorKind::Ended,
            _ => ErrorKind::Failed,
        }
    }
}

/// An outcome and what followed it, such as making a rig safe. Neither's error hides the other's.
pub(crate) fn both<T>(outcome: Result<T>, afterwards: Result<()>) -> Result<T> {
    match (outcome, afterwards) {
        (Err(error), Err(also)) => Err(error.with_advice(also)),
        (outcome, afterwards) => afterwards.and(outcome),
    }
}

impl std::error::Error for Error {}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The host's own copy of a study refuses only what a user got wrong.
impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::new(Kind::Input, fault)
    }
}

impl From<paretino_core::Error> for Error {
    fn from(error: paretino_core::Error) -> Self {
        Self::new(Kind::Input, error)
    }
}

macro_rules! input {
    ($($format:tt)*) => {
        $crate::error::Error::new($crate::error::Kind::Input, format_args!($($format)*))
    };
}

macro_rules! failed {
    ($($format:tt)*) => {
        $crate::error::Error::new($crate::error::Kind::Failed, format_args!($($format)*))
    };
}

/// A line on standard error. Unlike `eprintln!`, it survives a terminal that has gone.
macro_rules! note {
    ($($format:tt)*) => {
        $crate::progress::say(format_args!($($format)*))
    };
}
