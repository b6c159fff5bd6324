//! Cutting the text into tokens. What stands next depends on whether a value or an operator is due.
//!
//! No word is reserved. Where a name is spelt like a keyword or a function, it is the name wherever
//! a linear constraint could mean that: `min (3)` is a product, and `min(a, 3)` a call.

use super::names::is_in_word;
use super::{Function, Mistake, Names, Operator, Relation, Rule, Step};

/// Where a value is due.
#[derive(Clone, Copy)]
pub enum Operand<'t> {
    Number(f64),
    Name(usize),
    Category(&'t str),
    Plus,
    Prefix(Function),
    If,
    /// A bracket, with the function before it if there is one.
    Open(Option<Call>),
}

/// Where a value has just ended.
#[derive(Clone, Copy)]
pub enum Joint {
    Operator(Operator),
    Relation(Relation),
    Then,
    Comma,
    Close,
    End,
}

/// What a function does to each argument, and how it joins them if it takes several.
#[derive(Clone, Copy, PartialEq)]
pub struct Call {
    pub each: Option<Function>,
    pub join: Option<Operator>,
}

const fn call(each: Option<Function>, join: Option<Operator>) -> Operand<'static> {
    Operand::Open(Some(Call { each, join }))
}

const OPERAND_WORDS: &[(&str, Operand)] = &[
    ("if", Operand::If),
    ("not", Operand::Prefix(Function::Not)),
    ("abs", call(Some(Function::Abs), None)),
    ("sqrt", call(Some(Function::Sqrt), None)),
    ("exp", call(Some(Function::Exp), None)),
    ("ln", call(Some(Function::Ln), None)),
    ("log10", call(Some(Function::Log10), None)),
    ("min", call(None, Some(Operator::Min))),
    ("max", call(None, Some(Operator::Max))),
    ("nonzero", call(Some(Function::Nonzero), Some(Operator::Add))),
];

const OPERAND_SIGNS: &[(&str, Operand)] = &[
    ("+", Operand::Plus),
    ("-", Operand::Prefix(Function::Negate)),
    ("−", Operand::Prefix(Function::Negate)),
    ("(", Operand::Open(None)),
];

const JOINT_WORDS: &[(&str, Joint)] = &[
    ("and", Joint::Operator(Operator::And)),
    ("or", Joint::Operator(Operator::Or)),
    ("then", Joint::Then),
];

/// A sign comes before those that are its beginning.
const JOINT_SIGNS: &[(&str, Joint)] = &[
    ("+", Joint::Operator(Operator::Add)),
    ("-", Joint::Operator(Operator::Subtract)),
    ("−", Joint::Operator(Operator::Subtract)),
    ("^", Joint::Operator(Operator::Power)),
    ("**", Joint::Operator(Operator::Power)),
    ("*", Joint::Operator(Operator::Multiply)),
    ("×", Joint::Operator(Operator::Multiply)),
    ("·", Joint::Operator(Operator::Multiply)),
    ("/", Joint::Operator(Operator::Divide)),
    ("<=", Joint::Relation(Relation::AtMost)),
    ("≤", Joint::Relation(Relation::AtMost)),
    ("<", Joint::Relation(Relation::Below)),
    (">=", Joint::Relation(Relation::AtLeast)),
    ("≥", Joint::Relation(Relation::AtLeast)),
    (">", Joint::Relation(Relation::Above)),
    ("==", Joint::Relation(Relation::Equal)),
    ("=", Joint::Relation(Relation::Equal)),
    ("!=", Joint::Relation(Relation::Unequal)),
    ("≠", Joint::Relation(Relation::Unequal)),
    (",", Joint::Comma),
    (")", Joint::Close),
];

/// Longer than any number that a person or a program writes.
const LONGEST_NUMBER: usize = 64;

