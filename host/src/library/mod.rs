//! The crate's public face: a study with its record and its device.

pub(crate) mod comparison;
mod options;
mod probe;
mod reading;
mod running;
mod steps;

use std::path::{Path, PathBuf};

pub use options::Options;
pub(crate) use options::Setup;
pub use probe::{Answer, Prediction, Probe};
pub(crate) use reading::predictions;
pub use running::set_interrupted;
pub use steps::Imported;
pub(crate) use steps::Recorded;

use crate::error::Result;
use crate::file::{Attached, StudyFile};
use crate::record::{Folder, Notes};
use crate::session::Session;
use crate::text;

/// Where a study that was given as text is kept, in its run folder.
const KEPT_AS: &str = "study.toml";
/// Its last line, without which it is the user's own and is not written over.
const KEPT_MARK: &str =
    "# A program wrote this file, and will write it again when it next opens the run.\n";

/// A study, its record, and the device that suggests.
///
/// Its folder is locked only during a call, so the `paretino` command can take turns with
/// it. Each call first takes in what others have recorded, and any edit of the study file or its tables.
pub struct Study {
    pub(crate) file: StudyFile,
    pub(crate) session: Session,
    setup: Setup,
    /// After an error, only the disk can say what was recorded.
    is_doubtful: bool,
    /// What the last prediction said of lone readings. A program that predicts in a loop hears it once.
    remarked: Vec<String>,
}

impl Study {
    /// Opens a study file, or the run folder that one has made.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let (path, mut setup) = (path.as_ref(), Setup::of(options)?);
        // A program may change its working folder later.
        let path =
            std::path::absolute(path).map_err(|error| input!("{}: {error}", path.display()))?;
        setup.folder = setup.folder.or_else(|| path.is_dir().then(|| path.clone()));
        Self::open_as(&path, setup)
    }

    /// Opens the text of a study file. Each of `tables` is a name that it uses, and that file's bytes.
    ///
    /// With [`Options::out`] they are all written into that folder, where the command finds them, and other
    /// paths in the text start from there.
    pub fn from_toml(toml: &str, tables: &[(&str, &[u8])], options: &Options) -> Result<Self> {
        let (setup, mut attached) = (Setup::of(options)?, Attached::new());
        for &(name, bytes) in tables {
            if name.contains(['/', '\\', ':']) || !name.ends_with(".csv") {
                return Err(input!("`{name}` must be a plain name that ends in .csv"));
            }
            attached.insert(name.to_owned(), bytes.to_owned());
        }
        let path = setup.folder.as_ref().map_or("the study".into(), |folder| folder.join(KEPT_AS));
        let is_ours = std::fs::read_to_string(&path).is_ok_and(|old| old.ends_with(KEPT_MARK));
        let mut written =
            attached.keys().map(|name| path.with_file_name(name)).chain([path.clone()]);
        if let Some(own) = written.find(|own| setup.folder.is_some() && !is_ours && own.exists()) {
            return Err(input!("{} would be written over; choose another folder", own.display()));
        }
        let file = StudyFile::parse(&path, toml.to_owned(), &attached, None)?;
        let mut study = Self::start(file, setup)?;
        if let Some(folder) = &study.setup.folder {
            text::write(&path, format!("{toml}\n{KEPT_MARK}").as_bytes())?;
            attached.iter().try_for_each(|(name, bytes)| text::write(&folder.join(name), bytes))?;
            Notes::remember_study(folder, &path);
        }
        study.session.release();
        Ok(study)
    }

    pub(crate) fn open_as(path: &Path, setup: Setup) -> Result<Self> {
        let mut study = Self::start(read_for_run(path, setup.folder.as_deref())?, setup)?;
        study.session.release();
        Ok(study)
    }

    fn start(file: StudyFile, setup: Setup) -> Result<Self> {
        let session = setup.session(&file)?;
        Ok(Self { file, session, setup, is_doubtful: false, remarked: Vec::new() })
    }

    /// Holds the folder for one step, which starts from what is on the disk.
    pub(crate) fn turn<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outcome = self.catch_up().and_then(|()| step(self));
        self.is_doubtful = outcome.is_err();
        self.session.release();
        outcome
    }

    fn catch_up(&mut self) -> Result<()> {
        let is_added_to = self.session.hold()?;
        if self.is_doubtful && !is_added_to {
            self.session.keep_whole()?;
        }
        let is_behind = is_added_to || self.is_doubtful && self.setup.folder.is_some();
        let is_edited = self.file.saved().is_some();
        if is_edited {
            self.file = StudyFile::read(&self.file.path, Some(self.session.run.definition()))?;
        }
        if is_behind {
            self.session.reload()?;
        }
        // An edit that was refused is refused again, and never passed over.
        if is_behind || is_edited || self.is_doubtful {
            let definition =
                self.file.resolve(&self.setup.overrides, Some(self.session.run.definition()))?;
            self.session.take_in(definition, &self.file)?;
        }
        Ok(())
    }
}

/// The study file, as the run in this folder has understood it so far.
pub(crate) fn read_for_run(path: &Path, folder: Option<&Path>) -> Result<StudyFile> {
    let recorded = folder.and_then(|folder| Folder::read(folder).ok()?.definition_in_use());
    StudyFile::read(&study_file_of(path)?, recorded.as_ref())
}

/// The study file that a path is, or that a run's folder was made from.
pub(crate) fn study_file_of(path: &Path) -> Result<PathBuf> {
    if !path.is_dir() {
        return Ok(path.to_owned());
    }
    Notes::find_study(path).ok_or_else(|| {
        let folder = path.display();
        input!("the study file of {folder} cannot be found; name that file, with --out {folder}")
    })
}
