//! The line format, for both ends of the wire. docs/protocol.md describes it.
//!
//! ```
//! use paretino_firmware::wire::{Fields, Number, Quoted};
//!
//! let line = format!("{},{}", Quoted("2\" pipe"), Number(1e-9));
//! assert_eq!(line, r#""2"" pipe",1e-9"#);
//! let mut fields = Fields::new(&line);
//! assert_eq!(fields.text()?.as_ref(), "2\" pipe");
//! assert_eq!(fields.number()?, 1e-9);
//! # Ok::<(), paretino_firmware::wire::Fault>(())
//! ```

mod fault;
mod fields;
pub mod frame;
pub(crate) mod header;
pub(crate) mod line;
pub(crate) mod quoting;
mod text;

pub use fault::{Fault, code};
pub use fields::Fields;
pub use text::{Number, Quoted, Trailing};
pub(crate) use text::{ORIGINS, Point, STATES, keyword_of};

/// Makes the receiver forget the half line that it holds (ASCII CAN).
pub const CANCEL: u8 = 0x18;
/// Stands where a UART lost bytes, and spoils that line (ASCII SUB).
pub const LOST: u8 = 0x1a;
