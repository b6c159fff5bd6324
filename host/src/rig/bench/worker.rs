//! The thread that polls the sequence. Each ask gets one answer.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use paretino_firmware::bench::{Bench, Job, Link, Progress, Quantity, Sequence, Trouble};

use super::wiring::Ports;
use crate::interrupt;
use crate::port::Adapter;

/// For a request, a line that is coming in, and a reply.
const LINK_BYTES: usize = 3 << 16;
const POLLING: Duration = Duration::from_millis(2);

pub enum Ask {
    /// A probe's id, what to do, and its setpoints.
    Begin(u32, Job, Vec<f64>),
    /// What the script has measured, by quantity.
    GoOn(Vec<(usize, f64)>),
    Rest,
    /// The same, though no job has begun.
    Secure,
    /// End, and leave the rig as it is.
    Leave,
}

pub enum Answer {
    YourTurn,
    /// With the USB adapter of each port.
    Done(Vec<Quantity>, Vec<Option<Adapter>>),
    Resting(Rest),
}

/// Why the rig was made safe, and how that went.
pub struct Rest {
    pub trouble: Option<(Trouble, String)>,
    /// Whether the trouble came before any of the job's setpoints was sent.
    pub was_between_probes: bool,
    /// The `safe` commands that may not have been carried out, since the last job began.
    pub doubts: Vec<String>,
}

struct Worker<'a, 'm> {
    bench: Bench<'a>,
    sequence: Sequence<'a, 'm>,
    ports: Ports,
    start: Instant,
}

pub fn serve(
    lines: &str,
    wordings: Vec<(usize, String)>,
    ports: Ports,
    asks: &Receiver<Ask>,
    answers: &Sender<Answer>,
) {
    let Ok(bench) = Bench::new(lines) else { return };
    let mut memory = vec![0; bench.ports() * LINK_BYTES];
    let mut links: Vec<Link> = memory.chunks_mut(LINK_BYTES).map(Link::new).collect();
    let mut quantities = vec![Quantity::NEW; bench.quantities()];
    wordings.iter().for_each(|(at, wording)| quantities[*at].expect_wording(wording));
    let sequence = Sequence::new(&mut links, &mut quantities);
    let mut worker = Worker { bench, sequence, ports, start: Instant::now() };
    loop {
        let answer = match asks.recv_timeout(POLLING) {
            Ok(Ask::Begin(id, job, setpoints)) => worker.begin(id, job, &setpoints),
            Ok(Ask::GoOn(values)) => {
                values
                    .into_iter()
                    .for_each(|(at, value)| worker.sequence.quantities()[at].supply(value));
                worker.sequence.go_on();
                worker.finish()
            }
            Ok(Ask::Rest) => worker.rest(),
            Ok(Ask::Secure) => {
                worker.ports.begin("stop");
                worker.sequence.make_safe_again();
                worker.finish()
            }
            Ok(Ask::Leave) => return,
            Err(RecvTimeoutError::Disconnected) => return drop(worker.rest()),
            Err(RecvTimeoutError::Timeout) => {
                worker.poll();
                continue;
            }
        };
        let _ = answers.send(answer);
    }
}

impl Worker<'_, '_> {
    fn poll(&mut self) -> Progress {
        if interrupt::check().is_err() {
            self.sequence.make_safe();
        }
        self.sequence.poll(self.bench, self.start.elapsed().as_millis() as u64, &mut self.ports)
    }

    fn work(&mut self) -> Progress {
        loop {
            match self.poll() {
                Progress::Working => std::thread::sleep(POLLING),
                progress => {
                    crate::progress::wait_for(None);
                    return progress;
                }
            }
        }
    }

    fn begin(&mut self, id: u32, job: Job, setpoints: &[f64]) -> Answer {
        // It may be on its way to safety, after trouble with the setting that it held.
        self.work();
        let rest = Rest { was_between_probes: true, ..self.ports.take_rest() };
        let is_tripped = matches!(rest.trouble, Some((Trouble::Tripped, _)));
        if is_tripped || interrupt::check().is_err() {
            return Answer::Resting(rest);
        } else if let Some((_, cause)) = rest.trouble {
            note!("warning: `safe` was sent between probes: {cause}");
        }
        self.ports.begin(&format!("probe {id}"));
        self.sequence.begin(job, setpoints);
        self.finish()
    }

    fn finish(&mut self) -> Answer {
        match self.work() {
            Progress::YourTurn => Answer::YourTurn,
            Progress::Holding => {
                Answer::Done(self.sequence.quantities().to_vec(), self.ports.adapters.clone())
            }
            _ => {
                let was_between_probes = !self.sequence.is_to_blame();
                Answer::Resting(Rest { was_between_probes, ..self.ports.take_rest() })
            }
        }
    }

    fn rest(&mut self) -> Answer {
        self.sequence.make_safe();
        self.finish()
    }
}
