//! Which constraints leave no room between them.

use super::Mirror;
use crate::error::Error;
use crate::study::Definition;
use crate::text;

/// Names the fewest earlier constraints that the `last` one conflicts with: each is left out in turn,
/// and stays out if the rest are still empty.
pub fn explain(definition: &Definition, last: usize) -> Error {
    let mut rest = definition.clone();
    rest.constraints.truncate(last + 1);
    for index in (0..last).rev() {
        let left_out = rest.constraints.remove(index);
        if !is_empty(&rest) {
            rest.constraints.insert(index, left_out);
        }
    }
    rest.constraints.pop();
    let others = text::join(rest.constraints.iter().map(|one| format!("`{}`", one.text)), " and ");
    let among = if definition.candidates.is_empty() {
        "within their bounds"
    } else {
        "among the candidates"
    };
    match others.is_empty() {
        true => input!("empty region: no setpoints were found {among} that obey it"),
        false => input!(
            "empty region: it conflicts with {others}; no setpoints were found {among} that obey them together"
        ),
    }
}

fn is_empty(definition: &Definition) -> bool {
    Mirror::new(definition).is_ok_and(|mut mirror| {
        let outcome = mirror.work(|study| study.validate(&mut || ()));
        matches!(outcome, Err(paretino_core::Error::EmptyRegion { .. }))
    })
}
