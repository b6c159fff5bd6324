//! What the styles of an .ods say of fonts, and of numbers that are shown divided.

use std::collections::{HashMap, HashSet};

use quick_xml::events::BytesStart;

use super::look::Font;
use super::xml::attribute;

/// What it does not say comes from the text around it.
#[derive(Clone, Copy, Default)]
pub struct Style {
    is_struck: Option<bool>,
    is_shifted: Option<bool>,
    pub is_scaled: bool,
}

impl Style {
    pub fn within(self, outer: Font) -> Font {
        Font {
            is_struck: self.is_struck.unwrap_or(outer.is_struck),
            is_shifted: self.is_shifted.unwrap_or(outer.is_shifted),
        }
    }
}

#[derive(Default)]
pub struct Styles {
    by_name: HashMap<String, Style>,
    scaled_formats: HashSet<String>,
    /// That of the style or format which is being read.
    name: String,
}

impl Styles {
    pub fn named(&self, name: Option<String>) -> Option<Style> {
        name.map(|name| self.by_name.get(&name).copied().unwrap_or_default())
    }

    /// Takes any tag, named without its prefix. What a style builds on comes before it.
    pub fn take(&mut self, name: &str, tag: &BytesStart) {
        let own = |name| attribute(tag, name);
        let is_scaled = |format: String| self.scaled_formats.contains(&format);
        match name {
            "style" => {
                let mut style = self.named(own("parent-style-name")).unwrap_or_default();
                style.is_scaled = own("data-style-name").map_or(style.is_scaled, is_scaled);
                self.name = own("name").unwrap_or_default();
                self.by_name.insert(self.name.clone(), style);
            }
            "text-properties" => {
                let Some(style) = self.by_name.get_mut(&self.name) else { return };
                let line = own("text-line-through-style").or(own("text-line-through-type"));
                style.is_struck = line.map(|line| line != "none").or(style.is_struck);
                let is_shifted = own("text-position").map(|place| !place.starts_with("0%"));
                style.is_shifted = is_shifted.or(style.is_shifted);
            }
            "number" if own("display-factor").is_some_and(|factor| factor != "1") => {
                self.scaled_formats.insert(self.name.clone());
            }
            "map" if own("apply-style-name").is_some_and(is_scaled) => {
                self.scaled_formats.insert(self.name.clone());
            }
            _ if name.ends_with("-style") => self.name = own("name").unwrap_or_default(),
            _ => {}
        }
    }
}
