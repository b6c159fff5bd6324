//! Pages that work offline: HTML with its plots inside, and the same plots as SVG files.

mod axis;
mod chart;
mod fronts;
mod model;
mod page;

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::record::Run;
use crate::view::Summary;
use page::Page;

/// Writes report.html into `folder`, and gives its path and those of the plots.
pub fn write(run: &mut Run, folder: &Path) -> Result<(PathBuf, Vec<PathBuf>)> {
    let (appraisal, diagnosis) = model::Diagnosis::beside_appraisal(run);
    let summary = Summary::with(run, &appraisal);
    let definition = &summary.definition;
    let mut page = Page::new(&definition.name);
    let device = summary.device.as_deref().unwrap_or("none yet");
    page.paragraph(&format!(
        "{}. Method {}, seed {}, device {device}.",
        summary.tally(),
        definition.method(),
        definition.seed
    ));
    summary
        .hypervolume_line()
        .iter()
        .chain(&summary.balanced_line())
        .for_each(|line| page.paragraph(&format!("{line}.")));

    summary.ending.iter().for_each(|ending| page.paragraph(&format!("Ended: {ending}.")));
    summary.remarks().iter().for_each(|remark| page.paragraph(remark));

    page.heading("The front");
    page.paragraph("A probe is on the front if it is inside the limits and no other is better in one objective and as good in the rest.");
    page.figures(fronts::objective_pairs(&summary));
    page.table(&summary.front_table());
    page.paragraph("* is the balanced choice: the nearest to the best of every objective, each scaled by its range on the front.");

    page.heading("Hypervolume against probes");
    page.paragraph(
        "The volume that the readings dominate. It grows in jumps, so a level stretch is no sign of the end.",
    );
    summary.outlook_line().iter().for_each(|line| page.paragraph(line));
    page.figures(fronts::progress(&summary));

    page.heading("Where the probes lie");
    page.figures(fronts::setpoints(&summary));

    match diagnosis {
        Some(diagnosis) => {
            page.heading("Can the model be trusted?");
            page.paragraph(
                "Leave-one-out: each probe as predicted from all the others, against what was measured. \
                 Bars are two standard deviations. A good model keeps to the diagonal, with R² near 1 and \
                 about 95 % of the bars across it.",
            );
            page.figures(diagnosis.leave_one_out(&summary));
            page.heading("Which setpoints matter");
            page.paragraph(
                "Permutation importance: how far the model's predictions move when one setpoint's values \
                 are shuffled among the probes, as a share of the sum over all setpoints.",
            );
            page.figures(diagnosis.importance(&summary));
        }
        None => page.paragraph(
            "With three measurements the report also shows how well the model predicts.",
        ),
    }
    page.save(folder, "report.html")
}

/// Writes compare.html: a table of methods, and one front of each.
pub fn write_comparison(
    caption: &str,
    table: &[Vec<String>],
    fronts: &[&Summary],
    folder: &Path,
) -> Result<PathBuf> {
    let mut page = Page::new(&format!("Methods on {}", fronts[0].definition.name));
    page.table(table);
    page.paragraph(caption);
    page.heading("Each method's median run");
    page.figures(fronts::compared(fronts));
    Ok(page.save(folder, "compare.html")?.0)
}
