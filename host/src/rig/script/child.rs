//! A program that does not outlive its probe.

use std::io::Read;
use std::path::PathBuf;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use super::family::Family;
use super::output::{Output, Stream};
use super::turn::Turn;
use crate::error::Result;
use crate::interrupt::{self, GLANCE};
use crate::rig::ScriptSpec;

/// How long a program that is asked to end has for making its rig safe.
const GRACE: Duration = Duration::from_secs(3);

pub enum End {
    Exited(ExitStatus),
    TimedOut,
    CalledOff,
}

pub struct Running<'a> {
    child: Child,
    family: Family,
    #[cfg(unix)]
    _guardian: super::guardian::Guardian,
    _turn: Turn,
    pieces: Receiver<(Stream, Vec<u8>)>,
    output: &'a mut Output,
}

impl<'a> Running<'a> {
    /// Each argument stays one, whatever it holds.
    pub fn start(
        spec: &ScriptSpec,
        turn: Turn,
        arguments: &[String],
        output: &'a mut Output,
    ) -> Result<Self> {
        let ScriptSpec { words, folder, .. } = spec;
        let beside = std::path::absolute(folder.join(&words[0])).ok().filter(|path| path.is_file());
        let cannot = |error| failed!("cannot start `{}`: {error}", words[0]);
        let (family, mut command) =
            Family::of(beside.unwrap_or(PathBuf::from(&words[0]))).map_err(cannot)?;
        command.args(&words[1..]).args(arguments).current_dir(folder);
        // Python would hold a prompt back, since it does not print to a terminal.
        if std::env::var_os("PYTHONUNBUFFERED").is_none() {
            command.env("PYTHONUNBUFFERED", "1");
        }
        let mut child =
            command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(cannot)?;
        #[cfg(unix)]
        let _guardian = super::guardian::Guardian::of(&child, &turn);
        let (sender, pieces) = sync_channel(16);
        forward(child.stdout.take(), Stream::Out, sender.clone());
        forward(child.stderr.take(), Stream::Error, sender);
        Ok(Self {
            #[cfg(unix)]
            _guardian,
            _turn: turn,
            child,
            family,
            pieces,
            output,
        })
    }

    pub fn wait(mut self, timeout: Duration, called_off: &dyn Fn() -> bool) -> Result<End> {
        let start = Instant::now();
        while start.elapsed() < timeout {
            let is_open = self.read();
            if let Some(status) = self.child.try_wait().map_err(|error| failed!("{error}"))? {
                // Something that it left running may hold the pipes open for ever.
                let end = Instant::now();
                while self.read() && end.elapsed() < 25 * GLANCE {}
                if !status.success() {
                    // A signal that came to both of us says nothing about the probe.
                    interrupt::check()?;
                }
                return Ok(End::Exited(status));
            }
            interrupt::check()?;
            if called_off() {
                return Ok(End::CalledOff);
            } else if !is_open {
                std::thread::sleep((start.elapsed() / 16).min(GLANCE));
            }
        }
        Ok(End::TimedOut)
    }

    /// Waits a moment for output, and says whether more may come.
    fn read(&mut self) -> bool {
        let piece = self.pieces.recv_timeout(GLANCE);
        piece.iter().for_each(|(stream, bytes)| self.output.take(*stream, bytes));
        !matches!(piece, Err(RecvTimeoutError::Disconnected))
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            if self.family.ask_to_end(&self.child) {
                // What it started has the same time, and holds the pipes open until it has ended.
                let (start, mut is_open) = (Instant::now(), true);
                while (is_open || matches!(self.child.try_wait(), Ok(None)))
                    && start.elapsed() < GRACE
                {
                    is_open = self.read();
                    if !is_open {
                        std::thread::sleep(GLANCE);
                    }
                }
                self.family.end(&self.child);
            }
            let _ = self.child.kill().and_then(|()| self.child.wait());
        }
    }
}

fn forward(
    pipe: Option<impl Read + Send + 'static>,
    stream: Stream,
    to: SyncSender<(Stream, Vec<u8>)>,
) {
    let Some(mut pipe) = pipe else { return };
    std::thread::spawn(move || {
        let mut buffer = [0; 8192];
        while let Ok(count @ 1..) = pipe.read(&mut buffer) {
            // What outlives the probe must not die of a closed pipe.
            let _ = to.send((stream, buffer[..count].to_vec()));
        }
    });
}
