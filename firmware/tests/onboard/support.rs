//! A board of two pins, the second wired to the first, with a scale on its UART.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;

use embedded_hal::{digital, pwm};
use embedded_hal_mock::eh1::delay::NoopDelay;
use paretino_firmware::bench::Framing;
use paretino_firmware::onboard::{Layout, OwnBench, Pin, Pins, Room, SafeLevels};
use paretino_firmware::rig::Rig;
use paretino_firmware::{Board, Flash, Identity, Instrument};

use crate::flash::MockFlash;

/// The output's level when it is safe.
pub const SAFE: f64 = 1.0;
const STUDY: &str = "STUD:NEW 3,1;SETP \"x\",0.25,0.75;OBJ \"y\",MAX;:RIG:CONF 5,1,0,ON;:BENC:NEW";
pub const BENCH: &str = r##"NAME "x"
NAME "y"
NAME "grams"
INST "scale",0,100,0,5,0,TEXT,"0A",0,"",0,""
SAFE "OFF"
READ "W?",2,ONLY,1
SER 9600,8,NONE,1,0,""
OUTP PWM,"P0",1000,1,"#0"
INP ADC,"P1",1,1
GRID 0,DEC,1
TRIP 1,-INF,2"##;

#[derive(Default)]
pub struct World {
    /// Each that the output has had.
    pub levels: Vec<f64>,
    /// Each line that the scale has had.
    pub heard: Vec<String>,
    pub reply: &'static str,
    /// Whether the input reads 3 V. That ends once it has been read and the output is set.
    is_surging: bool,
    /// How many levels there were when that was first read.
    pub surge_read_at: Option<usize>,
    line: String,
    waiting: VecDeque<u8>,
}

#[derive(Clone)]
pub struct Handle(Rc<RefCell<World>>);

impl Handle {
    fn put(&self, level: f64) -> Result<(), Infallible> {
        let world = &mut *self.0.borrow_mut();
        world.levels.push(level);
        world.is_surging &= world.surge_read_at.is_none();
        Ok(())
    }
}

impl pwm::ErrorType for Handle {
    type Error = Infallible;
}

impl pwm::SetDutyCycle for Handle {
    fn max_duty_cycle(&self) -> u16 {
        1000
    }
    fn set_duty_cycle(&mut self, duty: u16) -> Result<(), Infallible> {
        self.put(f64::from(duty) / 1000.0)
    }
}

impl digital::ErrorType for Handle {
    type Error = Infallible;
}

impl digital::OutputPin for Handle {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.put(0.0)
    }
    fn set_high(&mut self) -> Result<(), Infallible> {
        self.put(1.0)
    }
}

impl digital::InputPin for Handle {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(true)
    }
    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(false)
    }
}

impl Pins for Handle {
    type Pwm = Self;
    type Wire = Self;
    type Delay = NoopDelay;
    const LAYOUT: Layout = Layout::new(1..=1000, ["P2", "P3"], ["P4", "P5", "P6", "P7"]);

    fn find(&self, name: &str) -> Result<Pin, &'static str> {
        let number = name[1..].parse().or(Err("is no pin"))?;
        Ok(Pin::new(number, Some((number, 0)), true))
    }
    fn pwm(&mut self, _: u8, _: u32) -> Self {
        self.clone()
    }
    fn wire(&mut self, _: u8, _: bool) -> Self {
        self.clone()
    }
    fn volts(&mut self, _: u8) -> Option<f64> {
        let world = &mut *self.0.borrow_mut();
        if world.is_surging {
            world.surge_read_at.get_or_insert(world.levels.len());
            return Some(3.0);
        }
        world.levels.last().copied()
    }
    fn delay(&mut self) -> NoopDelay {
        NoopDelay
    }
    fn open_serial(&mut self, _: Framing) -> bool {
        true
    }
    fn send(&mut self, byte: u8) -> bool {
        let world = &mut *self.0.borrow_mut();
        if byte != b'\n' {
            world.line.push(byte.into());
            return true;
        } else if world.line.ends_with('?') {
            world.waiting.extend(world.reply.bytes());
        }
        world.heard.push(std::mem::take(&mut world.line));
        true
    }
    fn is_sending(&mut self) -> bool {
        false
    }
    fn receive(&mut self) -> Option<u8> {
        self.0.borrow_mut().waiting.pop_front()
    }
    fn remember(&mut self, _: Option<&SafeLevels>) {}
}

/// The same pins, for a study with no bench.
impl Rig for Handle {
    fn name(&self) -> &'static str {
        "mock"
    }
    fn prepare(&mut self, _: &paretino_core::Study) -> Result<(), &'static str> {
        Ok(())
    }
    fn set(&mut self, setpoints: &[f64]) -> Result<(), &'static str> {
        self.put(setpoints[0]).or(Err(""))
    }
    fn read(&mut self, values: &mut [f64]) -> Result<(), &'static str> {
        values.fill(self.volts(1).unwrap());
        Ok(())
    }
    fn make_safe(&mut self) {
        let Ok(()) = self.put(SAFE);
    }
}

/// What may happen in the midst of any work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// The input goes past its trip, which falls due to be read.
    Surge,
    /// These lines arrive.
    Stop(&'static str),
}

