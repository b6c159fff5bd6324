use paretino_firmware::wire::Number;

/// A number to so many significant digits, for people to read.
pub fn rounded(value: f64, digits: usize) -> String {
    let short = format!("{value:.*e}", digits.clamp(1, 17) - 1).parse().unwrap_or(value);
    Number(short + 0.0).to_string()
}

/// "82.14 ± 0.35", from a mean and its deviation.
pub fn give_or_take((mean, deviation): (f64, f64)) -> String {
    let digits = 3 + (mean.abs() / deviation).log10().clamp(0.0, 9.0) as usize;
    format!("{} ± {}", rounded(mean, digits), rounded(deviation, 2))
}

/// "1 probe", "2 probes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "1, 2 and 5 more", where `most` is 2.
pub fn first_of(mut items: impl Iterator<Item: ToString>, most: usize) -> String {
    let first = super::join(items.by_ref().take(most), ", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

/// ", like 2 more rows below it", or nothing.
pub fn like_below(count: usize, noun: &str) -> String {
    match count {
        0 => String::new(),
        _ => format!(", like {} below it", counted(count, &format!("more {noun}"))),
    }
}

/// The numbers in a line, separated by spaces, commas or semicolons. A dash is one that was not taken.
pub fn readings(line: &str) -> Result<Vec<Option<f64>>, String> {
    let words = line.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '\u{feff}'));
    let number = |word: &str| {
        let plain = super::narrow(word);
        let value = (plain != "-").then(|| plain.parse()).transpose();
        value.map_err(|_| format!("`{}` is not a number", word.escape_debug()))
    };
    words.filter(|word| !word.is_empty()).map(number).collect()
}

/// The number that a word is. A comma may follow it, but one within it could be meant either way.
pub fn reading(word: &str) -> Result<Option<f64>, String> {
    match readings(word).as_deref() {
        Ok(&[value]) if !word.trim_end_matches(',').contains(',') => Ok(value),
        _ => Err(format!(
            "`{word}` is not a number; use a point for decimals, and spaces between values"
        )),
    }
}

/// "20 of 30 probes", or "40 probes, past the budget of 30".
pub fn of_budget(probes: usize, budget: u32) -> String {
    match probes <= budget as usize {
        true => format!("{probes} of {}", counted(budget as usize, "probe")),
        false => format!("{probes} probes, past the budget of {budget}"),
    }
}
