//! The arguments that name a study, its run and its device.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::device::Address;
use crate::error::Result;
use crate::file::{Overrides, StudyFile};
use crate::library::{Setup, Study, read_for_run};
use crate::record::Folder;
use crate::session::Takeover;

#[derive(Args)]
pub struct Target {
    /// The study file, or a run's folder
    study: PathBuf,
    /// The run's folder [default: the study file's name, with .run]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    pub address: Address,
    #[command(flatten)]
    pub overrides: Overrides,
    #[command(flatten)]
    takeover: Takeover,
}

impl Target {
    pub fn folder(&self) -> PathBuf {
        self.out.clone().unwrap_or_else(|| own_folder(&self.study))
    }

    /// It neither locks the folder nor needs a sound record.
    pub fn file(&self) -> Result<StudyFile> {
        read_for_run(&self.study, Some(&self.folder()))
    }

    pub fn open(&self) -> Result<Study> {
        self.open_with(self.overrides.clone())
    }

    /// For a command that adds no probe, and so has no reason to change the run's budget.
    pub fn open_with_budget(&self, budget: u32) -> Result<Study> {
        self.open_with(Overrides { budget: Some(budget), ..self.overrides.clone() })
    }

    fn open_with(&self, overrides: Overrides) -> Result<Study> {
        let (folder, address) = (Some(self.folder()), self.address.clone());
        Study::open_as(
            &self.study,
            Setup { folder, address, overrides, takeover: self.takeover, quiet: false },
        )
    }
}

/// The run's folder when there is no `--out`.
pub fn own_folder(study: &Path) -> PathBuf {
    if study.is_dir() { study.to_owned() } else { Folder::beside(study) }
}

#[derive(Args)]
pub struct RunFolder {
    /// The run's folder, or its study file
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl RunFolder {
    pub fn path(self) -> PathBuf {
        if self.folder.is_file() { Folder::beside(&self.folder) } else { self.folder }
    }
}
