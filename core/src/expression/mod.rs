//! The small language of formulas, constraints and the values sent to a rig.
//!
//! A text is compiled once, into words that the caller lends, and evaluated without recursion:
//!
//! ```
//! use paretino_core::expression::Expression;
//!
//! let (names, mut words) = (["volts", "feed-rate"], [0; 16]);
//! let expression = Expression::compile("2 volts^2 - feed-rate", &mut &names[..], &mut words)?;
//! assert_eq!(expression.evaluate(&|name| [3.0, 0.5][name]), 17.5);
//! # Ok::<(), paretino_core::expression::Mistake>(())
//! ```
//!
//! A condition is worth 1 or 0. Whatever depends on a NaN is NaN, a comparison too, so a missing
//! reading never passes for a "no".

mod blame;
mod evaluate;
mod mistake;
mod names;
mod parse;
mod step;
mod token;

pub(crate) use blame::Comparison;
pub use mistake::{Mistake, Rule};
pub(crate) use names::longest_name;
pub use names::{Names, Numbered, is_whole_word};
pub use step::{Function, Operator, Relation, Step};

/// The most values that wait for their operator at once: two for each of 32 brackets, and a few.
const MOST_VALUES: usize = 72;

/// A compiled expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Expression<'a> {
    words: &'a [u64],
    is_condition: bool,
}

impl<'a> Expression<'a> {
    /// Compiles `text` into `words`. Two words for each byte of text are always enough.
    pub fn compile(
        text: &str,
        names: &mut dyn Names,
        words: &'a mut [u64],
    ) -> Result<Self, Mistake> {
        let (length, is_condition) = parse::parse(text, names, words)?;
        Ok(Self { words: &words[..length], is_condition })
    }

    /// A condition that was compiled into these words.
    pub(crate) fn condition(words: &'a [u64]) -> Self {
        Self { words, is_condition: true }
    }

    pub(crate) fn words(&self) -> &'a [u64] {
        self.words
    }

    /// Whether it is true or false, and not any number.
    pub fn is_condition(&self) -> bool {
        self.is_condition
    }

    /// Its program, in postfix order.
    pub fn steps(&self) -> impl Iterator<Item = Step> + Clone + use<'a> {
        self.words.iter().map(|&word| Step::unpack(word))
    }

    /// The indices of the names in it, once for each use.
    pub fn names(&self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        self.steps().filter_map(|step| if let Step::Name(name) = step { Some(name) } else { None })
    }

    /// Its value, given that of each name. A category is given by its index.
    pub fn evaluate(&self, value_of: &dyn Fn(usize) -> f64) -> f64 {
        evaluate::run(self.steps(), value_of)
    }
}
