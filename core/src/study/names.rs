//! Names and categories: UTF-8 in the text section, each known by one word of offset and length.

use super::Study;
use crate::error::require;
use crate::memory::Section;
use crate::{Error, MAX_NAME};

impl Study<'_> {
    /// Stores `name`, if there is room for it and for `extra` words more.
    pub(super) fn keep_name(&mut self, name: &str, extra: usize) -> Result<u64, Error> {
        require((1..=MAX_NAME).contains(&name.len()), "a name must be 1 to 100 bytes long")?;
        require(!name.chars().any(char::is_control), "a name must hold no control character")?;
        let (words, offset) = (name.len().div_ceil(8), self.store.get::<u8>(Section::Text).len());
        if words + extra > self.store.free() {
            return Err(Error::OutOfMemory);
        }
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(self.store.grow(Section::Text, words)?);
        bytes[..name.len()].copy_from_slice(name.as_bytes());
        Ok((offset as u64) << 8 | name.len() as u64)
    }

    pub(super) fn require_new_name(&self, name: &str) -> Result<(), Error> {
        let taken = self.find_setpoint(name).is_some() || self.find_output(name).is_some();
        require(!taken, "that name is taken")
    }

    fn text(&self, name: u64) -> &str {
        let bytes =
            &self.store.get::<u8>(Section::Text)[(name >> 8) as usize..][..name as usize & 0xff];
        core::str::from_utf8(bytes).unwrap_or_default()
    }

    /// The name of the setpoint with this index, from 0.
    pub fn setpoint_name(&self, setpoint: usize) -> Option<&str> {
        self.record().space.axes.get(setpoint).map(|axis| self.text(axis.name))
    }

    /// The name of an objective or, counting on after them, a limit.
    pub fn output_name(&self, output: usize) -> Option<&str> {
        self.record().outputs.get(output).map(|output| self.text(output.name))
    }

    /// The index of the setpoint with this name.
    pub fn find_setpoint(&self, name: &str) -> Option<usize> {
        self.record().space.axes.iter().position(|axis| self.text(axis.name) == name)
    }

    /// The index of the objective or limit with this name.
    pub fn find_output(&self, name: &str) -> Option<usize> {
        self.record().outputs.iter().position(|output| self.text(output.name) == name)
    }

    /// A setpoint's categories in order; none if it is a number.
    pub fn categories(&self, setpoint: usize) -> impl Iterator<Item = &str> {
        let axis = self.record().space.axes.get(setpoint).filter(|axis| axis.is_categorical());
        let span =
            axis.map_or(0..0, |axis| axis.first as usize..(axis.first + axis.levels) as usize);
        self.store.get::<u64>(Section::Levels)[span].iter().map(|&name| self.text(name))
    }
}
