//! `paretino::Study`, for any number of Python's threads.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use paretino::{Answer, Options, Setting};
use pyo3::prelude::*;
use serde::Serialize;

use crate::errors::{Error, Raised};

/// The longest that Ctrl-C goes unseen during a run.
const GLANCE: Duration = Duration::from_millis(20);

#[derive(FromPyObject)]
enum Value {
    Category(String),
    Number(f64),
}

type Setpoints = Vec<(String, Value)>;
/// The readings in order, those by name, and the setpoints reached.
type Told = (Vec<Option<f64>>, Vec<(String, Option<f64>)>, Setpoints);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Flags {
    out: Option<PathBuf>,
    port: Option<String>,
    baud: Option<u32>,
    seed: Option<u64>,
    method: Option<String>,
    budget: Option<u32>,
    overwrite: bool,
    adopt: bool,
    quiet: bool,
}

#[derive(FromPyObject)]
enum Source {
    /// TOML, and its tables by name.
    Text(String, Vec<(String, String)>),
    File(PathBuf),
}

/// None once it is closed.
#[pyclass(frozen)]
pub struct Study(Mutex<Option<paretino::Study>>);

#[pymethods]
impl Study {
    #[new]
    fn new(py: Python, source: Source, flags: Flags) -> Result<Self, Raised> {
        let mut options = Options::default();
        Flags {
            out: options.out,
            port: options.port,
            baud: options.baud,
            seed: options.seed,
            method: options.method,
            budget: options.budget,
            overwrite: options.overwrite,
            adopt: options.adopt,
            quiet: options.quiet,
        } = flags;
        let study = py.detach(|| match &source {
            Source::File(path) => paretino::Study::open(path, &options),
            Source::Text(toml, tables) => {
                let tables: Vec<_> =
                    tables.iter().map(|(name, csv)| (&**name, csv.as_bytes())).collect();
                paretino::Study::from_toml(toml, &tables, &options)
            }
        })?;
        Ok(Self(Mutex::new(Some(study))))
    }

    fn names(&self, py: Python) -> PyResult<String> {
        self.call(py, |study| {
            Ok([study.setpoint_names(), study.value_names(), study.reading_names()?])
        })
    }

    fn ask(&self, py: Python, count: u32, at: Setpoints, same: Vec<String>) -> PyResult<String> {
        let same: Vec<&str> = same.iter().map(String::as_str).collect();
        self.call(py, |study| Ok(study.ask_many(count, &settings(&at), &same)?))
    }

    fn tell(&self, py: Python, id: u32, told: Told, corrects: bool) -> PyResult<String> {
        let tell = if corrects { paretino::Study::correct } else { paretino::Study::tell };
        self.call(py, |study| Ok(tell(study, id, &answer(told))?))
    }

    fn add(&self, py: Python, told: Told) -> PyResult<String> {
        self.call(py, |study| Ok(study.add(&answer(told))?))
    }

    fn fail(&self, py: Python, id: u32, reason: &str) -> PyResult<String> {
        self.call(py, |study| Ok(study.fail(id, reason)?))
    }

    fn retract(&self, py: Python, id: u32) -> PyResult<String> {
        self.call(py, |study| Ok(study.retract(id)?))
    }

    fn import_file(&self, py: Python, path: PathBuf) -> PyResult<String> {
        self.call(py, |study| Ok(study.import(path)?))
    }

    fn import_csv(&self, py: Python, csv: &str) -> PyResult<String> {
        self.call(py, |study| Ok(study.import_csv(csv)?))
    }

    fn probes(&self, py: Python) -> PyResult<String> {
        self.call(py, |study| Ok(study.probes()?))
    }

    fn front(&self, py: Python) -> PyResult<String> {
        self.call(py, |study| Ok(study.front()?))
    }

    fn predict(&self, py: Python, at: Setpoints) -> PyResult<String> {
        self.call(py, |study| Ok(study.predict(&settings(&at))?))
    }

    fn status(&self, py: Python) -> PyResult<String> {
        self.call(py, |study| Ok(study.status_json()?))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        self.call(py, |study| Ok(study.front_html()?))
    }

    /// The loop is here so that no Ctrl-C can come between a result's arrival and its record.
    fn optimize(&self, py: Python, measure: Py<PyAny>) -> PyResult<String> {
        let measure = |probe: &paretino::Probe| {
            let told = Python::attach(|py| {
                py.check_signals()?;
                measure.call1(py, (json(probe)?,))?.extract::<Told>(py)
            });
            told.map(answer).map_err(Raised)
        };
        self.call(py, |study| study.optimize(measure))
    }

    /// Python hears of a signal only on its main thread, so the rig gets another.
    fn run(&self, py: Python) -> PyResult<String> {
        self.call(py, |study| {
            let ((sender, receiver), mut raised) = (channel(), None);
            let outcome = std::thread::scope(|scope| {
                scope.spawn(move || sender.send(study.run()));
                loop {
                    match receiver.recv_timeout(GLANCE) {
                        Err(RecvTimeoutError::Timeout) => {}
                        outcome => return outcome,
                    }
                    if let Err(error) = Python::attach(|py| py.check_signals()) {
                        raised.get_or_insert(error);
                        paretino::set_interrupted(true);
                    }
                }
            });
            let outcome = outcome.map_err(|_| Raised(Error::new_err("the run has crashed")))?;
            let Some(raised) = raised else { return Ok(outcome?) };
            paretino::set_interrupted(false);
            // Whether the rig is safe is in the run's own error.
            Python::attach(|py| {
                raised.set_cause(py, outcome.err().map(|error| Raised::from(error).0))
            });
            Err(Raised(raised))
        })
    }

    fn close(&self, py: Python) {
        py.detach(|| self.0.lock().map(|mut study| *study = None).is_ok());
    }
}

impl Study {
    fn call<T: Serialize>(
        &self,
        py: Python,
        work: impl FnOnce(&mut paretino::Study) -> Result<T, Raised> + Send,
    ) -> PyResult<String> {
        py.detach(|| {
            let mut held = self
                .0
                .lock()
                .map_err(|_| Error::new_err("the study has crashed; open it again"))?;
            json(&work(held.as_mut().ok_or_else(|| Error::new_err("the study is closed"))?)?)
        })
    }
}

fn json(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| Error::new_err(error.to_string()))
}

fn settings(setpoints: &Setpoints) -> Vec<(&str, Setting)> {
    let setting = |value: &Value| match value {
        Value::Category(name) => Setting::from(&**name),
        Value::Number(number) => Setting::from(*number),
    };
    setpoints.iter().map(|(name, value)| (&**name, setting(value))).collect()
}

fn answer((in_order, named, reached): Told) -> Answer {
    let answer =
        named.iter().fold(Answer::new(in_order), |answer, (name, value)| answer.with(name, *value));
    settings(&reached).into_iter().fold(answer, |answer, (name, setting)| answer.at(name, setting))
}
