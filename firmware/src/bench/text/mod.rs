//! Instruments that speak in lines: what is sent to them, and what their replies say.

mod numbers;
pub mod template;
mod tone;
mod wording;

pub use numbers::numbers;
pub use tone::{OVERLOAD, Tone, is_complaint, tone};
pub use wording::Wording;
