//! Where a study is kept, and on which device it runs.

use std::path::PathBuf;

use crate::device::Address;
use crate::error::Result;
use crate::file::{METHODS, Overrides, StudyFile};
use crate::session::{Session, Takeover};
use crate::text;

/// What the command's flags of the same names say. By default a study runs on the built-in device, and
/// stays in memory.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The run folder. Every measurement is on the disk there before its call returns.
    pub out: Option<PathBuf>,
    /// A board's serial port, `tcp://HOST:PORT`, or `auto` for the only one on USB.
    pub port: Option<String>,
    /// The port's speed, if it is not 115,200.
    pub baud: Option<u32>,
    /// Instead of the study's seed.
    pub seed: Option<u64>,
    /// Instead of the study's method.
    pub method: Option<String>,
    /// Instead of the study's budget.
    pub budget: Option<u32>,
    /// Erase another study that the board holds.
    pub overwrite: bool,
    /// Copy the measurements of the board's study into this run, then take the board over.
    pub adopt: bool,
    /// Give no warning of a reading that looks like a slip.
    pub quiet: bool,
}

/// The same, in the parts that the command line has.
pub(crate) struct Setup {
    pub folder: Option<PathBuf>,
    pub address: Address,
    pub overrides: Overrides,
    pub takeover: Takeover,
    pub quiet: bool,
}

impl Setup {
    pub fn of(options: &Options) -> Result<Self> {
        let Options { out, port, baud, seed, method, budget, overwrite, adopt, quiet } =
            options.clone();
        if let Some(method) = method.as_ref().filter(|one| !METHODS.contains(&&*one.to_lowercase()))
        {
            return Err(input!(
                "there is no method `{method}`; {}",
                text::suggest(&METHODS, method)
            ));
        } else if baud == Some(0) || overwrite && adopt {
            return Err(input!("`baud` must be above 0, and `overwrite` cannot go with `adopt`"));
        }
        let folder =
            out.map(std::path::absolute).transpose().map_err(|error| input!("`out`: {error}"))?;
        Ok(Self {
            folder,
            address: Address { port, baud: baud.unwrap_or(Address::BUILT_IN.baud), board: None },
            overrides: Overrides { seed, method, budget },
            takeover: Takeover { overwrite, adopt },
            quiet,
        })
    }

    pub fn session(&self, file: &StudyFile) -> Result<Session> {
        match &self.folder {
            Some(folder) => {
                Session::open(file, &self.overrides, folder, &self.address, self.takeover)
            }
            None => {
                Session::unkept(file.resolve(&self.overrides, None)?, &self.address, self.takeover)
            }
        }
    }
}
