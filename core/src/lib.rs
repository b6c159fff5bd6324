//! Multi-objective Bayesian optimisation with no heap, no `unsafe`, no I/O and no clock.
//!
//! A [`Study`] lives in memory that you lend it. Describe the knobs and the goals, then ask and tell:
//!
//! ```
//! use paretino_core::{Goal, Setpoint, Shape, Study};
//!
//! let mut memory = [0; Shape::new(20, 1, 2).words()];
//! let mut study = Study::new(&mut memory, 20, 12345)?;
//! study.add_setpoint("temperature", Setpoint::stepped(30.0, 120.0, 0.5))?;
//! study.add_objective("yield", Goal::Max)?;
//! study.add_objective("cost", Goal::Min)?;
//!
//! for _ in 0..20 {
//!     let probe = study.ask()?;
//!     let (id, t) = (probe.id, probe.setpoints[0]);
//!     study.tell(id, &[100.0 - (t - 90.0).powi(2) / 50.0, t / 10.0])?;
//! }
//! assert!(study.probes().filter(|probe| study.is_on_front(probe.id)).count() > 10);
//! # Ok::<(), paretino_core::Error>(())
//! ```
//!
//! The same study with the same measurements gives the same suggestions, to the bit, on every
//! target and with any amount of memory that is enough. That is why nothing here fuses a multiply
//! with an add, reorders a sum or draws a `usize`.
//!
//! The layers, from the top: `study` keeps the record; `search` finds the best candidate under a
//! score from `method`; `method` rests on `gp` and `pareto`; `space`, `memory` and `math` serve all.

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod error;
pub mod expression;
mod gp;
mod math;
mod memory;
mod method;
pub mod pareto;
pub mod problems;
mod record;
mod search;
mod shape;
mod space;
mod study;

pub use error::Error;
pub use gp::Kernel;
pub use method::{Extreme, Fixed, FrontSource, Method, Options, Score, SearchMode};
pub use record::{Goal, Origin, Probe, State};
pub use shape::Shape;
pub use space::Setpoint;
pub use study::{Appraisal, Assessment, Estimate, Forbidden, Model, Outlook, Study};

/// Goes up whenever a change makes the same study suggest other setpoints.
pub const REVISION: u32 = 10;
/// Whether this build has the feature `experiments`: rules, targets, readings not taken, given
/// setpoints, drift, a condition for stopping, appraisals and outlooks. Without it they are refused.
pub const EXPERIMENTS: bool = cfg!(feature = "experiments");
/// The most setpoints in one study.
///
/// The feature `small-stack` makes it 8.
pub const MAX_SETPOINTS: usize = if cfg!(feature = "small-stack") { 8 } else { 32 };
/// The most objectives in one study.
pub const MAX_OBJECTIVES: usize = 8;
/// The most limits in one study.
pub const MAX_LIMITS: usize = 8;
/// The most probes in one study, however much memory there is.
pub const MAX_PROBES: u32 = 10_000;
/// The longest name or category, in bytes of UTF-8.
pub const MAX_NAME: usize = 100;
