//! A bench of instruments on this PC's ports.
//!
//! Its sequence has a thread of its own, so that the trips are watched while a script runs or the
//! next probe is computed, and so that an interrupt makes the rig safe whatever else is waited for.

mod adapters;
mod claims;
mod transcript;
mod wiring;
mod worker;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use adapters::Adapters;
use claims::Claims;
use paretino_firmware::bench::{Job, Trouble};
use worker::{Answer, Ask, Rest};

use super::script::{Script, Turn};
use super::{BenchSpec, Order, Papers, Reading, Rig};
use crate::error::Result;
use crate::interrupt;
use crate::record::{Measurement, Run, Values};
use crate::study::Definition;

pub struct Instruments<'a> {
    spec: &'a BenchSpec,
    papers: Papers,
    /// The worker makes the rig safe and ends when this is dropped.
    asks: Option<Sender<Ask>>,
    answers: Receiver<Answer>,
    worker: Option<JoinHandle<()>>,
    /// Whether the job in hand has met trouble.
    is_troubled: Arc<AtomicBool>,
    wordings: BTreeMap<String, String>,
    /// While they cannot be read, nothing but `safe` is sent.
    adapters: Result<Adapters>,
    /// Given up once the worker has ended.
    claims: Claims,
}

impl<'a> Instruments<'a> {
    pub fn start(spec: &'a BenchSpec, papers: Papers, wordings: BTreeMap<String, String>) -> Self {
        let ((asks, inbox), (outbox, answers)) = (channel(), channel());
        let is_troubled = Arc::new(AtomicBool::new(false));
        let claims = Claims::take(spec);
        let adapters = papers.known_folder().map_or(Ok(Adapters::default()), Adapters::read);
        let own = adapters.as_ref().unwrap_or(&Adapters::default()).by_port(spec);
        let mut wiring =
            wiring::Ports::new(spec.ports.clone(), own, papers.clone(), is_troubled.clone());
        claims.refusals.iter().for_each(|(port, cause)| wiring.bar(*port, cause));
        let known = |(at, query): &(usize, String)| Some((*at, wordings.get(query)?.clone()));
        let (lines, known) = (spec.lines.clone(), spec.queries.iter().filter_map(known).collect());
        let worker =
            interrupt::spawn(move || worker::serve(&lines, known, wiring, &inbox, &outbox));
        Self {
            spec,
            papers,
            asks: Some(asks),
            answers,
            worker: Some(worker),
            is_troubled,
            wordings,
            adapters,
            claims,
        }
    }

    fn ask(&self, ask: Ask) -> Result<Answer> {
        let sent = self.asks.as_ref().and_then(|asks| asks.send(ask).ok());
        let answer = sent.and_then(|()| self.answers.recv().ok());
        answer
            .ok_or_else(|| failed!("THE RIG MAY NOT BE SAFE: the thread that drives it has ended"))
    }

    /// Every quantity, or what to report instead. The rig is then safe.
    fn carry_out(
        &mut self,
        job: Job,
        order: &Order,
        definition: &Definition,
    ) -> Result<std::result::Result<Vec<f64>, Reading>> {
        if let Some((_, refusal)) = self.claims.refusals.first() {
            return Err(failed!("{refusal}"));
        }
        self.adapters.as_ref().map_err(Clone::clone)?;
        let turn = self.script_s_turn()?;
        let setpoints = definition.numbers(&order.setpoints);
        let mut answer = self.ask(Ask::Begin(order.id, job, setpoints))?;
        loop {
            answer = match (answer, &self.spec.script) {
                (Answer::Done(quantities, by_port), _) => {
                    if let (Ok(adapters), Some(folder)) = (&mut self.adapters, &self.papers.folder)
                    {
                        adapters.remember(self.spec, &by_port, folder);
                    }
                    let wording = |(at, query): &(usize, String)| {
                        Some((query.clone(), quantities[*at].wording()?.to_owned()))
                    };
                    self.wordings.extend(self.spec.queries.iter().filter_map(wording));
                    return Ok(Ok(quantities.iter().map(|quantity| quantity.value()).collect()));
                }
                (Answer::Resting(rest), _) => return verdict(rest, None).map(Err),
                (Answer::YourTurn, None) => self.ask(Ask::GoOn(Vec::new()))?,
                (Answer::YourTurn, Some(spec)) => {
                    let (script, printed) =
                        (Script { spec, papers: self.papers.clone() }, &self.spec.printed);
                    let called_off = || self.is_troubled.load(SeqCst);
                    match script.run(&turn, order, definition, printed, &called_off)? {
                        Ok(values) => {
                            let values = Values(values).numbers();
                            self.ask(Ask::GoOn(definition.pair(printed, &values)?))?
                        }
                        Err(reading) => {
                            return verdict(self.rest(Ask::Rest)?, Some(reading)).map(Err);
                        }
                    }
                }
            };
        }
    }

