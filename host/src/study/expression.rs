//! The core's expressions, with the study's names as loosely as people write them.

use std::ops::Range;

use paretino_core::expression::{
    Expression, Function, Mistake, Names, Operator, Rule, Step, is_whole_word,
};
use self_cell::{MutBorrow, self_cell};

use super::Definition;
use crate::text;

/// No name is written in more characters, spaces included.
const LONGEST_NAME: usize = 120;

/// What an expression may name.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Setpoints,
    /// Setpoints, objectives, limits and side readings, in that order.
    Everything,
}

self_cell!(
    struct Owned {
        owner: MutBorrow<Vec<u64>>,
        #[covariant]
        dependent: Expression,
    }
);

pub struct Compiled {
    program: Owned,
    /// Its text with `#0` for the first name and a category's index for the category.
    pub numbered: String,
}

struct Vocabulary<'a> {
    definition: &'a Definition,
    names: Vec<String>,
    folded: Vec<String>,
    uses: Vec<(Range<usize>, Step)>,
}

impl Names for Vocabulary<'_> {
    /// An exact name goes before a near one.
    fn find(&self, text: &str) -> Option<(usize, usize)> {
        let ends = text.char_indices().map(|(at, c)| at + c.len_utf8()).take(LONGEST_NAME);
        let named = |end| {
            let name = text[..end].trim_end();
            let is_near =
                is_whole_word(text, name.len()) && self.folded.contains(&text::fold(name));
            Some((is_near.then(|| text::find_name(&self.names, name))??, name.len()))
        };
        ends.filter_map(named).last()
    }

    fn has_categories(&self, name: usize) -> bool {
        !self.categories(name).is_empty()
    }

    fn category(&self, name: usize, text: &str) -> Option<usize> {
        text::find_name(self.categories(name), &text.replace("''", "'"))
    }

    fn note(&mut self, step: Step, place: Range<usize>) {
        self.uses.push((place, step));
    }
}

impl Vocabulary<'_> {
    fn categories(&self, name: usize) -> &[String] {
        self.definition.setpoints.get(name).and_then(|one| one.categories()).unwrap_or_default()
    }

    fn explain(&self, Mistake { at, rule, .. }: Mistake, text: &str, scope: Scope) -> String {
        let rest = text[at..].trim();
        match rule {
            Rule::UnknownName => {
                let word = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next();
                let (word, noun) = (
                    word.unwrap_or(rest),
                    match scope {
                        Scope::Setpoints => "setpoint",
                        Scope::Everything => "setpoint or reading",
                    },
                );
                format!("there is no {noun} `{word}`; {}", text::suggest(&self.names, word))
            }
            Rule::UnknownCategory(name) => {
                let word = rest.split('\'').next().unwrap_or(rest);
                let advice = text::suggest(self.categories(name), word);
                format!("`{}` has no category `{word}`; {advice}", self.names[name])
            }
            _ if rest.is_empty() => format!("{rule}, at the end"),
            _ => format!("{rule}, before `{}`", rest.chars().take(60).collect::<String>()),
        }
    }
}

impl Definition {
    /// The error names the cause and the place.
    pub fn compile(&self, text: &str, scope: Scope) -> Result<Compiled, String> {
        let mut names = self.all_names();
        if scope == Scope::Setpoints {
            names.truncate(self.setpoints.len());
        }
        let folded = names.iter().map(|name| text::fold(name)).collect();
        let mut vocabulary = Vocabulary { definition: self, names, folded, uses: Vec::new() };
        let words = MutBorrow::new(vec![0; 2 * text.len()]);
        let program = Owned::try_new(words, |words| {
            Expression::compile(text, &mut vocabulary, words.borrow_mut())
        });
        let program = program.map_err(|mistake| vocabulary.explain(mistake, text, scope))?;
        let mut numbered = text.to_owned();
        vocabulary.uses.sort_by_key(|(place, _)| place.start);
        for (place, step) in vocabulary.uses.into_iter().rev() {
            numbered.replace_range(
                place,
                &match step {
                    Step::Name(name) => format!(" #{name} "),
                    Step::Number(index) => format!(" {index} "),
                    _ => continue,
                },
            );
        }
        Ok(Compiled { program, numbered: text::join(numbered.split_whitespace(), " ") })
    }
}

impl Compiled {
    pub fn expression(&self) -> &Expression<'_> {
        self.program.borrow_dependent()
    }
}

/// A coefficient for each setpoint, then the constant.
#[derive(Clone)]
pub struct Linear(pub Vec<f64>);

impl Linear {
    /// The values that these steps leave, if each is linear in so many setpoints.
    pub fn all_of(steps: impl Iterator<Item = Step>, setpoints: usize) -> Option<Vec<Self>> {
        let mut stack: Vec<Self> = Vec::new();
        let single = |at: usize, number| {
            Self((0..=setpoints).map(|place| if place == at { number } else { 0.0 }).collect())
        };
        for step in steps {
            let value = match step {
                Step::Number(number) => single(setpoints, number),
                Step::Name(name) => single(name, 1.0),
                Step::Unary(Function::Negate) => stack.pop()?.map(|number| -number),
                Step::Unary(function) => {
                    single(setpoints, function.of(stack.pop()?.as_constant()?))
                }
                Step::Binary(operator) => {
                    let (b, a) = (stack.pop()?, stack.pop()?);
                    match (operator, a.as_constant(), b.as_constant()) {
                        (Operator::Add, ..) => a.plus(1.0, &b),
                        (Operator::Subtract, ..) => a.plus(-1.0, &b),
                        (Operator::Multiply, Some(factor), _) => b.map(|number| factor * number),
                        (Operator::Multiply, _, Some(factor)) => a.map(|number| number * factor),
                        (Operator::Divide, _, Some(divisor)) => a.map(|number| number / divisor),
                        (_, a, b) => single(setpoints, operator.of(a?, b?)),
                    }
                }
                _ => return None,
            };
            stack.push(value);
        }
        Some(stack)
    }

    pub fn as_constant(&self) -> Option<f64> {
        let (constant, coefficients) = self.0.split_last()?;
        coefficients.iter().all(|&coefficient| coefficient == 0.0).then_some(*constant)
    }

    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self(self.0.into_iter().map(change).collect())
    }

    pub fn plus(self, factor: f64, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + factor * b).collect())
    }
}
