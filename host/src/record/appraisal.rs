//! The probes of a run as its study judges them, with replicates, noise, drift and wild readings allowed for.

use paretino_core::{Error, Model};

use super::Run;

/// With more probes the models take too long to fit, and the readings are taken as they stand.
const MOST_JUDGED: u32 = 2500;
/// With more, only those on the front get a deviation, each of which takes a solve.
const MOST_DEVIATIONS: usize = 500;
/// A trend is one from so many standard errors on, and among so many probes.
const PLAIN_TREND: f64 = 4.0;
const FEWEST_FOR_TREND: u32 = 12;

#[derive(Default)]
pub struct Appraisal {
    /// For each probe.
    pub verdicts: Vec<Verdict>,
    /// The objectives and limits that go by their models, and not by their readings.
    pub modelled: Vec<usize>,
    /// Those whose readings change with time, and whether they rise.
    pub trends: Vec<(usize, bool)>,
    pub lone: Lone,
}

/// The probe and the output of each reading that lies far from all others, with nothing to account for it.
#[derive(Default, Clone)]
pub struct Lone {
    /// Their models do not take these as they stand.
    pub outliers: Vec<(u32, usize)>,
    /// They do take these, for want of a probe nearby.
    pub unconfirmed: Vec<(u32, usize)>,
}

impl Lone {
    pub fn of(model: &Model) -> Self {
        Self { outliers: model.outliers().collect(), unconfirmed: model.unconfirmed().collect() }
    }
}

#[derive(Default, Clone)]
pub struct Verdict {
    pub is_on_front: bool,
    /// Empty without a model, and none for an output that has no reading yet.
    pub means: Vec<Option<f64>>,
    pub deviations: Vec<Option<f64>>,
    /// The outputs whose readings look wild.
    pub wild: Vec<usize>,
}

impl Appraisal {
    pub fn of(run: &mut Run) -> Self {
        Self::lending(run, &mut |_| ())
    }

    /// The models are lent to `look` too, if there are any.
    pub fn lending(run: &mut Run, look: &mut dyn FnMut(&mut Model)) -> Self {
        let (mut appraisal, count) = (Self::of_readings(run), run.study().probe_count());
        if count > MOST_JUDGED {
            note!("with more than {MOST_JUDGED} probes, each reading is taken as it stands");
            return appraisal;
        }
        let points: Vec<Vec<f64>> =
            run.study().probes().map(|probe| probe.setpoints.to_vec()).collect();
        let (outputs, drifts) = (0..run.study().output_count(), run.definition().drifts());
        let read = |all: &mut paretino_core::Appraisal| {
            for ((id, verdict), point) in (1..).zip(&mut appraisal.verdicts).zip(&points) {
                verdict.is_on_front = all.is_on_front(id);
                let model = all.model();
                verdict.means = outputs.clone().map(|at| model.mean(at, point).ok()).collect();
            }
            add_deviations(&mut appraisal.verdicts, &points, all.model());
            appraisal.modelled = outputs.clone().filter(|&at| all.is_modelled(at)).collect();
            let trends = outputs.clone().map(|at| (at, all.trend(at)));
            let plain = trends.filter(|(_, trend)| {
                trend.abs() > PLAIN_TREND && count >= FEWEST_FOR_TREND && !drifts
            });
            appraisal.trends = plain.map(|(at, trend)| (at, trend > 0.0)).collect();
            appraisal.lone = Lone::of(all.model());
            look(all.model());
            Ok(())
        };
        match run.work(|study| study.appraise(&mut || (), read)) {
            Ok(()) | Err(Error::TooFewMeasurements) => {}
            Err(error) => note!("each reading is taken as it stands: {error}"),
        }
        appraisal
    }

    /// Without any model: each reading counts as it stands, unless it is wild.
    pub fn of_readings(run: &Run) -> Self {
        let (study, objectives) = (run.study(), &run.definition().objectives);
        let mut verdicts = vec![Verdict::default(); study.probe_count() as usize];
        study.wild().for_each(|(id, output)| verdicts[id as usize - 1].wild.push(output));
        let sound = study.probes().zip(&verdicts);
        let sound =
            sound.filter(|(probe, verdict)| study.is_feasible(probe.id) && verdict.wild.is_empty());
        let merits =
            |values: &[f64]| objectives.iter().zip(values).map(|(one, &x)| one.merit(x)).collect();
        for id in undominated(sound.map(|(probe, _)| (probe.id, merits(probe.values))).collect()) {
            verdicts[id as usize - 1].is_on_front = true;
        }
        Self { verdicts, ..Self::default() }
    }
}

/// A verdict gets a deviation for each mean that it has.
fn add_deviations(verdicts: &mut [Verdict], points: &[Vec<f64>], model: &mut Model) {
    let (count, outputs) = (verdicts.len(), verdicts.first().map_or(0, |one| one.means.len()));
    let mut chosen: Vec<_> = verdicts.iter_mut().zip(points).collect();
    chosen.retain(|(verdict, _)| verdict.is_on_front || count <= MOST_DEVIATIONS);
    chosen.iter_mut().for_each(|(verdict, _)| verdict.deviations = vec![None; outputs]);
    for output in 0..outputs {
        let known = chosen.iter_mut().filter(|(verdict, _)| verdict.means[output].is_some());
        let (slots, points): (Vec<_>, Vec<_>) =
            known.map(|(verdict, point)| (&mut verdict.deviations[output], &point[..])).unzip();
        let mut slots = slots.into_iter();
        // It refuses only what had no mean either.
        let _ = model.predict_each(output, &points, |estimate| {
            slots.next().into_iter().for_each(|slot| *slot = Some(estimate.deviation))
        });
    }
}

/// Those whose merits no other's beat.
pub fn undominated<T: Copy>(all: Vec<(T, Vec<f64>)>) -> Vec<T> {
    let beats = |a: &[f64], b: &[f64]| a != b && a.iter().zip(b).all(|(a, b)| a >= b);
    let kept = all.iter().filter(|own| !all.iter().any(|other| beats(&other.1, &own.1)));
    kept.map(|(one, _)| *one).collect()
}
