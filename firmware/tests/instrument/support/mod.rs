mod board;
mod flash;

pub use board::{Bench, LINE_LENGTH, MockBoard};
pub use flash::MockFlash;

pub const WORDS: usize = 4000;
pub const TUTORIAL: [&str; 5] = [
    "STUD:NEW 50,12345",
    "STUD:SETP \"x1\",-2,2,POIN,101",
    "STUD:SETP \"x2\",-2,2,POIN,101",
    "STUD:OBJ \"f1\",MAX,-1",
    "STUD:OBJ \"f2\",MAX,-1",
];

pub fn boot<const UNIT: usize>(board: MockBoard<'static, UNIT>) -> Bench<'static, UNIT> {
    Bench::boot(vec![0; WORDS].leak(), board)
}

pub fn volatile() -> Bench<'static> {
    boot(MockBoard::default())
}

pub fn with_flash(image: &[u8], capacity: usize) -> Bench<'static> {
    boot(MockBoard { flash: Some(MockFlash::holding(image, capacity)), ..MockBoard::default() })
}

/// The `TELL` that answers a reply to `ASK?` in the tutorial study.
pub fn measure(asked: &str) -> String {
    let numbers: Vec<f64> = asked.split(',').map(|field| field.parse().unwrap()).collect();
    let well =
        |centre: f64| (-numbers[1..].iter().map(|x| (x - centre).powi(2)).sum::<f64>()).exp() - 1.0;
    format!("TELL {},{},{}", numbers[0], well(0.5_f64.sqrt()), well(-(0.5_f64.sqrt())))
}

impl<const UNIT: usize> Bench<'_, UNIT> {
    /// The reply to one line, without its end.
    pub fn say(&mut self, line: &str) -> String {
        self.send(format!("{line}\n").as_bytes()).trim_end().to_owned()
    }

    /// As `say`, for a line that must cause no error.
    #[track_caller]
    pub fn ok(&mut self, line: &str) -> String {
        let reply = self.say(line);
        assert_eq!(self.say("SYST:ERR?"), "0,\"No error\"", "after {line}");
        reply
    }

    /// The first error that a line causes.
    pub fn error(&mut self, line: &str) -> String {
        self.say(line);
        let error = self.say("SYST:ERR?");
        self.say("*CLS");
        error
    }

    pub fn tutorial(&mut self, probes: usize) {
        TUTORIAL.iter().for_each(|line| drop(self.ok(line)));
        for _ in 0..probes {
            let tell = measure(&self.ok("ASK?"));
            self.ok(&tell);
        }
    }

    /// All that decides the next suggestion.
    pub fn snapshot(&mut self) -> String {
        let count: u32 = self.say("PROB:COUN?").parse().unwrap();
        let probes: String =
            (1..=count).map(|id| self.say(&format!("PROB? {id}")) + "\n").collect();
        probes + &self.say("STUD:STAT?;NAM?;:MOD:WARM?")
    }

    pub fn flash(&mut self) -> &mut MockFlash<UNIT> {
        self.board.flash.as_mut().unwrap()
    }
}
