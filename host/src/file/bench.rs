//! The instruments of a study file, as the lines that describe a bench.

use std::time::Duration;

use paretino_firmware::bench::Bench;
use paretino_firmware::wire::{Number, Quoted};

use super::instrument::{Instrument, milliseconds};
use super::keys::Value;
use super::outputs::Outputs;
use super::pins::Pins;
use super::readings::{self, Read};
use super::request::{self, Request};
use crate::error::Result;
use crate::port::Endpoint;
use crate::rig::{BenchSpec, Grid, Seat, Span, Trip};
use crate::study::{Definition, Formulas, Scope};
use crate::text;

const REACH_TIMEOUT: Duration = Duration::from_secs(3600);

struct Writer<'a> {
    definition: &'a Definition,
    spec: &'a mut BenchSpec,
    /// The `NAME` lines, and all others.
    names: Vec<String>,
    lines: Vec<String>,
    is_sent: Vec<bool>,
    reached: Vec<usize>,
}

/// Completes `spec`, which has what `[rig]` says. Only a board has `pins`.
pub fn describe(
    (instruments, pins): (&[Instrument], Option<&Pins>),
    mut reads: Vec<Read>,
    (outputs, trips): (&Outputs, &[Trip]),
    definition: &Definition,
    spec: &mut BenchSpec,
) -> Result<()> {
    let setpoints = definition.setpoints.len();
    let mut writer = Writer::new(definition, spec);
    writer.share_out(&mut reads, pins, outputs)?;
    for (index, instrument) in instruments.iter().enumerate() {
        writer.introduce(instrument, &instruments[..index])?;
        writer.commands(instrument)?;
        writer.reaches(instrument)?;
        writer.reads(instrument, reads.iter().filter(|read| read.instrument == index))?;
    }
    if let Some(pins) = pins {
        writer.pins(pins, instruments)?;
    }
    for (_, key) in outputs.formulas(definition) {
        request::formula(key, Scope::Everything, definition)?;
    }
    for (at, formula) in Formulas::of(definition)?.all {
        writer.lines.push(format!("FORM {at},{}", Quoted(&formula.numbered)));
    }
    for &Trip { output, least, most } in trips {
        writer.lines.push(format!(
            "TRIP {},{},{}",
            setpoints + output,
            Number(least),
            Number(most)
        ));
    }
    writer.spec.needs_script = writer.is_sent.contains(&false);
    let unsent =
        writer.is_sent.iter().position(|sent| !sent).filter(|_| writer.spec.script.is_none());
    if let Some(name) = unsent.map(|at| &definition.setpoints[at].name) {
        return Err(match (instruments.first(), pins) {
            (Some(first), _) => {
                first.keys.complain(format_args!("never sends `{name}`: put {{{name}}} in `set`"))
            }
            (None, pins) => pins.map_or(&outputs.0[0], |pins| &pins.rig).complain(format_args!(
                "never sets `{name}`: put it in the `value` of an [[output]]"
            )),
        });
    }
    spec.lines = writer.names.iter().chain(&writer.lines).map(|line| format!("{line}\n")).collect();
    let at = |index| spec.lines.lines().nth(index).unwrap_or_default();
    Bench::new(&spec.lines).map(drop).map_err(|(index, fault)| input!("`{}`: {fault}", at(index)))
}

impl<'a> Writer<'a> {
    fn new(definition: &'a Definition, spec: &'a mut BenchSpec) -> Self {
        let setpoints = definition.setpoints.len();
        let line = |(at, name): (usize, &String)| {
            let categories = definition.setpoints.get(at).and_then(|one| one.categories());
            let words = [name].into_iter().chain(categories.unwrap_or_default());
            format!("NAME {}", text::join(words.map(|word| Quoted(word)), ","))
        };
        let names = definition.all_names().iter().enumerate().map(line).collect();
        spec.grids = vec![None; setpoints];
        Self {
            definition,
            spec,
            names,
            lines: Vec::new(),
            is_sent: vec![false; setpoints],
            reached: Vec::new(),
        }
    }

