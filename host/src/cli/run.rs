//! `run` and `stop`.

use super::Output;
use super::arguments::Target;
use crate::error::Result;
use crate::record::{Run, State};
use crate::session::Session;
use crate::study::RigSpec;
use crate::view::Summary;
use crate::view::progress::Progress;
use crate::{interrupt, rig};

pub fn run(target: &Target, detach: bool, out: Output) -> Result<()> {
    interrupt::catch()?;
    let (file, mut session) = target.open()?;
    if detach && !matches!(file.rig, RigSpec::Onboard(_)) {
        return Err(input!("--detach needs `onboard = true` under [rig]"));
    }
    let (budget, held) = (session.run.definition().budget, session.run.next_id() - 1);
    if held > 0 {
        note!("resuming {}, which holds {held} of {budget} probes", target.folder().display());
    }
    // A bar would draw over what a person types.
    let mut bar =
        (!matches!(file.rig, RigSpec::Manual)).then(|| Progress::new(budget as usize, "probes"));
    let progress = move |run: &Run| {
        let done =
            run.study().probes().filter(|probe| State::from(probe.state) != State::Pending).count();
        bar.iter_mut().for_each(|bar| bar.set(done));
    };
    let outcome = match &file.rig {
        RigSpec::Onboard(spec) => session.run_onboard(spec, detach, progress),
        spec => session.drive(&mut *rig::open(spec), progress),
    };
    match outcome {
        Ok(reason) => conclude(session, reason, target, out),
        // What was measured is worth seeing, as the disk has it.
        Err(error) if session.run.next_id() - 1 > held => {
            super::inspect::status(&target.folder(), out).and(Err(error))
        }
        Err(error) => Err(error),
    }
}

pub fn stop(target: &Target, out: Output) -> Result<()> {
    // No fault in the study file or the folder may stand between an operator and a stop.
    crate::device::Device::connect(&target.address)?.request("RIG:STOP")?;
    note!("the board has stopped, and its outputs are safe");
    let (_, mut session) = target.open()?;
    session.stop_onboard()?;
    conclude(session, "stopped by hand".to_owned(), target, out)
}

fn conclude(mut session: Session, reason: String, target: &Target, out: Output) -> Result<()> {
    note!("{reason}; the record is in {}", target.folder().display());
    let mut summary = Summary::of(&mut session.run);
    summary.ended = Some(reason);
    out.show(&summary, &summary)
}
