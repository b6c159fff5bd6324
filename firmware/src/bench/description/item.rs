//! One line of a bench's description.

use super::{Formula, Input, Output, Serial, Text};
use crate::bench::Grid;
use crate::bench::modbus::Register;
use crate::bench::text::template;
use crate::wire::{Fault, Fields, header};

#[derive(Clone)]
pub enum Item<'a> {
    /// The next quantity: its name, and any categories.
    Name(Fields<'a>),
    /// The lines that follow are about this instrument.
    Instrument(Instrument<'a>),
    Do(Stage, Action<'a>),
    Read(Source<'a>, Picks<'a>),
    Reach(Reach, Source<'a>, Picks<'a>),
    /// The quantities that replies read by `ALL` fill, in order.
    List(Fields<'a>),
    Formula(usize, Formula<'a>),
    /// A quantity, and the least and the most that it may be.
    Trip(usize, f64, f64),
    /// One of a board's own, its safe level, and the level that a setting gives it.
    Output(Output<'a>, f64, Formula<'a>),
    /// One of a board's own, the quantity that it gives, and a scale.
    Input(Input<'a>, usize, f64),
    /// The pins of a board's I²C bus: data, and clock.
    Bus(Text<'a>, Text<'a>),
    Serial(Serial<'a>),
    /// What a board rounds this setpoint to.
    Grid(usize, Grid),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Setup,
    Set,
    Safe,
}

/// Times are in milliseconds.
#[derive(Clone, Copy)]
pub struct Instrument<'a> {
    pub name: Text<'a>,
    pub port: usize,
    pub timeout: u64,
    pub startup: u64,
    /// So much silence shows that it has no more to say.
    pub quiet: u64,
    /// The least time from one request to the next.
    pub gap: u64,
    pub protocol: Protocol<'a>,
}

#[derive(Clone, Copy)]
pub enum Protocol<'a> {
    Text(Dialect<'a>),
    Modbus { address: u8, over_tcp: bool },
}

#[derive(Clone, Copy)]
pub struct Dialect<'a> {
    /// In hex.
    pub line_end: Text<'a>,
    /// Whether silence ends a reply too.
    pub unended: bool,
    pub prompt: Text<'a>,
    pub ack: Ack<'a>,
    pub errors: Text<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ack<'a> {
    None,
    Any,
    Exactly(Text<'a>),
}

#[derive(Clone, Copy)]
pub enum Action<'a> {
    Say(Text<'a>),
    Write(Register, Formula<'a>),
}

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Query(Text<'a>),
    Register(Register),
}

#[derive(Clone, Copy)]
pub struct Reach {
    pub within: f64,
    pub hold: u64,
    pub timeout: u64,
}

/// Which number of a reply is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Only,
    /// From 1.
    Nth(usize),
    /// Each goes to the next quantity of the list.
    All,
}

/// What is taken from one reply: each time a quantity, a field and a scale.
#[derive(Clone)]
pub struct Picks<'a>(Fields<'a>);

impl Picks<'_> {
    fn read(&mut self) -> Result<(usize, Field, f64), Fault> {
        let fields = &mut self.0;
        let quantity = index(fields)?;
        let field = match (fields.accept("ALL"), fields.accept("ONLY")) {
            (true, _) => Field::All,
            (_, true) => Field::Only,
            _ => Field::Nth(index(fields)?.max(1)),
        };
        Ok((quantity, field, finite(fields)?))
    }

    /// The quantity that keeps what is known of this query's replies.
    pub fn owner(&self) -> usize {
        self.clone().next().map_or(0, |(quantity, ..)| quantity)
    }
}

impl Iterator for Picks<'_> {
    type Item = (usize, Field, f64);

    fn next(&mut self) -> Option<Self::Item> {
        self.read().ok()
    }
}

type Parser = for<'a> fn(&mut Fields<'a>) -> Result<Item<'a>, Fault>;

const LINES: &[(&str, Parser)] = &[
    ("NAME", |fields| Ok(Item::Name(rest(fields)))),
    ("INSTrument", |fields| instrument(fields).map(Item::Instrument)),
    ("SETUp", |fields| Ok(Item::Do(Stage::Setup, action(fields)?))),
    ("SET", |fields| Ok(Item::Do(Stage::Set, action(fields)?))),
    ("SAFE", |fields| Ok(Item::Do(Stage::Safe, action(fields)?))),
    ("READ", |fields| Ok(Item::Read(source(fields)?, Picks(rest(fields))))),
    ("REACh", |fields| {
        let reach = Reach { within: finite(fields)?, hold: time(fields)?, timeout: time(fields)? };
        Ok(Item::Reach(reach, source(fields)?, Picks(rest(fields))))
    }),
    ("LIST", |fields| Ok(Item::List(rest(fields)))),
    ("FORMula", |fields| Ok(Item::Formula(index(fields)?, Formula(Text::read(fields)?)))),
    ("TRIP", |fields| Ok(Item::Trip(index(fields)?, fields.number()?, fields.number()?))),
    ("OUTPut", |fields| {
        Ok(Item::Output(Output::read(fields)?, finite(fields)?, Formula(Text::read(fields)?)))
    }),
    ("INPut", |fields| Ok(Item::Input(Input::read(fields)?, index(fields)?, finite(fields)?))),
    ("BUS", |fields| Ok(Item::Bus(Text::read(fields)?, Text::read(fields)?))),
    ("SERial", |fields| Serial::read(fields).map(Item::Serial)),
    ("GRID", |fields| Ok(Item::Grid(index(fields)?, Grid::read(fields)?))),
];

impl<'a> Item<'a> {
    pub fn parse(line: &'a str) -> Result<Self, Fault> {
        let (name, arguments) = header::split(line);
        let known = LINES.iter().find(|(pattern, _)| header::is_form_of(pattern, name));
        let mut fields = Fields::new(arguments);
        let item = known.ok_or(Fault::UNDEFINED_HEADER)?.1(&mut fields)?;
        fields.end().map(|()| item)
    }

    pub fn is_name(line: &str) -> bool {
        header::split(line).0.eq_ignore_ascii_case("NAME")
    }

    /// Whether it goes with so many quantities, and with the instrument that it follows.
    pub fn check(self, quantities: usize, instrument: Option<Instrument>) -> Result<(), Fault> {
        let require = |holds: bool, cause| holds.then_some(()).ok_or(Fault::conflict(cause));
        let known = |quantity| require(quantity < quantities, "that quantity has no NAME yet");
        let speaks = |text| {
            let is_text = instrument.map(|one| matches!(one.protocol, Protocol::Text(_)));
            require(
                is_text == Some(text),
                "that line needs an instrument of its protocol before it",
            )
        };
        let sound = |formula: Formula| {
            let names = formula.with(|expression| expression.names().try_for_each(known));
            names.unwrap_or(Err(Fault::syntax("the formula cannot be read")))
        };
        let says = |text| speaks(true).and(template::check(text, quantities));
        match self {
            Self::Name(mut fields) => {
                each(&mut fields, Fields::is_empty, |one| Text::read(one).map(drop))
            }
            Self::List(mut fields) => each(&mut fields, Fields::is_empty, |one| known(index(one)?)),
            Self::Instrument(_) | Self::Bus(..) | Self::Serial(_) => Ok(()),
            Self::Output(output, safe, formula) => {
                require(output.level(safe).is_some(), "the output cannot take its safe level")?;
                sound(formula)
            }
            Self::Input(_, quantity, _) | Self::Grid(quantity, _) => known(quantity),
            Self::Do(_, Action::Say(text)) => says(text),
            Self::Do(_, Action::Write(register, formula)) => {
                require(register.is_writable(), "that table cannot be written")?;
                speaks(false).and(sound(formula))
            }
            Self::Read(source, mut picks) | Self::Reach(_, source, mut picks) => {
                each(&mut picks, |picks| picks.0.is_empty(), |picks| known(picks.read()?.0))?;
                match source {
                    Source::Query(text) => says(text),
                    Source::Register(_) => speaks(false),
                }
            }
            Self::Formula(quantity, formula) => known(quantity).and(sound(formula)),
            Self::Trip(quantity, least, most) => {
                known(quantity).and(require(least <= most, "min must not be above max"))
            }
        }
    }
}

/// Checks the first of a list, and all that follow.
fn each<T>(
    list: &mut T,
    is_empty: impl Fn(&T) -> bool,
    check: impl Fn(&mut T) -> Result<(), Fault>,
) -> Result<(), Fault> {
    check(list)?;
    while !is_empty(list) {
        check(list)?;
    }
    Ok(())
}

fn rest<'a>(fields: &mut Fields<'a>) -> Fields<'a> {
    core::mem::replace(fields, Fields::new(""))
}

