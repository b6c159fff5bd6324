//! The small JSON files beside a record, each with its `format`.

use std::io::ErrorKind;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::log::require_format;
use crate::error::Result;

#[derive(Deserialize)]
struct Version {
    format: u32,
}

/// The default if there is none. `advice` is for one that is there and cannot be read.
pub fn read<T: DeserializeOwned + Default>(path: &Path, format: u32, advice: &str) -> Result<T> {
    let content = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(T::default()),
        Err(error) => Err(input!("{error}")),
        Ok(bytes) => parse(&bytes, format),
    };
    content.map_err(|cause| {
        let path = path.display();
        input!(
            "cannot read {path}: {cause}. It holds no measurement; to go on without it, {advice}"
        )
    })
}

fn parse<T: DeserializeOwned>(bytes: &[u8], known: u32) -> Result<T> {
    let damaged = |error: serde_json::Error| input!("{error}");
    let Version { format } = serde_json::from_slice(bytes).map_err(damaged)?;
    require_format(format, known)?;
    serde_json::from_slice(bytes).map_err(damaged)
}

pub fn write(path: &Path, content: &impl Serialize) -> Result<()> {
    let bytes = serde_json::to_vec(content)
        .map_err(|error| failed!("cannot write {}: {error}", path.display()))?;
    crate::text::write(path, &bytes)
}
