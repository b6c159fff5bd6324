//! What a cell's format makes of its number.

use crate::table::words;

/// In bytes. Excel takes 255 characters, and a code is read anew for each cell.
const LONGEST_CODE: usize = 1024;

#[derive(Debug, Clone, PartialEq)]
pub enum Shown {
    /// A hundred times what is stored.
    Percent,
    Unit(String),
    /// As something that the stored number is not. The words go on from the cell.
    Otherwise(&'static str),
}

/// What stands around a number where it is shown.
#[derive(Default)]
pub struct Dress {
    /// All of the text, if no digits are shown.
    pub before: String,
    pub after: String,
    pub has_digits: bool,
    pub is_percent: bool,
    /// Whether it is divided, as by 1,000.
    pub is_scaled: bool,
}

impl Dress {
    /// From one of Excel's codes, such as `0.0%`, `0.0" mL"` or `0;-0;"n.d."`.
    pub fn of_code(code: &str, value: f64) -> Self {
        let (mut dress, mut commas) = (Self::default(), false);
        let mut chars = section_for(&code[..code.floor_char_boundary(LONGEST_CODE)], value).chars();
        while let Some(c) = chars.next() {
            match c {
                '%' => dress.is_percent = true,
                '"' => dress.after.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => dress.after.extend(chars.next()),
                '[' => _ = chars.find(|&c| c == ']'),
                '_' | '*' => _ = chars.next(),
                // A comma between digits groups them, and one after them divides.
                ',' => commas = dress.has_digits,
                '.' => dress.is_scaled |= commas,
                // G begins `General`.
                '0' | '#' | '?' | '@' | 'G' | 'g' => {
                    let text = std::mem::take(&mut dress.after);
                    if !dress.has_digits {
                        dress.before = text;
                    }
                    (dress.has_digits, commas) = (true, false);
                }
                _ if !c.is_ascii() || "<>-".contains(c) => dress.after.push(c),
                _ => {}
            }
        }
        dress.is_scaled |= commas;
        if !dress.has_digits {
            dress.before = std::mem::take(&mut dress.after);
        }
        dress
    }

    pub fn is_plain(&self) -> bool {
        self.before.is_empty() && self.after.is_empty() && !self.is_percent && !self.is_scaled
    }

    pub fn meaning(&self, value: f64) -> Option<Shown> {
        let (before, after) = (self.before.trim(), self.after.trim());
        // An account's zero is a dash, perhaps with its currency.
        let has_dash = before.contains(['-', '−', '–']);
        let has_words = !self.has_digits && before.contains(char::is_alphabetic);
        // A currency's sign is passed over: it is the sheet's language more often than the column's unit.
        let is_unit = after.starts_with(|c: char| c.is_alphabetic() || "%°℃".contains(c));
        Some(if words::is_bound(before) {
            Shown::Otherwise("is shown as a bound")
        } else if has_words && !(has_dash && value == 0.0) {
            Shown::Otherwise("is shown as words")
        } else if value > 0.0 && matches!(before, "-" | "−" | "–") {
            Shown::Otherwise("is shown with a minus")
        } else if self.is_scaled && after == "k" {
            return None;
        } else if self.is_scaled && value != 0.0 {
            Shown::Otherwise("is shown in thousands or millions")
        } else if self.is_percent {
            Shown::Percent
        } else if is_unit && after.len() <= 32 {
            Shown::Unit(after.to_owned())
        } else {
            return None;
        })
    }
}

/// The part of a code that a value is shown by. With no conditions: positive; negative; zero.
fn section_for(code: &str, value: f64) -> &str {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let ends_section = |c: char| {
        let is_plain = !std::mem::take(&mut is_escaped);
        is_quoted ^= is_plain && c == '"';
        is_escaped = is_plain && !is_quoted && "\\_*".contains(c);
        is_plain && !is_quoted && c == ';'
    };
    let mut sections: Vec<&str> = code.split(ends_section).take(3).collect();
    // A last section with `@` is for text.
    sections.pop_if(|last| last.contains('@') && last.len() < code.len());
    let by_sign = [value > 0.0 || value == 0.0 && sections.len() < 3, value < 0.0];
    let fits = |(section, usual): &(&&str, bool)| condition(section, value).unwrap_or(*usual);
    let chosen = sections.iter().zip(by_sign).find(fits).map(|(section, _)| section);
    chosen.or(sections.last()).copied().unwrap_or_default()
}

/// Whether a value meets a section's `[<0.1]`, if it has such a thing.
fn condition(section: &str, value: f64) -> Option<bool> {
    let mut brackets = section.split('[').skip(1).filter_map(|rest| rest.split_once(']'));
    brackets.find_map(|(inside, _)| {
        let bound = inside.trim_start_matches(['<', '=', '>']);
        let signs = &inside[..inside.len() - bound.len()];
        let order = value.partial_cmp(&bound.trim().parse().ok()?)?;
        (!signs.is_empty()).then(|| signs.contains(['<', '=', '>'][(order as i8 + 1) as usize]))
    })
}
