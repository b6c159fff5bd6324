//! The study in flash, as the commands that made it. docs/formats.md gives the layout.
//!
//! Records are only ever appended, and nothing is erased while a study lives, so a power cut can
//! cost at most the record being written, which nobody has been told is stored. That is also why
//! this is no ring or map: reclaiming space would mean erasing beside live measurements.

mod cursor;
mod flash;
mod recall;
mod record;

use core::fmt::Display;

pub use flash::Flash;
pub use record::length_of;

use crate::wire::Fault;
use crate::{Board, Ledger};
use cursor::{BLOCK, Reader, Writer};
use flash::{Broken, Geometry};
use record::Found;

const MAGIC: u32 = u32::from_le_bytes(*b"PRTJ");
const VERSION: u16 = 1;
/// Written before an erase, so that half an erased journal is not taken for a study.
const RETIRED_AT: u32 = BLOCK;
const FIRST_RECORD: u32 = 2 * BLOCK;

/// Carries out one stored command.
pub type Replay = fn(&mut Ledger, &str) -> Result<(), Fault>;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Storage {
    Flash,
    /// There is no flash, or it takes no writes.
    #[default]
    Volatile,
    /// The flash holds a journal of a later version, or one that does not replay. It is left alone.
    Unreadable,
}

#[derive(Default)]
pub struct Journal {
    pub storage: Storage,
    geometry: Geometry,
    end: u32,
    /// Records that were passed over for their checksum.
    pub torn: u32,
}

impl Journal {
    /// Replays the board's journal into `ledger`, or starts one. `line` must hold any one command.
    pub fn open(
        board: &mut dyn Board,
        ledger: &mut Ledger,
        line: &mut [u8],
        apply: Replay,
    ) -> Self {
        let mut journal = Self::unread(board);
        match journal.version(board) {
            Ok(None) => drop(journal.format(board)),
            Ok(Some(VERSION)) if journal.replay(board, ledger, line, apply).is_ok() => {}
            Ok(Some(_)) => journal.storage = Storage::Unreadable,
            Err(Broken) => journal.storage = Storage::Volatile,
        }
        journal
    }

    fn unread(board: &mut dyn Board) -> Self {
        let geometry = board.flash().map(|flash| flash.geometry()).filter(is_usable);
        let geometry = geometry.unwrap_or_default();
        Self { storage: Storage::Flash, geometry, end: FIRST_RECORD, torn: 0 }
    }

    /// The bytes used, and all there are.
    pub fn usage(&self) -> (u32, u32) {
        if self.storage == Storage::Flash { (self.end, self.geometry.capacity) } else { (0, 0) }
    }

    /// The bytes of flash that a record with so much text takes.
    pub fn size(&self, text: usize) -> u32 {
        record::size(text as u32, self.geometry.unit.max(1))
    }

    /// The bytes left; no limit if nothing is stored.
    pub fn free(&self) -> u32 {
        match self.usage() {
            (_, 0) => u32::MAX,
            (used, capacity) => capacity.saturating_sub(used),
        }
    }

    pub fn require_readable(&self) -> Result<(), Fault> {
        let cause = "the flash holds a journal that this firmware cannot read; STUD:CLE erases it";
        if self.storage == Storage::Unreadable { Err(Fault::conflict(cause)) } else { Ok(()) }
    }

    /// Stores lines of commands, all or none.
    pub fn append(&mut self, board: &mut dyn Board, lines: &dyn Display) -> Result<(), Fault> {
        if self.storage == Storage::Flash {
            let end = board.flash().ok_or(Broken).and_then(|to| record::write(to, self.end, lines));
            self.end = end.map_err(|Broken| self.give_up())?;
        }
        Ok(())
    }

