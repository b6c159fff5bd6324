use paretino_firmware::wire::Number;

/// A number to so many significant digits, for people to read.
pub fn rounded(value: f64, digits: usize) -> String {
    let short = format!("{value:.*e}", digits.clamp(1, 17) - 1).parse().unwrap_or(value);
    Number(short + 0.0).to_string()
}

/// "1 probe", "2 probes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The numbers in a line, separated by spaces, commas or semicolons.
pub fn readings(line: &str) -> Result<Vec<f64>, String> {
    let words = line.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\u{feff}'));
    let number = |word: &str| {
        let value = word.replace('−', "-").parse();
        value.map_err(|_| format!("`{}` is not a number", word.escape_debug()))
    };
    words.filter(|word| !word.is_empty()).map(number).collect()
}
