//! `verify`: each recorded suggestion, computed again from what came before it.

use std::path::Path;

use paretino_core::REVISION;
use serde_json::json;

use super::Output;
use crate::error::{Kind, Result};
use crate::record::{Event, Folder, Run};
use crate::study::Point;
use crate::text::counted;

/// What no computation can vouch for.
const READINGS: &str = "the readings themselves, and whether the rig reached its setpoints";

pub fn verify(folder: &Path, out: Output) -> Result<()> {
    let (mut same, mut last, mut foreign, mut added) = (0, 0, Vec::new(), Vec::new());
    let mut dictated = Vec::new();
    let outcome = Folder::read(folder)?.replay_with(|run, event| {
        match event {
            Event::Ask { id, setpoints, given, .. } if given.len() == setpoints.len() => {
                dictated.push(*id)
            }
            Event::Ask { id, setpoints, inheritance, given, .. }
                if inheritance.revision == REVISION =>
            {
                last = *id;
                compare(run, *id, setpoints, given)?;
                same += 1;
            }
            Event::Ask { id, .. } => foreign.push(*id),
            Event::Add { probe, .. } => added.push(probe.id),
            _ => {}
        }
        Ok(())
    });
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

fn compare(run: &mut Run, id: u32, recorded: &Point, given: &[usize]) -> Result<()> {
    let computed = run.peek(&run.definition().given_by(recorded, given));
    let computed = computed
        .map_err(|error| failed!("probe {id} is recorded, but the host finds none: {error}"))?;
    let definition = run.definition();
    let Some(at) = recorded.iter().zip(&computed).position(|(a, b)| a != b) else { return Ok(()) };
    let (name, recorded, computed) = (&definition.setpoints[at].name, &recorded[at], &computed[at]);
    Err(failed!(
        "probe {id} differs: `{name}` is recorded as {recorded}, but comes out as {computed}"
    ))
}