fn index(fields: &mut Fields) -> Result<usize, Fault> {
    fields.whole::<u16>().map(usize::from)
}

fn time(fields: &mut Fields) -> Result<u64, Fault> {
    fields.whole::<u32>().map(u64::from)
}

fn finite(fields: &mut Fields) -> Result<f64, Fault> {
    Some(fields.number()?).filter(|x| x.is_finite()).ok_or(fields.illegal("must be finite"))
}

fn instrument<'a>(fields: &mut Fields<'a>) -> Result<Instrument<'a>, Fault> {
    let (name, port) = (Text::read(fields)?, index(fields)?);
    let (timeout, startup, quiet, gap) =
        (time(fields)?, time(fields)?, time(fields)?, time(fields)?);
    let protocols = [("TEXT", None), ("RTU", Some(false)), ("TCP", Some(true))];
    let protocol = match fields.keyword(&protocols, "must be TEXT, RTU or TCP")? {
        Some(over_tcp) => Protocol::Modbus { address: fields.whole()?, over_tcp },
        None => Protocol::Text(dialect(fields)?),
    };
    Ok(Instrument { name, port, timeout, startup, quiet, gap, protocol })
}

fn dialect<'a>(fields: &mut Fields<'a>) -> Result<Dialect<'a>, Fault> {
    let line_end = Text::read(fields)?;
    if line_end.hex().any(|byte| byte.is_none()) {
        return Err(fields.illegal("must be bytes in hex"));
    }
    let (unended, prompt) = (fields.switch()?, Text::read(fields)?);
    let ack = match fields.is_at_text() {
        true => Ack::Exactly(Text::read(fields)?),
        false if fields.switch()? => Ack::Any,
        false => Ack::None,
    };
    let errors = Text::read(fields)?;
    Ok(Dialect { line_end, unended, prompt, ack, errors })
}

fn action<'a>(fields: &mut Fields<'a>) -> Result<Action<'a>, Fault> {
    Ok(match source(fields)? {
        Source::Query(text) => Action::Say(text),
        Source::Register(register) => Action::Write(register, Formula(Text::read(fields)?)),
    })
}

fn source<'a>(fields: &mut Fields<'a>) -> Result<Source<'a>, Fault> {
    match fields.is_at_text() {
        true => Text::read(fields).map(Source::Query),
        false => Register::read(fields).map(Source::Register),
    }
}
