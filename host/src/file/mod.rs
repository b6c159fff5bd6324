//! The study file, read into a definition and a rig.

mod bench;
mod candidates;
mod constraint;
mod encoding;
mod instrument;
mod keys;
mod mend;
mod options;
mod outputs;
mod pins;
mod places;
mod readings;
mod request;
mod rig;
mod setpoints;
mod stamp;
mod surroundings;
mod template;

use std::path::{Path, PathBuf};

use keys::{Keys, Source, TOP_KEYS, Value};
pub use options::METHODS;
use paretino_core::MAX_PROBES;
use places::Places;
use setpoints::Draft;
pub use stamp::Stamp;
pub use surroundings::Attached;
use surroundings::Surroundings;

use crate::error::Result;
use crate::mirror::{Mirror, Part};
use crate::rig::RigSpec;
use crate::study::Definition;
use crate::table::Layout;

const SECTIONS: &[&str] = &[
    "setpoint",
    "objective",
    "limit",
    "rig",
    "instrument",
    "output",
    "input",
    "table",
    "nds",
    "parego",
    "model",
];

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
    text: String,
    stamp: Stamp,
    pub tables: Vec<Stamp>,
}

impl StudyFile {
    /// `recorded` is the definition of the run so far, if there is one.
    pub fn read(path: &Path, recorded: Option<&Definition>) -> Result<Self> {
        let stamp = Stamp::of(path);
        let file = encoding::read(path, recorded, |text| {
            Self::parse(path, text, &Attached::new(), recorded)
        });
        file.map(|file| Self { stamp, ..file })
    }

    pub fn parse(
        path: &Path,
        mut text: String,
        attached: &Attached,
        recorded: Option<&Definition>,
    ) -> Result<Self> {
        mend::mend(&mut text);
        let source = Source { path, text: &text };
        let document = keys::parse(source)?;
        let root = Keys::root(&document, source, &[TOP_KEYS, SECTIONS].concat())?;
        let mut places = Places::default();
        let (mut definition, drafts) = read_parts(&root, path, &mut places)?;
        let outputs = outputs::read(&root, &mut definition, &mut places)?;

        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let around = &Surroundings { folder, attached, recorded, tables: Default::default() };
        let layout = candidates::layout(&root, &definition)?;
        let rig_keys = rig::keys(&root)?;
        let table = rig_keys.as_ref().and_then(|keys| keys.get("table"));
        let sources = candidates::Sources { table, candidates: root.get("candidates"), around };
        let measured = candidates::read(sources, &layout, &drafts, &mut definition)?;
        constraint::read(&root, &mut definition, &mut places)?;
        options::read(&root, &mut definition, &mut places)?;
        definition.written = (definition.seed, definition.options.get("method").cloned());
        let rig = rig::read(&root, rig_keys, &outputs, folder, measured, &mut definition)?;
        constraint::read_stop_when(&root, &mut definition, &mut places)?;
        Ok(Self {
            path: path.to_owned(),
            definition,
            rig,
            layout,
            places,
            text: text.clone(),
            stamp: Stamp::unread(path),
            tables: around.tables.take(),
        })
    }

    /// Itself or one of its tables, if that has been saved since it was read.
    pub fn saved(&self) -> Option<&Path> {
        let mut all = [&self.stamp].into_iter().chain(&self.tables);
        all.find(|one| one.is_outdated()).map(|one| one.path.as_path())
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
        let source = Source { path: &self.path, text: &self.text };
        let locate = |(part, error)| self.places.locate(source, &definition, &part, error);
        Mirror::new(&definition)
            .and_then(|mut mirror| mirror.validate(&definition))
            .map_err(locate)?;
        Ok(definition)
    }
}

/// The top of the file, and the setpoints. Those are drafts, which a table may complete.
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
    if drafts.is_empty() {
        Err(root.complain("needs a [[setpoint]]"))
    } else {
        Ok((definition, drafts))
    }
}
