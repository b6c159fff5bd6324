//! A person at the keyboard. Nothing that cannot be understood is recorded: it is asked again.

use std::io::BufRead;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};

use super::{Reading, Rig};
use crate::error::Result;
use crate::interrupt::{self, GLANCE};
use crate::record::{Probe, Run};
use crate::study::Point;
use crate::text;
use crate::view::label;

const HELP: &str = "Type the values on one line. Add NAME=VALUE for a setpoint that came out \
    otherwise.\n`fail` if there is no result, `fix VALUES` to correct the last probe, `quit` to go on later.";

pub struct Person {
    /// From a thread, so that waiting for a line does not hide Ctrl-C.
    lines: Receiver<Vec<u8>>,
    helped: bool,
}

impl Person {
    pub fn new() -> Self {
        let (sender, lines) = sync_channel(0);
        std::thread::spawn(move || {
            std::io::stdin()
                .lock()
                .split(b'\n')
                .map_while(|line| line.ok())
                .try_for_each(|line| sender.send(line))
        });
        Self { lines, helped: false }
    }

    fn next_line(&self) -> Result<String> {
        loop {
            match self.lines.recv_timeout(GLANCE) {
                Ok(line) => return Ok(String::from_utf8_lossy(&line).trim().to_owned()),
                Err(RecvTimeoutError::Timeout) => interrupt::check()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(failed!("the input has ended; the same command resumes the run"));
                }
            }
        }
    }
}

impl Rig for Person {
    fn measure(&mut self, probe: &Probe, run: &Run) -> Result<Reading> {
        let definition = run.definition();
        if !std::mem::replace(&mut self.helped, true) {
            note!("{HELP}");
        }
        note!(
            "\nProbe {} of {}: set {}",
            probe.id,
            definition.budget,
            definition.describe(&probe.asked)
        );
        loop {
            note!("{}?", text::join(definition.outputs().map(label), ", "));
            match understand(&self.next_line()?, probe, run) {
                Ok(reading) => return Ok(reading),
                Err(error) => note!("Not recorded: {error}"),
            }
        }
    }
}

fn understand(line: &str, probe: &Probe, run: &Run) -> Result<Reading> {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    match word.to_lowercase().as_str() {
        "fail" | "failed" => {
            Ok(Reading::Failed(format!("the operator said so {rest}").trim().to_owned()))
        }
        "quit" | "q" | "exit" => Ok(Reading::Quit),
        "help" | "?" => Err(input!("{HELP}")),
        "fix" => {
            let last =
                run.probes().filter(|other| other.is_answered() && other.id < probe.id).last();
            let last = last.ok_or_else(|| input!("there is no earlier probe"))?;
            let (values, reached) = measurement(rest, last.id, run)?;
            note!("Probe {} is corrected.", last.id);
            Ok(Reading::Correction { id: last.id, values, reached: reached.or(last.reached()) })
        }
        _ => measurement(line, probe.id, run)
            .map(|(values, reached)| Reading::Values { values, reached }),
    }
}

fn measurement(line: &str, id: u32, run: &Run) -> Result<(Vec<f64>, Option<Point>)> {
    let definition = run.definition();
    let (assignments, numbers): (Vec<String>, Vec<String>) =
        line.split_whitespace().map(str::to_owned).partition(|word| word.contains('='));
    let is_decimal_comma = |word: &&String| {
        word.split_once(',').is_some_and(|(whole, fraction)| {
            whole.parse::<i64>().is_ok() && fraction.parse::<u64>().is_ok()
        })
    };
    if let Some(word) = numbers.iter().find(is_decimal_comma) {
        return Err(input!(
            "`{word}` is ambiguous: use a point for decimals, and spaces between values"
        ));
    }
    let values = text::readings(&numbers.join(" ")).map_err(|cause| input!("{cause}"))?;
    definition.require_outputs(values.len())?;
    Ok((values, run.reached(id, &assignments)?))
}
