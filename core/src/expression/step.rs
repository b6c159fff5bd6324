//! The instructions of a program, each packed into one word.

/// One instruction. It takes its operands off a stack of values, and leaves its result there.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// A finite number, or the index of a category.
    Number(f64),
    /// The value of the name with this index.
    Name(usize),
    /// Takes one value.
    Unary(Function),
    /// Takes two values.
    Binary(Operator),
    /// Takes two values, and leaves whether the relation holds.
    Compare(Relation),
    /// As `Compare`, but then leaves the second value again, for the next link of a chain.
    Chain(Relation),
}

/// What is done to one value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named as it is written")]
pub enum Function {
    Negate,
    Not,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Nonzero,
}

/// What is done to two values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named as it is written")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    And,
    Or,
    IfThen,
}

/// How two values compare.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named as it is written")]
pub enum Relation {
    Below,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Above,
}

/// The exponent bits that no finite number has. A word with them holds an instruction.
const MARK: u64 = 0x7ff << 52;

const FUNCTIONS: [Function; 8] = {
    use Function::*;
    [Negate, Not, Abs, Sqrt, Exp, Ln, Log10, Nonzero]
};
const OPERATORS: [Operator; 10] = {
    use Operator::*;
    [Add, Subtract, Multiply, Divide, Power, Min, Max, And, Or, IfThen]
};
const RELATIONS: [Relation; 6] = {
    use Relation::*;
    [Below, AtMost, Equal, Unequal, AtLeast, Above]
};

impl Step {
    pub(super) fn pack(self) -> u64 {
        let (kind, detail) = match self {
            Self::Number(number) => return number.to_bits(),
            Self::Name(name) => (0, name as u32),
            Self::Unary(function) => (1, function as u32),
            Self::Binary(operator) => (2, operator as u32),
            Self::Compare(relation) => (3, relation as u32),
            Self::Chain(relation) => (4, relation as u32),
        };
        MARK | kind << 32 | u64::from(detail)
    }

    pub(super) fn unpack(word: u64) -> Self {
        let detail = word as u32 as usize;
        match (word >> 32) as u8 {
            _ if word & MARK != MARK => Self::Number(f64::from_bits(word)),
            0 => Self::Name(detail),
            1 => Self::Unary(FUNCTIONS[detail % FUNCTIONS.len()]),
            2 => Self::Binary(OPERATORS[detail % OPERATORS.len()]),
            3 => Self::Compare(RELATIONS[detail % RELATIONS.len()]),
            _ => Self::Chain(RELATIONS[detail % RELATIONS.len()]),
        }
    }
}
