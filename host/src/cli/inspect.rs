//! Commands that only read a run folder: `status`, `export`, `report`, `watch` and `predict`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Output, print};
use crate::error::Result;
use crate::library::{Prediction, predictions};
use crate::record::{self, Appraisal, Folder};
use crate::report::Report;
use crate::session::Review;
use crate::text::give_or_take;
use crate::view::{Entry, Summary, columns};
use crate::watch::Watch;

pub fn status(folder: &Path, out: Output) -> Result<()> {
    let summary = Summary::of(&mut Review::of(folder)?.run);
    out.show(&summary, &summary)
}

pub fn export(folder: &Path, file: Option<&Path>, bom: bool, out: Output) -> Result<()> {
    let mut run = Folder::read(folder)?.replay()?;
    let appraisal = Appraisal::of(&mut run);
    let grid = record::export(&run, &appraisal);
    let csv = || if bom { "\u{feff}" } else { "" }.to_owned() + &grid.csv();
    let json = out.json.then(|| json!({"probes": Entry::all(&run, &appraisal)}));
    let Some(file) = file else {
        return if out.json { out.show(&json, "") } else { print(&csv()) };
    };
    let bytes = match file.extension().map(std::ffi::OsStr::to_ascii_lowercase) {
        Some(ending) if ending == "xlsx" => grid.xlsx()?,
        Some(ending) if ending == "csv" => csv().into_bytes(),
        _ => {
            return Err(input!(
                "{}: --out takes a name that ends in .xlsx or .csv",
                file.display()
            ));
        }
    };
    if !(bom || bytes.is_ascii() || crate::table::is_workbook(&bytes)) {
        note!("if this is for Excel, add --bom, or write an .xlsx");
    }
    crate::text::write(file, &bytes)?;
    out.show(&json, file.display())
}

pub fn report(folder: &Path, file: Option<PathBuf>, out: Output) -> Result<()> {
    let page = match file {
        Some(file) if file.is_dir() => file.join("report.html"),
        file => file.unwrap_or_else(|| folder.join("report.html")),
    };
    // A slip must not write a page over a record, a study or a table.
    if page.exists()
        && page.extension().is_none_or(|ending| {
            !["html", "htm"].iter().any(|own| ending.eq_ignore_ascii_case(own))
        })
    {
        return Err(input!("{} is there already, and is no .html file", page.display()));
    }
    let Review { mut run, times, apply, .. } = Review::of(folder)?;
    let plots = Report::of(&mut run, &times, &apply).save(&page, folder)?;
    let plots: Vec<_> = plots.iter().map(|plot| plot.to_string_lossy()).collect();
    out.show(&json!({"report": page.to_string_lossy(), "plots": plots}), page.display())
}

pub fn watch(folder: &Path, port: u16, out: Output) -> Result<()> {
    let watch = Watch::start(folder, port)?;
    out.show(&json!({"url": watch.url}), &watch.url)?;
    note!("open that in a browser on this computer; Ctrl-C ends it, and leaves the run alone");
    watch.keep_current()
}

pub fn predict(folder: &Path, words: &[String], out: Output) -> Result<()> {
    let mut run = Folder::read(folder)?.replay()?;
    let point = run.definition().assign(words, None)?;
    let predictions = predictions(&mut run, &point, &mut Vec::new())?;
    let row = |Prediction { name, unit, mean, deviation }: Prediction| {
        let text = mean.zip(deviation).map_or("never measured".to_owned(), give_or_take);
        vec![name, text, unit.unwrap_or_default()]
    };
    let json = json!({"setpoints": run.definition().point(&point), "predictions": predictions});
    out.show(&json, columns(&predictions.into_iter().map(row).collect::<Vec<_>>()))
}
