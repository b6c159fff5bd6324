//! A person at the keyboard. Nothing that cannot be understood is recorded: it is asked again.

use std::io::BufRead;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};

use super::{Order, Reading, Rig};
use crate::error::Result;
use crate::interrupt::{self, GLANCE};
use crate::record::{Measurement, Run};
use crate::study::Formulas;
use crate::text;
use crate::view::{doubts, label};

const HELP: &str = "Type the values on one line, in order or as NAME=VALUE. Add NAME=VALUE for a setpoint that came out \
    otherwise.\n`-` for a value that was not taken, `fail` if there is no result, `fix VALUES` to correct the last \
    probe, `quit` to go on later.";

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
    fn is_a_person(&self) -> bool {
        true
    }

    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading> {
        let (definition, id) = (run.definition(), order.id);
        if !std::mem::replace(&mut self.helped, true) {
            note!("{HELP}");
        }
        let of = if id <= definition.budget {
            format!(" of {}", definition.budget)
        } else {
            String::new()
        };
        note!("\nProbe {id}{of}: set {}", definition.describe(&order.setpoints));
        let labels: Vec<String> =
            definition.quantities().map(label).chain(definition.readings.clone()).collect();
        let question =
            text::join(Formulas::of(definition)?.needed().iter().map(|&at| &labels[at]), ", ");
        loop {
            note!("{question}?");
            match understand(&self.next_line()?, id, run) {
                Ok(reading) => return Ok(reading),
                Err(error) => note!("Not recorded: {error}"),
            }
        }
    }
}

fn understand(line: &str, id: u32, run: &Run) -> Result<Reading> {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    match word.to_lowercase().as_str() {
        "fail" | "failed" => {
            Ok(Reading::Failed(format!("the operator said so {rest}").trim().to_owned()))
        }
        "quit" | "q" | "exit" => Ok(Reading::Quit),
        "help" | "?" => Err(input!("{HELP}")),
        "fix" => {
            // Not the one before by its id, which may have been imported, or told out of its turn.
            let last = run.answers().next().map(|answer| answer.probe);
            let last = last.ok_or_else(|| input!("there is no earlier probe"))?;
            let measurement = measurement(rest, last.id, run)?;
            note!("Probe {} is corrected.", last.id);
            Ok(Reading::Correction(last.id, measurement))
        }
        _ => measurement(line, id, run).map(Reading::Measured),
    }
}

/// It is shown back, so that a slip can be seen and fixed.
fn measurement(line: &str, id: u32, run: &Run) -> Result<Measurement> {
    let definition = run.definition();
    let (assignments, numbers): (Vec<String>, Vec<String>) =
        line.split_whitespace().map(str::to_owned).partition(|word| word.contains('='));
    let is_decimal_comma = |word: &&String| {
        word.split_once(',').is_some_and(|(whole, fraction)| {
            let is_whole = whole.trim_start_matches(['+', '-']).bytes().all(|b| b.is_ascii_digit());
            is_whole
                && fraction.trim_start_matches('+').starts_with(|c: char| c.is_ascii_digit())
                && !fraction.contains(['.', ','])
        })
    };
    if let Some(word) = numbers.iter().find(is_decimal_comma) {
        return Err(input!(
            "`{word}` is ambiguous: use a point for decimals, and spaces between values"
        ));
    }
    let values = text::readings(&numbers.join(" ")).map_err(|cause| input!("{cause}"))?;
    let (entered, probe) = (definition.enter(&values, &assignments)?, run.probe(id)?);
    let measurement = run.measurement(&probe, entered)?;
    let setpoints = measurement.reached.as_ref().unwrap_or(&probe.asked);
    note!("{} gives {}", definition.describe(setpoints), measurement.describe(definition));
    for doubt in doubts(run, id, setpoints, &measurement.values) {
        note!("warning: {doubt}; `fix` corrects it, or `tell --correct` once the run has ended");
    }
    Ok(measurement)
}
