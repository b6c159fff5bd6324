//! A program that measures: it gets the setpoints as arguments and prints the values.

use std::io::Read;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use super::{Reading, Rig};
use crate::error::Result;
use crate::interrupt::{self, GLANCE};
use crate::record::{Probe, Run};
use crate::study::CommandSpec;
use crate::text;

/// Only the end of the output is kept: the last line is all that counts.
const KEPT_BYTES: usize = 1 << 16;
/// How long a program that is asked to end has for making its rig safe.
const GRACE: Duration = Duration::from_secs(3);

pub struct Program<'a>(pub &'a CommandSpec);

impl Rig for Program<'_> {
    fn measure(&mut self, probe: &Probe, run: &Run) -> Result<Reading> {
        let mut running = self.start(probe)?;
        let Some(status) = running.wait(self.0.timeout)? else {
            let seconds = self.0.timeout.as_secs_f64();
            return Ok(Reading::Failed(format!("the command timed out after {seconds} s")));
        };
        if !status.success() {
            // A signal that came to both of us says nothing about the probe.
            interrupt::check()?;
            return Ok(Reading::Failed(format!("the command ended with {status}")));
        }
        let output = String::from_utf8_lossy(&running.output);
        let line =
            output.split(['\r', '\n']).rfind(|line| !line.trim().is_empty()).unwrap_or_default();
        let shown: String = line.chars().take(200).flat_map(char::escape_debug).collect();
        Ok(match text::readings(line).map(|values| Reading::of(values, run.definition())) {
            Err(cause) | Ok(Reading::Failed(cause)) => {
                Reading::Failed(format!("the command's last line was \"{shown}\": {cause}"))
            }
            Ok(reading) => reading,
        })
    }

    fn max_failures(&self) -> Option<u32> {
        Some(self.0.max_failures)
    }
}

impl Program<'_> {
    /// No shell comes between, so a category is one argument whatever it holds.
    fn start(&self, probe: &Probe) -> Result<Running> {
        let CommandSpec { words, folder, .. } = self.0;
        let beside = std::path::absolute(folder.join(&words[0])).ok().filter(|path| path.is_file());
        let mut command = Command::new(beside.unwrap_or(words[0].clone().into()));
        command.args(&words[1..]).args(probe.asked.iter().map(ToString::to_string));
        command.current_dir(folder).stdin(Stdio::null()).stdout(Stdio::piped());
        // A group of its own, so that whatever it starts can be ended with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child =
            command.spawn().map_err(|error| failed!("cannot start `{}`: {error}", words[0]))?;
        let (sender, pieces) = sync_channel(16);
        if let Some(mut pipe) = child.stdout.take() {
            std::thread::spawn(move || {
                let mut buffer = [0; 8192];
                while let Ok(count @ 1..) = pipe.read(&mut buffer)
                    && sender.send(buffer[..count].to_vec()).is_ok()
                {}
            });
        }
        Ok(Running { child, pieces, output: Vec::new() })
    }
}

/// A program that does not outlive its probe.
struct Running {
    child: Child,
    pieces: Receiver<Vec<u8>>,
    output: Vec<u8>,
}

impl Running {
    /// How it ended; nothing if it did not in time.
    fn wait(&mut self, timeout: Duration) -> Result<Option<ExitStatus>> {
        let start = Instant::now();
        while start.elapsed() < timeout {
            let is_open = self.read();
            if let Some(status) = self.child.try_wait().map_err(|error| failed!("{error}"))? {
                // Something that it left running may hold the pipe open for ever.
                let end = Instant::now();
                while self.read() && end.elapsed() < 25 * GLANCE {}
                return Ok(Some(status));
            }
            interrupt::check()?;
            if !is_open {
                std::thread::sleep((start.elapsed() / 16).min(GLANCE));
            }
        }
        Ok(None)
    }

    /// Waits a moment for output, and says whether more may come.
    fn read(&mut self) -> bool {
        let piece = self.pieces.recv_timeout(GLANCE);
        self.output.extend(piece.iter().flatten());
        self.output.drain(..self.output.len().saturating_sub(KEPT_BYTES));
        piece != Err(RecvTimeoutError::Disconnected)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            if signal_group(&self.child, false) {
                let start = Instant::now();
                while matches!(self.child.try_wait(), Ok(None)) && start.elapsed() < GRACE {
                    if !self.read() {
                        std::thread::sleep(GLANCE);
                    }
                }
                signal_group(&self.child, true);
            }
            let _ = self.child.kill().and_then(|()| self.child.wait());
        }
    }
}

/// Asks the program and all that it started to end, or makes them. Returns whether any was there.
#[cfg(unix)]
fn signal_group(child: &Child, by_force: bool) -> bool {
    use rustix::process::{Pid, Signal, kill_process_group};

    kill_process_group(Pid::from_child(child), if by_force { Signal::KILL } else { Signal::TERM })
        .is_ok()
}

#[cfg(not(unix))]
fn signal_group(_: &Child, _: bool) -> bool {
    false
}
