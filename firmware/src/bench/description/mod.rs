//! A bench as lines of text, which a study file is turned into and a board can keep.
//!
//! The lines are read again whenever they are needed, so a bench takes no memory but its text.

mod item;
mod own;
mod value;

pub use item::{Ack, Action, Dialect, Field, Instrument, Item, Picks, Protocol, Source, Stage};
pub use own::{Framing, Input, Output, Parity, Sensed, Serial};
pub use value::{Formula, MOST_STEPS, Text};

use crate::wire::Fault;

/// The description of a bench. `Item` has its lines.
///
/// Setpoints and readings are *quantities*, known as `#0`, `#1` and so on in the order of their
/// `NAME` lines. The setpoints come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bench<'a> {
    lines: &'a str,
    quantities: usize,
    ports: usize,
}

/// Where a line begins, and where that of its instrument does.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    line: usize,
    instrument: usize,
}

impl<'a> Bench<'a> {
    /// The bench that these lines describe. If one is wrong, gives its index and the cause.
    pub fn new(lines: &'a str) -> Result<Self, (usize, Fault)> {
        let (mut bench, mut instrument) = (Self { lines, quantities: 0, ports: 0 }, None);
        for (index, line) in lines.split_inclusive('\n').enumerate() {
            let item = Item::parse(line).map_err(|fault| (index, fault))?;
            item.clone().check(bench.quantities, instrument).map_err(|fault| (index, fault))?;
            match item {
                Item::Name(_) => bench.quantities += 1,
                Item::Instrument(one) => {
                    (instrument, bench.ports) = (Some(one), bench.ports.max(one.port + 1))
                }
                _ => {}
            }
        }
        Ok(bench)
    }

    /// How many setpoints and readings it names.
    pub fn quantities(self) -> usize {
        self.quantities
    }

    /// How many ports its instruments are on.
    pub fn ports(self) -> usize {
        self.ports
    }

    /// How many quantities come before the first that is read or worked out.
    pub(crate) fn setpoints(self) -> usize {
        let first = |item| match item {
            Item::Read(_, picks) => picks.map(|(quantity, ..)| quantity).min(),
            Item::List(mut fields) => fields.whole().ok(),
            Item::Input(_, quantity, _) | Item::Formula(quantity, _) => Some(quantity),
            _ => None,
        };
        self.all().filter_map(first).min().unwrap_or(self.quantities)
    }

    /// What was found out about its lines, without them. `with_lines` puts them back unchecked.
    pub(crate) fn without_lines(self) -> Bench<'static> {
        Bench { lines: "", quantities: self.quantities, ports: self.ports }
    }

    pub(crate) fn with_lines(self, lines: &str) -> Bench<'_> {
        Bench { lines, quantities: self.quantities, ports: self.ports }
    }

    /// Every line, without its place.
    pub(crate) fn all(self) -> impl Iterator<Item = Item<'a>> {
        self.items().map(|(_, item)| item)
    }

    /// The item at `place`, its own place, and that of the next.
    pub(super) fn at(self, place: Place) -> Option<(Item<'a>, Place, Place)> {
        let line = self.lines.get(place.line..)?.split_inclusive('\n').next()?;
        let item = Item::parse(line).ok()?;
        let is_instrument = matches!(item, Item::Instrument(_));
        let own = if is_instrument { Place { instrument: place.line, ..place } } else { place };
        Some((item, own, Place { line: place.line + line.len(), ..own }))
    }

    /// The instrument to which the line at `place` belongs.
    pub(super) fn instrument(self, place: Place) -> Option<Instrument<'a>> {
        match self.at(Place { line: place.instrument, ..place })? {
            (Item::Instrument(instrument), ..) => Some(instrument),
            _ => None,
        }
    }

    pub(super) fn items(self) -> impl Iterator<Item = (Place, Item<'a>)> {
        let mut next = Place::default();
        core::iter::from_fn(move || {
            let (item, own, after) = self.at(next)?;
            next = after;
            Some((own, item))
        })
    }

    pub(super) fn instruments(self) -> impl Iterator<Item = (Place, Instrument<'a>)> {
        self.items().filter_map(|(place, item)| match item {
            Item::Instrument(instrument) => Some((place, instrument)),
            _ => None,
        })
    }

    /// A quantity's name, and then its categories.
    pub(super) fn names(self, quantity: usize) -> impl Iterator<Item = Text<'a>> {
        let line = self.lines.lines().filter(|line| Item::is_name(line)).nth(quantity);
        let mut fields = match line.map(Item::parse) {
            Some(Ok(Item::Name(fields))) => Some(fields),
            _ => None,
        };
        core::iter::from_fn(move || Text::read(fields.as_mut()?).ok())
    }

    pub(crate) fn name(self, quantity: usize) -> Text<'a> {
        self.names(quantity).next().unwrap_or_default()
    }
}

impl Place {
    pub fn is_of(self, instrument: Self) -> bool {
        self.instrument == instrument.line
    }
}

/// By this a host knows a description that a board holds, or the name of a side reading. That of no
/// text is 0.
pub fn checksum(text: &str) -> u32 {
    crate::wire::frame::CRC.checksum(text.as_bytes())
}
