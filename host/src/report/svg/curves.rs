//! Plots of the hypervolume against the probes.

use super::axis::Axis;
use super::chart::{Chart, Figure};
use crate::view::{Curve, Summary, span};

pub fn progress(summary: &Summary, growth: &[(usize, f64)]) -> Vec<Figure> {
    if growth.is_empty() {
        return vec![];
    }
    let mut chart =
        chart(summary.growth_title(), summary.probes.len(), growth.iter().map(|point| point.1));
    let stairs = growth.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]);
    chart.line(stairs.map(|(probes, volume)| (probes as f64, volume)));
    vec![("hypervolume".into(), chart.svg())]
}

/// One for each method, on the same axes, with the others' medians behind it.
pub fn curves(methods: &[(&Summary, &Curve)]) -> Vec<Figure> {
    let along = |curve: &Curve, volumes: &[f64]| -> Vec<(f64, f64)> {
        curve.probes.iter().zip(volumes).map(|(&probes, &volume)| (probes as f64, volume)).collect()
    };
    let most =
        methods.iter().filter_map(|(_, curve)| curve.probes.last()).max().copied().unwrap_or(0);
    let figure = |(run, curve): &(&Summary, &Curve)| {
        let volumes = methods.iter().flat_map(|(_, curve)| curve.lower.iter().chain(&curve.upper));
        let mut chart = chart(run.definition.method(), most, volumes.copied());
        chart.band(
            along(curve, &curve.lower)
                .into_iter()
                .chain(along(curve, &curve.upper).into_iter().rev()),
        );
        methods.iter().for_each(|(_, other)| chart.faint_line(along(other, &other.median)));
        chart.line(along(curve, &curve.median));
        (format!("hypervolume-{}", run.definition.method()), chart.svg())
    };
    methods.iter().map(figure).collect()
}

fn chart(title: &str, probes: usize, volumes: impl Iterator<Item = f64>) -> Chart {
    let (low, high) = span(volumes);
    Chart::new(
        title.into(),
        Axis::of_probes(probes),
        Axis::between("hypervolume".into(), low, high, false),
    )
}
