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
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        sums = [
            sums[0] + a[0] * b[0],
            sums[1] + a[1] * b[1],
            sums[2] + a[2] * b[2],
            sums[3] + a[3] * b[3],
        ];
    }
    let total = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    a_rest.iter().zip(b_rest).fold(total, |total, (a, b)| total + a * b)
}

/// `target += scale × source` over the shorter slice.
#[inline(always)]
pub fn add_scaled(target: &mut [f32], scale: f32, source: &[f32]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += scale * source;
    }
}
