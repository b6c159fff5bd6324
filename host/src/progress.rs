//! Standard error: a bar on a terminal, a line now and then in a log, and notes that disturb neither.

use std::io::{IsTerminal, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

use crate::console;

/// The first line of a log comes after this. Each later one waits twice as long, up to the second.
const BETWEEN_LOG_LINES: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(30));
const BETWEEN_DRAWINGS: Duration = Duration::from_millis(200);

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
/// A bench says from its own thread what it waits for.
static CURRENT: Mutex<Option<State>> = Mutex::new(None);

pub fn say(text: std::fmt::Arguments) {
    let line = format!("{text}\n");
    console::post(move || drop(BARS.suspend(|| std::io::stderr().write_all(line.as_bytes()))));
}

/// Says what is being waited for, or that nothing is.
pub fn wait_for(what: Option<String>) {
    if let Some(state) = &mut *current() {
        state.waiting = what;
        state.show();
    }
}

/// Takes away what `Progress::busy` shows, since the result is about to be printed.
pub fn end() {
    current().take_if(|state| state.total == 0);
}

fn current() -> MutexGuard<'static, Option<State>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

struct State {
    /// None in a log, and where a bar would draw over what a person types.
    bar: Option<ProgressBar>,
    /// What is counted, or what is being done if `total` is 0.
    noun: &'static str,
    may_type: bool,
    total: usize,
    least_each: Duration,
    /// The first count and the latest, each with its time.
    counts: Option<[(usize, Instant); 2]>,
    waiting: Option<String>,
    started: Instant,
    shown: Instant,
    pause: Duration,
}

/// Progress is shown until this is dropped.
pub struct Progress(Option<std::sync::mpsc::Sender<()>>);

impl Progress {
    /// Each of `total` is known to take `least_each`. While a person `may_type`, nothing is shown.
    pub fn new(total: usize, noun: &'static str, least_each: Duration, may_type: bool) -> Self {
        let bar = (std::io::stderr().is_terminal() && !may_type).then(|| {
            let style = ProgressStyle::with_template(if total == 0 {
                "{wide_msg}"
            } else {
                "{bar:20} {wide_msg}"
            });
            let bar = ProgressBar::new(total as u64).with_finish(ProgressFinish::AndClear);
            BARS.add(bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
        });
        let (shown, pause) = (Instant::now(), BETWEEN_LOG_LINES.0);
        *current() = Some(State {
            bar,
            noun,
            may_type,
            total,
            least_each,
            counts: None,
            waiting: None,
            started: shown,
            shown,
            pause,
        });
        let (alive, watch) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            while watch.recv_timeout(BETWEEN_DRAWINGS)
                == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
            {
                current().iter_mut().for_each(State::show);
            }
        });
        Self(Some(alive))
    }

    /// For work that cannot be counted. Nothing is shown in its first second.
    pub fn busy(doing: &'static str) -> Self {
        Self::new(0, doing, Duration::ZERO, false)
    }

    pub fn set(&mut self, done: usize, total: usize) {
        let Some(state) = &mut *current() else { return };
        let now = (done, Instant::now());
        let [_, latest] = state.counts.get_or_insert([now; 2]);
        state.total = total;
        if latest.0 != done {
            *latest = now;
            state.log();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        (self.0, *current()) = (None, None);
    }
}

/// A bar is wiped when it is dropped.
impl Drop for State {
    fn drop(&mut self) {
        self.bar.take().into_iter().for_each(|bar| console::post(|| drop(bar)));
    }
}

impl State {
    fn show(&mut self) {
        match &self.bar {
            _ if self.total == 0 && self.started.elapsed() < BETWEEN_LOG_LINES.0 => {}
            Some(bar) => {
                let (bar, total, line) = (bar.clone(), self.total, self.line());
                let done = self.counts.map_or(0, |[_, latest]| latest.0);
                console::post_if_idle(move || {
                    bar.set_length(total as u64);
                    bar.set_position(done as u64);
                    bar.set_message(line);
                });
            }
            None if self.waiting.is_some() || !self.may_type => self.log(),
            None => {}
        }
    }

    fn log(&mut self) {
        if self.bar.is_none() && self.shown.elapsed() > self.pause {
            note!("{}", self.line());
            (self.shown, self.pause) = (Instant::now(), (2 * self.pause).min(BETWEEN_LOG_LINES.1));
        }
    }

    /// "12/50 probes, about 25 min left; waiting for the rig to settle for 30 s".
    fn line(&self) -> String {
        if self.total == 0 {
            return format!("{}, for {} s so far", self.noun, self.started.elapsed().as_secs());
        }
        let [first, latest] = self.counts.unwrap_or([(0, Instant::now()); 2]);
        let (total, steps) = (self.total.max(latest.0), latest.0.saturating_sub(first.0) as u32);
        let (bound, each) = match (latest.1 - first.1).checked_div(steps) {
            Some(each) => ("about", each),
            None => ("at least", self.least_each),
        };
        let left = (each * (total - latest.0) as u32).saturating_sub(latest.1.elapsed().min(each));
        let left = if each.is_zero() {
            "time left not known yet".into()
        } else {
            format!("{bound} {} left", roughly(left))
        };
        let waiting =
            self.waiting.as_ref().map_or(String::new(), |what| format!("; waiting for {what}"));
        format!("{}/{total} {}, {left}{waiting}", latest.0, self.noun)
    }
}

/// "40 s", "25 min", "3 h 10 min".
pub fn roughly(time: Duration) -> String {
    match time.as_secs_f64().ceil() as u64 {
        seconds @ ..120 => format!("{seconds} s"),
        seconds @ ..7200 => format!("{} min", (seconds + 30) / 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds % 3600 / 60),
    }
}
