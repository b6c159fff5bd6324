//! Holding a device against PHYSBO: given its data and hyperparameters, are the numbers the same?

mod recording;
mod replay;
mod verdict;

pub use verdict::{Verdict, table};

use crate::device::{Address, Device};
use crate::error::Result;
use crate::progress::Progress;
use crate::text;
use recording::Recording;

pub fn check(address: &Address, only: Option<&str>, overwrite: bool) -> Result<Vec<Verdict>> {
    let chosen = recording::ALL.iter().filter(|(name, _)| name.contains(only.unwrap_or_default()));
    let chosen = chosen
        .map(|(name, text)| Ok((name, Recording::parse(text)?)))
        .collect::<Result<Vec<_>>>()?;
    if chosen.is_empty() {
        let names = text::join(recording::ALL.map(|(name, _)| name), ", ");
        return Err(input!("no recorded run has that name; there are {names}"));
    }
    let mut device = Device::connect(address)?;
    if !overwrite {
        device.require_free(|_| false)?;
    }
    device.mention_fault()?;
    let total = chosen.iter().map(|(_, run)| run.steps.len()).sum();
    let mut progress = Progress::new(total, "steps", std::time::Duration::ZERO, false);
    let (mut verdicts, mut done) = (Vec::new(), 0);
    for (name, recording) in &chosen {
        let mut verdict = Verdict::new(name, recording.hypervolume);
        replay::replay(&mut device, recording, &mut verdict, || {
            done += 1;
            progress.set(done, total);
        })
        .map_err(|error| error.at(name))?;
        verdicts.push(verdict);
    }
    device.request("STUD:CLE")?;
    Ok(verdicts)
}
