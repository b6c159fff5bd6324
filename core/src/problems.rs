//! Standard test problems, for trying a method or a board with no rig.

use core::f64::consts::{FRAC_PI_2, PI};

use libm::{cos, exp, sin, sqrt};

use crate::error::require_count;
use crate::{Error, Goal};

/// A test problem with known objectives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// Van Veldhuizen and Lamont's MOP2, negated: a concave front. Usually on [−2, 2]².
    Vlmop2,
    /// Kita's problem: a front on the edge of the box. Usually on [−7, 4]².
    Kita,
    /// Branin's function against Currin's exponential, on [0, 1]².
    BraninCurrin,
    /// Viennet's third problem: three objectives and a narrow well. Usually on [−3, 3]².
    Viennet,
    /// DTLZ2 with two objectives, on [0, 1] in any number of setpoints.
    Dtlz2,
}

impl Problem {
    /// Every problem.
    pub const ALL: &[Self] =
        &[Self::Vlmop2, Self::Kita, Self::BraninCurrin, Self::Viennet, Self::Dtlz2];

    /// Its name in a study file.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Vlmop2 => "vlmop2",
            Self::Kita => "kita",
            Self::BraninCurrin => "branin-currin",
            Self::Viennet => "viennet",
            Self::Dtlz2 => "dtlz2",
        }
    }

    /// How many setpoints it takes, if that is fixed.
    pub const fn setpoints(self) -> Option<usize> {
        match self {
            Self::Vlmop2 | Self::Dtlz2 => None,
            _ => Some(2),
        }
    }

    /// The goal of each objective.
    pub const fn goals(self) -> &'static [Goal] {
        match self {
            Self::Vlmop2 | Self::Kita => &[Goal::Max; 2],
            Self::BraninCurrin | Self::Dtlz2 => &[Goal::Min; 2],
            Self::Viennet => &[Goal::Min; 3],
        }
    }

    /// Writes the objectives at `point` to `values`.
    pub fn evaluate(self, point: &[f64], values: &mut [f64]) -> Result<(), Error> {
        require_count(point, self.setpoints().unwrap_or(point.len().max(1)))?;
        require_count(values, self.goals().len())?;
        let square = |x: f64| x * x;
        let distance =
            |from: &[f64], centre: f64| from.iter().map(|x| square(x - centre)).sum::<f64>();
        let (x, y) = (point[0], point[point.len() - 1]);
        let all = match self {
            Self::Vlmop2 => {
                let centre = 1.0 / sqrt(point.len() as f64);
                [exp(-distance(point, centre)) - 1.0, exp(-distance(point, -centre)) - 1.0, 0.0]
            }
            Self::Kita => [y - x * x, x / 2.0 + y + 1.0, 0.0],
            Self::BraninCurrin => {
                let (u, v) = (15.0 * x - 5.0, 15.0 * y);
                let valley = v - 5.1 / (4.0 * PI * PI) * u * u + 5.0 / PI * u - 6.0;
                let branin = square(valley) + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * cos(u) + 10.0;
                let ratio = (((2300.0 * x + 1900.0) * x + 2092.0) * x + 60.0)
                    / (((100.0 * x + 500.0) * x + 4.0) * x + 20.0);
                [branin, (1.0 - exp(-0.5 / y)) * ratio, 0.0]
            }
            Self::Viennet => {
                let r = x * x + y * y;
                let bowl =
                    square(3.0 * x - 2.0 * y + 4.0) / 8.0 + square(x - y + 1.0) / 27.0 + 15.0;
                [r / 2.0 + sin(r), bowl, 1.0 / (r + 1.0) - 1.1 * exp(-r)]
            }
            Self::Dtlz2 => {
                let radius = 1.0 + distance(&point[1..], 0.5);
                [radius * cos(x * FRAC_PI_2), radius * sin(x * FRAC_PI_2), 0.0]
            }
        };
        values.copy_from_slice(&all[..values.len()]);
        Ok(())
    }
}
