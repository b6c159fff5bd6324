//! `verify`: whether a record's suggestions come out the same again, and what that leaves open.

use std::path::Path;

use serde_json::json;

use super::Output;
use crate::error::{Kind, Result};
use crate::record::{Tally, recompute};
use crate::text::counted;

/// What no computation can vouch for.
const READINGS: &str = "the readings themselves, and whether the rig reached its setpoints";
const DISPLACED: &str =
    "suggested from other steps than the record's, as by a board that had not heard of them all";
const OTHER_FITS: &str = "the models' recorded state. A tool of another revision cannot keep it; if none had this run, \
    a device lost it or the record was changed. These probes come out the same only without it";

pub fn verify(folder: &Path, out: Output) -> Result<()> {
    let (outcome, Tally { same, last, foreign, added, displaced, dictated, refitted, .. }) =
        recompute(folder)?;
    let mut gaps = vec![READINGS.to_owned()];
    let told: Vec<u32> = added.iter().copied().filter(|id| !displaced.contains(id)).collect();
    let kinds = [
        (&told, "added or imported, and not suggested by a device"),
        (&displaced, DISPLACED),
        (&dictated, "with every setpoint given"),
        (&foreign, "from another revision of the algorithm"),
    ];
    for (ids, kind) in kinds.into_iter().filter(|(ids, _)| !ids.is_empty()) {
        gaps.push(format!("{} {kind}: {}", counted(ids.len(), "probe"), spans(ids)));
    }
    if !refitted.is_empty() {
        gaps.push(format!("{OTHER_FITS}: {}", spans(&refitted)));
    }
    let mut json = json!({
        "verified": false, "suggestions": same, "not_covered": gaps, "added": added,
        "other_revision": foreign, "other_fits": refitted,
    });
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
