//! Standard error: a bar on a terminal, a line now and then in a log, and notes that disturb neither.

use std::io::{IsTerminal, Write};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

const BETWEEN_LOG_LINES: Duration = Duration::from_secs(5);

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

pub fn say(text: std::fmt::Arguments) {
    let _ = BARS.suspend(|| writeln!(std::io::stderr(), "{text}"));
}

pub struct Progress {
    bar: ProgressBar,
    noun: &'static str,
    logged: Instant,
}

impl Progress {
    pub fn new(total: usize, noun: &'static str) -> Self {
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}, {elapsed}");
        let bar =
            ProgressBar::new(total as u64).with_message(noun).with_finish(ProgressFinish::AndClear);
        let bar = bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self { bar: BARS.add(bar), noun, logged: Instant::now() }
    }

    pub fn set(&mut self, done: usize) {
        let moved = self.bar.position() != done as u64;
        self.bar.set_position(done as u64);
        if moved && self.logged.elapsed() > BETWEEN_LOG_LINES && !std::io::stderr().is_terminal() {
            note!("{done}/{} {}", self.bar.length().unwrap_or_default(), self.noun);
            self.logged = Instant::now();
        }
    }
}
