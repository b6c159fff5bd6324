//! The keys that tune a method: at the top of the file, and under `[nds]`, `[parego]` and `[model]`.

use paretino_firmware::wire::Number;

use super::keys::{Keys, Value};
use super::places::Places;
use crate::error::Result;
use crate::mirror::Part;
use crate::study::{Definition, Fixed};
use crate::text;

pub const METHODS: [&str; 6] = ["auto", "ehvi", "hvpi", "nds", "parego", "random"];

#[derive(Clone, Copy)]
enum Type {
    Word(&'static [&'static str]),
    Whole,
    Number,
    Switch,
    /// A switch that is not sent while it is off, since an older device does not know it.
    Flag,
    /// A number for each objective.
    Weights,
}

/// The section, key and type of each option. The key is also that of `STUD:OPT`.
const OPTIONS: &[(&str, &str, Type)] = &[
    ("", "method", Type::Word(&METHODS)),
    ("", "score", Type::Word(&["ei", "pi", "ts"])),
    ("", "search", Type::Word(&["auto", "exhaustive"])),
    ("", "initial", Type::Whole),
    ("", "drift", Type::Flag),
    ("nds", "rank_max", Type::Whole),
    ("parego", "weight_min", Type::Number),
    ("parego", "weight_sum", Type::Number),
    ("parego", "weights", Type::Weights),
    ("parego", "weights_discrete", Type::Whole),
    ("parego", "extreme", Type::Word(&["min", "max"])),
    ("model", "kernel", Type::Word(&["auto", "matern52", "gaussian", "matern"])),
    ("model", "shared_length", Type::Switch),
    ("model", "interval", Type::Whole),
    ("model", "warp", Type::Switch),
    ("model", "front", Type::Word(&["model", "measured"])),
    ("model", "hedge", Type::Switch),
];

const FIXED_KEYS: [&str; 4] = ["mean", "signal", "noise", "length_scale"];

pub fn read(root: &Keys, definition: &mut Definition, places: &mut Places) -> Result<()> {
    read_section(root, "", definition, places)?;
    for section in ["nds", "parego", "model"] {
        let known = OPTIONS.iter().filter(|option| option.0 == section).map(|option| option.1);
        let known: Vec<_> =
            known.chain(FIXED_KEYS.into_iter().filter(|_| section == "model")).collect();
        if let Some(keys) = root.section(section, &known)? {
            read_section(&keys, section, definition, places)?;
            if FIXED_KEYS.iter().any(|key| keys.get(key).is_some()) {
                places.note_all(Part::Model, &keys);
                read_fixed(&keys, definition)?;
            }
        }
    }
    Ok(())
}

fn read_section(
    keys: &Keys,
    section: &str,
    definition: &mut Definition,
    places: &mut Places,
) -> Result<()> {
    for &(_, key, kind) in OPTIONS.iter().filter(|option| option.0 == section) {
        let Some(value) = keys.get(key) else { continue };
        let text = match kind {
            Type::Word(words) => words[value.keyword(words)?].to_owned(),
            Type::Whole => value.whole::<u32>()?.to_string(),
            Type::Number => Number(value.number()?).to_string(),
            Type::Flag if !value.switch()? => continue,
            Type::Switch | Type::Flag => value.switch()?.to_string(),
            Type::Weights => {
                let weights = one_each(value, definition.objectives.len(), "objective")?;
                if weights.iter().all(|&weight| weight == 0.0) {
                    return Err(value.complain("cannot all be 0"));
                }
                text::join(weights.into_iter().map(Number), ",")
            }
        };
        definition.options.insert(key.to_owned(), text);
        places.note(Part::Option(key.to_owned()), value);
    }
    Ok(())
}

fn read_fixed(keys: &Keys, definition: &mut Definition) -> Result<()> {
    let (objectives, setpoints) = (definition.objectives.len(), definition.setpoints.len());
    let each =
        |key, count, noun| keys.get(key).map(|value| one_each(value, count, noun)).transpose();
    let length_scales = each("length_scale", setpoints, "setpoint")?.unwrap_or_default();
    for (index, objective) in definition.objectives.iter_mut().enumerate() {
        let own = |key| each(key, objectives, "objective").map(|all| all.map(|all| all[index]));
        let (mean, signal, noise) = (own("mean")?, own("signal")?, own("noise")?);
        objective.fixed = Some(Fixed { mean, signal, noise, length_scales: length_scales.clone() });
    }
    Ok(())
}

/// So many numbers, given as one for all or as a list.
fn one_each(value: Value, count: usize, noun: &str) -> Result<Vec<f64>> {
    match value.number() {
        Ok(number) => Ok(vec![number; count]),
        Err(_) => {
            Some(value.each(Value::number)?).filter(|numbers| numbers.len() == count).ok_or_else(
                || value.complain(format_args!("needs one number for each {noun}: {count}")),
            )
        }
    }
}
