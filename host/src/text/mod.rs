//! Users' text: decoding it, matching names in it, and showing numbers in it.

mod decode;
mod disk;
pub mod encoding;
mod names;
mod numbers;
mod quoting;

pub use decode::{decode, line_at, note_guess};
pub use disk::{MOST_MEBIBYTES, read, stamp, sync_folder, write};
pub use names::{find_name, fold, narrow, suggest};
pub use numbers::{
    counted, first_of, give_or_take, like_below, of_budget, reading, readings, rounded,
};
pub use quoting::{escape, shell_word};

/// The items with a separator between them.
pub fn join(items: impl IntoIterator<Item: ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// Eight hex digits that change when any of these does.
pub fn checksum(pieces: impl IntoIterator<Item: AsRef<str>>) -> String {
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    let mut digest = crc.digest();
    pieces.into_iter().for_each(|piece| digest.update(piece.as_ref().as_bytes()));
    format!("{:08x}", digest.finalize())
}
