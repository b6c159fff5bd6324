//! A whole run: on the study's own rig, or on a function of the caller's.

use std::cell::Cell;
use std::time::Duration;

use super::{Answer, Probe, Study};
use crate::console::Unblocked;
use crate::error::{Error, Result};
use crate::file::StudyFile;
use crate::interrupt;
use crate::record::Run;
use crate::rig::{self, Kind, Order, Papers, Reading, Rig, RigSpec, ScriptHold};
use crate::session::Session;
use crate::view::last_failures;

/// How long an editor may take to write a file.
const SAVING: Duration = Duration::from_millis(300);

/// While this is set, every run in the process makes its rig safe and stops, as the command does on Ctrl-C.
/// It may be called from any thread. The library itself catches no signal.
pub fn set_interrupted(is_interrupted: bool) {
    interrupt::set(is_interrupted);
}

impl Study {
    /// Runs the study's own rig until there is nothing more to ask, and says why that is. The rig is safe
    /// afterwards, whatever happens.
    pub fn run(&mut self) -> Result<String> {
        if self.file.rig.kind == Kind::Manual {
            return Err(input!("{} has no rig to run", self.file.path.display()));
        }
        self.driving_turn(|study| study.run_rig((false, false), |_| ()))
    }

    /// The same, where `measure` is the rig. Pending probes come first. If it gives an error, the run stops
    /// with that, and the probe stays pending.
    pub fn optimize<E: From<Error>>(
        &mut self,
        mut measure: impl FnMut(&Probe) -> std::result::Result<Answer, E>,
    ) -> std::result::Result<String, E> {
        let mut stopped = None;
        let mut rig =
            Caller(|probe: &Probe| measure(probe).map_err(|error| stopped = Some(error)).ok());
        let outcome = self.driving_turn(|study| {
            let spec = RigSpec {
                kind: Kind::Manual,
                trips: study.file.rig.trips.clone(),
                max_failures: u32::MAX,
            };
            let mut attend = attendant(&study.file, &study.setup.overrides, |_| ());
            study.session.drive(&mut rig, &spec, &mut attend)
        });
        outcome.map_err(|error| stopped.unwrap_or_else(|| error.into()))
    }

    /// A turn that sets a rig, and so hears `paretino stop` and waits for no reader.
    pub(crate) fn driving_turn<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let folder = self.setup.folder.clone();
        let _unblocked = (self.file.rig.kind != Kind::Manual).then(Unblocked::begin);
        self.turn(|study| {
            study.file.rig.warn_of_dead_trips(study.session.run.definition());
            let outcome = interrupt::listening(folder.as_deref(), || step(study));
            study.session.free_port();
            outcome
        })
    }

    /// The switches are the command's `--detach` and `--new-replies`.
    pub(crate) fn run_rig(
        &mut self,
        switches: (bool, bool),
        mut progress: impl FnMut(&Run),
    ) -> Result<String> {
        let Self { file, session, setup, .. } = self;
        let earlier = session.run.events().len();
        let seen = Cell::new(earlier);
        let look_at = |run: &Run| seen.set(file.rig.warn_of_ends_since(seen.get(), run));
        let attend = &mut attendant(file, &setup.overrides, |run| {
            look_at(run);
            progress(run)
        });
        let outcome = if let Kind::Onboard(spec) = &file.rig.kind {
            session.run_onboard(&file.rig, spec, switches, attend)
        } else {
            let wordings = if switches.1 { Default::default() } else { session.run.wordings() };
            let mut script = ScriptHold::on(&file.rig);
            let mut rig = rig::open(&file.rig, Papers::kept_in(setup.folder.clone()), wordings);
            session.drive(&mut *rig, &file.rig, &mut |session| {
                script.renew();
                attend(session)
            })
        };
        look_at(&session.run);
        if file.rig.mark().is_some() {
            last_failures(&session.run, earlier).inspect(|line| note!("{line}"));
        }
        outcome
    }
}

/// What is done before each step. A bound that is lowered while a run goes on holds from the next probe.
fn attendant(
    first: &StudyFile,
    flags: &crate::file::Overrides,
    mut progress: impl FnMut(&Run),
) -> impl FnMut(&mut Session) -> Result<()> {
    let mut latest = None;
    move |session| {
        progress(&session.run);
        let Some(saved) = latest.as_ref().unwrap_or(first).saved() else { return Ok(()) };
        interrupt::sleep(SAVING)?;
        let file = StudyFile::read(&first.path, Some(session.run.definition()))?;
        let (definition, path) =
            (file.resolve(flags, Some(session.run.definition()))?, first.path.display());
        if file.rig != first.rig {
            return Err(failed!("the rig in {path} has changed; the same command resumes the run"));
        }
        note!("{} was saved, and is read again", saved.display());
        session.take_in(definition, latest.insert(file))
    }
}

/// It gives nothing if the run is to stop.
struct Caller<F>(F);

impl<F: FnMut(&Probe) -> Option<Answer>> Rig for Caller<F> {
    fn measure(&mut self, order: &Order, run: &Run) -> Result<Reading> {
        let (id, own) = (order.id, run.probe(order.id)?);
        let answer =
            (self.0)(&Probe::of(run, [id])[0]).ok_or_else(|| failed!("stopped by its caller"))?;
        let entered = run.definition().enter(&answer.in_order, &answer.named);
        let measurement = entered.and_then(|entered| run.measurement(&own, entered));
        measurement.map(Reading::Measured).map_err(|error| {
            error
                .at(format_args!("probe {id}"))
                .with_advice(format_args!("it stays pending, and gave {answer}"))
        })
    }
}
