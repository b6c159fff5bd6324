//! The instrument on a mock board, spoken to as a user would.

mod experiments;
mod frames;
mod journal;
mod power_cut;
mod protocol;
mod rig;
mod robustness;
mod support;
