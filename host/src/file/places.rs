//! Finding the line of the file to blame for what a study refuses.

use super::keys::{Keys, Source, Value};
use crate::error::Error;
use crate::mirror::Part;
use crate::study::Definition;

/// Where each part stands in the file: its own start, under no key, and each of its keys.
#[derive(Default)]
pub struct Places(Vec<(Part, &'static str, usize)>);

impl Places {
    pub fn note(&mut self, part: Part, value: Value) {
        self.0.push((part, value.key, value.offset()));
    }

    pub fn note_all(&mut self, part: Part, keys: &Keys) {
        self.0.push((part.clone(), "", keys.offset));
        keys.entries().iter().for_each(|&value| self.note(part.clone(), value));
    }

    /// Gives an error the line of the first key that it mentions, or else of its part.
    pub fn locate(
        &self,
        source: Source,
        definition: &Definition,
        part: &Part,
        error: Error,
    ) -> Error {
        let (places, message) = (self.0.iter().filter(|place| place.0 == *part), error.to_string());
        let mut words = message.split(|c: char| !c.is_alphanumeric() && c != '_');
        let mentioned =
            words.find_map(|word| places.clone().find(|place| !word.is_empty() && place.1 == word));
        let place = mentioned.or(places.clone().next());
        let place = place.map_or(source.path.display().to_string(), |place| source.place(place.2));
        error.at(definition.name_of(part)).at(place)
    }
}
