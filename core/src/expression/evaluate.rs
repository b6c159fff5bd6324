//! Running a program. libm's functions give the same bits on every target.

use super::{Function, MOST_VALUES, Operator, Relation, Step};

/// Numbers that differ by less than this share are equal: 0.1 + 0.2 = 0.3 holds.
const ROUNDING: f64 = 1e-14;

/// The parser has made sure that every step finds its operands, and room for its result.
#[inline(never)]
pub fn run(steps: impl Iterator<Item = Step>, value_of: &dyn Fn(usize) -> f64) -> f64 {
    let mut stack = Stack::EMPTY;
    steps.for_each(|step| stack.take(step, value_of));
    stack.below_top(0)
}

/// The values that wait for their operator.
pub struct Stack {
    values: [f64; MOST_VALUES],
    pub height: usize,
}

impl Stack {
    pub const EMPTY: Self = Self { values: [0.0; MOST_VALUES], height: 0 };

    pub fn take(&mut self, step: Step, value_of: &dyn Fn(usize) -> f64) {
        let height = self.height;
        match (step, &mut self.values[..height]) {
            (Step::Number(number), _) => (self.values[height], self.height) = (number, height + 1),
            (Step::Name(name), _) => {
                (self.values[height], self.height) = (value_of(name), height + 1)
            }
            (Step::Unary(function), [.., x]) => *x = function.of(*x),
            (Step::Binary(operator), [.., a, b]) => {
                (*a, self.height) = (operator.of(*a, *b), height - 1)
            }
            (Step::Compare(relation), [.., a, b]) => {
                (*a, self.height) = (relation.of(*a, *b), height - 1)
            }
            (Step::Chain(relation), [.., a, b]) => *a = relation.of(*a, *b),
            _ => {}
        }
    }

    pub fn below_top(&self, depth: usize) -> f64 {
        self.values[..self.height].iter().rev().nth(depth).copied().unwrap_or(f64::NAN)
    }
}

fn truth(holds: bool) -> f64 {
    u8::from(holds).into()
}

impl Function {
    /// Its value at `x`.
    pub fn of(self, x: f64) -> f64 {
        match self {
            _ if x.is_nan() => x,
            Self::Negate => -x,
            Self::Not => 1.0 - x,
            Self::Abs => x.abs(),
            Self::Sqrt => libm::sqrt(x),
            Self::Exp => libm::exp(x),
            Self::Ln => libm::log(x),
            Self::Log10 => libm::log10(x),
            Self::Nonzero => truth(x != 0.0),
        }
    }
}

impl Operator {
    /// Its value for these operands.
    pub fn of(self, a: f64, b: f64) -> f64 {
        match self {
            // One side can settle these, whatever the other is.
            Self::And if a == 0.0 || b == 0.0 => 0.0,
            Self::Or if a == 1.0 || b == 1.0 => 1.0,
            Self::IfThen if a == 0.0 || b == 1.0 => 1.0,
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::And => 1.0,
            Self::Or | Self::IfThen => 0.0,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power => libm::pow(a, b),
            Self::Min if a < b => a,
            Self::Max if a > b => a,
            Self::Min | Self::Max => b,
        }
    }
}

impl Relation {
    fn of(self, a: f64, b: f64) -> f64 {
        if a.is_nan() || b.is_nan() {
            return f64::NAN;
        }
        let equal = a == b || (a - b).abs() < ROUNDING * a.abs().min(b.abs());
        truth(match self {
            Self::Below => a < b && !equal,
            Self::AtMost => a < b || equal,
            Self::Equal => equal,
            Self::Unequal => !equal,
            Self::AtLeast => a > b || equal,
            Self::Above => a > b && !equal,
        })
    }
}
