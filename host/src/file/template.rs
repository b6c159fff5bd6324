//! An instrument's command with places for setpoints: `TEMP {temperature:.1}`.

use paretino_firmware::wire::Quoted;

use super::{Setpoint, Setting};
use crate::text;

pub struct Template(Vec<Piece>);

enum Piece {
    Text(String),
    Setpoint { index: usize, decimals: Option<usize> },
}

impl Template {
    pub fn parse(mut rest: &str, setpoints: &[Setpoint]) -> Result<Self, String> {
        let names: Vec<&str> = setpoints.iter().map(|setpoint| &*setpoint.name).collect();
        let mut pieces = Vec::new();
        let literal = |text: &str| Piece::Text(text.replace("}}", "}"));
        while let Some((before, after)) = rest.split_once('{') {
            pieces.push(literal(before));
            if let Some(after) = after.strip_prefix('{') {
                pieces.push(literal("{"));
                rest = after;
                continue;
            }
            let (inside, after) = after.split_once('}').ok_or("has a { that is not closed")?;
            let formatted = inside.rsplit_once(":.").and_then(|(name, decimals)| {
                Some((name, Some(decimals.trim_end_matches('f').parse::<u8>().ok()?.into())))
            });
            let (name, decimals) = formatted.unwrap_or((inside, None));
            let unknown = || format!("names no setpoint `{name}`; {}", text::suggest(&names, name));
            pieces.push(Piece::Setpoint {
                index: text::find_name(&names, name).ok_or_else(unknown)?,
                decimals,
            });
            rest = after;
        }
        pieces.push(literal(rest));
        Ok(Self(pieces))
    }

    pub fn uses(&self, setpoint: usize) -> bool {
        self.0
            .iter()
            .any(|piece| matches!(piece, Piece::Setpoint { index, .. } if *index == setpoint))
    }

    /// A category that is not one plain word goes in quotes, so that it cannot start a command.
    pub fn fill(&self, point: &[Setting]) -> String {
        let mut line = String::new();
        for piece in &self.0 {
            line += &match piece {
                Piece::Text(text) => text.clone(),
                Piece::Setpoint { index, decimals } => match (&point[*index], decimals) {
                    (Setting::Number(value), Some(decimals)) => format!("{value:.decimals$}"),
                    (Setting::Number(value), None) => (value + 0.0).to_string(),
                    (Setting::Category(name), _) => match open_quote(&line) {
                        Some(quote) => name.replace(quote, &format!("{quote}{quote}")),
                        None if name.chars().all(|c| c.is_alphanumeric() || "_-+.".contains(c)) => {
                            name.clone()
                        }
                        None => Quoted(name).to_string(),
                    },
                },
            };
        }
        line
    }
}

/// The quote of the string that `line` ends within, if it does.
fn open_quote(line: &str) -> Option<char> {
    line.chars().filter(|c| matches!(c, '"' | '\'')).fold(None, |open, quote| match open {
        None => Some(quote),
        Some(open) => Some(open).filter(|&open| open != quote),
    })
}
