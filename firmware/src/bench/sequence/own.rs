//! A board's own outputs and inputs, which need no link.

use super::watch::check_trip;
use super::{Scene, Sequence, Stop};
use crate::bench::description::{Formula, Input, Item, Output};
use crate::bench::{Note, Trouble};
use crate::wire::Number;

impl Sequence<'_, '_> {
    /// A value that an output cannot take is never clipped: the record would say otherwise.
    pub(super) fn check_outputs(&self, scene: &mut Scene) -> Result<(), Stop> {
        scene.bench.all().try_for_each(|item| match item {
            Item::Output(output, _, formula) => self.level(output, formula, scene).map(drop),
            _ => Ok(()),
        })
    }

    pub(super) fn drive(
        &self,
        output: Output,
        formula: Formula,
        scene: &mut Scene,
    ) -> Result<(), Stop> {
        let level = self.level(output, formula, scene)?;
        scene.world.log(format_args!("{output} is set to {}", Number(level)));
        let outcome = scene.world.wiring.drive(output, level);
        outcome.map_err(|cause| scene.stop(Trouble::Unreadable, format_args!("{output} {cause}")))
    }

    pub(super) fn sense(
        &mut self,
        input: Input,
        at: usize,
        scale: f64,
        scene: &mut Scene,
    ) -> Result<(), Stop> {
        let read = scene.world.wiring.sense(input);
        let read =
            read.map_err(|cause| scene.stop(Trouble::Unreadable, format_args!("{input} {cause}")))?;
        scene.world.log(format_args!("{input} reads {}", Number(read)));
        self.quantities[at].latest = read * scale;
        if self.quantities[at].is_watched { check_trip(at, read * scale, scene) } else { Ok(()) }
    }

    fn level(&self, output: Output, formula: Formula, scene: &mut Scene) -> Result<f64, Stop> {
        let value = formula.evaluate(&|at| self.quantities[at].asked);
        output.level(value).ok_or_else(|| {
            let (range, value) = (output.range(), Number(value));
            scene.stop(Trouble::Failed, format_args!("{output} takes {range}, not {value}"))
        })
    }
}

/// The pins go first, since a bus may keep them waiting.
pub fn rest_outputs(scene: &mut Scene) {
    for is_on_bus in [false, true] {
        for item in scene.bench.all() {
            if let Item::Output(output, safe, _) = item
                && matches!(output, Output::Mcp4725(_)) == is_on_bus
            {
                match scene.world.wiring.drive(output, safe) {
                    Ok(()) => scene.world.log(format_args!("{output} is safe at {}", Number(safe))),
                    Err(cause) => {
                        scene.world.wiring.note(Note::Unsafe(format_args!("{output} {cause}")))
                    }
                }
            }
        }
    }
}
