//! Which encodings a file may be in. A short file fools any detector, so the caller gets them all.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};

/// The code pages of Windows, under the numbers by which it knows them.
const CODE_PAGES: [(&str, &Encoding); 6] = [
    ("932", SHIFT_JIS),
    ("936", GBK),
    ("949", EUC_KR),
    ("950", BIG5),
    ("1252", WINDOWS_1252),
    ("1251", WINDOWS_1251),
];
const MOST_DETECTED: usize = 1 << 16;

/// The encoding that a user means by this word.
pub fn named(word: &str) -> Result<&'static Encoding, String> {
    let word = word.trim().to_lowercase();
    let number = word.trim_start_matches(|c: char| !c.is_ascii_digit());
    let page = CODE_PAGES.iter().find(|(own, _)| *own == number).map(|(_, page)| *page);
    let label = word.trim_end_matches("-sig").replace([' ', '_'], "-");
    page.or(Encoding::for_label_no_replacement(label.as_bytes())).ok_or_else(|| {
        let pages = super::join(CODE_PAGES.map(|(_, page)| name(page)), ", ");
        format!("there is no encoding `{word}`; choose from UTF-8, UTF-16, {pages}")
    })
}

pub fn name(encoding: &'static Encoding) -> String {
    encoding.name().replace("windows", "Windows").replace('_', "-")
}

/// The likeliest first; there is always one. `given` is what the user has said of their files.
pub fn possible(bytes: &[u8], given: Option<&'static Encoding>) -> Vec<&'static Encoding> {
    if let Some(certain) = Encoding::for_bom(bytes).map(|(marked, _)| marked).or(utf16(bytes)) {
        return vec![certain];
    }
    if bytes.is_ascii() {
        return vec![UTF_8];
    }
    let fits = |encoding: &&'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };
    if let Some(given) = given {
        // An export is UTF-8, whatever the user's own tables are.
        let fitting: Vec<_> = [given, UTF_8].into_iter().filter(fits).collect();
        return if fitting.is_empty() { vec![given] } else { fitting };
    }
    let mut all = CODE_PAGES.map(|(_, page)| page).to_vec();
    if str::from_utf8(bytes).is_ok() {
        all.insert(0, UTF_8);
        return all;
    }
    all.retain(fits);
    let guess = if is_western(bytes) { WINDOWS_1252 } else { detected(bytes) };
    let guess = if guess.is_single_byte() && guess != WINDOWS_1251 { WINDOWS_1252 } else { guess };
    all.sort_by_key(|page| *page != guess);
    // Two bytes of a Chinese or Korean letter often happen to be a character of UTF-8.
    let (sound, stray) = utf8_counts(bytes);
    if sound >= stray * if all[0].is_single_byte() { 1 } else { 3 } {
        all.insert(0, UTF_8);
    }
    all
}

/// In UTF-16 every digit, comma and line end has a zero byte on the same side.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(1024)];
    let is_usual = |zero: usize| {
        let pairs = head.chunks_exact(2).filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0);
        pairs.count() > head.len() / 8
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(zero, _)| is_usual(*zero)).map(|both| both.1)
}

/// Lone accents and signs, as in `°C`, which detectors take for the first half of a wide letter.
fn is_western(bytes: &[u8]) -> bool {
    let is_usual =
        |byte: u8| byte >= 0xc0 || b"\x80\xa0\xa3\xb0\xb1\xb2\xb3\xb5\xb7\xba".contains(&byte);
    bytes.split(u8::is_ascii).all(|run| run.len() <= 1 && run.iter().copied().all(is_usual))
}

fn detected(bytes: &[u8]) -> &'static Encoding {
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let last = bytes.len().min(first + MOST_DETECTED);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[first..last], last == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// How many characters beyond ASCII are sound UTF-8, and how many are not.
fn utf8_counts(bytes: &[u8]) -> (usize, usize) {
    bytes.utf8_chunks().fold((0, 0), |(sound, stray), chunk| {
        let wide = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        (sound + wide, stray + usize::from(!chunk.invalid().is_empty()))
    })
}
