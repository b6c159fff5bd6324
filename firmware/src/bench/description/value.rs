//! Text and formulas as they stand in a line, borrowed and not copied.

use core::fmt::{self, Display, Write};

use paretino_core::expression::{Expression, Numbered};

use crate::wire::{Fault, Fields};

/// The most numbers, names and operators in one formula of a bench.
pub const MOST_STEPS: usize = 96;

/// What stands between double quotes. A quote within it is still doubled.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Text<'a>(pub &'a str);

impl<'a> Text<'a> {
    pub fn read(fields: &mut Fields<'a>) -> Result<Self, Fault> {
        let inner = fields.word()?.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inner.map(Self).ok_or(fields.illegal("must be text in double quotes"))
    }

    pub fn chars(self) -> impl Iterator<Item = char> + Clone {
        let mut is_second = false;
        self.0.chars().filter(move |&c| {
            is_second = c == '"' && !is_second;
            c != '"' || is_second
        })
    }

    pub fn bytes(self) -> impl Iterator<Item = u8> + Clone {
        self.chars().flat_map(|c| {
            let mut bytes = [0; 4];
            let length = c.encode_utf8(&mut bytes).len();
            bytes.into_iter().take(length)
        })
    }

    /// The bytes that pairs of hex digits stand for.
    pub fn hex(self) -> impl Iterator<Item = Option<u8>> {
        let byte = |pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
        self.0.as_bytes().chunks(2).map(byte)
    }

    pub fn is(self, bytes: &[u8]) -> bool {
        self.bytes().eq(bytes.iter().copied())
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }
}

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chars().try_for_each(|c| f.write_char(c))
    }
}

/// An expression whose names are `#0`, `#1` and so on.
#[derive(Clone, Copy)]
pub struct Formula<'a>(pub Text<'a>);

impl Formula<'_> {
    /// Lends the compiled expression to `then`; nothing if it is not sound.
    #[inline(never)]
    pub fn with<T>(self, then: impl FnOnce(Expression) -> T) -> Option<T> {
        Expression::compile(self.0.0, &mut Numbered, &mut [0; MOST_STEPS]).ok().map(then)
    }

    pub fn evaluate(self, value_of: &dyn Fn(usize) -> f64) -> f64 {
        self.with(|expression| expression.evaluate(value_of)).unwrap_or(f64::NAN)
    }
}
