//! `init`: a study file to start from.

use std::io::Write;
use std::path::Path;

use crate::error::Result;

const TEMPLATE: &str = include_str!("../../examples/template.toml");

pub fn init(file: Option<&Path>) -> Result<()> {
    let Some(path) = file else { return super::print(TEMPLATE) };
    let written =
        std::fs::File::create_new(path).and_then(|mut file| file.write_all(TEMPLATE.as_bytes()));
    written.map_err(|error| input!("cannot create {}: {error}", path.display()))?;
    note!("wrote {0}; edit it, then: paretino run {0}", path.display());
    Ok(())
}
