//! The worst errors of a run, and the tolerances that they must keep to.

use serde::Serialize;

use crate::view::columns;

#[derive(Clone, Copy)]
pub enum Quantity {
    Unified,
    /// This and the next are in units of the prior's deviation.
    Mean,
    Deviation,
    /// As a share of the step's best score.
    Score,
}

/// What f32 allows. docs/measurements.md gives the reasons.
const TOLERANCES: [(&str, f64); 4] =
    [("unified", 1e-6), ("mean", 1e-3), ("deviation", 1e-3), ("score", 2e-2)];
/// The published hypervolumes have six decimals.
const HYPERVOLUME_TOLERANCE: f64 = 1e-6;

#[derive(Serialize)]
pub struct Verdict {
    pub run: String,
    pub steps: u32,
    /// Steps at which the device picked PHYSBO's candidate, and one that ties with it.
    same: u32,
    tied: u32,
    #[serde(serialize_with = "by_name")]
    worst: [f64; 4],
    hypervolume: f64,
    published: f64,
    /// The first thing that was wrong.
    pub failure: Option<String>,
}

impl Verdict {
    pub fn new(run: &str, published: f64) -> Self {
        let (run, hypervolume) = (run.to_owned(), f64::NAN);
        Self {
            run,
            steps: 0,
            same: 0,
            tied: 0,
            worst: [0.0; 4],
            hypervolume,
            published,
            failure: None,
        }
    }

    pub fn note(&mut self, quantity: Quantity, error: f64) {
        let (name, tolerance) = TOLERANCES[quantity as usize];
        let error = if error.is_nan() { f64::INFINITY } else { error.abs() };
        self.worst[quantity as usize] = self.worst[quantity as usize].max(error);
        if error > tolerance {
            self.fail(format!("the {name} is off by {error:.1e}, and {tolerance:.0e} is allowed"));
        }
    }

    pub fn note_pick(&mut self, picked: u32, expected: u32, ties: bool) {
        if picked == expected {
            self.same += 1;
        } else if ties {
            self.tied += 1;
        } else {
            self.fail(format!("the device picks candidate {picked}, PHYSBO {expected}"));
        }
    }

    pub fn end_on(&mut self, hypervolume: f64) {
        self.hypervolume = hypervolume;
        if hypervolume.is_nan() || (hypervolume - self.published).abs() > HYPERVOLUME_TOLERANCE {
            self.fail(format!(
                "the hypervolume is {hypervolume}, the published one {}",
                self.published
            ));
        }
    }

    fn fail(&mut self, cause: String) {
        self.failure.get_or_insert(format!("at step {}, {cause}", self.steps));
    }
}

fn by_name<S: serde::Serializer>(worst: &[f64; 4], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(TOLERANCES.iter().map(|(name, _)| name).zip(worst))
}

/// A row for each run with its worst errors, then the tolerances.
pub fn table(verdicts: &[Verdict]) -> String {
    let row = |first: [String; 3], errors: [String; 4], last: [String; 2]| {
        [&first[..], &errors, &last].concat()
    };
    let words = |words: [&str; 3]| words.map(String::from);
    let header = row(
        words(["run", "same", "tied"]),
        TOLERANCES.map(|one| one.0.into()),
        ["hypervolume".into(), "result".into()],
    );
    let body = verdicts.iter().map(|one| {
        let result = if one.failure.is_none() { "pass" } else { "FAIL" };
        row(
            [one.run.clone(), one.same.to_string(), one.tied.to_string()],
            one.worst.map(|error| format!("{error:.1e}")),
            [format!("{:.6}", one.hypervolume), result.into()],
        )
    });
    let allowed = TOLERANCES.map(|one| format!("{:.1e}", one.1));
    let footer = row(
        words(["tolerance", "", ""]),
        allowed,
        [format!("±{HYPERVOLUME_TOLERANCE:.0e}"), String::new()],
    );
    columns(&[header].into_iter().chain(body).chain([footer]).collect::<Vec<_>>())
}
