/// Where a rig may stand: the setpoints of some probes in a row. A move counts from all of them.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    /// From the first probe's setpoints to the end of the last one's.
    pub values: &'a [f64],
    /// From one probe to the next.
    pub stride: usize,
}

impl Places<'_> {
    /// Any move is allowed.
    pub const NONE: Self = Self { values: &[], stride: 0 };

    /// The least and the most that a setpoint has among them; infinite and crossed if there are none.
    #[inline(never)]
    pub fn span(&self, mut axis: usize) -> (f64, f64) {
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        while let Some(&value) = self.values.get(axis) {
            (least, most, axis) = (least.min(value), most.max(value), axis + self.stride);
        }
        (least, most)
    }
}