pub struct Tokens<'t> {
    text: &'t str,
    rest: &'t str,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, rest: text }
    }

    /// Where the next token begins.
    pub fn place(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        self.text.len() - self.rest.len()
    }

    pub fn operand(&mut self, names: &mut dyn Names) -> Result<Operand<'t>, Mistake> {
        let at = self.place();
        let name = self.name(names);
        let ends_value = name.is_some_and(|(_, length)| {
            let word = first_word(self.rest[length..].trim_start());
            JOINT_WORDS.iter().any(|(known, _)| known.eq_ignore_ascii_case(word))
        });
        if !ends_value && let Some(word) = self.keyword(OPERAND_WORDS, name) {
            let is_open = !matches!(word, Operand::Open(_)) || self.accept("(");
            return if is_open { Ok(word) } else { Err(Rule::Expected("(").at(self.place())) };
        }
        if let Some((name, length)) = name {
            names.note(Step::Name(name), at..at + length);
            self.rest = &self.rest[length..];
            return Ok(Operand::Name(name));
        }
        if let Some(sign) = self.sign(OPERAND_SIGNS) {
            return Ok(sign);
        }
        if self.accept("'") {
            return self.category().ok_or(Rule::Expected("a closing quote").at(self.text.len()));
        }
        match self.number() {
            Some(number) if number.is_finite() => Ok(Operand::Number(number)),
            Some(_) => Err(Rule::Mismatch("a number is too large").at(at)),
            None if self.rest.starts_with(is_in_word) => Err(Rule::UnknownName.at(at)),
            None => Err(Rule::Expected("a number or a name").at(at)),
        }
    }

    pub fn joint(&mut self, names: &dyn Names) -> Result<Joint, Mistake> {
        let at = self.place();
        if self.rest.is_empty() {
            return Ok(Joint::End);
        }
        let name = self.name(names);
        let joint = self.sign(JOINT_SIGNS).or_else(|| self.keyword(JOINT_WORDS, name));
        // As in `2 flow` or `2(a + b)`.
        let is_factor =
            name.is_some() || self.rest.starts_with(|c: char| c.is_alphabetic() || c == '(');
        joint
            .or(is_factor.then_some(Joint::Operator(Operator::Multiply)))
            .ok_or(Rule::Expected("an operator").at(at))
    }

    fn name(&self, names: &dyn Names) -> Option<(usize, usize)> {
        let is_sound = |length| length > 0 && self.rest.is_char_boundary(length);
        names.find(self.rest).filter(|&(_, length)| is_sound(length))
    }

    fn accept(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn sign<T: Copy>(&mut self, signs: &[(&str, T)]) -> Option<T> {
        signs.iter().find(|(sign, _)| self.accept(sign)).map(|&(_, token)| token)
    }

    /// Takes one of these words, unless `name`, which stands here too, is what is meant.
    fn keyword<T: Copy>(&mut self, words: &[(&str, T)], name: Option<(usize, usize)>) -> Option<T> {
        let (word, after) = self.rest.split_at(first_word(self.rest).len());
        let &(_, token) = words.iter().find(|(known, _)| known.eq_ignore_ascii_case(word))?;
        let is_name = name.is_some_and(|(_, length)| {
            let name = self.rest[..length].trim_end();
            name.len() > word.len() || !begins_argument(after.trim_start())
        });
        (!is_name).then(|| self.rest = after).and(Some(token))
    }

    /// What stands before the closing quote. A doubled quote is left so.
    fn category(&mut self) -> Option<Operand<'t>> {
        let mut end = self.rest.find('\'')?;
        while self.rest[end + 1..].starts_with('\'') {
            end += 2 + self.rest[end + 2..].find('\'')?;
        }
        let category = &self.rest[..end];
        self.rest = &self.rest[end + 1..];
        Some(Operand::Category(category))
    }

    fn number(&mut self) -> Option<f64> {
        let numeric = self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let possible = self.rest.bytes().take_while(|byte| b"0123456789.eE+-".contains(byte));
        let mut ends = (1..=possible.take(LONGEST_NUMBER).count()).rev().filter(|_| numeric);
        let (number, end) = ends.find_map(|end| Some((self.rest[..end].parse().ok()?, end)))?;
        self.rest = &self.rest[end..];
        Some(number)
    }
}

fn first_word(text: &str) -> &str {
    text.split(|c| !is_in_word(c)).next().unwrap_or_default()
}

/// Whether `text` begins with what could not follow a name in a linear constraint.
fn begins_argument(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('(') else {
        return text.starts_with(|c| is_in_word(c) || "'.#".contains(c));
    };
    let (mut depth, mut previous) = (1_usize, '(');
    for c in inside.chars() {
        depth = depth + usize::from(c == '(') - usize::from(c == ')');
        let is_exponent = "eE".contains(c) && (previous.is_ascii_digit() || previous == '.');
        let is_arithmetic = c.is_ascii_digit() || c.is_whitespace() || ".+-−*×·/()".contains(c);
        if depth == 0 || !(is_arithmetic || is_exponent) {
            return depth > 0;
        }
        previous = c;
    }
    false
}
