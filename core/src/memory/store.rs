use core::ops::Range;

use bytemuck::Pod;

use super::Carver;
use crate::Error;

/// The parts of a study that last, in the order in which they lie in memory.
#[derive(Clone, Copy)]
pub enum Section {
    Axes,
    Outputs,
    Text,
    Levels,
    Constraints,
    /// The condition for stopping, then the rules.
    Programs,
    Fixed,
    Candidates,
    Warm,
    Probes,
}

const SECTIONS: usize = Section::Probes as usize + 1;

/// Sections packed end to end. Growing one moves the later ones up, so none has a capacity of its own.
pub struct Store<'a> {
    words: &'a mut [u64],
    /// Section `s` spans `bounds[s]..bounds[s + 1]`.
    bounds: [usize; SECTIONS + 1],
}

pub struct Checkpoint([usize; SECTIONS + 1]);

/// The sections, for reading.
#[derive(Clone, Copy)]
pub struct Sections<'a> {
    words: &'a [u64],
    bounds: &'a [usize; SECTIONS + 1],
}

impl<'a> Sections<'a> {
    pub fn get<T: Pod>(self, section: Section) -> &'a [T] {
        let span = self.bounds[section as usize]..self.bounds[section as usize + 1];
        bytemuck::try_cast_slice(&self.words[span]).unwrap_or_default()
    }
}

impl<'a> Store<'a> {
    pub fn new(words: &'a mut [u64]) -> Self {
        Self { words, bounds: [0; SECTIONS + 1] }
    }

    pub fn clear(&mut self) {
        self.bounds = [0; SECTIONS + 1];
    }

    pub fn capacity(&self) -> usize {
        self.words.len()
    }

    pub fn free(&self) -> usize {
        self.words.len() - self.bounds[SECTIONS]
    }

    /// The words in front of `section`.
    pub fn offset(&self, section: Section) -> usize {
        self.bounds[section as usize]
    }

    pub fn sections(&self) -> Sections<'_> {
        Sections { words: self.words, bounds: &self.bounds }
    }

    pub fn get<T: Pod>(&self, section: Section) -> &[T] {
        self.sections().get(section)
    }

    pub fn get_mut<T: Pod>(&mut self, section: Section) -> &mut [T] {
        let span = self.bounds[section as usize]..self.bounds[section as usize + 1];
        bytemuck::try_cast_slice_mut(&mut self.words[span]).unwrap_or_default()
    }

    /// Adds zeroed words to the end of `section` and returns them.
    pub fn grow(&mut self, section: Section, words: usize) -> Result<&mut [u64], Error> {
        if words > self.free() {
            return Err(Error::OutOfMemory);
        }
        let end = self.bounds[section as usize + 1];
        self.words.copy_within(end..self.bounds[SECTIONS], end + words);
        self.bounds[section as usize + 1..].iter_mut().for_each(|bound| *bound += words);
        let added = &mut self.words[end..end + words];
        added.fill(0);
        Ok(added)
    }

    /// Puts `new` in the place of the words `old` of `section`.
    pub fn splice(
        &mut self,
        section: Section,
        old: Range<usize>,
        new: &[u64],
    ) -> Result<(), Error> {
        if new.len() > old.len() + self.free() {
            return Err(Error::OutOfMemory);
        }
        let start = self.offset(section) + old.start;
        self.words.copy_within(start + old.len()..self.bounds[SECTIONS], start + new.len());
        self.words[start..start + new.len()].copy_from_slice(new);
        let later = self.bounds[section as usize + 1..].iter_mut();
        later.for_each(|bound| *bound = *bound + new.len() - old.len());
        Ok(())
    }

    /// Appends an item whose size is a whole number of words.
    pub fn push<T: Pod>(&mut self, section: Section, item: T) -> Result<(), Error> {
        let added = self.grow(section, size_of::<T>() / 8)?;
        bytemuck::cast_slice_mut::<u64, u8>(added).copy_from_slice(bytemuck::bytes_of(&item));
        Ok(())
    }

    /// Overwrites `section` with the first words of the scratch space.
    pub fn refill_from_scratch(&mut self, section: Section) {
        let (start, scratch) = (self.offset(section), self.bounds[SECTIONS]);
        let length = (self.bounds[section as usize + 1] - start).min(self.free());
        self.words.copy_within(scratch..scratch + length, start);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.bounds)
    }

    /// Cuts each section back to the length that it had.
    pub fn roll_back(&mut self, Checkpoint(bounds): Checkpoint) {
        for section in 0..SECTIONS {
            let (start, length) = (self.bounds[section], bounds[section + 1] - bounds[section]);
            self.words.copy_within(start..start + length, bounds[section]);
        }
        self.bounds = bounds;
    }

    pub fn split(&mut self) -> (Sections<'_>, Carver<'_>) {
        let (words, scratch) = self.words.split_at_mut(self.bounds[SECTIONS]);
        (Sections { words, bounds: &self.bounds }, Carver::new(scratch))
    }
}
