//! `run` and `stop`.

use std::time::Duration;

use super::Output;
use super::arguments::Target;
use crate::error::Result;
use crate::file::StudyFile;
use crate::record::Run;
use crate::rig::{self, Kind, Papers};
use crate::session::Session;
use crate::view::progress::Progress;
use crate::view::{Summary, ending};
use crate::{interrupt, text};

/// How long an editor may take to write a file.
const SAVING: Duration = Duration::from_millis(300);

pub fn run(target: &Target, detach: bool, new_replies: bool, out: Output) -> Result<()> {
    interrupt::catch()?;
    let (file, mut session) = target.open()?;
    if detach && !matches!(file.rig.kind, Kind::Onboard(_)) {
        return Err(input!("--detach needs `onboard = true` under [rig]"));
    }
    let (budget, held) = (session.run.definition().budget, session.run.next_id() - 1);
    if held > 0 {
        let holds = text::of_budget(held as usize, budget);
        note!("resuming {}, which holds {holds}", target.folder().display());
    }
    let (least, may_type) = (file.rig.least_time(), file.rig.may_prompt());
    // A person is told of each probe as it comes.
    let mut bar = (file.rig.kind != Kind::Manual)
        .then(|| Progress::new(budget as usize, "probes", least, may_type));
    let mut progress = move |run: &Run| {
        let (all, budget) = (run.next_id() as usize - 1, run.definition().budget as usize);
        bar.iter_mut().for_each(|bar| bar.set(all - run.pending().count(), budget.max(all)));
    };
    let outcome = match &file.rig.kind {
        Kind::Onboard(spec) => session.run_onboard(spec, (detach, new_replies), progress),
        _ => {
            let wordings = if new_replies { Default::default() } else { session.run.wordings() };
            let papers = Papers { folder: Some(target.folder()), show: None };
            let (mut rig, mut latest, file) = (rig::open(&file.rig, papers, wordings), None, &file);
            session.drive(&mut *rig, &file.rig, &mut move |session| {
                progress(&session.run);
                if latest.as_ref().unwrap_or(file).has_changed() {
                    latest = Some(take_in_edit(file, target, session)?);
                }
                Ok(())
            })
        }
    };
    match outcome {
        Ok(reason) => conclude(session, reason, target, out),
        // What was measured is worth seeing, as the disk has it.
        Err(error) if session.run.next_id() - 1 > held => {
            let _ = super::inspect::status(&target.folder(), out);
            Err(error)
        }
        Err(error) => Err(error),
    }
}

/// A bound that is lowered while a run goes on holds from the next probe.
fn take_in_edit(first: &StudyFile, target: &Target, session: &mut Session) -> Result<StudyFile> {
    interrupt::sleep(SAVING)?;
    let file = StudyFile::read(&first.path, Some(session.run.definition()))?;
    let definition = file.resolve(&target.overrides, Some(session.run.definition()))?;
    if file.rig != first.rig {
        return Err(failed!(
            "the rig in {} has changed; the same command resumes the run",
            file.path.display()
        ));
    }
    note!("{} was saved, and is read again", file.path.display());
    session.take_in(definition, &file).and(Ok(file))
}

pub fn stop(target: &Target, out: Output) -> Result<()> {
    // No fault in the study file or the folder may stand between an operator and a stop.
    crate::device::Device::stop_rig(&target.address)?;
    note!("the board has stopped, and its outputs are safe");
    let (_, mut session) = target.open()?;
    session.stop_onboard()?;
    conclude(session, "stopped by hand".to_owned(), target, out)
}

fn conclude(mut session: Session, reason: String, target: &Target, out: Output) -> Result<()> {
    note!("{}; the record is in {}", ending(&session.run, &reason), target.folder().display());
    let _progress = Progress::busy("fitting the models");
    let mut summary = Summary::of(&mut session.run);
    summary.end(&session.run, reason);
    out.show(&summary, &summary)
}
