use embedded_storage::nor_flash::NorFlash;

/// Every `NorFlash`, as a trait object. There is nothing to implement.
pub trait Flash: Pages {}

impl<F: NorFlash> Flash for F {}

/// The flash refused an operation, or does not hold what was written.
#[derive(Debug, Clone, Copy)]
pub struct Broken;

#[derive(Debug, Clone, Copy, Default)]
pub struct Geometry {
    pub capacity: u32,
    pub page: u32,
    /// The fewest bytes that are read or written at once.
    pub unit: u32,
}

pub trait Pages {
    fn geometry(&self) -> Geometry;
    fn fetch(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Broken>;
    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Broken>;
    fn erase_page(&mut self, offset: u32) -> Result<(), Broken>;
}

impl<F: NorFlash> Pages for F {
    fn geometry(&self) -> Geometry {
        Geometry {
            capacity: self.capacity().min(1 << 30) as u32,
            page: F::ERASE_SIZE as u32,
            unit: F::WRITE_SIZE.max(F::READ_SIZE).max(4) as u32,
        }
    }

    fn fetch(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Broken> {
        self.read(offset, bytes).map_err(|_| Broken)
    }

    fn program(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Broken> {
        self.write(offset, bytes).map_err(|_| Broken)
    }

    fn erase_page(&mut self, offset: u32) -> Result<(), Broken> {
        self.erase(offset, offset + F::ERASE_SIZE as u32).map_err(|_| Broken)
    }
}
