use crate::error::require;
use crate::{Error, Kernel, MAX_OBJECTIVES};

/// How several objectives become one choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// EHVI up to three objectives. Beyond, the gain in hypervolume along random rays, or ParEGO if its
    /// `weights` are fixed.
    #[default]
    Auto,
    /// Exact expected hypervolume improvement. Up to three objectives.
    Ehvi,
    /// The hypervolume that the posterior mean gains, times the probability of not being dominated.
    /// Up to three objectives.
    Hvpi,
    /// One model of 1/rank under non-dominated sorting.
    Nds,
    /// One model of a weighted Chebyshev sum.
    Parego,
    /// Uniform draws, as a baseline.
    Random,
}

/// How one model's posterior is scored: under NDS, ParEGO or with a single objective.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Score {
    /// Expected improvement.
    #[default]
    Ei,
    /// Probability of improvement.
    Pi,
    /// Thompson sampling.
    Ts,
}

/// Which candidates are scored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum SearchMode {
    /// A few hundred draws, then a local search from the best.
    #[default]
    Auto,
    /// Every unprobed candidate.
    Exhaustive,
}

/// Which weighted objective ParEGO singles out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Extreme {
    /// The worst.
    #[default]
    Min,
    /// The best, as in PHYSBO 3.2.0. It chases the front's ends.
    Max,
}

/// The front that EHVI and HVPI try to improve on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum FrontSource {
    /// Posterior means at the probes, so that a lucky reading does not block its neighbourhood.
    #[default]
    Model,
    /// The readings themselves, as in PHYSBO.
    Measured,
}

/// How a study chooses its probes. Start from `Options::default()` and set fields.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// The score of a single model.
    pub score: Score,
    /// Which candidates are scored.
    pub search: SearchMode,
    /// How many space-filling probes come first; 10.
    pub initial: u32,
    /// NDS: ranks past this count as 0; 10.
    pub rank_max: u32,
    /// ParEGO: the factor of the extreme objective; 1.
    pub weight_min: f32,
    /// ParEGO: the factor of the weighted sum; 0.05.
    pub weight_sum: f32,
    /// ParEGO: a fixed weight for each objective. If all are 0 they are drawn for each suggestion.
    pub weights: [f32; MAX_OBJECTIVES],
    /// ParEGO: if above 0, drawn weights are whole multiples of its inverse.
    pub weights_discrete: u32,
    /// ParEGO: which objective is singled out.
    pub extreme: Extreme,
    /// The models' kernel.
    pub kernel: Kernel,
    /// One length scale for all axes instead of one each.
    pub shared_length: bool,
    /// Hyperparameters are learnt on every this many suggestions; 1. With 0, on the first only.
    pub interval: u32,
    /// Whether responses may be bent by a logarithm or a power, and wild readings left out; true.
    pub warp: bool,
    /// The front that EHVI and HVPI start from.
    pub front: FrontSource,
    /// Whether EHVI trusts its models more near the probes and less far from them; true. Without
    /// this it integrates over the plain posterior, as in the textbook.
    pub hedge: bool,
    /// Whether the rig changes while the study runs; false. Each model then depends on time too,
    /// counted in probes. It cannot change once there is a probe.
    pub drift: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            score: Score::Ei,
            search: SearchMode::Auto,
            initial: 10,
            rank_max: 10,
            weight_min: 1.0,
            weight_sum: 0.05,
            weights: [0.0; MAX_OBJECTIVES],
            weights_discrete: 0,
            extreme: Extreme::Min,
            kernel: Kernel::Auto,
            shared_length: false,
            interval: 1,
            warp: true,
            front: FrontSource::Model,
            hedge: true,
            drift: false,
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let in_range = |weight: &f32| (0.0..=1e9).contains(weight);
        if self.drift {
            crate::error::require_experiments("this device leaves out `drift`")?;
        }
        require(self.rank_max > 0, "rank_max must be at least 1")?;
        require(self.weights.iter().all(in_range), "weights must be from 0 to 1e9")?;
        require(
            [self.weight_min, self.weight_sum].iter().all(in_range),
            "weight_min and weight_sum must be from 0 to 1e9",
        )?;
        require(
            self.weight_min + self.weight_sum > 0.0,
            "weight_min or weight_sum must be above 0",
        )?;
        require(self.weights_discrete <= 10_000, "weights_discrete must be at most 10000")
    }

    pub(crate) fn drifts(&self) -> bool {
        crate::EXPERIMENTS && self.drift
    }

    /// Whether the score departs from the textbook's. HVPI's never does.
    pub(crate) fn hedges(&self) -> bool {
        self.hedge && self.method != Method::Hvpi
    }

    /// Whether one model stands for all objectives.
    pub(crate) fn unifies(&self, objectives: usize) -> bool {
        // Weights that are fixed ask for one part of the front, which ParEGO alone can give.
        let is_weighted = objectives > 3 && self.weights.iter().any(|&weight| weight != 0.0);
        matches!(self.method, Method::Nds | Method::Parego) || is_weighted
    }
}

/// Hyperparameters that are given instead of learnt, in the user's units.
///
/// Under NDS and ParEGO the first objective's entry holds for the one model, in units of z.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Fixed<'a> {
    /// The constant mean.
    pub mean: Option<f64>,
    /// The prior's standard deviation.
    pub signal: Option<f64>,
    /// The standard deviation of the noise.
    pub noise: Option<f64>,
    /// None, one for all setpoints or one for each; in decades on a log axis.
    pub length_scales: &'a [f64],
}
