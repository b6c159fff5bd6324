//! Each recorded suggestion, computed again from what came before it.

use std::path::Path;

use paretino_core::REVISION;

use super::{Event, Folder, Inheritance, Origin, Run};
use crate::error::{Kind, Result};
use crate::study::Point;

/// What became of each probe of a record.
#[derive(Default)]
pub struct Tally {
    pub same: usize,
    /// The last one that was computed again.
    pub last: u32,
    pub foreign: Vec<u32>,
    pub added: Vec<u32>,
    /// Those of the added that were suggested in this run. An import comes with its answer.
    pub displaced: Vec<u32>,
    pub dictated: Vec<u32>,
    /// Those that are the same only from other fits than the record holds.
    pub refitted: Vec<u32>,
    /// What the last suggestion left to the next, if the record is not trusted with that.
    own: Option<Inheritance>,
}

impl Tally {
    fn take(&mut self, run: &mut Run, event: &Event) -> Result<()> {
        match event {
            Event::Ask { id, setpoints, given, .. } if given.len() == setpoints.len() => {
                self.dictated.push(*id)
            }
            Event::Ask { id, setpoints, inheritance, given, .. }
                if inheritance.revision == REVISION =>
            {
                self.last = *id;
                let given = run.definition().given_by(setpoints, given);
                let found =
                    self.own.as_mut().is_some_and(|own| follow(run, own, &given, setpoints));
                match compare(run, *id, setpoints, &given) {
                    Err(_) if found => self.refitted.push(*id),
                    outcome => outcome?,
                }
                self.same += 1;
            }
            Event::Ask { id, .. } => self.foreign.push(*id),
            Event::Add { probe, .. } => {
                self.added.push(probe.id);
                if probe.origin != Origin::Added && !probe.is_answered() {
                    self.displaced.push(probe.id);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// A tool of another revision cannot know what a device's fits inherit. It has recorded its own, and
/// restored the device with none. Returns whether the probe comes from any of those, and keeps what it leaves.
fn follow(run: &Run, own: &mut Inheritance, given: &[Option<f64>], recorded: &Point) -> bool {
    let mut none = run.inheritance();
    none.models.iter_mut().for_each(|state| state.fill(0));
    let left = [own.clone(), run.inheritance(), none].iter().find_map(|start| {
        run.ask_on_copy(Some(start), given).ok()?.filter(|(point, _)| point == recorded)
    });
    left.map(|(_, left)| *own = left).is_some()
}

/// The first difference, if there is one, and what became of the probes until then.
pub fn recompute(folder: &Path) -> Result<(Result<()>, Tally)> {
    let pass = |own| -> Result<_> {
        let mut tally = Tally { own, ..Tally::default() };
        Ok((
            Folder::read(folder)?.replay_with(|run, event| tally.take(run, event)).map(drop),
            tally,
        ))
    };
    match pass(None)? {
        (Err(error), _) if error.kind == Kind::Failed => pass(Some(Inheritance::default())),
        trusted => Ok(trusted),
    }
}

fn compare(run: &mut Run, id: u32, recorded: &Point, given: &[Option<f64>]) -> Result<()> {
    let computed = run.peek(given);
    let computed = computed
        .map_err(|error| failed!("probe {id} is recorded, but the host finds none: {error}"))?;
    let definition = run.definition();
    let Some(at) = recorded.iter().zip(&computed).position(|(a, b)| a != b) else { return Ok(()) };
    let (name, recorded, computed) = (&definition.setpoints[at].name, &recorded[at], &computed[at]);
    Err(failed!(
        "probe {id} differs: `{name}` is recorded as {recorded}, but comes out as {computed}"
    ))
}
