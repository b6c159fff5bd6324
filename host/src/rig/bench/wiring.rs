//! The PC's ports, lent to a sequence, and what that says of its work.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::Poll;
use std::thread::JoinHandle;
use std::time::Duration;

use paretino_firmware::bench::{Down, Note, Trouble, Wiring};

use super::adapters::Adapters;
use super::transcript::Transcript;
use super::worker::Rest;
use crate::port::{Adapter, Endpoint, Stream};
use crate::rig::Papers;

enum State {
    Closed,
    /// It is not to be opened, for this cause.
    Barred(String),
    /// On a thread, since a connection can take seconds to fail.
    Opening(JoinHandle<Result<(Stream, Option<Adapter>), String>>),
    Open(Stream, VecDeque<u8>),
}

pub struct Ports {
    endpoints: Vec<(Endpoint, Duration)>,
    states: Vec<State>,
    /// The USB adapter that each port has had. After any replugging its name may be another instrument's.
    pub adapters: Vec<Option<Adapter>>,
    papers: Papers,
    transcript: Transcript,
    /// Why a port last failed, until that is reported or mended.
    outage: Option<String>,
    trouble: Option<(Trouble, String)>,
    is_troubled: Arc<AtomicBool>,
    doubts: Vec<String>,
}

impl Ports {
    pub fn new(
        endpoints: Vec<(Endpoint, Duration)>,
        adapters: Vec<Option<Adapter>>,
        papers: Papers,
        is_troubled: Arc<AtomicBool>,
    ) -> Self {
        Self {
            states: endpoints.iter().map(|_| State::Closed).collect(),
            adapters,
            endpoints,
            transcript: Transcript::in_folder(papers.folder.as_deref()),
            papers,
            outage: None,
            trouble: None,
            is_troubled,
            doubts: Vec::new(),
        }
    }

    pub fn bar(&mut self, port: usize, cause: &str) {
        self.states[port] = State::Barred(cause.to_owned());
    }

    pub fn begin(&mut self, heading: &str) {
        self.doubts.clear();
        self.transcript.reopen();
        self.transcript.add(heading);
    }

    pub fn take_rest(&mut self) -> Rest {
        self.is_troubled.store(false, SeqCst);
        let doubts = self.doubts.clone();
        Rest { trouble: self.trouble.take(), was_between_probes: false, doubts }
    }

    fn log(&self, line: &str) {
        self.papers.show.inspect(|show| show(line));
        self.transcript.add(line);
    }

    /// Another adapter is not even opened, since that resets some instruments.
    fn start_opening(&self, port: usize) -> State {
        let ((endpoint, patience), own) =
            (self.endpoints[port].clone(), self.adapters[port].clone());
        let memory = self.papers.known_folder().map(Adapters::path);
        let advised = move |cause| match memory {
            Some(memory) => format!(
                "{cause}. Put that right, or the study's `port`; if the adapter was replaced, remove {}",
                memory.display()
            ),
            None => cause,
        };
        State::Opening(std::thread::spawn(move || {
            let adapter = match &endpoint {
                Endpoint::Serial(path, _) => {
                    Adapter::behind(path, own.as_ref()).map_err(advised)?
                }
                Endpoint::Tcp(_) => None,
            };
            Ok((endpoint.open(patience)?, adapter))
        }))
    }

    fn down(&mut self, cause: String) -> Down {
        if self.outage.as_ref() != Some(&cause) {
            self.log(&cause);
        }
        self.outage = Some(cause);
        Down
    }

    fn gone(&mut self, port: usize, error: &std::io::Error) -> Down {
        self.down(format!("{} has gone: {error}", self.endpoints[port].0))
    }

    /// With what the system said, where a port is to blame.
    fn explain(&self, cause: std::fmt::Arguments) -> String {
        let cause = cause.to_string();
        let outage =
            self.outage.as_ref().filter(|_| cause.ends_with("reached") || cause.ends_with("lost"));
        outage.map_or(cause.clone(), |outage| format!("{cause}: {outage}"))
    }
}

impl Wiring for Ports {
    fn open(&mut self, port: usize) -> Poll<Result<(), Down>> {
        if let State::Barred(cause) = &self.states[port] {
            return Poll::Ready(Err(self.down(cause.clone())));
        }
        self.states[port] = match std::mem::replace(&mut self.states[port], State::Closed) {
            State::Closed => self.start_opening(port),
            State::Opening(thread) if thread.is_finished() => {
                let opened =
                    thread.join().unwrap_or_else(|_| Err("the port's driver failed".into()));
                let (stream, adapter) = opened.map_err(|cause| self.down(cause))?;
                self.adapters[port] = adapter;
                State::Open(stream, VecDeque::new())
            }
            state => state,
        };
        if let State::Open(..) = self.states[port] { Poll::Ready(Ok(())) } else { Poll::Pending }
    }

    fn close(&mut self, port: usize) {
        if !matches!(self.states[port], State::Barred(_)) {
            self.states[port] = State::Closed;
        }
    }

    fn send(&mut self, port: usize, bytes: &[u8]) -> Result<(), Down> {
        let State::Open(stream, _) = &mut self.states[port] else { return Err(Down) };
        stream.send(bytes).map_err(|error| self.gone(port, &error))
    }

    fn receive(&mut self, port: usize) -> Result<Option<u8>, Down> {
        let State::Open(stream, received) = &mut self.states[port] else { return Err(Down) };
        if received.is_empty() {
            let mut buffer = [0; 512];
            match stream.receive(&mut buffer) {
                Ok(count) => received.extend(&buffer[..count]),
                Err(error) => return Err(self.gone(port, &error)),
            }
        }
        Ok(received.pop_front())
    }

    fn can_die_silently(&self, port: usize) -> bool {
        matches!(self.endpoints[port].0, Endpoint::Tcp(_))
    }

    fn note(&mut self, note: Note) {
        match note {
            Note::Transcript(line) => self.log(&line.to_string()),
            Note::Waiting(what) => crate::progress::wait_for(Some(what.to_string())),
            Note::Repeating(cause) => note!("{cause}; once it is back, it is set up and set again"),
            Note::Strayed(words) => {
                self.log(&words.to_string());
                note!("warning: {words}");
            }
            Note::Trouble(trouble, cause) => {
                let cause = self.explain(cause);
                self.log(&cause);
                self.trouble = Some((trouble, cause));
                self.is_troubled.store(true, SeqCst);
            }
            Note::Unsafe(cause) => {
                let cause = self.explain(cause);
                self.log(&format!("not safe: {cause}"));
                note!("THE RIG MAY NOT BE SAFE: {cause}");
                self.doubts.push(cause);
            }
            _ => {}
        }
    }
}
