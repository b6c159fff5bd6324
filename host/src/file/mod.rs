//! The study file, read into a definition and a rig.

use std::path::{Path, PathBuf};

use paretino_core::{MAX_NAME, MAX_PROBES};

use super::keys::{self, Keys, Source, Value};
use super::setpoints::Draft;
use super::{Definition, Goal, Limit, Mirror, Objective, Part, RigSpec};
use super::{candidates, constraint, options, rig, setpoints};
use crate::error::{Error, Result};
use crate::table::Layout;
use crate::text;

pub const TOP_KEYS: &[&str] = &[
    "name",
    "budget",
    "initial",
    "seed",
    "method",
    "score",
    "search",
    "constraints",
    "candidates",
];
const SECTIONS: &[&str] =
    &["setpoint", "objective", "limit", "rig", "table", "nds", "parego", "model"];

/// What the command line says instead of the file.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct Overrides {
    /// Use this seed; it holds for the rest of the run
    #[arg(long)]
    pub seed: Option<u64>,
    /// Use this method; it holds for the rest of the run
    #[arg(long, value_parser = options::METHODS, ignore_case = true)]
    pub method: Option<String>,
    /// Stop at this many probes
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_PROBES)))]
    pub budget: Option<u32>,
}

pub struct StudyFile {
    pub path: PathBuf,
    definition: Definition,
    pub rig: RigSpec,
    pub layout: Layout,
    places: Places,
}

