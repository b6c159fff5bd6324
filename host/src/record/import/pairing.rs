//! Which rows of a table are probes that the run has already. Each probe accounts for one row at most,
//! so a replicate that read exactly the same is kept.

use std::collections::BTreeMap;

use super::likeness::Likeness;
use super::rows::Row;
use crate::record::{Probe, Run, State};
use crate::study::Readings;

/// What a row is to a probe.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kin {
    Same,
    /// It has what the probe had before a correction.
    Corrected,
    /// It has a reading that the probe lacks.
    Fills,
    /// It lacks readings that the probe has had since.
    Older,
    /// It has the result of a pending probe.
    Answers,
}

pub struct Pair {
    pub kin: Kin,
    pub likeness: Likeness,
    pub own: Probe,
}

pub struct Pairing {
    /// For each row.
    pub pairs: Vec<Option<Pair>>,
    /// The probes that no row stands for.
    pub absent: Vec<Probe>,
}

/// The surest pairs are made first. `readings` are the run's side readings.
pub fn pair(run: &Run, readings: &BTreeMap<u32, Readings>, rows: &[Row]) -> Pairing {
    let judge = Judge {
        formerly: run.before_corrections(),
        readings,
        limits_moves: run.definition().limits_moves(),
    };
    let mut pairing =
        Pairing { pairs: rows.iter().map(|_| None).collect(), absent: run.probes().collect() };
    // Most rows of a new table are near no probe, and are looked at only once.
    let is_near =
        |(_, row): &(usize, &Row)| pairing.absent.iter().any(|own| judge.is_near(own, row));
    let near: Vec<(usize, &Row)> = rows.iter().enumerate().filter(is_near).collect();
    // Two with the same readings may differ in their state alone.
    pairing.take(&near, (Kin::Same, Likeness::Exact), |own, row| {
        own.state == row.probe.state && own.has_same_result(&row.probe)
    });
    for kin in [Kin::Same, Kin::Corrected, Kin::Fills, Kin::Older, Kin::Answers] {
        for likeness in [Likeness::Exact, Likeness::Rounded, Likeness::Formatted] {
            pairing.take(&near, (kin, likeness), |own, row| {
                (likeness != Likeness::Formatted || row.id == Some(own.id))
                    && judge.is(kin, likeness, own, row)
            });
        }
    }
    pairing
}

impl Pairing {
    fn take(
        &mut self,
        rows: &[(usize, &Row)],
        (kin, likeness): (Kin, Likeness),
        fits: impl Fn(&Probe, &Row) -> bool,
    ) {
        let Self { pairs, absent } = self;
        for &(index, row) in rows {
            let named = row.id.and_then(|id| absent.binary_search_by_key(&id, |own| own.id).ok());
            let mut places = named.into_iter().chain(0..absent.len());
            if pairs[index].is_none()
                && let Some(at) = places.find(|&at| fits(&absent[at], row))
            {
                pairs[index] = Some(Pair { kin, likeness, own: absent.remove(at) });
            }
        }
    }
}

struct Judge<'a> {
    formerly: BTreeMap<u32, Vec<Probe>>,
    readings: &'a BTreeMap<u32, Readings>,
    limits_moves: bool,
}

impl Judge<'_> {
    /// No row is any kin of a probe unless this holds.
    fn is_near(&self, own: &Probe, row: &Row) -> bool {
        let is_at = |own: &Probe| Likeness::Rounded.of_points(&own.setpoints, &row.probe.setpoints);
        row.id == Some(own.id)
            || is_at(own)
            || Likeness::Rounded.of_points(&own.asked, &row.probe.asked)
            || self.formerly.get(&own.id).is_some_and(|all| all.iter().any(is_at))
    }

    fn is(&self, kin: Kin, likeness: Likeness, own: &Probe, row: &Row) -> bool {
        let (state, values) = (row.probe.state, &row.probe.values.0);
        let agrees = |own: &Probe| self.agrees(likeness, own, row);
        let lacks = |a: &[Option<f64>], b: &[Option<f64>]| {
            a.iter().zip(b).any(|(a, b)| a.is_none() && b.is_some())
        };
        let has_as_much = |own: &Probe| agrees(own) && !lacks(&own.values.0, values);
        let is_same = |own: &Probe| has_as_much(own) && !lacks(values, &own.values.0);
        let is_asked = || likeness.of_points(&own.asked, &row.probe.asked);
        match kin {
            Kin::Same => is_same(own) && (own.state, state) != (State::Pending, State::Failed),
            Kin::Corrected => {
                self.formerly.get(&own.id).into_iter().flatten().any(|former| {
                    is_same(former) || state == State::Measured && has_as_much(former)
                })
            }
            Kin::Fills => {
                own.is_partial() && state == State::Measured && agrees(own) && !has_as_much(own)
            }
            Kin::Older if state == State::Pending => is_asked(),
            Kin::Older => state == State::Measured && has_as_much(own),
            Kin::Answers if own.state != State::Pending => false,
            Kin::Answers if !matches!(state, State::Measured | State::Failed) => false,
            Kin::Answers if row.id.is_some_and(|id| id != own.id) => false,
            // It was exported pending. Its setpoints may have been written over with those that were reached.
            Kin::Answers if row.id.is_some() && row.stated == Some(State::Pending) => true,
            // It may be old, or another rig's, and the next move would count from where this rig has not been.
            Kin::Answers => is_asked() && !self.limits_moves,
        }
    }

    /// Whether they are alike in their setpoints, and in each value that both have.
    fn agrees(&self, likeness: Likeness, own: &Probe, row: &Row) -> bool {
        // What is worked out from rounded numbers is no rounding of anything, so those are compared.
        let has_its_readings = || {
            let side = self.readings.get(&own.id);
            row.readings.iter().all(|(name, &written)| {
                side.and_then(|side| side.get(name))
                    .is_some_and(|&own| likeness.of_numbers(own, written))
            })
        };
        let mut both = own.values.0.iter().zip(&row.probe.values.0).zip(&row.is_worked_out);
        likeness.of_points(&own.setpoints, &row.probe.setpoints)
            && both.all(|((own, written), &is_worked_out)| {
                own.zip(*written).is_none_or(|(own, written)| {
                    likeness.of_numbers(own, written)
                        || is_worked_out && likeness != Likeness::Exact && has_its_readings()
                })
            })
    }
}
