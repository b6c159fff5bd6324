//! The one place where the bytes of a user's file become text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Result;

const MOST_MEBIBYTES: u64 = 128;

/// The file's text, with every line end as LF.
pub fn read(path: &Path) -> Result<String> {
    let (mut bytes, most) = (Vec::new(), MOST_MEBIBYTES << 20);
    let read =
        std::fs::File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes));
    match read {
        Err(error) => Err(input!("cannot be read: {error}")),
        Ok(length) if length as u64 > most => Err(input!("is larger than {MOST_MEBIBYTES} MiB")),
        Ok(_) => decode(&bytes, path),
    }
    .map_err(|error| error.at(path.display()))
}

fn decode(bytes: &[u8], path: &Path) -> Result<String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(input!("this is a workbook or an archive; save it as CSV"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    if encoding == WINDOWS_1252 {
        note!("{}: this is not UTF-8, so it is read as Windows-1252", path.display());
    } else if let (true, Err(error)) = (encoding == UTF_8, str::from_utf8(bytes)) {
        let line = line_at(&String::from_utf8_lossy(bytes), error.valid_up_to());
        return Err(input!(
            "line {line} has a byte that is not UTF-8, in a file that otherwise is"
        ));
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text =
        text.ok_or_else(|| input!("this is not valid {}; save it as UTF-8", encoding.name()))?;
    // Some programs pad a file, or end it with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err(input!("this is not text in UTF-8, UTF-16 or Windows-1252"));
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// In UTF-16 every digit, comma and line end has a zero byte on the same side.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(1024)];
    let pairs = |shape: fn(&&[u8]) -> bool| head.chunks_exact(2).filter(shape).count();
    if pairs(|pair| pair[0] != 0 && pair[1] == 0) > head.len() / 8 {
        UTF_16LE
    } else if pairs(|pair| pair[0] == 0 && pair[1] != 0) > head.len() / 8 {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() || is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// In Windows-1252 hardly any two letters happen to form a character of UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = |text: &str| text.chars().filter(|c| !c.is_ascii()).count();
    let good: usize = bytes.utf8_chunks().map(|chunk| wide(chunk.valid())).sum();
    good >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// The number, from 1, of the line that holds this byte.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
