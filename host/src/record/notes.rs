//! What a run folder knows that is no part of the record, and can be lost with no measurement.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::sidecar;
use crate::error::Result;
use crate::study::Point;

const NOTES: &str = "notes.json";
const FORMAT: u32 = 1;

#[derive(Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Notes {
    format: u32,
    /// Where the study file was last seen: from the folder if it lay above it, and from the root.
    study: Vec<PathBuf>,
    /// Where the rig was put with nothing measured, and how many events the record had by then.
    pub applied: Option<(Point, usize)>,
    /// Likewise, the settings that were begun and have had no answer.
    pub unconfirmed: Vec<(Point, usize)>,
    /// The fault of the board's rig that the operator has been told of.
    pub fault: Option<String>,
    /// A checksum of each thing that gave the last run's numbers their meaning.
    pub rig: Vec<String>,
}

impl Notes {
    /// Notes that are there and cannot be read are an error, since they may say where the rig stands.
    pub fn read(folder: &Path) -> Result<Self> {
        let advice = "remove it and put the rig at its last probe's setting";
        sidecar::read(&folder.join(NOTES), FORMAT, advice)
    }

    pub fn write(self, folder: &Path) -> Result<()> {
        sidecar::write(&folder.join(NOTES), &Self { format: FORMAT, ..self })
    }

    /// A failure costs only the convenience of naming the folder for its study.
    pub fn remember_study(folder: &Path, study: &Path) {
        let (Ok(here), Ok(study)) = (folder.canonicalize(), study.canonicalize()) else { return };
        let relative = here.ancestors().enumerate().find_map(|(steps, above)| {
            Some(
                std::iter::repeat_n("..", steps)
                    .collect::<PathBuf>()
                    .join(study.strip_prefix(above).ok()?),
            )
        });
        let study = relative.into_iter().chain([study]).collect();
        if let Ok(old) = Self::read(folder)
            && old.study != study
        {
            let _ = Self { study, ..old }.write(folder);
        }
    }

    /// Where it was last seen, or else beside the folder under the same name.
    pub fn find_study(folder: &Path) -> Option<PathBuf> {
        let beside = folder.components().as_path().with_extension("toml");
        let seen = Self::read(folder).unwrap_or_default().study;
        let seen = seen.into_iter().map(|path| folder.join(path));
        let found = seen.chain([beside.clone()]).find(|path| path.is_file())?;
        Some(if same_file::is_same_file(&found, &beside).unwrap_or(false) { beside } else { found })
    }
}
