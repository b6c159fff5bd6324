//! Loops shaped so that the compiler vectorises them without changing the order of any sum.

/// How many candidates are scored side by side. Each lane does the same operations in the same
/// order, so the width changes speed and memory, never a result.
pub const LANES: usize = if cfg!(target_pointer_width = "64") {
    16
} else if cfg!(target_abi = "eabihf") {
    4
} else {
    1
};

/// One number for each candidate of a block.
pub type Lanes = [f32; LANES];

#[inline(always)]
pub fn lanes(mut each: impl FnMut(usize) -> f32) -> Lanes {
    let mut result = [0.0; LANES];
    for (lane, value) in result.iter_mut().enumerate() {
        *value = each(lane);
    }
    result
}

/// Σ aᵢbᵢ over the shorter slice, in four interleaved sums on every target.
#[inline(always)]
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let length = a.len().min(b.len());
    let (a_fours, a_rest) = a[..length].as_chunks::<4>();
    let (b_fours, b_rest) = b[..length].as_chunks::<4>();
    let mut sums = Sums::ZERO;
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums.add(a, b);
    }
    sums.finish(a_rest, b_rest)
}

/// A [`dot`] under way.
#[derive(Clone, Copy)]
pub struct Sums([f32; 4]);

impl Sums {
    const ZERO: Self = Self([0.0; 4]);

    /// The whole fours of each row's dot product with `other`. Inlined, it would be vectorised
    /// across the rows, which takes a shuffle for every number.
    #[inline(never)]
    pub fn of_each(rows: [&[f32]; 4], other: &[f32]) -> [Self; 4] {
        let ([a, b, c, d], mut all) = (rows.map(|row| row.as_chunks().0), [Self::ZERO; 4]);
        for ((((other, a), b), c), d) in other.as_chunks().0.iter().zip(a).zip(b).zip(c).zip(d) {
            all.iter_mut().zip([a, b, c, d]).for_each(|(sums, row)| sums.add(row, other));
        }
        all
    }

    #[inline(always)]
    fn add(&mut self, a: &[f32; 4], b: &[f32; 4]) {
        let [p, q, r, s] = self.0;
        self.0 = [p + a[0] * b[0], q + a[1] * b[1], r + a[2] * b[2], s + a[3] * b[3]];
    }

    /// The total, with the terms that fill no four.
    #[inline(always)]
    pub fn finish(self, a: &[f32], b: &[f32]) -> f32 {
        let [p, q, r, s] = self.0;
        a.iter().zip(b).fold((p + r) + (q + s), |total, (a, b)| total + a * b)
    }
}

/// `target += scale × source` over the shorter slice.
#[inline(always)]
pub fn add_scaled(target: &mut [f32], scale: f32, source: &[f32]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += scale * source;
    }
}