/// Where each part stands in the file: its own start, under no key, and each of its keys.
#[derive(Default)]
pub struct Places(Vec<(Part, &'static str, usize)>, String);

impl Places {
    pub fn note(&mut self, part: Part, value: Value) {
        self.0.push((part, value.key, value.offset()));
    }

    pub fn note_all(&mut self, part: Part, keys: &Keys) {
        self.0.push((part.clone(), "", keys.offset));
        keys.entries().iter().for_each(|&value| self.note(part.clone(), value));
    }
}

impl StudyFile {
    pub fn read(path: &Path) -> Result<Self> {
        let mut text = text::read(path)?;
        keys::mend_booleans(&mut text);
        let source = Source { path, text: &text };
        let document = keys::parse(source)?;
        let root = Keys::root(&document, source, &[TOP_KEYS, SECTIONS].concat())?;
        let mut places = Places(Vec::new(), text.clone());
        let (mut definition, drafts) = read_parts(&root, path, &mut places)?;

        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let layout = candidates::layout(&root, &definition)?;
        let rig_keys = rig::keys(&root)?;
        let table = rig_keys.as_ref().and_then(|keys| keys.get("table"));
        let sources = candidates::Sources { table, candidates: root.get("candidates"), folder };
        let measured = candidates::read(sources, &layout, &drafts, &mut definition)?;
        for (index, item) in root.get("constraints").iter().flat_map(|all| all.items()).enumerate()
        {
            let text = item.text()?;
            let constraint = constraint::parse(&text, &definition.setpoints)
                .map_err(|cause| item.complain(format_args!("has `{text}`: {cause}")))?;
            definition.constraints.push(constraint);
            places.note(Part::Constraint(index), item);
        }
        options::read(&root, &mut definition, &mut places)?;
        definition.written = (definition.seed, definition.options.get("method").cloned());
        let rig = rig::read(rig_keys, folder, measured, &mut definition)?;
        Ok(Self { path: path.to_owned(), definition, rig, layout, places })
    }

    /// The definition to run under, once it is known to be sound. `earlier` is that of the run so far.
    pub fn resolve(&self, flags: &Overrides, earlier: Option<&Definition>) -> Result<Definition> {
        let mut definition = self.definition.clone();
        let seed = earlier.filter(|earlier| earlier.written.0 == definition.written.0);
        let method = earlier.filter(|earlier| earlier.written.1 == definition.written.1);
        let method = flags.method.as_ref().or(method.and_then(|one| one.options.get("method")));
        definition.seed =
            flags.seed.or(seed.map(|earlier| earlier.seed)).unwrap_or(definition.seed);
        definition.budget = flags.budget.unwrap_or(definition.budget);
        definition.options.extend(method.map(|method| ("method".into(), method.to_lowercase())));
        let locate = |(part, error)| self.locate(&definition, &part, error);
        Mirror::new(&definition).and_then(|mut mirror| mirror.validate()).map_err(locate)?;
        Ok(definition)
    }

    /// Gives an error the line of the first key that it mentions, or else of its part.
    fn locate(&self, definition: &Definition, part: &Part, error: Error) -> Error {
        let (Places(places, text), message) = (&self.places, error.to_string());
        let places = places.iter().filter(|place| place.0 == *part);
        let mut words = message.split(|c: char| !c.is_alphanumeric() && c != '_');
        let mentioned =
            words.find_map(|word| places.clone().find(|place| !word.is_empty() && place.1 == word));
        let place = mentioned.or(places.clone().next());
        let source = Source { path: &self.path, text };
        let place = place.map_or(self.path.display().to_string(), |place| source.place(place.2));
        error.at(definition.name_of(part)).at(place)
    }
}

/// All that needs no other file. The setpoints are drafts, which a table may complete.
fn read_parts<'a>(
    root: &Keys<'a>,
    path: &Path,
    places: &mut Places,
) -> Result<(Definition, Vec<Draft<'a>>)> {
    let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut definition = Definition {
        name: root.optional("name", Value::text)?.unwrap_or_else(stem),
        budget: root.required("budget", Value::whole)?,
        seed: root.optional("seed", Value::whole)?.unwrap_or(0),
        ..Definition::default()
    };
    root.get("budget").into_iter().for_each(|budget| places.note(Part::Budget, budget));
    let mut drafts = Vec::new();
    for (index, keys) in root.sections("setpoint", setpoints::KEYS)?.into_iter().enumerate() {
        places.note_all(Part::Setpoint(index), &keys);
        let draft = Draft::read(keys)?;
        definition.setpoints.push(draft.setpoint.clone());
        drafts.push(draft);
    }
    for keys in root.sections("objective", &["name", "unit", "goal", "reference"])? {
        places.note_all(Part::Objective(definition.objectives.len()), &keys);
        definition.objectives.push(Objective {
            name: keys.required("name", name)?,
            unit: keys.optional("unit", Value::text)?,
            goal: keys.required("goal", goal)?,
            reference: keys.optional("reference", Value::number)?,
            fixed: None,
        });
    }
    for keys in root.sections("limit", &["name", "unit", "min", "max"])? {
        places.note_all(Part::Limit(definition.limits.len()), &keys);
        definition.limits.push(Limit {
            name: keys.required("name", name)?,
            unit: keys.optional("unit", Value::text)?,
            min: keys.optional("min", Value::number)?,
            max: keys.optional("max", Value::number)?,
        });
    }
    match (drafts.len(), definition.objectives.len()) {
        (0, _) => Err(root.complain("needs a [[setpoint]]")),
        (_, 0) => Err(root.complain("needs an [[objective]]")),
        _ => Ok((definition, drafts)),
    }
}

/// A name or a category.
pub fn name(value: Value) -> Result<String> {
    let name = value.text()?;
    if name.trim().is_empty() || name.len() > MAX_NAME {
        return Err(value.complain(format_args!("must have 1 to {MAX_NAME} bytes, not all spaces")));
    }
    Ok(name)
}

fn goal(value: Value) -> Result<Goal> {
    let words =
        ["max", "min", "maximise", "minimise", "maximize", "minimize", "maximum", "minimum"];
    let place = value.keyword(&words).or_else(|_| value.keyword(&words[..2]))?;
    Ok([Goal::Max, Goal::Min][place % 2])
}
