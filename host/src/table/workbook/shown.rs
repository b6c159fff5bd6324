//! What a cell's format adds to its number.

#[derive(Debug, Clone, PartialEq)]
pub enum Shown {
    /// A hundred times what is stored.
    Percent,
    Unit(String),
}

impl Shown {
    /// From one of Excel's codes, such as `0.0%` or `0.0" mL"`. Only its first section counts.
    pub fn of_code(code: &str) -> Option<Self> {
        let (mut chars, mut literal) = (code.chars(), String::new());
        while let Some(c) = chars.next() {
            match c {
                ';' => break,
                '%' => return Some(Self::Percent),
                '"' => literal.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => literal.extend(chars.next()),
                '[' => _ = chars.find(|&c| c == ']'),
                '_' | '*' => _ = chars.next(),
                // What stands before the digits is no unit.
                '0' | '#' | '?' => literal.clear(),
                _ if !c.is_ascii() => literal.push(c),
                _ => {}
            }
        }
        Self::of_suffix(&literal)
    }

    /// A currency's sign is passed over: it is the sheet's language more often than the column's unit.
    pub fn of_suffix(suffix: &str) -> Option<Self> {
        let suffix = suffix.trim();
        let is_unit = suffix.starts_with(|c: char| c.is_alphabetic() || "%°℃".contains(c));
        (is_unit && suffix.len() <= 32).then(|| Self::Unit(suffix.to_owned()))
    }
}
