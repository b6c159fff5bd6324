//! The numbers in a reply, whatever stands around them.

use core::ops::Range;

/// So few digits straight after a letter are part of a word, as in `CH1`, `CO2` or `m3`.
const LABEL_DIGITS: usize = 2;

#[derive(Clone)]
pub struct Found {
    /// NaN if it is written in a way that could be misread, such as `1.2.3` or `0x1F`.
    pub value: f64,
    /// Its bytes, with its sign.
    pub span: Range<usize>,
    /// How many bytes follow its whole part.
    pub tail: usize,
    is_label: bool,
}

/// The numbers of a line, from the left. Digits within a word count only if there are no others.
pub fn numbers(line: &[u8]) -> impl Iterator<Item = Found> + Clone {
    let mut from = 0;
    let all = core::iter::from_fn(move || next(line, from).inspect(|one| from = one.span.end));
    let has_plain = all.clone().any(|found| !found.is_label);
    all.filter(move |found| !(has_plain && found.is_label))
}

fn next(line: &[u8], from: usize) -> Option<Found> {
    let byte = |at: usize| line.get(at).copied().unwrap_or(b' ');
    let before = |at: usize| at.checked_sub(1).map_or(b' ', byte);
    let digits = |at: usize| at + line.iter().skip(at).take_while(|b| b.is_ascii_digit()).count();
    // The point of `No.5` or `...5` is no decimal point.
    let is_fraction = |at| {
        let is_free = !before(at).is_ascii_alphanumeric() && before(at) != b'.';
        byte(at) == b'.' && byte(at + 1).is_ascii_digit() && is_free
    };
    let start = (from..line.len()).find(|&at| byte(at).is_ascii_digit() || is_fraction(at))?;
    let whole = digits(start);
    let mut end = if byte(whole) == b'.' { digits(whole + 1) } else { whole };
    let exponent = end + 1 + usize::from(matches!(byte(end + 1), b'+' | b'-'));
    if matches!(byte(end), b'e' | b'E') && byte(exponent).is_ascii_digit() {
        end = digits(exponent);
    }
    let is_odd = (byte(end) == b'.' && byte(end + 1).is_ascii_digit())
        || (before(start) == b'.' && before(start - 1).is_ascii_alphabetic())
        || (line[start..end] == *b"0" && matches!(byte(end), b'x' | b'X'))
        || (matches!(byte(end), b'e' | b'E') && exponent >= line.len());
    let value = str::from_utf8(&line[start..end]).ok().and_then(|text| text.parse().ok());
    let value: f64 = value.filter(|_| !is_odd).unwrap_or(f64::NAN);
    let (signed_from, is_negative) = sign(&line[from..start]);
    let in_word = before(start).is_ascii_alphabetic() || matches!(before(start), b'_' | b'^');
    Some(Found {
        value: if is_negative { -value } else { value },
        span: from + signed_from..end,
        tail: end - whole,
        is_label: in_word && end == whole && end - start <= LABEL_DIGITS,
    })
}

/// Where the sign begins with which `gap` ends, and whether it is a minus. A balance puts spaces
/// between the sign and the digits, and a data logger nothing between one number and the next.
fn sign(gap: &[u8]) -> (usize, bool) {
    let trimmed = gap.trim_ascii_end();
    let signs: [(&[u8], bool); 3] = [(b"+", false), (b"-", true), ("−".as_bytes(), true)];
    let found = |&(sign, minus): &(&[u8], bool)| Some((trimmed.strip_suffix(sign)?.len(), minus));
    signs.iter().find_map(found).unwrap_or((gap.len(), false))
}
