//! What a program prints: shown as it comes, kept in the run folder, and read for its values.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use paretino_firmware::bench::is_complaint;

use crate::error::Result;
use crate::{console, text};

/// So much of the end of each stream is kept in memory, to be read.
const TAIL_BYTES: usize = 1 << 16;
/// Past this a probe's file gets only that end, so that a program gone wild cannot fill the disk.
const MOST_FILE_BYTES: usize = 16 << 20;

#[derive(Clone, Copy)]
pub enum Stream {
    Out,
    Error,
}

pub struct Output {
    file: Option<(PathBuf, File)>,
    count: usize,
    tails: [Vec<u8>; 2],
}

impl Output {
    /// A probe that is measured again adds to its file.
    pub fn new(folder: Option<&Path>, id: u32) -> Self {
        let open = |folder: PathBuf| {
            let path = folder.join(format!("{id}.txt"));
            let file = std::fs::create_dir_all(folder);
            let file = file.and_then(|()| File::options().append(true).create(true).open(&path));
            let file = file.inspect_err(|error| note!("cannot keep {}: {error}", path.display()));
            file.ok().map(|file| (path, file))
        };
        let file = folder.map(|folder| folder.join("output")).and_then(open);
        Self { file, count: 0, tails: Default::default() }
    }

    /// A prompt has no line end, so nothing waits for one.
    pub fn take(&mut self, stream: Stream, bytes: &[u8]) {
        self.count += bytes.len();
        if self.count <= MOST_FILE_BYTES {
            let shown = bytes.to_vec();
            console::post_if_room(bytes.len(), move || drop(std::io::stderr().write_all(&shown)));
            self.keep(bytes);
        }
        let tail = &mut self.tails[stream as usize];
        tail.extend(bytes);
        if tail.len() > 2 * TAIL_BYTES {
            // The line that is cut must not pass for a whole one.
            tail.splice(..tail.len() - TAIL_BYTES, "…".bytes());
        }
    }

    fn keep(&mut self, bytes: &[u8]) {
        if let Some((path, file)) = &mut self.file
            && let Err(error) = file.write_all(bytes)
        {
            note!("cannot keep {}: {error}", path.display());
            self.file = None;
        }
    }

    fn lines(&self, stream: Stream) -> Vec<String> {
        let text = String::from_utf8_lossy(&self.tails[stream as usize]);
        text.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).map(String::from).collect()
    }

    /// The values on its last line. Words may follow them, as long as they report no error and no
    /// other line could be meant.
    pub fn values(
        &self,
        fits: impl Fn(&[Option<f64>]) -> Result<()>,
    ) -> std::result::Result<Vec<Option<f64>>, String> {
        let lines = self.lines(Stream::Out);
        let read = |line: &str| {
            let values = text::readings(line)?;
            fits(&values).map(|()| values).map_err(|error| error.to_string())
        };
        let last = lines.last().map_or("", String::as_str);
        let cause = match read(last) {
            Err(_) if fits(&[]).is_ok() => return Ok(Vec::new()),
            Err(cause) => cause,
            values => return values,
        };
        // Elsewhere than on the last line, a dash is more likely a bullet than a reading not taken.
        let is_numeric = |line| text::readings(line).is_ok_and(|all| !all.contains(&None));
        let mut numeric = (0..lines.len()).filter(|&at| is_numeric(&lines[at]));
        let only = numeric.next().filter(|_| numeric.next().is_none());
        let only = only.filter(|&at| !lines[at + 1..].iter().any(|line| is_complaint(line)));
        only.and_then(|at| read(&lines[at]).ok())
            .ok_or_else(|| format!("the command's last line was \"{}\": {cause}", shown(last)))
    }

    /// `, after "its last line"`, if it said anything.
    pub fn last_words(&self) -> String {
        let last = self.lines(Stream::Error).pop().or_else(|| self.lines(Stream::Out).pop());
        last.map_or(String::new(), |line| format!(", after \"{}\"", shown(&line)))
    }

    pub fn whereabouts(&self) -> String {
        let name =
            self.file.as_ref().and_then(|(path, _)| path.file_name()).filter(|_| self.count > 0);
        name.map_or(String::new(), |name| {
            format!("; output/{} in the run folder has it all", name.display())
        })
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if self.count > MOST_FILE_BYTES {
            self.keep(
                &[b"\n[too long; its end follows]\n", &self.tails[0][..], &self.tails[1]].concat(),
            );
        }
    }
}

fn shown(line: &str) -> String {
    line.chars().take(200).flat_map(char::escape_debug).collect()
}