    /// The same, for a record that has had no room set aside.
    pub fn append_if_it_fits(
        &mut self,
        board: &mut dyn Board,
        lines: &dyn Display,
    ) -> Result<(), Fault> {
        let fits = self.free() >= self.size(length_of(lines) as usize);
        if fits { self.append(board, lines) } else { Err(Fault::JOURNAL_FULL) }
    }

    /// Leaves an empty journal. It is an error only if the flash has held one until now.
    pub fn clear(&mut self, board: &mut dyn Board) -> Result<(), Fault> {
        match self.storage {
            Storage::Flash if self.end == FIRST_RECORD => Ok(()),
            Storage::Volatile => self.format(board).or(Ok(())),
            _ => self.format(board),
        }
    }

    fn give_up(&mut self) -> Fault {
        log!("the flash takes no writes");
        self.storage = Storage::Volatile;
        Fault::STORAGE_FAILED
    }

    /// The version of the live journal, if there is one.
    fn version(&self, board: &mut dyn Board) -> Result<Option<u16>, Broken> {
        let flash = board.flash().filter(|_| self.geometry.capacity > 0);
        let mut reader = Reader::new(flash.ok_or(Broken)?);
        let live = reader.word(0)? == MAGIC && reader.is_erased(RETIRED_AT, BLOCK)?;
        Ok(record::unguarded(reader.word(4)?).filter(|_| live))
    }

    fn format(&mut self, board: &mut dyn Board) -> Result<(), Fault> {
        self.erase(board).map_err(|Broken| self.give_up())?;
        (self.storage, self.end, self.torn) = (Storage::Flash, FIRST_RECORD, 0);
        Ok(())
    }

    fn erase(&self, board: &mut dyn Board) -> Result<(), Broken> {
        let Geometry { capacity, page, .. } = self.geometry;
        if self.version(board)?.is_some() {
            write_words(board, RETIRED_AT, &[0])?;
        }
        // A live journal has written nothing beyond its end, and reading a megabyte takes long.
        let is_known = self.storage == Storage::Flash && self.end > FIRST_RECORD;
        let pages = if is_known { self.end.min(capacity).div_ceil(page) } else { capacity / page };
        // The first page goes last: until then it says that the rest is void.
        for offset in (0..pages).rev().map(|index| index * page) {
            board.feed_watchdog();
            let flash = board.flash().ok_or(Broken)?;
            if !Reader::new(flash).is_erased(offset, page)? {
                flash.erase_page(offset)?;
                Reader::new(flash).is_erased(offset, page)?.then_some(()).ok_or(Broken)?;
            }
        }
        write_words(board, 0, &[MAGIC, record::guarded(VERSION)])
    }

    fn replay(
        &mut self,
        board: &mut dyn Board,
        ledger: &mut Ledger,
        line: &mut [u8],
        apply: Replay,
    ) -> Result<(), Broken> {
        loop {
            board.feed_watchdog();
            let mut reader = Reader::new(board.flash().ok_or(Broken)?);
            match record::find(&mut reader, self.end, self.geometry, "")? {
                Found::End => return Ok(()),
                Found::Torn { next } => (self.end, self.torn) = (next, self.torn + 1),
                Found::Whole { mut text, next } => {
                    while !text.is_empty() {
                        let command = record::take_line(&mut reader, &mut text, line)?;
                        apply(ledger, command).or(Err(Broken))?;
                    }
                    self.end = next;
                }
            }
        }
    }
}

fn is_usable(&Geometry { capacity, page, unit }: &Geometry) -> bool {
    BLOCK.is_multiple_of(unit)
        && page >= FIRST_RECORD
        && page.is_multiple_of(BLOCK)
        && capacity.is_multiple_of(page)
}

fn write_words(board: &mut dyn Board, offset: u32, words: &[u32]) -> Result<(), Broken> {
    let mut writer = Writer::new(board.flash().ok_or(Broken)?, offset);
    words.iter().try_for_each(|word| writer.write(&word.to_le_bytes()))?;
    writer.align().map(drop)
}
