//! A summary in words, for the terminal and the report alike.

use std::fmt;

use super::{Entry, Plot, Summary, columns, label, span};
use crate::record::State;
use crate::text::{self, rounded};

impl Summary {
    /// "50 of 50 probes: 48 measured, 2 failed; 17 on the front".
    pub fn tally(&self) -> String {
        let count = |state| self.probes.iter().filter(|entry| entry.probe.state == state).count();
        let states =
            State::ALL.into_iter().filter(|&state| count(state) > 0 || state == State::Measured);
        let states =
            text::join(states.map(|state| format!("{} {}", count(state), state.word())), ", ");
        let held = text::of_budget(self.probes.len(), self.definition.budget);
        format!("{held}: {states}; {} on the front", self.front.len())
    }

    pub fn hypervolume_line(&self) -> Option<String> {
        let reference = text::join(self.reference.as_ref()?.iter().map(|&x| rounded(x, 9)), ", ");
        let given = self.definition.objectives.iter().all(|one| one.reference.is_some());
        let origin = if given { "" } else { ", just beyond the worst readings" };
        let volume =
            self.hypervolume.map_or("too costly to compute".into(), |volume| rounded(volume, 6));
        Some(format!("Hypervolume {volume} from the reference point ({reference}){origin}"))
    }

    pub fn balanced_line(&self) -> Option<String> {
        let Some(entry) = self.balanced.map(|id| self.entry(id)) else {
            let none =
                "Balanced choice: none, since the study no longer allows any of these probes";
            return self.front.first().and(Some(none.to_owned()));
        };
        let values = (0..entry.probe.values.0.len()).map(|output| self.shown(entry, output));
        let values = self.definition.describe_values(values);
        let setpoints = self.definition.describe(&entry.probe.setpoints);
        Some(format!("Balanced choice: probe {} at {setpoints} gives {values}", entry.probe.id))
    }

    pub fn why_no_front(&self) -> &'static str {
        let any = |test: fn(&Entry) -> bool| self.probes.iter().any(test);
        if any(|entry| entry.probe.values.is_complete() && entry.probe.state == State::Measured) {
            "No probe is inside the limits."
        } else if any(|entry| entry.probe.is_partial()) {
            "No probe has every reading yet."
        } else {
            "Nothing is measured yet."
        }
    }

    /// A header, then a row for each probe on the front. Replicates that are judged together share one.
    pub fn front_table(&self) -> Vec<Vec<String>> {
        let header =
            ["probe".to_owned()].into_iter().chain(self.definition.quantities().map(label));
        let row = |ids: &[u32]| {
            let entry = self.entry(ids[0]);
            let mark = match self.balanced.is_some_and(|id| ids.contains(&id)) {
                _ if !entry.allowed => " (not allowed)",
                true => " *",
                false => "",
            };
            let name = text::join(ids, ", ") + mark;
            let values = (0..entry.probe.values.0.len()).map(|output| self.shown(entry, output));
            [name]
                .into_iter()
                .chain(entry.probe.setpoints.iter().map(ToString::to_string))
                .chain(values)
                .collect()
        };
        let are_replicates = |a: &u32, b: &u32| {
            !self.modelled.is_empty()
                && self.entry(*a).probe.setpoints == self.entry(*b).probe.setpoints
        };
        [header.collect()].into_iter().chain(self.front.chunk_by(are_replicates).map(row)).collect()
    }

    /// With the digits that it takes to tell the front's values apart, as with 1000000.01.
    fn shown(&self, entry: &Entry, output: usize) -> String {
        if let Some(deviation) = entry.deviation(output) {
            return text::give_or_take((entry.judged(output), deviation));
        }
        let (low, high) = span(self.front.iter().map(|&id| self.entry(id).value(output)));
        let shared = (low.abs().max(high.abs()) / (high - low)).log10().max(0.0);
        rounded(entry.judged(output), 5 + shared.min(12.0) as usize)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} ({}): {}", self.definition.name, self.definition.method(), self.tally())?;
        if let Some(reason) = &self.ending {
            writeln!(f, "Ended: {reason}")?;
        }
        for Entry { probe, allowed, .. } in
            self.probes.iter().filter(|entry| entry.probe.state == State::Pending)
        {
            writeln!(
                f,
                "Pending: probe {} at {}{}",
                probe.id,
                self.definition.describe(&probe.asked),
                if *allowed { "" } else { " (NO LONGER ALLOWED)" }
            )?;
        }
        let Some((volume, balanced)) = self.hypervolume_line().zip(self.balanced_line()) else {
            let state = self.why_no_front();
            return writeln!(f, "{state}\n{}", self.remarks().join("\n"));
        };
        writeln!(f, "{volume}\n\n{}", columns(&self.front_table()))?;
        let (points, [across, up]) = (self.plotted(), self.axis_titles());
        let (x, y) =
            (span(points.clone().map(|point| point.0)), span(points.clone().map(|point| point.1)));
        write!(f, "{up}\n{}", Plot { width: 56, height: 14, x, y }.draw(points))?;
        writeln!(f, "{across:>60}\no front   . dominated   * balanced\n")?;
        let lines = self.remarks().into_iter().chain(self.outlook_line()).chain([balanced]);
        writeln!(f, "{}", text::join(lines, "\n"))
    }
}