pub struct MockBoard {
    pub flash: MockFlash,
    incoming: VecDeque<u8>,
    outgoing: Vec<u8>,
    milliseconds: u64,
    /// An event, and the feeds of the watchdog until it happens.
    pub coming: Option<(Event, u32)>,
    /// How many levels there were when the stop had been read.
    pub stop_read_at: Option<usize>,
    is_stop_on_its_way: bool,
    /// The feeds since the stop arrived with the output still live, but for one for each byte read.
    pub lateness: i32,
    /// The flash at the first feed after the board has read of the event: what a power cut would leave.
    pub aftermath: Option<Vec<u8>>,
    pins: Handle,
}

impl MockBoard {
    fn is_late(&self) -> bool {
        self.is_stop_on_its_way && self.pins.0.borrow().levels.last() != Some(&SAFE)
    }
}

impl Board for MockBoard {
    fn identity(&self) -> Identity {
        Identity::new("mock", 1, 1000)
    }
    fn read(&mut self) -> Option<u8> {
        self.incoming.pop_front().inspect(|_| self.lateness -= i32::from(self.is_late()))
    }
    fn write(&mut self, bytes: &[u8]) {
        self.outgoing.extend(bytes);
    }
    fn ticks(&mut self) -> u64 {
        self.milliseconds
    }
    fn flash(&mut self) -> Option<&mut dyn Flash> {
        Some(&mut self.flash)
    }
    fn rig(&mut self) -> Option<&mut dyn Rig> {
        Some(&mut self.pins)
    }
    fn feed_watchdog(&mut self) {
        self.lateness += i32::from(self.is_late());
        let world = &mut *self.pins.0.borrow_mut();
        if world.surge_read_at.or(self.stop_read_at).is_some() {
            self.aftermath.get_or_insert_with(|| self.flash.bytes.clone());
        } else if self.is_stop_on_its_way && self.incoming.is_empty() {
            self.stop_read_at = Some(world.levels.len());
        }
        match self.coming.take() {
            Some((Event::Surge, 0)) => {
                world.is_surging = true;
                self.milliseconds += 300;
            }
            Some((Event::Stop(line), 0)) => {
                self.incoming.extend(line.bytes().chain([b'\n']));
                self.is_stop_on_its_way = true;
            }
            later => self.coming = later.map(|(event, feeds)| (event, feeds - 1)),
        }
    }
    fn pause(&mut self) {
        self.milliseconds += 1;
    }
}

pub struct Lab {
    pub board: MockBoard,
    pub world: Rc<RefCell<World>>,
    instrument: Instrument<'static>,
    bench: OwnBench<'static, Handle>,
}

impl Lab {
    pub fn boot(image: &[u8]) -> Self {
        let world = Rc::new(RefCell::new(World { reply: "12.5 g\n", ..World::default() }));
        let (flash, incoming) = (MockFlash::holding(image, 16 << 10), VecDeque::new());
        let mut lab = Self {
            board: MockBoard {
                flash,
                incoming,
                outgoing: Vec::new(),
                milliseconds: 0,
                coming: None,
                stop_read_at: None,
                is_stop_on_its_way: false,
                lateness: 0,
                aftermath: None,
                pins: Handle(world.clone()),
            },
            bench: OwnBench::new(Handle(world.clone()), Box::leak(Box::new(Room::EMPTY))),
            instrument: Instrument::new(vec![0; 2000].leak(), 1280),
            world,
        };
        lab.run(1);
        lab
    }

    pub fn described() -> Self {
        let mut lab = Self::boot(&[]);
        lab.describe();
        lab
    }

    pub fn on_fixed_rig() -> Self {
        let mut lab = Self::boot(&[]);
        lab.ok(&format!("{STUDY};KEEP"));
        lab
    }

    pub fn describe(&mut self) {
        self.ok(STUDY);
        self.lend(BENCH);
        self.ok("BENC:KEEP");
    }

    /// Gives a bench's lines, after `BENC:NEW`.
    pub fn lend(&mut self, bench: &str) {
        bench.lines().for_each(|line| drop(self.ok(&format!("BENC:LINE {line}"))));
    }

    /// Gives how many levels there were when the surge was first read, if it was.
    pub fn end_surge(&mut self) -> Option<usize> {
        let world = &mut *self.world.borrow_mut();
        (world.is_surging, self.board.coming) = (false, None);
        world.surge_read_at.take()
    }

    /// Whether the output is safe, and has been nothing else since it had so many levels.
    pub fn is_safe_since(&self, count: usize) -> bool {
        let levels = &self.world.borrow().levels;
        levels.iter().skip(count).chain(levels.last()).all(|&level| level == SAFE)
    }

    pub fn run(&mut self, milliseconds: u32) {
        for _ in 0..milliseconds {
            while self.instrument.poll_with(&mut self.board, &mut self.bench) {}
            self.board.pause();
        }
    }

    pub fn say(&mut self, line: &str) -> String {
        self.board.incoming.extend(line.bytes().chain([b'\n']));
        self.run(1);
        String::from_utf8(std::mem::take(&mut self.board.outgoing)).unwrap().trim_end().to_owned()
    }

    /// As `say`, for a line that must cause no error.
    #[track_caller]
    pub fn ok(&mut self, line: &str) -> String {
        let reply = self.say(line);
        assert_eq!(self.say("SYST:ERR?"), "0,\"No error\"", "after {line}");
        reply
    }
}
