//! Why an exchange came to nothing, in words that hold the line sent and the line that came back.

use core::fmt::{self, Display, Write};

use super::{Errand, Habit, Link, Request};
use crate::bench::Trouble;
use crate::bench::description::{Instrument, Protocol};
use crate::bench::modbus::Exception;
use crate::bench::text::numbers;
use crate::wire::Number;

/// Of a longer line only the beginning is shown.
const SHOWN_BYTES: usize = 240;

#[derive(Clone, Copy, PartialEq)]
pub enum Snag {
    Lost,
    Unsendable,
    Silent,
    CutShort,
    NoPrompt,
    Babbling,
    Ambiguous,
    Unfit(Flaw),
    Overload,
    Refused,
    /// It reported an error while nothing was asked of it.
    Complained,
}

/// Why what came is no reading.
#[derive(Clone, Copy, PartialEq)]
pub enum Flaw {
    NoNumber,
    Caution,
    Reworded,
    Several(usize),
    NoField(usize),
    Odd,
    Damaged,
    Exception(Exception),
}

impl Snag {
    pub fn trouble(self) -> Trouble {
        match self {
            Self::Lost => Trouble::Broken,
            Self::Unsendable | Self::Overload | Self::Refused | Self::Complained => Trouble::Failed,
            Self::Unfit(Flaw::Exception(_)) => Trouble::Failed,
            _ => Trouble::Unreadable,
        }
    }
}

/// A line with its control characters escaped, or a frame in hex.
pub struct Shown<'a>(pub &'a [u8], pub &'a Instrument<'a>);

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = &self.0[..self.0.len().min(SHOWN_BYTES)];
        if let Protocol::Modbus { .. } = self.1.protocol {
            for (at, byte) in bytes.iter().enumerate() {
                write!(f, "{}{byte:02X}", if at > 0 { " " } else { "" })?;
            }
        } else {
            for chunk in bytes.utf8_chunks() {
                chunk.valid().chars().try_for_each(|c| match c.is_control() {
                    true => write!(f, "\\x{:02X}", u32::from(c)),
                    false => f.write_char(c),
                })?;
                chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02X}"))?;
            }
        }
        f.write_str(if bytes.len() < self.0.len() { "…" } else { "" })
    }
}

impl Link<'_> {
    /// The last request.
    pub(in crate::bench) fn asked<'a>(&'a self, instrument: &'a Instrument) -> impl Display {
        Shown(self.sent.bytes(), instrument)
    }

    pub(in crate::bench) fn last_words<'a>(&'a self, instrument: &'a Instrument) -> impl Display {
        let (sent, got) = (self.asked(instrument), Shown(self.reply.bytes(), instrument));
        fmt::from_fn(move |f| write!(f, "{} answered `{sent}` with `{got}`", instrument.name))
    }

    pub(in crate::bench) fn explain<'a>(
        &'a self,
        snag: Snag,
        errand: &'a Errand,
        habit: Option<&'a Habit>,
    ) -> impl Display {
        fmt::from_fn(move |f| {
            let (name, sent) = (errand.instrument.name, self.asked(&errand.instrument));
            let got = Shown(self.reply.bytes(), &errand.instrument);
            let seconds = Number(errand.instrument.timeout as f64 / 1000.0);
            let in_reply = format_args!("in the reply of {name} to `{sent}`, `{got}`");
            match (snag, &errand.request) {
                (Snag::Lost, _) => write!(f, "the connection to {name} is lost"),
                (Snag::Unsendable, Request::Write(register, value)) => {
                    write!(
                        f,
                        "{} does not fit register {} of {name}",
                        Number(*value),
                        register.number
                    )
                }
                (Snag::Unsendable, _) => {
                    write!(f, "`{sent}` cannot be sent to {name}: it is too long")
                }
                (Snag::Silent, _) => write!(f, "{name} did not answer `{sent}` within {seconds} s"),
                (Snag::NoPrompt, _) => {
                    write!(f, "{name} gave no prompt within {seconds} s of `{sent}`")
                }
                (Snag::CutShort, _) => write!(
                    f,
                    "{in_reply} has no line end, so it was cut short; if there never is one, set \
                     `reply_end = \"none\"`"
                ),
                (Snag::Babbling, _) => write!(f, "{name} never stops talking after `{sent}`"),
                (Snag::Ambiguous, _) => {
                    write!(f, "{in_reply} is one of several lines, so none can be trusted")
                }
                (Snag::Overload, _) => write!(f, "{in_reply} is not a number: it is out of range"),
                (Snag::Refused, Request::Query(..))
                    if numbers(self.reply.bytes()).next().is_none() =>
                {
                    write!(f, "{in_reply} is not a number")
                }
                (Snag::Refused, Request::Query(..)) => {
                    write!(f, "{in_reply} is an error, not a number")
                }
                (Snag::Refused, Request::Errors(_)) => {
                    write!(f, "{name} answered `{sent}` with `{got}`")
                }
                (Snag::Refused, _) => write!(f, "{name} refused `{sent}` with `{got}`"),
                (Snag::Complained, _) => write!(f, "{name} said `{got}` after `{sent}`"),
                (Snag::Unfit(flaw), request) => {
                    write!(f, "{in_reply} {}", describe(flaw, habit))?;
                    match request {
                        Request::Read(register) | Request::Write(register, _) => {
                            write!(f, ", for register {}", register.number)
                        }
                        _ => Ok(()),
                    }
                }
            }
        })
    }
}

fn describe(flaw: Flaw, habit: Option<&Habit>) -> impl Display {
    fmt::from_fn(move |f| match flaw {
        Flaw::NoNumber => f.write_str("is not a number"),
        Flaw::Caution => f.write_str("is a warning, not a number"),
        Flaw::Reworded => {
            let usual = habit.and_then(|habit| habit.wording.as_ref());
            let usual = usual.and_then(|wording| wording.0.split('~').next()).unwrap_or_default();
            write!(
                f,
                "is not worded as the earlier replies were (`{usual}`): the unit or state may differ"
            )
        }
        Flaw::Several(count) => write!(f, "has {count} numbers; say which is meant with `field`"),
        Flaw::NoField(field) => write!(f, "has no number {field}"),
        Flaw::Odd => f.write_str("has a number that could be misread"),
        Flaw::Damaged => f.write_str("has a wrong CRC, or answers another request"),
        Flaw::Exception(exception) => write!(f, "is {exception}"),
    })
}
