//! The board while a command runs: its reply going out, the next line coming in, and the rig and journal
//! that long work must not lose sight of.

use core::fmt::{self, Display, Write};

use super::urgent::{self, HEARS_EVERY_STOP, READY};
use crate::board::{Board, ticks_after};
use crate::journal::Journal;
use crate::onboard::Workbench;
use crate::wire::frame::{self, REPLY, Seal, Sink};
use crate::wire::line::{Flaw, LineReader};
use crate::wire::{Fault, Fields};

/// A half line is forgotten after this long: enough for a person to look up a number.
const HALF_LINE_MILLISECONDS: u32 = 30_000;
/// The entry of `code::BUSY`.
const BUSY: &str = "202,\"Busy\"";

enum Reply {
    /// Nothing is sent yet. The request had this sequence number, if any.
    Unbegun(Option<u32>),
    Plain,
    Sealed(Seal),
}

pub struct Port<'p, 'm> {
    pub board: &'p mut dyn Board,
    pub bench: Option<&'p mut dyn Workbench>,
    pub journal: &'p mut Journal,
    reader: &'p mut LineReader<'m>,
    reply: Reply,
    /// Whether the line that waits has been found to need its turn, so that no tick reads it again.
    is_set_aside: bool,
    /// Whether a query is being carried out, whose reply a plain poll must not overtake.
    pub owes_reply: bool,
    /// Whether a checksummed line was told to come again.
    pub turned_away: bool,
    /// Whether a stop came during a computation. The rig is then safe, and the machine has yet to know.
    pub was_stopped: bool,
    /// Whether the journal has yet to hear of a stop or a trip, if one comes.
    pub owes_note: bool,
}

impl<'p, 'm> Port<'p, 'm> {
    pub fn new(
        board: &'p mut dyn Board,
        bench: Option<&'p mut dyn Workbench>,
        journal: &'p mut Journal,
        reader: &'p mut LineReader<'m>,
    ) -> Self {
        Self {
            board,
            bench,
            journal,
            reader,
            reply: Reply::Unbegun(None),
            is_set_aside: false,
            owes_reply: false,
            turned_away: false,
            was_stopped: false,
            owes_note: false,
        }
    }

    pub fn line_length(&self) -> usize {
        self.reader.capacity()
    }

