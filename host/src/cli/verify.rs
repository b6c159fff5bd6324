//! `verify`: each recorded suggestion, computed again from what came before it.

use std::path::Path;

use paretino_core::REVISION;
use serde_json::json;

use super::Output;
use crate::error::{Kind, Result};
use crate::record::{Event, Folder, Inheritance, Run};
use crate::study::Point;
use crate::text::counted;

/// What no computation can vouch for.
const READINGS: &str = "the readings themselves, and whether the rig reached its setpoints";

/// What became of each probe of a record.
#[derive(Default)]
struct Tally {
    same: usize,
    /// The last one that was computed again.
    last: u32,
    foreign: Vec<u32>,
    added: Vec<u32>,
    dictated: Vec<u32>,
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
                if !found {
                    compare(run, *id, setpoints, &given)?;
                }
                self.same += 1;
            }
            Event::Ask { id, .. } => self.foreign.push(*id),
            Event::Add { probe, .. } => self.added.push(probe.id),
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
        run.ask_on_copy(start, given).ok()?.filter(|(point, _)| point == recorded)
    });
    left.map(|(_, left)| *own = left).is_some()
}

pub fn verify(folder: &Path, out: Output) -> Result<()> {
    let pass = |own| -> Result<_> {
        let mut tally = Tally { own, ..Tally::default() };
        Ok((Folder::read(folder)?.replay_with(|run, event| tally.take(run, event)), tally))
    };
    let (outcome, Tally { same, last, foreign, added, dictated, .. }) = match pass(None)? {
        (Err(error), _) if error.kind == Kind::Failed => pass(Some(Inheritance::default()))?,
        trusted => trusted,
    };
    let mut gaps = vec![READINGS.to_owned()];
    let kinds = [
        (&added, "added or imported, and not suggested by a device"),
        (&dictated, "with every setpoint given"),
        (&foreign, "from another revision of the algorithm"),
    ];
    for (ids, kind) in kinds.into_iter().filter(|(ids, _)| !ids.is_empty()) {
        gaps.push(format!("{} {kind}: {}", counted(ids.len(), "probe"), spans(ids)));
    }
    let mut json = json!({"verified": false, "suggestions": same, "not_covered": gaps, "added": added, "other_revision": foreign});
    let agree = format!("{} came out the same, to the bit", counted(same, "suggestion"));
    let report =
        |verdict: &str| format!("{verdict}: {agree}\nnot covered:\n- {}", gaps.join("\n- "));
    match outcome {
        Ok(_) if foreign.is_empty() => {
            json["verified"] = true.into();
            out.show(&json, report("verified"))
        }
        Ok(_) => {
            let error = failed!(
                "this version cannot recompute {}, from another revision of the algorithm",
                counted(foreign.len(), "probe")
            );
            (json["probe"], json["difference"]) = (foreign[0].into(), error.to_string().into());
            out.show(&json, report("verified in part")).and(Err(error))
        }
        Err(error) if error.kind == Kind::Failed => {
            (json["probe"], json["difference"]) = (last.into(), error.to_string().into());
            let text = format!("not verified: {error}\nnot covered: anything after probe {last}");
            out.show(&json, text).and(Err(error))
        }
        Err(error) => Err(error),
    }
}

/// "1 to 3, 7".
fn spans(ids: &[u32]) -> String {
    let span = |run: &[u32]| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => crate::text::join(run, ""),
    };
    crate::text::join(ids.chunk_by(|a, b| a + 1 == *b).map(span), ", ")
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
