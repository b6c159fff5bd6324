//! A description, the sequence that works through it, and the pins that it works on.

use paretino_core::Study;

use super::claims::{self, Refused, Uart};
use super::papers::{Papers, Words};
use super::wiring::Wired;
use super::{Pins, SafeLevels, Workbench};
use crate::Board;
use crate::bench::{self, Bench, Item, Job, Link, Progress, Quantity, Roundings, Sequence};
use crate::wire::Fault;

const TEXT_BYTES: usize = 6144;
const MOST_QUANTITIES: usize = 64;
/// With so many, their record in the journal is no longer than a line of 1280 bytes.
const MOST_SIDE_READINGS: usize = 20;
/// Of a request or a reply.
const LONGEST_LINE: usize = 256;

/// The memory of an [`OwnBench`]: some 20 KiB, so it belongs in a static and not on the stack.
pub struct Room<'a> {
    text: heapless::String<TEXT_BYTES>,
    papers: Papers,
    quantities: [Quantity; MOST_QUANTITIES],
    buffers: [u8; 3 * LONGEST_LINE],
    links: Option<[Link<'a>; 1]>,
}

impl Room<'_> {
    /// An empty one.
    pub const EMPTY: Self = Self {
        text: heapless::String::new(),
        papers: Papers::BLANK,
        quantities: [Quantity::NEW; _],
        buffers: [0; _],
        links: None,
    };
}

/// A board's own bench. It does nothing until a host, or the journal, has described it.
pub struct OwnBench<'a, P> {
    pins: P,
    text: &'a mut heapless::String<TEXT_BYTES>,
    papers: &'a mut Papers,
    sequence: Sequence<'a, 'a>,
    adopted: Option<Adopted>,
    holds_pins: bool,
    /// The ticks at which it is next worth polling, and where it stood.
    latest: Option<(u64, Progress)>,
}

struct Adopted {
    extent: Bench<'static>,
    bus: [u8; 2],
    uart: Uart,
}

impl<'a, P: Pins> OwnBench<'a, P> {
    /// A bench on these pins, none of which it touches yet.
    pub fn new(pins: P, room: &'a mut Room<'a>) -> Self {
        let Room { text, papers, quantities, buffers, links } = room;
        let sequence = Sequence::new(links.insert([Link::new(buffers)]), quantities);
        Self { pins, text, papers, sequence, adopted: None, holds_pins: false, latest: None }
    }

    fn bench(&self) -> Option<Bench<'_>> {
        Some(self.adopted.as_ref()?.extent.with_lines(self.text))
    }

    fn check(&mut self) -> Result<(Adopted, SafeLevels), Refused> {
        let cause = &mut self.papers.cause;
        let refuse = |cause: &mut Words, words: core::fmt::Arguments| {
            cause.replace(words);
            Refused
        };
        let bench = Bench::new(self.text)
            .map_err(|(index, fault)| refuse(cause, format_args!("line {}: {fault}", index + 1)))?;
        if bench.quantities() > MOST_QUANTITIES {
            let words =
                format_args!("a board takes {MOST_QUANTITIES} setpoints and readings at most");
            return Err(refuse(cause, words));
        }
        let (levels, uart) = claims::settle(bench, &self.pins, cause)?;
        if let Some((framing, _)) = uart.filter(|(framing, _)| !self.pins.open_serial(*framing)) {
            let (baud, bits) = (framing.baud, framing.data_bits);
            let words = format_args!("the board's UART cannot do {bits} bits at {baud} baud");
            return Err(refuse(cause, words));
        }
        Ok((Adopted { extent: bench.without_lines(), bus: levels.bus, uart }, levels))
    }
}

