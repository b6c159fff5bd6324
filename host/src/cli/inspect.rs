//! Commands that only read a run folder: `status`, `export`, `report` and `predict`.

use std::path::Path;

use serde_json::json;

use super::{Output, print};
use crate::error::Result;
use crate::file::{Overrides, StudyFile};
use crate::record::{self, Appraisal, Event, Folder, Notes, Run};
use crate::study::Definition;
use crate::text::give_or_take;
use crate::view::{Entry, Summary, columns};

/// The run under the bounds, constraints, limits, targets and drift that its study file has now, so that
/// nothing is recommended that an edit has forbidden. The record is not changed.
fn as_it_is_now(folder: &Path) -> Result<Run> {
    let mut run = Folder::read(folder)?.replay()?;
    let Some(path) = Notes::find_study(folder) else { return Ok(run) };
    let recorded = run.definition().clone();
    let now = StudyFile::read(&path, Some(&recorded))
        .and_then(|file| file.resolve(&Overrides::default(), Some(&recorded)));
    let taken = now.and_then(|now| {
        run.require_compatible(&now)?;
        let (drift, mut study) = (now.options.get_key_value("drift"), recorded.clone());
        study.options.remove("drift");
        study.options.extend(drift.map(|(key, value)| (key.clone(), value.clone())));
        study
            .objectives
            .iter_mut()
            .zip(&now.objectives)
            .for_each(|(old, new)| old.target = new.target);
        let Definition { setpoints, limits, constraints, candidates, stop_when, .. } = now;
        let study = Definition { setpoints, limits, constraints, candidates, stop_when, ..study };
        if study == recorded { Ok(()) } else { run.apply(Event::Define { study: Box::new(study) }) }
    });
    if let Err(error) = taken {
        note!(
            "this is the study as it was last run, since {} does not fit it: {error}",
            path.display()
        );
    }
    Ok(run)
}

pub fn status(folder: &Path, out: Output) -> Result<()> {
    let summary = Summary::of(&mut as_it_is_now(folder)?);
    out.show(&summary, &summary)
}

pub fn export(folder: &Path, file: Option<&Path>, bom: bool, out: Output) -> Result<()> {
    let mut run = Folder::read(folder)?.replay()?;
    let appraisal = Appraisal::of(&mut run);
    let grid = record::export(&run, &appraisal);
    let csv = || if bom { "\u{feff}" } else { "" }.to_owned() + &grid.csv();
    let json = json!({"probes": Entry::all(&run, &appraisal)});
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

pub fn report(folder: &Path, out: Output) -> Result<()> {
    let (page, plots) = crate::report::write(&mut as_it_is_now(folder)?, folder)?;
    let plots: Vec<_> = plots.iter().map(|plot| plot.to_string_lossy()).collect();
    out.show(&json!({"report": page.to_string_lossy(), "plots": plots}), page.display())
}

pub fn predict(folder: &Path, words: &[String], out: Output) -> Result<()> {
    let mut run = Folder::read(folder)?.replay()?;
    let definition = run.definition().clone();
    let point = definition.assign(words, None)?;
    for (index, (setpoint, value)) in definition.setpoints.iter().zip(&point).enumerate() {
        if run.study().bounds(index).is_some_and(|(min, max)| !(min..=max).contains(value)) {
            note!("`{}` is outside its range, where the model knows little", setpoint.name);
        }
    }
    let estimates: Vec<_> = run.work(|study| {
        let outputs = 0..study.output_count();
        study.with_model(&mut || (), |model| {
            let known = |output| match model.predict(output, &point) {
                Err(paretino_core::Error::TooFewMeasurements) => Ok(None),
                outcome => outcome.map(Some),
            };
            outputs.map(known).collect()
        })
    })?;
    let (mut predictions, mut rows) = (Vec::new(), Vec::new());
    for ((name, unit), estimate) in definition.outputs().zip(estimates) {
        let (mean, deviation) = estimate.map(|one| (one.mean, one.deviation)).unzip();
        predictions.push(json!({"name": name, "unit": unit, "mean": mean, "deviation": deviation}));
        let text = mean.zip(deviation).map_or("never measured".to_owned(), give_or_take);
        rows.push(vec![name.to_owned(), text, unit.unwrap_or_default().to_owned()]);
    }
    out.show(
        &json!({"setpoints": definition.point(&point), "predictions": predictions}),
        columns(&rows),
    )
}
