//! Which encoding a study file is in.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::error::Result;
use crate::study::Definition;
use crate::{table, text};

/// What `parse` makes of the file in the likeliest encoding that it accepts. So a wrong guess is put
/// right by the names that the run has had so far, and by those in its tables' headers.
pub fn read<T>(
    path: &Path,
    recorded: Option<&Definition>,
    parse: impl Fn(String) -> Result<T>,
) -> Result<T> {
    let bytes = text::read(path)?;
    if table::is_workbook(&bytes) {
        return Err(input!(
            "{}: this is a workbook or an archive, not a study file",
            path.display()
        ));
    }
    let given = declared(&bytes);
    let mut encodings = text::encoding::possible(&bytes, given);
    if encodings[0] == UTF_8 || given.is_some() && encodings.contains(&UTF_8) {
        encodings = vec![UTF_8];
    }
    let names = recorded.map(Definition::words).unwrap_or_default();
    let missing = |text: &str| names.iter().filter(|name| !text.contains(*name)).count();
    encodings.sort_by_cached_key(|encoding| missing(&encoding.decode(&bytes).0));
    let attempt = |encoding| {
        let parsed =
            parse(text::decode(&bytes, encoding).map_err(|error| error.at(path.display()))?)?;
        if given.is_none() {
            text::note_guess(path.display(), encoding);
        }
        Ok(parsed)
    };
    attempt(encodings[0]).or_else(|error| {
        encodings[1..].iter().find_map(|encoding| attempt(encoding).ok()).ok_or(error)
    })
}

/// The `encoding` that a study file gives for its tables. One that is not UTF-8 is in it too.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    String::from_utf8_lossy(bytes).lines().find_map(|line| {
        let (key, value) = line.split_once('=')?;
        let word = value.split(['"', '\'']).nth(1)?;
        let is_key = ["encoding", "table.encoding"].contains(&text::fold(key).as_str());
        text::encoding::named(word).ok().filter(|_| is_key)
    })
}
