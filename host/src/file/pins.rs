//! `[[output]]` and `[[input]]`: a board's own. Only the board can say which pins it has.

use paretino_firmware::bench::Output;
use paretino_firmware::wire::{Number, Quoted};

use super::keys::{Keys, Value};
use super::readings::{self, Read};
use super::request::{self, Request};
use crate::error::Result;
use crate::rig::Span;
use crate::study::{Compiled, Definition, Linear, Scope};

/// Each kind, with the keys that it takes beside those of every kind.
type Kinds = [(&'static str, &'static [&'static str]); 3];
const OUTPUTS: Kinds =
    [("pwm", &["pin", "frequency"]), ("digital", &["pin"]), ("mcp4725", &["address"])];
const INPUTS: Kinds = [
    ("adc", &["pin"]),
    ("ads1115", &["address", "channel"]),
    ("ina219", &["address", "quantity", "shunt"]),
];

/// Above what can be heard, as the STM32's fixed rig has it.
const FREQUENCY: u32 = 20_000;
/// As on the common breakout boards.
const SHUNT_OHMS: f64 = 0.1;
/// The last count of either board's converter. Any more reads the same.
const ADC_VOLTS: f64 = 3.3 * 4095.0 / 4096.0;

pub struct Pins<'a> {
    pub rig: Keys<'a>,
    outputs: Vec<Keys<'a>>,
    /// The quantity of each input.
    given: Vec<usize>,
    /// Those of the inputs and of the bus.
    pub lines: Vec<String>,
    pub spans: Vec<Span>,
}

impl<'a> Pins<'a> {
    /// Adds to the definition, as a side reading, each input that is no objective or limit.
    pub fn read(
        root: &Keys<'a>,
        rig: &Keys<'a>,
        is_onboard: bool,
        reads: &[Read],
        definition: &mut Definition,
    ) -> Result<Self> {
        let outputs = sections(root, "output", &["kind", "name", "value", "safe"], OUTPUTS)?;
        let inputs = sections(root, "input", &["kind", "name", "scale"], INPUTS)?;
        if let Some(first) = outputs.iter().chain(&inputs).next().filter(|_| !is_onboard) {
            return Err(first.complain("is on a board, so [rig] needs `onboard = true`"));
        }
        let mut pins = Self {
            rig: rig.clone(),
            outputs,
            given: Vec::new(),
            lines: Vec::new(),
            spans: Vec::new(),
        };
        for keys in &inputs {
            let key = keys.required("name", Ok)?;
            let (name, kind) = (key.name()?, kind(keys, INPUTS)?);
            let fields = input(keys, kind)?;
            let at = readings::claim(&name, key, definition)?;
            if pins.gives(at) || reads.iter().any(|read| read.quantity == Some(at)) {
                return Err(key.complain(format_args!("has `{name}`, which is read already")));
            }
            let scale = keys.optional("scale", Value::number)?.unwrap_or(1.0);
            pins.given.push(at);
            // The chips say when they are beyond their range.
            if kind == "adc" {
                pins.spans.push(Span { quantity: at, ends: (0.0, ADC_VOLTS), scale });
            }
            pins.lines.push(format!("INP {fields},{at},{}", Number(scale)));
        }
        if let Some(key) = rig.get("sda").or(rig.get("scl")) {
            if pins.is_empty() {
                return Err(key.complain("needs an [[output]] or an [[input]] on that bus"));
            }
            let (data, clock) = (rig.required("sda", pin)?, rig.required("scl", pin)?);
            pins.lines.push(format!("BUS {},{}", Quoted(&data), Quoted(&clock)));
        }
        Ok(pins)
    }

    pub fn is_empty(&self) -> bool {
        self.outputs.is_empty() && self.given.is_empty()
    }

    pub fn gives(&self, quantity: usize) -> bool {
        self.given.contains(&quantity)
    }

    pub fn outputs(&self, definition: &Definition) -> Result<Vec<Request>> {
        self.outputs.iter().map(|keys| output(keys, definition)).collect()
    }
}

/// A pin's name, as it is printed on the board.
pub fn pin(value: Value) -> Result<String> {
    let name = value.text().ok().map(|name| name.to_uppercase());
    let is_name =
        |name: &String| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric());
    name.filter(is_name)
        .ok_or_else(|| value.complain("must be a pin's name, such as \"GP2\" or \"PC6\""))
}

fn sections<'a>(
    root: &Keys<'a>,
    title: &str,
    common: &[&'static str],
    kinds: Kinds,
) -> Result<Vec<Keys<'a>>> {
    let mut known = common.to_vec();
    for key in kinds.iter().flat_map(|kind| kind.1) {
        known.extend((!known.contains(key)).then_some(key));
    }
    root.sections(title, &known)
}

