use core::fmt;

/// What is wrong with the text of an expression, and where.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// The byte of the text at which it shows.
    pub at: usize,
    /// The rule that is broken there.
    pub rule: Rule,
}

/// A rule of the language. It displays as a complaint.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// This should have come.
    Expected(&'static str),
    /// The word here is no name and no function.
    UnknownName,
    /// The category here is not one of the name with this index.
    UnknownCategory(usize),
    /// The parts do not go together, for the reason given.
    Mismatch(&'static str),
    /// Brackets, signs or powers are nested more than 32 deep.
    TooDeep,
    /// The program does not fit the words that were lent.
    TooLong,
}

impl Rule {
    pub(super) fn at(self, at: usize) -> Mistake {
        Mistake { at, rule: self }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Expected(what) => write!(f, "expected {what}"),
            Self::UnknownName => f.write_str("there is no such name"),
            Self::UnknownCategory(_) => f.write_str("there is no such category"),
            Self::Mismatch(reason) => f.write_str(reason),
            Self::TooDeep => f.write_str("it is nested too deeply"),
            Self::TooLong => f.write_str("it is too long"),
        }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at byte {}", self.rule, self.at + 1)
    }
}

impl core::error::Error for Mistake {}