impl<P: Pins> Workbench for OwnBench<'_, P> {
    fn forget(&mut self) {
        self.text.clear();
        self.papers.turn_over();
        (self.adopted, self.latest) = (None, None);
    }

    fn add_line(&mut self, line: &str) -> Result<(), Fault> {
        if self.adopted.is_some() {
            return Err(Fault::conflict("the bench is in use; send BENC:NEW first"));
        } else if self.text.len() + line.len() >= TEXT_BYTES {
            return Err(Fault::long_bench(TEXT_BYTES));
        }
        Item::parse(line)?;
        // There is room for both.
        let _ = self.text.push_str(line).and(self.text.push('\n'));
        Ok(())
    }

    fn adopt(&mut self) -> Result<(), Fault> {
        if self.adopted.is_none() && !self.text.is_empty() {
            let (adopted, levels) = self.check().or(Err(Fault::BENCH_REFUSED))?;
            self.pins.remember(Some(&levels));
            levels.enforce(&mut self.pins);
            self.sequence.start_afresh();
            self.papers.turn_over();
            (self.adopted, self.holds_pins, self.latest) = (Some(adopted), true, None);
        }
        Ok(())
    }

    fn lines(&self) -> Option<&str> {
        self.adopted.as_ref().map(|_| self.text.as_str())
    }

    fn holds_pins(&self) -> bool {
        self.holds_pins
    }

    fn release_pins(&mut self) {
        self.holds_pins = false;
        self.pins.remember(None);
    }

    fn setpoints(&self) -> usize {
        self.bench().map_or(0, Bench::setpoints)
    }

    fn name_key(&self, quantity: usize) -> u32 {
        self.bench().map_or(0, |bench| bench::checksum(bench.name(quantity).0))
    }

    fn require_match(&self, study: &Study) -> Result<(), Fault> {
        let bench = self.bench().ok_or(Fault::NO_BENCH)?;
        let setpoints = (0..).map_while(|index| study.setpoint_name(index));
        let mut names =
            setpoints.chain((0..).map_while(|index| study.output_name(index))).enumerate();
        if !names.all(|(at, name)| bench.name(at).is(name.as_bytes()))
            || bench.setpoints() != study.setpoint_count()
        {
            return Err(Fault::conflict(
                "the bench must name the setpoints, objectives and limits first",
            ));
        }
        let own = study.setpoint_count() + study.output_count();
        let fits = bench.quantities() <= own + MOST_SIDE_READINGS;
        fits.then_some(()).ok_or(Fault::conflict("a board keeps 20 side readings at most"))
    }

    fn roundings(&self, point: &mut [f64], study: &Study) -> Roundings {
        let grid_of = |setpoint| {
            self.bench()?.all().find_map(|item| match item {
                Item::Grid(own, grid) if own == setpoint => Some(grid),
                _ => None,
            })
        };
        Roundings::of(point, study, &grid_of)
    }

    fn begin(&mut self, job: Job, setpoints: &[f64]) {
        self.papers.turn_over();
        self.latest = None;
        self.sequence.begin(job, setpoints);
    }

    fn is_to_blame(&self) -> bool {
        self.sequence.is_to_blame()
    }

    fn make_safe(&mut self, board: &mut dyn Board) {
        if self.papers.has_doubt() && matches!(self.poll(board), Progress::Safe(_)) {
            self.papers.doubt = Words::NONE;
            self.sequence.make_safe_again();
        }
        self.sequence.make_safe();
        self.latest = None;
        self.poll(board);
    }

    fn poll(&mut self, board: &mut dyn Board) -> Progress {
        let Some(Adopted { extent, bus, uart }) = self.adopted else { return Progress::Safe(None) };
        let ticks = board.ticks();
        // A suggestion asks far more often than anything can change.
        if let Some((_, progress)) = self.latest.filter(|&(due, _)| ticks < due) {
            return progress;
        }
        let millisecond = u64::from(board.identity().ticks_per_second / 1000).max(1);
        let wiring = &mut Wired { pins: &mut self.pins, papers: self.papers, bus, uart };
        let progress =
            self.sequence.poll(extent.with_lines(self.text), ticks / millisecond, wiring);
        self.latest = Some((ticks + millisecond / 2, progress));
        progress
    }

    fn quantities(&self) -> &[Quantity] {
        &self.sequence.known()[..self.bench().map_or(0, Bench::quantities)]
    }

    fn quantities_mut(&mut self) -> &mut [Quantity] {
        self.sequence.quantities()
    }

    fn papers(&self) -> &Papers {
        self.papers
    }

    fn papers_mut(&mut self) -> &mut Papers {
        self.papers
    }
}
