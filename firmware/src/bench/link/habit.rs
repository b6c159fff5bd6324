//! How the replies to one query have been so far. One that is otherwise is not believed at once.

use crate::bench::text::{Wording, numbers};

/// After so many replies, the fewest decimals seen say something.
const ENOUGH_REPLIES: u8 = 8;

#[derive(Debug, Clone, PartialEq)]
pub struct Habit {
    pub wording: Option<Wording>,
    /// The milliseconds that the slower of its recent replies took.
    pub slowest: Option<u32>,
    replies: u8,
    /// The fewest and the most bytes after the whole part of its last number.
    tails: (u8, u8),
}

impl Habit {
    pub const NEW: Self = Self { wording: None, slowest: None, replies: 0, tails: (u8::MAX, 0) };

    pub fn learn_time(&mut self, milliseconds: u64) {
        let fading = self.slowest.map_or(0, |slowest| slowest - slowest / 16);
        self.slowest = Some(fading.max(milliseconds.try_into().unwrap_or(u32::MAX)));
    }

    pub fn learn_text(&mut self, line: &[u8]) {
        self.wording = Some(Wording::of(line));
        self.replies = self.replies.saturating_add(1);
        self.tails = (self.tails.0.min(tail(line)), self.tails.1.max(tail(line)));
    }

    /// Whether its last number has lost digits that it has always had.
    pub fn looks_cut(&self, line: &[u8]) -> bool {
        let ((least, most), tail) = (self.tails, tail(line));
        self.replies >= ENOUGH_REPLIES && tail < if least == most { least } else { least / 2 }
    }
}

fn tail(line: &[u8]) -> u8 {
    numbers(line).last().map_or(0, |found| found.tail.try_into().unwrap_or(u8::MAX))
}