    /// An orphan may undo any setting. Its tool left the bench set, with nothing to watch the trips.
    fn script_s_turn(&self) -> Result<Turn> {
        let Some(script) = &self.spec.script else { return Ok(Turn::default()) };
        if let Some(turn) = Turn::take(script) {
            return Ok(turn);
        }
        safety(self.rest(Ask::Secure)?)?;
        Turn::after_orphan(script, script.timeout)
    }

    fn rest(&self, how: Ask) -> Result<Rest> {
        match self.ask(how)? {
            Answer::Resting(rest) => Ok(rest),
            _ => Err(failed!("THE RIG MAY NOT BE SAFE: it has not come to rest")),
        }
    }
}

/// Sends every `safe` command, and no other, to a bench that this process has not set.
pub fn secure(spec: &BenchSpec, papers: Papers) -> Result<()> {
    let instruments = Instruments::start(spec, papers, BTreeMap::new());
    if let Err(error) = &instruments.adapters {
        note!("warning: {error}");
    }
    safety(instruments.rest(Ask::Secure)?)
}

/// What a job that ended early comes to. The bench's own trouble goes before the script's.
fn verdict(
    Rest { trouble, was_between_probes, .. }: Rest,
    script: Option<Reading>,
) -> Result<Reading> {
    match trouble {
        Some((Trouble::Tripped, cause)) if was_between_probes => Err(tripped(&cause)),
        Some((Trouble::Tripped, cause)) => Ok(Reading::Tripped(cause)),
        Some((Trouble::Failed | Trouble::Unreadable, cause)) if was_between_probes => {
            Ok(Reading::Unsent(cause))
        }
        Some((Trouble::Failed, cause)) => Ok(Reading::Failed(cause)),
        Some((Trouble::Unreadable, cause)) => Ok(Reading::Unreadable(cause)),
        Some((_, cause)) => Err(failed!("{cause}")),
        None => interrupt::check().and(script.ok_or_else(|| failed!("the bench has stopped"))),
    }
}

fn safety(rest: Rest) -> Result<()> {
    match rest {
        Rest { doubts, .. } if !doubts.is_empty() => {
            Err(failed!("THE RIG MAY NOT BE SAFE: {}", doubts.join("; ")))
        }
        Rest { trouble: Some((Trouble::Tripped, cause)), .. } => Err(tripped(&cause)),
        _ => Ok(()),
    }
}

fn tripped(cause: &str) -> crate::error::Error {
    failed!("tripped between probes: {cause}")
}

impl Rig for Instruments<'_> {
    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading> {
        let definition = run.definition();
        Ok(match self.carry_out(self.spec.job, order, definition)? {
            Ok(quantities) => Reading::Measured(Measurement::of_quantities(quantities, definition)),
            Err(reading) => reading,
        })
    }

    fn set(&mut self, order: &Order, definition: &Definition) -> Result<()> {
        let mut job = self.spec.job;
        (job.samples, job.gives_turn) = (0, job.gives_turn && self.spec.needs_script);
        self.carry_out(job, order, definition)?.map(drop).or_else(Reading::require_no_trouble)
    }

    fn make_safe(&mut self) -> Result<()> {
        safety(self.rest(Ask::Rest)?)
    }

    fn leave(self: Box<Self>) {
        let _ = self.asks.as_ref().map(|asks| asks.send(Ask::Leave));
    }

    fn wordings(&self) -> BTreeMap<String, String> {
        self.wordings.clone()
    }
}

impl Drop for Instruments<'_> {
    fn drop(&mut self) {
        self.asks = None;
        let _ = self.worker.take().map(JoinHandle::join);
    }
}