    /// Gives what has no `read` of its name to a list of queries, or else to the command.
    fn share_out(
        &mut self,
        reads: &mut [Read],
        pins: Option<&Pins>,
        outputs: &Outputs,
    ) -> Result<()> {
        let mut unread = readings::unread(reads, self.definition);
        unread.retain(|&at| pins.is_none_or(|pins| !pins.gives(at)));
        let mut listed: Vec<&mut Read> =
            reads.iter_mut().filter(|read| read.quantity.is_none()).collect();
        match (listed.first(), unread.first()) {
            (None, _) if self.spec.script.is_some() => self.spec.printed = unread,
            (None, None) => {}
            (None, Some(&at)) => {
                let name = &self.definition.names()[at];
                let advice = match pins {
                    Some(_) => "give an [[input]] that name, or give it a `formula`".to_owned(),
                    None => format!("put `read.{name}` in an instrument, or give it a `formula`"),
                };
                let keys = &outputs.0[at - self.definition.setpoints.len()];
                return Err(keys.complain(format_args!("`{name}` is never read: {advice}")));
            }
            (Some(first), _) if listed.len() > unread.len() => {
                let (queries, wanted) = (listed.len(), text::counted(unread.len(), "value"));
                return Err(first
                    .item
                    .complain(format_args!("has {queries} queries for {wanted}")));
            }
            _ if listed.len() == unread.len() => {
                listed.iter_mut().zip(unread).for_each(|(read, at)| read.quantity = Some(at))
            }
            _ => self.lines.push(format!("LIST {}", text::join(unread, ","))),
        }
        Ok(())
    }

    /// Instruments on one bus share its port.
    fn introduce(&mut self, instrument: &Instrument, earlier: &[Instrument]) -> Result<()> {
        let Instrument { keys, name, endpoint, timeout, manner, .. } = instrument;
        if earlier.iter().any(|other| other.name == *name) {
            return Err(keys.complain(format_args!("`{name}` has the name of another")));
        }
        let sharer =
            earlier.iter().find(|other| other.endpoint.to_string() == endpoint.to_string());
        if let Some(other) = sharer
            && (other.endpoint != *endpoint
                || other.serial != instrument.serial
                || other.modbus.is_some() != instrument.modbus.is_some())
        {
            let cause =
                format!("`{name}` shares a port with `{}`, but not its settings", other.name);
            return Err(keys.complain(cause));
        }
        let ports = &mut self.spec.ports;
        let port = ports.iter().position(|(other, _)| other == endpoint).unwrap_or(ports.len());
        if port == ports.len() {
            ports.push((endpoint.clone(), *timeout));
        }
        let written = keys.required("port", Value::text)?;
        self.spec.seats.push(Seat { instrument: name.clone(), port, written });
        if matches!(endpoint, Endpoint::Tcp(_)) {
            self.spec
                .sockets
                .insert((port, instrument.modbus.filter(|_| instrument.is_modbus_tcp)));
        }
        self.lines.push(format!("INST {},{port},{manner}", Quoted(name)));
        Ok(())
    }

    /// The outputs are set after the instruments, and so made safe before them.
    fn pins(&mut self, pins: &Pins, instruments: &[Instrument]) -> Result<()> {
        self.lines.extend(instruments.first().and_then(|first| first.serial.clone()));
        for output in pins.outputs(self.definition)? {
            self.carry(&output);
            self.lines.push(format!("OUTP {}", output.fields));
        }
        self.lines.extend(pins.lines.iter().cloned());
        self.spec.spans.extend(pins.spans.iter().cloned());
        let grids = self.spec.grids.iter().enumerate();
        self.lines.extend(grids.filter_map(|(at, grid)| Some(format!("GRID {at},{}", (*grid)?))));
        Ok(())
    }

    fn carry(&mut self, request: &Request) {
        for &(at, grid) in &request.carries {
            self.is_sent[at] = true;
            self.spec.grids[at] = Grid::coarser(self.spec.grids[at], grid);
        }
    }

