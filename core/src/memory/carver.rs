use bytemuck::Pod;

use super::words_for;
use crate::Error;

/// Cuts typed slices off the scratch space. They hold whatever was there before.
pub struct Carver<'a>(&'a mut [u64]);

impl<'a> Carver<'a> {
    pub fn new(words: &'a mut [u64]) -> Self {
        Self(words)
    }

    pub fn take<T: Pod>(&mut self, count: usize) -> Result<&'a mut [T], Error> {
        let words = self.0.split_off_mut(..words_for::<T>(count)).ok_or(Error::OutOfMemory)?;
        let bytes = &mut bytemuck::cast_slice_mut::<u64, u8>(words)[..count * size_of::<T>()];
        bytemuck::try_cast_slice_mut(bytes).map_err(|_| Error::OutOfMemory)
    }

    /// Lends what is left; whatever the borrower takes is free again afterwards.
    pub fn lend(&mut self) -> Carver<'_> {
        Carver(self.0)
    }

    pub fn rest<T: Pod>(self) -> &'a mut [T] {
        bytemuck::try_cast_slice_mut(self.0).unwrap_or_default()
    }
}