    /// Moves the next whole line to `buffer`.
    #[inline(never)]
    pub fn take_line<'b>(&mut self, buffer: &'b mut [u8]) -> Option<(&'b [u8], Option<Flaw>)> {
        self.receive();
        let (line, flaw) = self.reader.line()?;
        let copy = buffer.get_mut(..line.len())?;
        copy.copy_from_slice(line);
        self.reader.clear();
        // A stop that has been obeyed out of its turn holds for each line before it.
        self.was_stopped |= HEARS_EVERY_STOP && self.is_stop_waiting();
        Some((copy, flaw))
    }

    /// Keeps the board alive during a computation: feeds the watchdog, watches the trips, obeys a stop,
    /// and tells those who poll or retry that it goes on. Any other line waits its turn.
    pub fn tick(&mut self) {
        self.board.feed_watchdog();
        if self.bench.is_some() {
            self.poll_bench();
        }
        let was_waiting = self.reader.line().is_some();
        self.receive();
        if self.reader.line().is_some() {
            self.hear_meanwhile(was_waiting);
        }
    }

    #[cold]
    #[inline(never)]
    fn hear_meanwhile(&mut self, was_waiting: bool) {
        let has_more = HEARS_EVERY_STOP && self.reader.keep_behind(|| self.board.read());
        if (has_more || !was_waiting) && !self.was_stopped && self.is_stop_waiting() {
            self.was_stopped = true;
            self.make_safe();
            self.note_early();
        }
        self.is_set_aside &= was_waiting;
        if let (Reply::Unbegun(_), false) = (&self.reply, self.is_set_aside) {
            self.answer_meanwhile();
        }
    }

    #[inline(never)]
    fn is_stop_waiting(&self) -> bool {
        let first = self.reader.line().and_then(|(line, flaw)| flaw.is_none().then_some(line));
        first.is_some_and(urgent::has_stop)
            || (HEARS_EVERY_STOP && self.reader.kept_lines().any(urgent::has_stop))
    }

    #[inline(never)]
    fn answer_meanwhile(&mut self) {
        let Some((line, None)) = self.reader.line() else { return };
        let (sequence, commands) = urgent::open(line);
        let polls = urgent::is_only(READY, commands);
        let body = if polls { "0,0" } else { BUSY };
        match sequence {
            Some(sequence) => frame::seal(REPLY, sequence, body, &mut serial(self.board)),
            None if polls && !self.owes_reply => self.board.write(b"0\n"),
            None => {
                self.is_set_aside = !polls;
                return;
            }
        }
        self.turned_away |= !polls;
        self.reader.clear();
    }

    fn receive(&mut self) {
        let mut first = true;
        while self.reader.line().is_none()
            && let Some(byte) = self.next_byte()
        {
            if core::mem::take(&mut first) {
                if self.board.ticks() > self.reader.expiry {
                    self.reader.clear();
                }
                self.reader.expiry = ticks_after(self.board, HALF_LINE_MILLISECONDS);
            }
            self.board.feed_watchdog();
            self.reader.push(byte);
        }
    }

    fn next_byte(&mut self) -> Option<u8> {
        let kept = if HEARS_EVERY_STOP { self.reader.take_kept() } else { None };
        kept.or_else(|| self.board.read())
    }

    /// Makes the coming reply a checksummed one.
    pub fn reply_to(&mut self, sequence: u32) {
        self.reply = Reply::Unbegun(Some(sequence));
    }

    /// Answers a query, unless it has arguments left over.
    pub fn answer(&mut self, fields: Fields, values: fmt::Arguments) -> Result<(), Fault> {
        fields.end().map(|()| self.say(values))
    }

    /// As `answer`, with any number of values.
    pub fn list(
        &mut self,
        fields: Fields,
        values: impl Iterator<Item: Display>,
    ) -> Result<(), Fault> {
        self.list_some(fields, values.map(Some))
    }

    /// The same where it takes long to find that a value is left out.
    pub fn list_some(
        &mut self,
        fields: Fields,
        values: impl Iterator<Item = Option<impl Display>>,
    ) -> Result<(), Fault> {
        self.answer(fields, format_args!(""))?;
        let mut comma = "";
        for value in values {
            self.tick();
            if let Some(value) = value {
                self.send(format_args!("{}{value}", core::mem::replace(&mut comma, ",")));
            }
        }
        Ok(())
    }

    /// Begins the answer to one query.
    pub fn say(&mut self, values: fmt::Arguments) {
        match self.reply {
            Reply::Unbegun(None) => self.reply = Reply::Plain,
            Reply::Unbegun(Some(sequence)) => self.open(sequence, format_args!("0,")),
            _ => self.send(format_args!(";")),
        }
        self.send(values);
    }

    /// Ends the reply. A checksummed line always gets one; a plain line only if it asked.
    pub fn finish(&mut self, result: Result<(), Fault>) {
        match (&self.reply, result) {
            (&Reply::Unbegun(Some(sequence)), Ok(())) => self.open(sequence, format_args!("0,")),
            (&Reply::Unbegun(Some(sequence)), Err(fault)) => {
                self.open(sequence, format_args!("{}", fault.entry()))
            }
            _ => {}
        }
        match core::mem::replace(&mut self.reply, Reply::Unbegun(None)) {
            Reply::Unbegun(_) => {}
            Reply::Plain => self.board.write(b"\n"),
            Reply::Sealed(seal) => seal.close(&mut serial(self.board)),
        }
    }

    fn open(&mut self, sequence: u32, start: fmt::Arguments) {
        self.reply = Reply::Sealed(Seal::open(REPLY, sequence, &mut serial(self.board)));
        self.send(start);
    }

    fn send(&mut self, text: fmt::Arguments) {
        let mut out = serial(self.board);
        let mut sink = Sink(|piece: &str| {
            match &mut self.reply {
                Reply::Sealed(seal) => seal.write(piece, &mut out),
                _ => out(piece),
            }
            Ok(())
        });
        // Sending cannot fail.
        let _ = sink.write_fmt(text);
    }
}

fn serial(board: &mut dyn Board) -> impl FnMut(&str) {
    move |piece| board.write(piece.as_bytes())
}