    fn commands(&mut self, instrument: &Instrument) -> Result<()> {
        let items = |stage| instrument.keys.get(stage).into_iter().flat_map(Value::items);
        let [has_set, has_safe] = ["set", "safe"].map(|stage| items(stage).next().is_some());
        self.spec.has_safe |= has_safe;
        self.spec.unguarded.extend((has_set && !has_safe).then(|| instrument.name.clone()));
        for stage in ["setup", "set", "safe"] {
            for item in items(stage) {
                let request = request::command(item, instrument, self.definition)?;
                self.carry(&request);
                self.lines.push(format!("{} {}", stage.to_uppercase(), request.fields));
            }
        }
        Ok(())
    }

    fn reaches(&mut self, instrument: &Instrument) -> Result<()> {
        let names = &self.definition.names()[..self.definition.setpoints.len()];
        for (name, item) in instrument.keys.optional("reached", Value::members)?.unwrap_or_default()
        {
            let unknown = || format!("names no setpoint `{name}`; {}", text::suggest(names, &name));
            let at = text::find_name(names, &name).ok_or_else(|| item.complain(unknown()))?;
            if self.definition.setpoints[at].categories().is_some() || self.reached.contains(&at) {
                return Err(item.complain(format_args!(
                    "cannot wait for `{name}`: it is a category, or waited for already"
                )));
            }
            self.reached.push(at);
            let source =
                request::source(item, &["within", "hold", "timeout"], instrument, self.definition)?;
            let keys = source.keys.as_ref();
            let keys = keys
                .ok_or_else(|| item.complain("must read like { query = \"T?\", within = 0.2 }"))?;
            let within = keys.required("within", |key| {
                Some(key.number()?)
                    .filter(|&x| x >= 0.0)
                    .ok_or_else(|| key.complain("must be 0 or more"))
            })?;
            let hold = keys.optional("hold", Value::seconds)?.unwrap_or_default();
            let timeout = keys.optional("timeout", Value::seconds)?.unwrap_or(REACH_TIMEOUT);
            self.spec.hold = self.spec.hold.max(hold);
            let [hold, timeout] = [hold, timeout].map(milliseconds);
            let pick = self.pick(at, "ONLY", &source, instrument);
            self.lines.push(format!(
                "REAC {},{hold},{timeout},{}{pick}",
                Number(within),
                source.request.fields
            ));
        }
        Ok(())
    }

    /// Fields of one query are taken from one reply, so that they belong together.
    fn reads<'r>(
        &mut self,
        instrument: &Instrument,
        reads: impl Iterator<Item = &'r Read<'r>>,
    ) -> Result<()> {
        // Each query, whether its picks have fields, and those picks.
        let mut lines: Vec<(String, bool, String)> = Vec::new();
        for read in reads {
            let source = request::source(read.item, &[], instrument, self.definition)?;
            self.carry(&source.request);
            let span = |(quantity, ends)| Span { quantity, ends, scale: source.scale };
            self.spec.spans.extend(read.quantity.zip(source.ends).map(span));
            let pick = match read.quantity {
                Some(at) => self.pick(at, "ONLY", &source, instrument),
                None if source.field.is_some() || instrument.modbus.is_some() => {
                    return Err(read.item.complain("needs names here: write read.NAME = …"));
                }
                None => {
                    self.names.push(format!("NAME {}", source.request.fields));
                    self.pick(self.names.len() - 1, "ALL", &source, instrument)
                }
            };
            let (query, has_field) = (source.request.fields, source.field.is_some());
            match lines.iter_mut().find(|line| line.0 == query && line.1 && has_field) {
                Some((.., picks)) => *picks += &pick,
                None => lines.push((query, has_field, pick)),
            }
        }
        self.lines
            .extend(lines.into_iter().map(|(query, _, picks)| format!("READ {query}{picks}")));
        Ok(())
    }

    fn pick(
        &mut self,
        quantity: usize,
        fieldless: &str,
        source: &request::Source,
        instrument: &Instrument,
    ) -> String {
        let query = format!("{} {}", instrument.name, source.request.fields.trim_matches('"'));
        self.spec.queries.push((quantity, query));
        let field = source.field.map_or(fieldless.to_owned(), |field| field.to_string());
        format!(",{quantity},{field},{}", Number(source.scale))
    }
}
