//! Pages that work offline, and plots as SVG files. The page's own script is in the crate's `page` folder.

mod data;
mod diagnosis;
mod html;
mod page;
mod parts;
mod posterior;
mod svg;

use std::path::{Path, PathBuf};

use diagnosis::Diagnosis;
use html::Html;
pub use page::Page;
use posterior::Posterior;
use svg::Figure;

use crate::error::Result;
use crate::record::{Appraisal, Run, Times};
use crate::text;
use crate::view::{Curve, Summary};

/// A model is shown from so many measurements on.
const FEWEST_MODELLED: usize = 3;

pub struct Report {
    pub page: Page,
    summary: Summary,
    growth: Vec<(usize, f64)>,
    /// The plots of the models, which are in the page too.
    diagnosis: Vec<Figure>,
}

impl Report {
    /// `apply` is the command that sets the rig to a probe, but for the probe's id.
    pub fn of(run: &mut Run, times: &Times, apply: &str) -> Self {
        let (appraisal, models) = fit(run);
        let (diagnosis, posterior) = models.unzip();
        let summary = Summary::with(run, &appraisal);
        let growth = summary.growth();
        let caveat = diagnosis.as_ref().and_then(|diagnosis| diagnosis.caveat.clone());
        let [left_out, importance] = diagnosis.map_or_else(Default::default, |diagnosis| {
            [diagnosis.leave_one_out(&summary), diagnosis.importance(&summary)]
        });
        let parts = vec![
            ("summary", parts::summary(&summary)),
            ("remarks", parts::remarks(&summary)),
            ("front-table", Html::default().table(&summary.front_table())),
            ("diagnosis", parts::diagnosis(caveat, &left_out, &importance)),
            ("outlook", parts::outlook(&summary)),
            ("study", parts::study(&summary, times)),
        ];
        let run = data::run(&summary, posterior.unwrap_or_default(), &growth, times, apply);
        let page = Page { title: summary.definition.name.clone(), parts, run };
        Self { page, summary, growth, diagnosis: [left_out, importance].concat() }
    }

    /// Writes the page there and the plots into `folder`, and gives the plots' paths.
    pub fn save(self, path: &Path, folder: &Path) -> Result<Vec<PathBuf>> {
        let Self { page, summary, growth, diagnosis } = self;
        text::write(path, page.html(None).as_bytes())?;
        let plots = [
            svg::objective_pairs(&summary),
            svg::progress(&summary, &growth),
            svg::setpoints(&summary),
            diagnosis,
        ];
        svg::save(&plots.concat(), folder)
    }
}

/// One fit serves the appraisal and all that is shown of the models.
fn fit(run: &mut Run) -> (Appraisal, Option<(Diagnosis, Posterior)>) {
    let (definition, probes): (_, Vec<_>) = (run.definition().clone(), run.probes().collect());
    let is_enough = probes.iter().filter(|one| one.state == crate::record::State::Measured).count()
        >= FEWEST_MODELLED;
    let read = |model: &mut paretino_core::Model| {
        (Diagnosis::of(model, &definition, &probes), Posterior::of(model, &definition, &probes))
    };
    let mut models = None;
    let appraisal = Appraisal::lending(run, &mut |model| models = is_enough.then(|| read(model)));
    if is_enough && models.is_none() {
        models = run.work(|study| study.with_model(&mut || (), |model| Ok(read(model)))).ok();
    }
    (appraisal, models)
}

/// Writes compare.html: a table of methods, how each one's front grew, and one front of each.
pub fn write_comparison(
    caption: &str,
    table: &[Vec<String>],
    methods: &[(&Summary, &Curve)],
    folder: &Path,
) -> Result<PathBuf> {
    let fronts: Vec<&Summary> = methods.iter().map(|method| method.0).collect();
    let title = format!("Methods on {}", fronts[0].definition.name);
    let (curves, fronts) = (svg::curves(methods), svg::compared(&fronts));
    let body = Html::default().heading(1, &title).table(table).paragraph(caption);
    let body = body.heading(2, "Hypervolume against probes");
    let body = body.paragraph("Each line is a method's median over the seeds, and its band holds the middle half of them.");
    let body = body.figures(&curves).heading(2, "Each method's median run").figures(&fronts);
    let path = folder.join("compare.html");
    text::write(&path, html::document(&title, "", &body.0).as_bytes())?;
    svg::save(&[curves, fronts].concat(), folder).and(Ok(path))
}

/// The front as plots and a table, to go inside another page.
pub fn fragment(summary: &Summary) -> String {
    let mut figures = svg::objective_pairs(summary);
    figures.truncate(if summary.front.is_empty() { 0 } else { 3 });
    let html =
        Html::default().paragraph(&format!("{}: {}", summary.definition.name, summary.tally()));
    html.figures(&figures).table(&summary.front_table()).0
}
