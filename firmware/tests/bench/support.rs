//! Instruments that are closures, on ports that are lists of bytes with their times.

use std::task::Poll;

use paretino_firmware::bench::{
    Bench, Down, Job, Link, Note, Progress, Quantity, Sequence, Trouble, Wiring,
};

/// What an instrument sends, each so many milliseconds after the request.
pub type Answers = Vec<(u64, Vec<u8>)>;
type Device = Box<dyn FnMut(usize, &[u8], u64) -> Answers>;

pub fn after(milliseconds: u64, line: impl std::fmt::Display) -> (u64, Vec<u8>) {
    (milliseconds, format!("{line}\r\n").into_bytes())
}

/// The line of a text instrument on a port, with a time-out of 1 s. `keys` are its `unended`,
/// `prompt`, `ack` and `errors`.
pub fn instrument(port: usize, keys: &str) -> String {
    format!("INST \"dev{port}\",{port},1000,0,50,0,TEXT,\"0A\",{keys}\n")
}

pub const PLAIN: &str = r#"OFF,"",OFF,"""#;

pub struct Wires {
    pub now: u64,
    device: Device,
    /// With their times and ports, in order of time.
    coming: Vec<(u64, usize, u8)>,
    /// For each port: from when until when it is dead.
    pub outages: [(u64, u64); 3],
    /// Whether the ports are sockets, and after how long with no request the first one closes.
    pub are_sockets: bool,
    pub idle_limit: u64,
    opened_at: [u64; 3],
    /// Each request with its time, as "port: line".
    pub sent: Vec<(u64, String)>,
    pub cause: String,
    pub warnings: Vec<String>,
}

impl Wires {
    fn is_broken(&self, port: usize) -> bool {
        let (from, _) = self.outages[port];
        let last = self.sent.iter().rfind(|sent| sent.1.starts_with('0')).map_or(0, |sent| sent.0);
        let is_idle = port == 0 && self.now - last.max(self.opened_at[0]) > self.idle_limit;
        is_idle || (self.opened_at[port]..=self.now).contains(&from) && from > 0
    }
}

impl Wiring for Wires {
    fn open(&mut self, port: usize) -> Poll<Result<(), Down>> {
        let (from, until) = self.outages[port];
        self.opened_at[port] = self.now;
        Poll::Ready(if (from..until).contains(&self.now) { Err(Down) } else { Ok(()) })
    }

    fn close(&mut self, port: usize) {
        self.coming.retain(|byte| byte.1 != port);
    }

    fn send(&mut self, port: usize, bytes: &[u8]) -> Result<(), Down> {
        if self.is_broken(port) {
            return Err(Down);
        }
        self.sent
            .push((self.now, format!("{port}: {}", String::from_utf8_lossy(bytes).trim_end())));
        for (delay, bytes) in (self.device)(port, bytes, self.now) {
            self.coming.extend(bytes.into_iter().map(|byte| (self.now + delay, port, byte)));
        }
        self.coming.sort_by_key(|byte| byte.0);
        Ok(())
    }

    fn receive(&mut self, port: usize) -> Result<Option<u8>, Down> {
        let next = self.coming.iter().position(|byte| byte.0 <= self.now && byte.1 == port);
        if self.is_broken(port) { Err(Down) } else { Ok(next.map(|at| self.coming.remove(at).2)) }
    }

    fn can_die_silently(&self, _: usize) -> bool {
        self.are_sockets
    }

    fn note(&mut self, note: Note) {
        match note {
            Note::Trouble(_, cause) => self.cause = cause.to_string(),
            Note::Unsafe(cause) | Note::Strayed(cause) => self.warnings.push(cause.to_string()),
            Note::Transcript(words) | Note::Waiting(words) => drop(words.to_string()),
            _ => {}
        }
    }
}

pub struct Lab {
    bench: Bench<'static>,
    pub sequence: Sequence<'static, 'static>,
    pub wires: Wires,
    pub job: Job,
}

impl Lab {
    pub fn new(lines: &str, device: impl FnMut(usize, &[u8], u64) -> Answers + 'static) -> Self {
        let bench = Bench::new(lines.to_owned().leak()).unwrap();
        let links = (0..bench.ports()).map(|_| Link::new(vec![0; 600].leak()));
        let quantities = vec![Quantity::NEW; bench.quantities()];
        let mut job = Job::default();
        job.samples = 1;
        let wires = Wires {
            now: 1,
            device: Box::new(device),
            coming: Vec::new(),
            outages: [(0, 0); 3],
            are_sockets: false,
            idle_limit: u64::MAX,
            opened_at: [0; 3],
            sent: Vec::new(),
            cause: String::new(),
            warnings: Vec::new(),
        };
        let sequence = Sequence::new(links.collect::<Vec<_>>().leak(), quantities.leak());
        Self { bench, sequence, wires, job }
    }

    /// With instruments that speak in lines.
    pub fn of_text(lines: &str, mut device: impl FnMut(&str, u64) -> Answers + 'static) -> Self {
        Self::new(lines, move |_, bytes, now| {
            device(str::from_utf8(bytes).unwrap().trim_end(), now)
        })
    }

    pub fn tick(&mut self) -> Progress {
        self.wires.now += 5;
        self.sequence.poll(self.bench, self.wires.now, &mut self.wires)
    }

    pub fn finish(&mut self) -> Progress {
        let mut ticks = std::iter::repeat_with(|| self.tick()).take(100_000);
        ticks.find(|progress| *progress != Progress::Working).expect("it never ends")
    }

    /// Every quantity, or the trouble and its cause.
    pub fn probe(&mut self, setpoints: &[f64]) -> Result<Vec<f64>, (Trouble, String)> {
        assert!(self.sequence.begin(self.job, setpoints));
        match self.finish() {
            Progress::Safe(Some(trouble)) => Err((trouble, self.wires.cause.clone())),
            _ => Ok(self.sequence.quantities().iter().map(Quantity::value).collect()),
        }
    }

    #[track_caller]
    pub fn fails(&mut self, setpoints: &[f64], trouble: Trouble, words: &str) {
        let (got, cause) = self.probe(setpoints).expect_err(words);
        assert!(got == trouble && cause.contains(words), "{got:?}: {cause}");
    }

    pub fn sent(&self) -> Vec<&str> {
        self.wires.sent.iter().map(|(_, line)| line.as_str()).collect()
    }

    pub fn time_of(&self, line: &str) -> u64 {
        self.wires.sent.iter().find(|sent| sent.1 == line).expect(line).0
    }
}
