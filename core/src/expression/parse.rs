//! From tokens to a program, by Dijkstra's shunting yard: two bounded stacks, and no recursion.

use super::token::{Call, Joint, Operand, Tokens};
use super::{Function, MOST_VALUES, Mistake, Names, Operator, Relation, Rule, Step};

/// A sum, a product and a bracket for each of 32 levels, and a few.
const MOST_WAITING: usize = 104;
const NOT_COMPARED: Rule = Rule::Mismatch("a category can only be compared, as in kind == 'a'");

/// What has been read, and waits for its last operand.
#[derive(Clone, Copy, PartialEq)]
enum Waiting {
    Prefix(Function),
    Operator(Operator),
    Relation(Relation),
    /// The `and` that is implied between the links of a chain.
    Link,
    If,
    /// A bracket, its function, and whether an argument has ended within it.
    Open(Option<Call>, bool),
}

impl Waiting {
    /// How tightly it binds. Only its own end takes away what has 0.
    fn strength(self) -> u8 {
        match self {
            Self::Open(..) | Self::If => 0,
            Self::Operator(Operator::IfThen) => 1,
            Self::Operator(Operator::Or) => 2,
            Self::Operator(Operator::And) => 3,
            Self::Prefix(Function::Not) => 4,
            Self::Link => 5,
            Self::Relation(_) => 6,
            Self::Operator(Operator::Add | Operator::Subtract) => 7,
            Self::Operator(Operator::Power) => 10,
            Self::Operator(_) => 8,
            Self::Prefix(_) => 9,
        }
    }
}

/// What kind of value a part of the program leaves.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Condition,
    /// The name with this index, which has categories.
    Choice(u16),
    /// A category in quotes. Its word holds its place in the text until its name is known.
    Quoted(u16),
}

struct Stack<T, const N: usize> {
    items: [T; N],
    height: usize,
}

impl<T: Copy, const N: usize> Stack<T, N> {
    fn push(&mut self, item: T) -> Result<(), Rule> {
        *self.items.get_mut(self.height).ok_or(Rule::TooDeep)? = item;
        self.height += 1;
        Ok(())
    }

    fn pop_if(&mut self, holds: impl Fn(T) -> bool) -> Option<T> {
        let top = self.items[..self.height].last().copied().filter(|&top| holds(top))?;
        self.height -= 1;
        Some(top)
    }
}

struct Parser<'p> {
    text: &'p str,
    names: &'p mut dyn Names,
    words: &'p mut [u64],
    length: usize,
    waiting: Stack<Waiting, MOST_WAITING>,
    kinds: Stack<Kind, MOST_VALUES>,
    /// The place to blame.
    at: usize,
}

/// The program's length, and whether it is a condition.
#[inline(never)]
pub fn parse(
    text: &str,
    names: &mut dyn Names,
    words: &mut [u64],
) -> Result<(usize, bool), Mistake> {
    let waiting = Stack { items: [Waiting::If; _], height: 0 };
    let kinds = Stack { items: [Kind::Number; _], height: 0 };
    let mut parser = Parser { text, names, words, length: 0, waiting, kinds, at: 0 };
    let (mut tokens, mut value_is_due) = (Tokens::new(text), true);
    loop {
        parser.at = tokens.place();
        let taken = match value_is_due {
            true => tokens.operand(parser.names).map(|operand| parser.take_operand(operand))?,
            false => match tokens.joint(parser.names)? {
                Joint::End => return parser.finish().map_err(|rule| rule.at(parser.at)),
                joint => parser.take_joint(joint),
            },
        };
        value_is_due = taken.map_err(|rule| rule.at(parser.at))?;
    }
}

