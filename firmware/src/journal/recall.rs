//! Reading one record back, at any time. What only the journal keeps then takes no RAM.

use core::ops::Range;

use super::cursor::Reader;
use super::flash::Broken;
use super::record::{self, Found};
use super::{FIRST_RECORD, Journal, VERSION};
use crate::Board;

impl Journal {
    /// Shows `visit` each line of the latest record that starts with `head`, if there is one.
    pub fn recall(
        board: &mut dyn Board,
        head: &str,
        line: &mut [u8],
        visit: &mut dyn FnMut(&str),
    ) -> Option<()> {
        let mut text = Self::latest(board, head).ok()??;
        let mut reader = Reader::new(board.flash()?);
        while !text.is_empty() {
            visit(record::take_line(&mut reader, &mut text, line).ok()?);
        }
        Some(())
    }

    /// What follows `head` in the first line of that record.
    pub fn recall_line<'l>(
        board: &mut dyn Board,
        head: &str,
        line: &'l mut [u8],
    ) -> Option<&'l str> {
        let mut text = Self::latest(board, head).ok()??;
        record::take_line(&mut Reader::new(board.flash()?), &mut text, line)
            .ok()?
            .strip_prefix(head)
    }

    fn latest(board: &mut dyn Board, head: &str) -> Result<Option<Range<u32>>, Broken> {
        let journal = Self::unread(board);
        if journal.version(board)? != Some(VERSION) {
            return Ok(None);
        }
        let (mut offset, mut latest) = (FIRST_RECORD, None);
        loop {
            board.feed_watchdog();
            let mut reader = Reader::new(board.flash().ok_or(Broken)?);
            offset = match record::find(&mut reader, offset, journal.geometry, head)? {
                Found::End => return Ok(latest),
                Found::Torn { next } => next,
                Found::Whole { text, next } => {
                    latest = Some(text);
                    next
                }
            };
        }
    }
}
