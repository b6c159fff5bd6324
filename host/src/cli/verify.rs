//! `verify`: each recorded suggestion, computed again from what came before it.

use std::path::Path;

use paretino_core::REVISION;
use serde_json::json;

use super::Output;
use crate::error::{Kind, Result};
use crate::record::{Event, Folder, Run};
use crate::study::Point;
use crate::text::counted;

pub fn verify(folder: &Path, out: Output) -> Result<()> {
    let (mut same, mut foreign, mut last) = (0, 0, 0);
    let outcome = Folder::read(folder)?.replay_with(|run, event| {
        if let Event::Ask { id, setpoints, inheritance, .. } = event {
            last = *id;
            if inheritance.revision == REVISION {
                compare(run, *id, setpoints)?;
                same += 1;
            } else {
                foreign += 1;
            }
        }
        Ok(())
    });
    let error = match outcome {
        Ok(_) if foreign == 0 => {
            let text =
                format!("verified: {} came out the same, to the bit", counted(same, "suggestion"));
            return out.show(&json!({"verified": true, "suggestions": same}), text);
        }
        Ok(_) => failed!(
            "{same} suggestions agree, but {foreign} come from another revision of the algorithm"
        ),
        Err(error) if error.kind == Kind::Failed => error,
        Err(error) => return Err(error),
    };
    let json = json!({"verified": false, "suggestions": same, "probe": last, "difference": error.to_string()});
    out.show(&json, format_args!("not verified: {error}")).and(Err(error))
}

fn compare(run: &mut Run, id: u32, recorded: &Point) -> Result<()> {
    let computed = run.work(|study| study.peek(&mut || ()).map(<[f64]>::to_vec));
    let computed = computed
        .map_err(|error| failed!("probe {id} is recorded, but the host finds none: {error}"))?;
    let definition = run.definition();
    let computed = definition.point(&computed);
    let Some(at) = recorded.iter().zip(&computed).position(|(a, b)| a != b) else { return Ok(()) };
    let (name, recorded, computed) = (&definition.setpoints[at].name, &recorded[at], &computed[at]);
    Err(failed!(
        "probe {id} differs: `{name}` is recorded as {recorded}, but comes out as {computed}"
    ))
}
