//! The core, through its public interface.

mod expression;
mod memory;
mod pareto;
mod reference;
mod rig_faults;
mod robustness;
mod scores;
mod support;