/// Its kind, once it has no key of another.
fn kind(keys: &Keys, kinds: Kinds) -> Result<&'static str> {
    let (kind, own) = kinds[keys.required("kind", Ok)?.keyword(&kinds.map(|kind| kind.0))?];
    let others = kinds.iter().flat_map(|other| other.1).filter(|key| !own.contains(key));
    keys.forbid(&others.copied().collect::<Vec<_>>(), &format!("`kind = \"{kind}\"`")).and(Ok(kind))
}

/// The least is the chip's when its address pins are grounded.
fn address(keys: &Keys, least: u8, most: u8) -> Result<u8> {
    let Some(key) = keys.get("address") else { return Ok(least) };
    let address = key.whole().ok().filter(|address| (least..=most).contains(address));
    address.ok_or_else(|| key.complain(format_args!("must be from {least:#04x} to {most:#04x}")))
}

fn input(keys: &Keys, kind: &str) -> Result<String> {
    Ok(match kind {
        "adc" => format!("ADC,{}", Quoted(&keys.required("pin", pin)?)),
        "ads1115" => {
            let channel = keys.optional("channel", |key| {
                key.whole()
                    .ok()
                    .filter(|&channel: &u8| channel < 4)
                    .ok_or_else(|| key.complain("must be from 0 to 3"))
            })?;
            format!("ADS1115,{},{}", address(keys, 0x48, 0x4b)?, channel.unwrap_or(0))
        }
        _ => {
            let quantities = ["voltage", "current", "power"];
            let quantity = quantities[keys.required("quantity", Ok)?.keyword(&quantities)?];
            let ohms = keys.optional("shunt", |key| {
                Some(key.number()?)
                    .filter(|&ohms| ohms > 0.0)
                    .ok_or_else(|| key.complain("must be above 0"))
            })?;
            format!(
                "INA219,{},{},{quantity}",
                address(keys, 0x40, 0x4f)?,
                Number(ohms.unwrap_or(SHUNT_OHMS))
            )
        }
    })
}

fn output(keys: &Keys, definition: &Definition) -> Result<Request> {
    let kind = kind(keys, OUTPUTS)?;
    let target = match kind {
        "pwm" => {
            let hertz = keys.optional("frequency", Value::count)?.unwrap_or(FREQUENCY);
            format!("PWM,{},{hertz}", Quoted(&keys.required("pin", pin)?))
        }
        "digital" => format!("DIG,{}", Quoted(&keys.required("pin", pin)?)),
        _ => format!("MCP4725,{}", address(keys, 0x60, 0x67)?),
    };
    let range = if kind == "digital" { "0 or 1" } else { "from 0 to 1" };
    // Only its kind decides which levels an output takes.
    let like = if kind == "digital" { Output::Digital("") } else { Output::Pwm("", 1) };
    let takes = |level: f64| like.level(level).is_some();
    let safe = keys.get("safe").map_or(Ok(0.0), |key| {
        let safe = request::formula(key, Scope::Setpoints, definition)?
            .expression()
            .evaluate(&|_| f64::NAN);
        Some(safe)
            .filter(|&safe| takes(safe))
            .ok_or_else(|| key.complain(format_args!("must be {range}")))
    })?;
    let key = keys.required("value", Ok)?;
    let value = request::formula(key, Scope::Setpoints, definition)?;
    if let Some(level) =
        extremes(&value, definition).into_iter().flatten().find(|&level| !takes(level))
    {
        return Err(
            key.complain(format_args!("can come to {}, but must be {range}", Number(level)))
        );
    }
    let carries = value.expression().names().map(|at| (at, None)).collect();
    Ok(Request {
        fields: format!("{target},{},{}", Number(safe), Quoted(&value.numbered)),
        carries,
    })
}

/// The least and the most of a value, where that is plain. The board checks each probe's in any case.
fn extremes(value: &Compiled, definition: &Definition) -> Option<[f64; 2]> {
    let is_free = definition.constraints.is_empty() && definition.candidates.is_empty();
    let linear = Linear::all_of(value.expression().steps(), definition.setpoints.len())?.pop()?;
    let (&offset, coefficients) = linear.0.split_last().filter(|_| is_free)?;
    let mut terms =
        coefficients.iter().zip(&definition.setpoints).filter(|(slope, _)| **slope != 0.0);
    terms.try_fold([offset; 2], |[least, most], (slope, setpoint)| {
        let [a, b] = setpoint.ends()?.map(|end| slope * end);
        Some([least + a.min(b), most + a.max(b)])
    })
}
