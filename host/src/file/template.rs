//! An instrument's command with places for setpoints: `TEMP {temperature:.1}`.

use crate::study::Setpoint;
use crate::text;

pub struct Template {
    /// As the bench reads it: `TEMP {#0:.1}`.
    pub numbered: String,
    /// Each setpoint in it, and its decimals if they are given.
    pub uses: Vec<(usize, Option<u8>)>,
}

/// Text in which a brace is only a brace.
pub fn literal(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

pub fn parse(mut rest: &str, setpoints: &[Setpoint]) -> Result<Template, String> {
    let names: Vec<&str> = setpoints.iter().map(|setpoint| &*setpoint.name).collect();
    let (mut numbered, mut uses) = (String::new(), Vec::new());
    let plain = |text: &str| literal(&text.replace("}}", "}"));
    while let Some((before, after)) = rest.split_once('{') {
        numbered += &plain(before);
        if let Some(after) = after.strip_prefix('{') {
            (numbered, rest) = (numbered + "{{", after);
            continue;
        }
        let (inside, after) = after.split_once('}').ok_or("has a { that is not closed")?;
        let formatted = inside.rsplit_once(":.").and_then(|(name, decimals)| {
            Some((name, Some(decimals.trim_end_matches('f').parse::<u8>().ok()?)))
        });
        let (name, decimals) = formatted.unwrap_or((inside, None));
        let unknown = || format!("names no setpoint `{name}`; {}", text::suggest(&names, name));
        let index = text::find_name(&names, name).ok_or_else(unknown)?;
        let format = decimals.map_or(String::new(), |decimals| format!(":.{decimals}"));
        numbered += &format!("{{#{index}{format}}}");
        uses.push((index, decimals));
        rest = after;
    }
    Ok(Template { numbered: numbered + &plain(rest), uses })
}
