//! Slow, plain answers in f64, sharing no code with the crate.

pub fn cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z / 2f64.sqrt())
}

/// Sums `weigh(low, high)` over the boxes of the grid through `points` that none of them dominates,
/// or over those that some do. The grid starts at `reference` and ends at `top`.
pub fn over_boxes(
    points: &[Vec<f64>],
    reference: &[f64],
    top: f64,
    dominated: bool,
    weigh: impl Fn(usize, f64, f64) -> f64,
) -> f64 {
    let mut boxes = vec![(vec![], 1.0)];
    for (axis, &floor) in reference.iter().enumerate() {
        let mut cuts: Vec<f64> =
            points.iter().map(|point| point[axis].max(floor)).chain([floor, top]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let sides: Vec<_> =
            cuts.windows(2).map(|side| (side[1], weigh(axis, side[0], side[1]))).collect();
        let extend = |(corner, weight): (Vec<f64>, f64)| {
            sides.iter().map(move |side| ([&corner[..], &[side.0]].concat(), weight * side.1))
        };
        boxes = boxes.into_iter().flat_map(extend).collect();
    }
    let is_covered =
        |corner: &[f64]| points.iter().any(|point| point.iter().zip(corner).all(|(p, c)| p >= c));
    boxes
        .iter()
        .filter(|(corner, _)| is_covered(corner) == dominated)
        .map(|(_, weight)| weight)
        .sum()
}

/// Simpson's rule.
pub fn integral(low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let step = (high - low) / 2000.0;
    let panel = |i: u32| {
        [(0.0, 1.0), (0.5, 4.0), (1.0, 1.0)]
            .map(|(at, weight)| weight * function(low + (f64::from(i) + at) * step))
    };
    (0..2000).flat_map(panel).sum::<f64>() * step / 6.0
}

pub struct Process {
    pub gaussian: bool,
    pub mean: f64,
    pub signal: f64,
    pub noise: f64,
    pub lengths: [f64; 2],
}

impl Process {
    fn covariance(&self, a: &[f64], b: &[f64]) -> f64 {
        let squared: f64 =
            (0..2).map(|axis| ((a[axis] - b[axis]) / self.lengths[axis]).powi(2)).sum();
        let s = (5.0 * squared).sqrt();
        self.signal.powi(2)
            * if self.gaussian {
                (-0.5 * squared).exp()
            } else {
                (1.0 + s + s * s / 3.0) * (-s).exp()
            }
    }

    /// The mean and deviation at `at`, by conditioning on one reading after another.
    pub fn posterior(&self, points: &[Vec<f64>], values: &[f64], at: &[f64]) -> (f64, f64) {
        let all: Vec<&[f64]> = points.iter().map(Vec::as_slice).chain([at]).collect();
        let mut means = vec![self.mean; all.len()];
        let mut joint: Vec<Vec<f64>> =
            all.iter().map(|a| all.iter().map(|b| self.covariance(a, b)).collect()).collect();
        for (seen, value) in values.iter().enumerate() {
            let (column, surprise) = (joint[seen].clone(), value - means[seen]);
            let variance = column[seen] + self.noise.powi(2);
            for (i, row) in joint.iter_mut().enumerate() {
                means[i] += column[i] / variance * surprise;
                row.iter_mut()
                    .zip(&column)
                    .for_each(|(entry, other)| *entry -= column[i] * other / variance);
            }
        }
        (means[points.len()], joint[points.len()][points.len()].sqrt())
    }
}
