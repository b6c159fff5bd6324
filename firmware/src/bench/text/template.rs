//! A command with places for setpoints: `TEMP {#0:.1}`.

use core::fmt::{self, Write};

use crate::bench::description::{Bench, Text};
use crate::wire::Fault;

enum Piece<'a> {
    Text(Text<'a>),
    Quantity(usize, Option<usize>),
}

/// Takes the first piece off `rest`. Nothing if it is not sound.
fn take<'a>(rest: &mut &'a str) -> Option<Piece<'a>> {
    let (piece, after) = if rest.starts_with("{{") || rest.starts_with("}}") {
        (Piece::Text(Text(&rest[..1])), &rest[2..])
    } else if let Some(inside) = rest.strip_prefix('{') {
        let (inside, after) = inside.strip_prefix('#')?.split_once('}')?;
        let (quantity, decimals) = match inside.split_once(":.") {
            Some((quantity, decimals)) => (quantity, Some(decimals.parse::<u8>().ok()?.into())),
            None => (inside, None),
        };
        (Piece::Quantity(quantity.parse().ok()?, decimals), after)
    } else {
        let end = rest.match_indices(['{', '}']).map(|(at, _)| at).find(|&at| at > 0);
        let (text, after) = rest.split_at(end.unwrap_or(rest.len()));
        (Piece::Text(Text(text)), after)
    };
    *rest = after;
    Some(piece)
}

pub fn check(Text(mut rest): Text, quantities: usize) -> Result<(), Fault> {
    while !rest.is_empty() {
        match take(&mut rest) {
            Some(Piece::Text(_)) => {}
            Some(Piece::Quantity(quantity, _)) if quantity < quantities => {}
            _ => return Err(Fault::syntax("braces must hold a quantity, as in {#0:.2}")),
        }
    }
    Ok(())
}

/// A category that is not one plain word goes in quotes, so that it cannot start a command.
pub fn fill(
    Text(mut rest): Text,
    bench: Bench,
    value_of: &dyn Fn(usize) -> f64,
    out: &mut dyn Write,
) -> fmt::Result {
    let mut open = None;
    while !rest.is_empty() {
        match take(&mut rest).ok_or(fmt::Error)? {
            Piece::Text(text) => {
                for quote in text.chars().filter(|c| matches!(c, '"' | '\'')) {
                    open = open.map_or(Some(quote), |open| (open != quote).then_some(open));
                }
                write!(out, "{text}")?;
            }
            Piece::Quantity(quantity, decimals) => {
                let value = Some(value_of(quantity) + 0.0).filter(|value| value.is_finite());
                let value = value.ok_or(fmt::Error)?;
                match (bench.names(quantity).skip(1).nth(value as usize), decimals) {
                    (Some(category), _) => write_category(category, open, out)?,
                    (None, Some(decimals)) => write!(out, "{value:.decimals$}")?,
                    (None, None) => write!(out, "{value}")?,
                }
            }
        }
    }
    Ok(())
}

fn write_category(category: Text, open: Option<char>, out: &mut dyn Write) -> fmt::Result {
    let is_plain = category.chars().all(|c| c.is_alphanumeric() || "_-+.".contains(c));
    let own = (open.is_none() && !is_plain).then_some('"');
    let doubled = |c| [Some(c), open.or(own).filter(|&quote| quote == c)].into_iter().flatten();
    let mut all = own.into_iter().chain(category.chars().flat_map(doubled)).chain(own);
    all.try_for_each(|c| out.write_char(c))
}
