//! Users' files, read within a limit and written whole.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use crate::error::Result;

/// For a file, and for a workbook once it is unpacked.
pub const MOST_MEBIBYTES: usize = 128;

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), MOST_MEBIBYTES << 20);
    let file = File::open(path);
    match file.and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes)) {
        Err(error) => Err(input!("cannot be read: {error}")),
        Ok(length) if length > most => Err(input!("is larger than {MOST_MEBIBYTES} MiB")),
        Ok(_) => Ok(bytes),
    }
    .map_err(|error| error.at(path.display()))
}

/// What was there stays, unless all of this can take its place, even if the power is cut.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let fresh = path.with_added_extension(format!("{}.new", std::process::id()));
    let folder = Path::new(".").join(path.parent().unwrap_or(Path::new("")));
    let written = std::fs::create_dir_all(&folder)
        .and_then(|()| File::create(&fresh))
        .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_data()))
        .and_then(|()| std::fs::rename(&fresh, path))
        .map(|()| sync_folder(&folder));
    written.map_err(|error| {
        let _ = std::fs::remove_file(fresh);
        failed!("cannot write {}: {error}", path.display())
    })
}

/// Makes the names in a folder survive a power cut, where the system has a way to.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// A file's length and time, by which to tell that it has changed.
pub fn stamp(path: &Path) -> Option<(u64, std::time::SystemTime)> {
    let file = path.metadata().ok().filter(|file| file.is_file())?;
    Some((file.len(), file.modified().ok()?))
}
