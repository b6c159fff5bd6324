use crate::math::{add_scaled, dot, sqrt};

pub const fn triangle_len(rows: usize) -> usize {
    rows * (rows + 1) / 2
}

/// A lower triangle, packed row by row, so that its first rows are a triangle too.
///
/// As a Cholesky factor it holds the *reciprocals* of the diagonal: dividing is slow on a board.
pub struct Triangle<'a>(pub &'a mut [f32]);

impl Triangle<'_> {
    pub fn row(&self, i: usize) -> &[f32] {
        &self.0[triangle_len(i)..][..=i]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [f32] {
        &mut self.0[triangle_len(i)..][..=i]
    }

    /// Turns row `i` of a symmetric matrix into that of its factor; the rows above are done.
    /// False if the pivot falls below `least`.
    pub fn factor_row(&mut self, i: usize, least: f32) -> bool {
        let (above, rest) = self.0.split_at_mut(triangle_len(i));
        let (row, diagonal) = rest.split_at_mut(i);
        substitute(above, row);
        let pivot = diagonal[0] - dot(row, row);
        diagonal[0] = 1.0 / sqrt(pivot);
        pivot >= least
    }

    /// `vector` ← L⁻¹ `vector`.
    pub fn solve(&self, vector: &mut [f32]) {
        substitute(self.0, vector);
    }

    /// `vector` ← L⁻ᵀ `vector`.
    pub fn solve_transposed(&self, vector: &mut [f32]) {
        for i in (0..vector.len()).rev() {
            let row = self.row(i);
            let value = vector[i] * row[i];
            vector[i] = value;
            add_scaled(&mut vector[..i], -value, row);
        }
    }

    /// Replaces row `i` of the factor by that of its inverse; the rows above are done.
    pub fn invert_row(&mut self, i: usize, spare: &mut [f32]) {
        let sum = &mut spare[..i];
        sum.fill(0.0);
        let weights = self.row(i);
        self.add_rows(sum, 0..i, |k| weights[k]);
        let row = self.row_mut(i);
        let scale = -row[i];
        row.iter_mut().zip(sum).for_each(|(entry, sum)| *entry = scale * *sum);
    }

    /// Given L⁻¹ of `rows` rows, fills `result` with row `result.len() - 1` of (L Lᵀ)⁻¹.
    pub fn inverse_product_row(&self, rows: usize, result: &mut [f32]) {
        let i = result.len() - 1;
        result.fill(0.0);
        self.add_rows(result, i..rows, |k| self.0[triangle_len(k) + i]);
    }

    /// `sum` += Σ weight(k) × row k. Four rows go at once, to spare loads and stores of `sum`.
    #[inline(always)]
    fn add_rows(
        &self,
        sum: &mut [f32],
        rows: core::ops::Range<usize>,
        weight: impl Fn(usize) -> f32,
    ) {
        let mut k = rows.start;
        while k + 4 <= rows.end {
            let shared = sum.len().min(k + 1);
            let (head, tail) = sum.split_at_mut(shared);
            let [a, b, c, d] = [self.row(k), self.row(k + 1), self.row(k + 2), self.row(k + 3)];
            let [p, q, r, s] = [weight(k), weight(k + 1), weight(k + 2), weight(k + 3)];
            for ((((sum, a), b), c), d) in head.iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *sum += (p * a + q * b) + (r * c + s * d);
            }
            if let ([x, y, z, ..], &[b0], &[c0, c1], &[d0, d1, d2]) =
                (tail, &b[shared..], &c[shared..], &d[shared..])
            {
                *x += q * b0 + r * c0 + s * d0;
                *y += r * c1 + s * d1;
                *z += s * d2;
            }
            k += 4;
        }
        for k in k..rows.end {
            add_scaled(sum, weight(k), self.row(k));
        }
    }
}

fn substitute(mut factor: &[f32], vector: &mut [f32]) {
    for i in 0..vector.len() {
        let (row, below) = factor.split_at(i + 1);
        vector[i] = (vector[i] - dot(&row[..i], &vector[..i])) * row[i];
        factor = below;
    }
}
