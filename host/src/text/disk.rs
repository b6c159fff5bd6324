//! Users' files, read within a limit and written whole.

use std::io::Read;
use std::path::Path;

use crate::error::Result;

/// For a file, and for a workbook once it is unpacked.
pub const MOST_MEBIBYTES: usize = 128;

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), MOST_MEBIBYTES << 20);
    let file = std::fs::File::open(path);
    match file.and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes)) {
        Err(error) => Err(input!("cannot be read: {error}")),
        Ok(length) if length > most => Err(input!("is larger than {MOST_MEBIBYTES} MiB")),
        Ok(_) => Ok(bytes),
    }
    .map_err(|error| error.at(path.display()))
}

/// What was there stays, unless all of this can take its place.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let fresh = path.with_added_extension(format!("{}.new", std::process::id()));
    let written = std::fs::create_dir_all(path.parent().unwrap_or(Path::new("")))
        .and_then(|()| std::fs::write(&fresh, bytes))
        .and_then(|()| std::fs::rename(&fresh, path));
    written.map_err(|error| {
        let _ = std::fs::remove_file(fresh);
        failed!("cannot write {}: {error}", path.display())
    })
}

/// A file's length and time, by which to tell that it has changed.
pub fn stamp(path: &Path) -> Option<(u64, std::time::SystemTime)> {
    let file = path.metadata().ok().filter(|file| file.is_file())?;
    Some((file.len(), file.modified().ok()?))
}
