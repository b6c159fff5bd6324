//! A board whose port is two buffers and whose clock is set by hand, with an instrument on it.

use std::collections::VecDeque;

use paretino_firmware::rig::Rig;
use paretino_firmware::{Board, Flash, Identity, Instrument};

use super::flash::MockFlash;

pub const LINE_LENGTH: usize = 256;

#[derive(Default)]
pub struct MockBoard<'a, const UNIT: usize = 4> {
    pub incoming: VecDeque<u8>,
    pub outgoing: Vec<u8>,
    pub milliseconds: u64,
    pub feeds: u32,
    pub flash: Option<MockFlash<UNIT>>,
    pub rig: Option<&'a mut dyn Rig>,
}

impl<const UNIT: usize> Board for MockBoard<'_, UNIT> {
    fn identity(&self) -> Identity {
        Identity::new("mock", 0xabc, 1000)
    }

    fn read(&mut self) -> Option<u8> {
        self.incoming.pop_front()
    }

    fn write(&mut self, bytes: &[u8]) {
        self.outgoing.extend(bytes);
    }

    fn ticks(&mut self) -> u64 {
        self.milliseconds
    }

    fn feed_watchdog(&mut self) {
        self.feeds += 1;
    }

    fn flash(&mut self) -> Option<&mut dyn Flash> {
        self.flash.as_mut().map(|flash| flash as _)
    }

    fn rig(&mut self) -> Option<&mut dyn Rig> {
        self.rig.as_mut().map(|rig| *rig as _)
    }
}

pub struct Bench<'a, const UNIT: usize = 4> {
    pub board: MockBoard<'a, UNIT>,
    instrument: Instrument<'a>,
}

impl<'a, const UNIT: usize> Bench<'a, UNIT> {
    pub fn boot(memory: &'a mut [u64], board: MockBoard<'a, UNIT>) -> Self {
        let mut bench = Self { board, instrument: Instrument::new(memory, LINE_LENGTH) };
        bench.send(b"");
        bench
    }

    /// Everything that the instrument says once it has had these bytes.
    pub fn send(&mut self, bytes: &[u8]) -> String {
        self.board.incoming.extend(bytes);
        while self.instrument.poll(&mut self.board) {}
        String::from_utf8(std::mem::take(&mut self.board.outgoing)).expect("replies are UTF-8")
    }
}
