//! What a study is: its definition, its expressions, and what may be entered or changed in it.

mod change;
mod definition;
mod entry;
mod expression;
mod formulas;
mod setpoint;

pub use definition::{Constraint, Definition, Fixed, Formula, Goal, Limit, Objective};
pub use entry::Entered;
pub use expression::{Compiled, Linear, Scope};
pub use formulas::{Formulas, Readings};
pub use setpoint::{Domain, Point, Setpoint, Setting};
