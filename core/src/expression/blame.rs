//! Which comparison is to blame for a false condition, so that a search can mend just that.

use super::evaluate::{self, Stack};
use super::{Expression, Function, MOST_VALUES, Operator, Relation, Step};

/// One comparison of a condition.
#[derive(Clone, Copy)]
pub struct Comparison<'a> {
    /// The program up to it, which leaves its two sides.
    sides: Expression<'a>,
    /// What would have to hold between them.
    pub wanted: Relation,
}

/// How far a condition is from its other value, and the comparison that would have to turn.
#[derive(Clone, Copy)]
struct Turn {
    distance: f32,
    step: u16,
    wanted: Relation,
    /// Whether anything in that part of the program can move.
    moves: bool,
}

impl<'a> Expression<'a> {
    /// Nothing if the condition holds. Of several ways to mend it, this is on the shortest; a name
    /// for which `is_fixed` holds is taken not to move.
    #[inline(never)]
    pub(crate) fn blame(
        &self,
        point: &[f64],
        is_fixed: &dyn Fn(usize) -> bool,
    ) -> Option<Comparison<'a>> {
        let none = Turn { distance: f32::INFINITY, step: 0, wanted: Relation::Equal, moves: false };
        let mut stack = Stack::EMPTY;
        // One for each value on the stack.
        let mut parts = [none; MOST_VALUES];
        for (index, step) in self.steps().enumerate() {
            let (a, b) = (stack.below_top(1), stack.below_top(0));
            stack.take(step, &|name| point[name]);
            let top = stack.height.checked_sub(1 + usize::from(matches!(step, Step::Chain(_))))?;
            let (left, right) = (parts[top], parts.get(top + 1).copied().unwrap_or(parts[top]));
            let moves = left.moves || right.moves;
            parts[top] = match step {
                Step::Number(_) => none,
                Step::Name(name) => Turn { moves: !is_fixed(name), ..none },
                Step::Unary(_) => left,
                Step::Compare(relation) | Step::Chain(relation) => {
                    let holds = stack.below_top(stack.height - 1 - top) == 1.0;
                    let wanted = if holds { relation.opposite() } else { relation };
                    let distance = if moves { (a - b).abs() as f32 } else { f32::INFINITY };
                    Turn { distance, step: index as u16, wanted, moves }
                }
                Step::Binary(operator) => Turn { moves, ..join(operator, [(a, left), (b, right)]) },
            };
        }
        let Turn { step, wanted, .. } = parts[0];
        let sides = Expression { words: &self.words[..step.into()], is_condition: false };
        (stack.below_top(0) != 1.0).then_some(Comparison { sides, wanted })
    }
}

/// If a side settles the whole, each side that does must turn, and the farther goes first.
/// Otherwise either will do, and the nearer is taken.
fn join(operator: Operator, [(a, left), (b, right)]: [(f64, Turn); 2]) -> Turn {
    let settles = match operator {
        Operator::And => [a != 1.0, b != 1.0],
        Operator::IfThen => [a == 0.0, b == 1.0],
        _ => [a == 1.0, b == 1.0],
    };
    let takes_left = match settles {
        [true, true] => left.distance > right.distance,
        [false, false] => left.distance < right.distance,
        [left_settles, _] => left_settles,
    };
    if takes_left { left } else { right }
}

impl Relation {
    fn opposite(self) -> Self {
        match self {
            Self::Below => Self::AtLeast,
            Self::AtMost => Self::Above,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::AtLeast => Self::Below,
            Self::Above => Self::AtMost,
        }
    }
}

impl Comparison<'_> {
    /// Its left side less its right.
    pub fn difference(&self, value_of: &dyn Fn(usize) -> f64) -> f64 {
        evaluate::run(self.sides.steps().chain([Step::Binary(Operator::Subtract)]), value_of)
    }

    /// The name and the number, if its sides are just those.
    pub fn plain(&self) -> Option<(usize, f64)> {
        match self.sides.words.last_chunk()?.map(Step::unpack) {
            [Step::Name(name), Step::Number(number)] | [Step::Number(number), Step::Name(name)] => {
                Some((name, number))
            }
            _ => None,
        }
    }

    /// The names before it that `nonzero` counts.
    pub fn counted(&self) -> impl Iterator<Item = usize> {
        self.sides.steps().zip(self.sides.steps().skip(1)).filter_map(|pair| match pair {
            (Step::Name(name), Step::Unary(Function::Nonzero)) => Some(name),
            _ => None,
        })
    }
}