impl Parser<'_> {
    /// Returns whether a value is still due.
    fn take_operand(&mut self, operand: Operand) -> Result<bool, Rule> {
        let small = |index: usize| u16::try_from(index).or(Err(Rule::TooLong));
        let (word, kind) = match operand {
            Operand::Plus => return Ok(true),
            Operand::If => return self.wait(Waiting::If),
            Operand::Prefix(function) => return self.wait(Waiting::Prefix(function)),
            Operand::Open(call) => return self.wait(Waiting::Open(call, false)),
            Operand::Number(number) => (Step::Number(number).pack(), Kind::Number),
            Operand::Name(name) if self.names.has_categories(name) => {
                (Step::Name(name).pack(), Kind::Choice(small(name)?))
            }
            Operand::Name(name) => (Step::Name(name).pack(), Kind::Number),
            Operand::Category(text) => {
                ((self.at as u64 + 1) << 32 | text.len() as u64, Kind::Quoted(small(self.length)?))
            }
        };
        self.emit(word, kind).and(Ok(false))
    }

    fn take_joint(&mut self, joint: Joint) -> Result<bool, Rule> {
        match joint {
            Joint::Operator(operator) => {
                let next = Waiting::Operator(operator);
                // Powers group from the right.
                self.reduce(next.strength() + u8::from(operator == Operator::Power))?;
                self.wait(next)
            }
            Joint::Relation(relation) => {
                let next = Waiting::Relation(relation);
                self.reduce(next.strength() + 1)?;
                let is_relation = |top| matches!(top, Waiting::Relation(_));
                if let Some(Waiting::Relation(earlier)) = self.waiting.pop_if(is_relation) {
                    self.compare(earlier, true)?;
                    self.wait(Waiting::Link)?;
                }
                self.wait(next)
            }
            Joint::Then => {
                self.reduce(1)?;
                let opening = self.waiting.pop_if(|top| top == Waiting::If);
                opening.ok_or(Rule::Mismatch("`then` has no `if`"))?;
                self.wait(Waiting::Operator(Operator::IfThen))
            }
            Joint::Comma => match self.end_argument()? {
                call @ Some(Call { join: Some(_), .. }) => self.wait(Waiting::Open(call, true)),
                _ => Err(Rule::Mismatch("only min, max and nonzero take several values")),
            },
            Joint::Close | Joint::End => self.end_argument().and(Ok(false)),
        }
    }

    fn finish(&mut self) -> Result<(usize, bool), Rule> {
        match self.innermost()? {
            Some(_) => Err(Rule::Expected(")")),
            None => Ok((self.length, self.value()? == Kind::Condition)),
        }
    }

    /// Completes all within the innermost bracket, and takes that away.
    fn innermost(&mut self) -> Result<Option<(Option<Call>, bool)>, Rule> {
        self.reduce(1)?;
        match self.waiting.pop_if(|_| true) {
            Some(Waiting::Open(call, follows)) => Ok(Some((call, follows))),
            Some(_) => Err(Rule::Expected("`then`")),
            None => Ok(None),
        }
    }

    fn end_argument(&mut self) -> Result<Option<Call>, Rule> {
        let stray = Rule::Mismatch("no bracket is open; decimals take a point");
        let (call, follows) = self.innermost()?.ok_or(stray)?;
        if let Some(Call { each, join }) = call {
            self.value()?;
            self.kinds.push(Kind::Number)?;
            each.map_or(Ok(()), |function| self.apply(Waiting::Prefix(function)))?;
            join.filter(|_| follows).map_or(Ok(()), |join| self.apply(Waiting::Operator(join)))?;
        }
        Ok(call)
    }

    fn wait(&mut self, item: Waiting) -> Result<bool, Rule> {
        self.waiting.push(item).and(Ok(true))
    }

    /// Applies all that waits and binds at least so tightly.
    fn reduce(&mut self, strength: u8) -> Result<(), Rule> {
        while let Some(top) = self.waiting.pop_if(|top| top.strength() >= strength) {
            self.apply(top)?;
        }
        Ok(())
    }

    fn apply(&mut self, item: Waiting) -> Result<(), Rule> {
        let (step, operands) = match item {
            Waiting::Relation(relation) => return self.compare(relation, false),
            Waiting::Prefix(function) => (Step::Unary(function), 1),
            Waiting::Operator(operator) => (Step::Binary(operator), 2),
            _ => (Step::Binary(Operator::And), 2),
        };
        let is_logic = item.strength() <= Waiting::Link.strength();
        for _ in 0..operands {
            if self.value()? != Kind::Condition && is_logic {
                return Err(Rule::Mismatch("and, or, not and if take conditions, such as a > 0"));
            }
        }
        self.emit(step.pack(), if is_logic { Kind::Condition } else { Kind::Number })
    }

    fn compare(&mut self, relation: Relation, goes_on: bool) -> Result<(), Rule> {
        let (right, left) = (self.kinds.pop_if(|_| true), self.kinds.pop_if(|_| true));
        let tests_equality = matches!(relation, Relation::Equal | Relation::Unequal) && !goes_on;
        match (left, right) {
            (Some(Kind::Number | Kind::Condition), Some(Kind::Number | Kind::Condition)) => {}
            (Some(Kind::Choice(name)), Some(Kind::Quoted(word)))
            | (Some(Kind::Quoted(word)), Some(Kind::Choice(name)))
                if tests_equality =>
            {
                self.look_up(name.into(), word.into())?
            }
            _ => return Err(NOT_COMPARED),
        }
        let step = if goes_on { Step::Chain(relation) } else { Step::Compare(relation) };
        self.emit(step.pack(), Kind::Condition)?;
        if goes_on { self.kinds.push(Kind::Number) } else { Ok(()) }
    }

    /// Puts a category's index in the word that held its place.
    fn look_up(&mut self, name: usize, word: usize) -> Result<(), Rule> {
        let (start, length) = ((self.words[word] >> 32) as usize, self.words[word] as u32 as usize);
        let text = self.text.get(start..start + length).unwrap_or_default();
        let Some(index) = self.names.category(name, text) else {
            self.at = start;
            return Err(Rule::UnknownCategory(name));
        };
        self.words[word] = Step::Number(index as f64).pack();
        self.names.note(Step::Number(index as f64), start - 1..start + length + 1);
        Ok(())
    }

    /// Takes a number or a condition off the stack.
    fn value(&mut self) -> Result<Kind, Rule> {
        self.kinds.pop_if(|kind| matches!(kind, Kind::Number | Kind::Condition)).ok_or(NOT_COMPARED)
    }

    fn emit(&mut self, word: u64, kind: Kind) -> Result<(), Rule> {
        *self.words.get_mut(self.length).ok_or(Rule::TooLong)? = word;
        self.length += 1;
        self.kinds.push(kind)
    }
}
