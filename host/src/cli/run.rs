//! `run`.

use super::Output;
use super::target::Target;
use crate::error::Result;
use crate::progress::Progress;
use crate::record::Run;
use crate::rig::Kind;
use crate::session::Session;
use crate::view::{Summary, ending};
use crate::{interrupt, text};

pub fn run(target: &Target, detach: bool, new_replies: bool, out: Output) -> Result<()> {
    interrupt::catch()?;
    let mut study = target.open()?;
    let (file, session) = (&study.file, &study.session);
    if detach && !matches!(file.rig.kind, Kind::Onboard(_)) {
        return Err(input!("--detach needs `onboard = true` under [rig]"));
    }
    super::bench::stay_awake_for(&file.rig)?;
    let (budget, held) = (session.run.definition().budget, session.run.next_id() - 1);
    if held > 0 {
        let holds = text::of_budget(held as usize, budget);
        note!("resuming {}, which holds {holds}", target.folder().display());
    }
    let (least, may_type) = (file.rig.least_time(), file.rig.may_prompt());
    // A person is told of each probe as it comes.
    let mut bar = (file.rig.kind != Kind::Manual)
        .then(|| Progress::new(budget as usize, "probes", least, may_type));
    let progress = move |run: &Run| {
        let (all, budget) = (run.next_id() as usize - 1, run.definition().budget as usize);
        bar.iter_mut().for_each(|bar| bar.set(all - run.pending().count(), budget.max(all)));
    };
    match study.driving_turn(|study| study.run_rig((detach, new_replies), progress)) {
        Ok(reason) => conclude(study.session, reason, target, out),
        // What was measured is worth seeing, as the disk has it.
        Err(error) if study.session.run.next_id() - 1 > held => {
            let _ = super::inspect::status(&target.folder(), out);
            Err(error)
        }
        Err(error) => Err(error),
    }
}

pub(super) fn conclude(
    mut session: Session,
    reason: String,
    target: &Target,
    out: Output,
) -> Result<()> {
    note!("{}; the record is in {}", ending(&session.run, &reason), target.folder().display());
    let _progress = Progress::busy("fitting the models");
    let mut summary = Summary::of(&mut session.run);
    summary.end(&session.run, reason);
    out.show(&summary, &summary)
}
