//! The core, through its public interface.

mod bends;
mod calibration;
mod cliffs;
mod conditions;
mod draws;
mod expression;
mod far_points;
mod flanks;
mod memory;
mod modelling;
mod moves;
mod pareto;
mod readings;
mod reference;
mod regions;
mod rig_faults;
mod robustness;
mod scores;
mod support;
mod surprises;
