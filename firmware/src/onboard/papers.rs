//! What a bench has had to say, kept for a host to fetch.

use core::fmt::{self, Arguments, Write};

use crate::bench::{Note, Trouble};

pub const MOST_WORDS: usize = 250;
const TRANSCRIPT_BYTES: usize = 3072;

/// One line of text. What does not fit is left off.
pub struct Words(heapless::String<MOST_WORDS, u8>);

impl Words {
    pub const NONE: Self = Self(heapless::String::new());

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn replace(&mut self, words: Arguments) {
        self.0.clear();
        let _ = self.write_fmt(words);
    }
}

impl Write for Words {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        text.chars().try_for_each(|c| self.0.push(printable(c))).or(Err(fmt::Error))
    }
}

pub struct Papers {
    /// Trouble that the machine has yet to meet.
    pub trouble: Option<Trouble>,
    /// The latest trouble or refusal.
    pub cause: Words,
    /// The first thing that could not be made safe.
    pub doubt: Words,
    pub waiting: Words,
    /// The latest lines, and the number of the first of them.
    transcript: heapless::Vec<u8, TRANSCRIPT_BYTES>,
    first: u32,
}

impl Papers {
    pub const BLANK: Self = Self {
        trouble: None,
        cause: Words::NONE,
        doubt: Words::NONE,
        waiting: Words::NONE,
        transcript: heapless::Vec::new(),
        first: 0,
    };

    pub fn note(&mut self, note: Note) {
        match note {
            Note::Transcript(words) | Note::Strayed(words) => self.write_down(words),
            Note::Waiting(words) => self.waiting.replace(words),
            Note::Trouble(trouble, words) => {
                self.trouble = Some(trouble);
                self.cause.replace(words);
            }
            Note::Unsafe(words) if !self.has_doubt() => self.doubt.replace(words),
            Note::Unsafe(words) => self.write_down(words),
            // The transcript has the loss already.
            Note::Repeating(_) => {}
        }
    }

    /// The first line still kept whose number is at least `from`, and its number.
    pub fn line(&self, from: u32) -> Option<(u32, &str)> {
        let lines = str::from_utf8(&self.transcript).ok()?.lines().enumerate();
        let mut lines = lines.map(|(index, line)| (self.first.wrapping_add(index as u32), line));
        lines.find(|&(number, _)| number >= from)
    }

    pub fn has_doubt(&self) -> bool {
        !self.doubt.0.is_empty()
    }

    /// Forgets all that was about an earlier job.
    pub fn turn_over(&mut self) {
        (self.trouble, self.cause, self.doubt) = (None, Words::NONE, Words::NONE);
    }

    pub fn forget_transcript(&mut self) {
        self.transcript.clear();
        self.first = 0;
    }

    fn write_down(&mut self, words: Arguments) {
        let mut line = Words::NONE;
        line.replace(words);
        if self.transcript.len() + line.0.len() >= TRANSCRIPT_BYTES {
            let older = &self.transcript[..self.transcript.len() / 3];
            let length = older.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
            let count = older.iter().filter(|&&byte| byte == b'\n').count();
            self.first = self.first.wrapping_add(count as u32);
            self.transcript.drain(..length);
        }
        // A third less one line is more than a line, so there is room.
        let _ = self.transcript.extend_from_slice(line.0.as_bytes());
        let _ = self.transcript.push(b'\n');
    }
}
