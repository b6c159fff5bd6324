//! Which edits of a study its measurements survive.

use super::Definition;
use crate::error::Result;
use crate::text;

impl Definition {
    /// Refuses what would give the measurements taken under `earlier` another meaning.
    pub fn require_same_meaning(&self, earlier: &Self) -> Result<()> {
        let [old, new] = [earlier, self].map(|definition| {
            let names = |all: Vec<&String>| text::join(all, ", ");
            [
                (
                    "`name` or order of the setpoints",
                    names(definition.setpoints.iter().map(|one| &one.name).collect()),
                ),
                (
                    "`name` or order of the objectives",
                    names(definition.objectives.iter().map(|one| &one.name).collect()),
                ),
                (
                    "`name` or order of the limits",
                    names(definition.limits.iter().map(|one| &one.name).collect()),
                ),
                ("`seed`", definition.seed.to_string()),
            ]
        });
        old.iter().zip(&new).try_for_each(|((field, old), (_, new))| same(field, old, new))?;
        for ((name, old), (_, new)) in earlier.quantities().zip(self.quantities()) {
            same_if_given(&format!("`unit` of `{name}`"), old, new)?;
        }
        for (old, new) in earlier.objectives.iter().zip(&self.objectives) {
            same(&format!("`goal` of `{}`", old.name), old.goal.word(), new.goal.word())?;
        }
        for (old, new) in earlier.setpoints.iter().zip(&self.setpoints) {
            let kinds = [old, new].map(|one| one.categories().map_or("numbers", |_| "categories"));
            same(&format!("`values` of `{}`", old.name), kinds[0], kinds[1])?;
        }
        for (name, _) in self.outputs() {
            let [old, new] = [earlier, self].map(|definition| definition.formula(name));
            if old.map(text::fold) != new.map(text::fold) {
                same_if_given(&format!("`formula` of `{name}`"), old, new)?;
            }
        }
        same_if_given(
            "`function` of the rig",
            earlier.function.as_deref(),
            self.function.as_deref(),
        )
    }
}

fn same(field: &str, old: &str, new: &str) -> Result<()> {
    if old == new { Ok(()) } else { Err(input!("the {field} changed from \"{old}\" to \"{new}\"")) }
}

fn same_if_given(field: &str, old: Option<&str>, new: Option<&str>) -> Result<()> {
    old.zip(new).map_or(Ok(()), |(old, new)| same(field, old, new))
}
