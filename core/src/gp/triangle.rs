use crate::math::{LANES, Sums, add_scaled, dot, sqrt};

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
    // A PC would wait for each addition of a single sum. Four rows keep it busy, and give the same bits.
    let in_fours = if LANES > 4 { vector.len() / 4 * 4 } else { 0 };
    for i in (0..in_fours).step_by(4) {
        let (rows, below) = factor.split_at(4 * i + 10);
        substitute_four(rows, &mut vector[..i + 4]);
        factor = below;
    }
    for i in in_fours..vector.len() {
        let (row, below) = factor.split_at(i + 1);
        vector[i] = (vector[i] - dot(&row[..i], &vector[..i])) * row[i];
        factor = below;
    }
}

/// Solves the last four entries of a vector whose length is a multiple of four, with their `rows`.
#[inline(always)]
fn substitute_four(rows: &[f32], vector: &mut [f32]) {
    let (solved, open) = vector.split_at_mut(vector.len() - 4);
    let start = solved.len();
    let rows: [_; 4] =
        core::array::from_fn(|k| rows[k * start + triangle_len(k)..].split_at(start));
    let sums = Sums::of_each(rows.map(|(head, _)| head), solved);
    for (k, (sums, (_, tail))) in sums.into_iter().zip(rows).enumerate() {
        open[k] = (open[k] - sums.finish(&tail[..k], &open[..k])) * tail[k];
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Random;

    #[test]
    fn a_solve_has_the_bits_of_a_board_that_takes_one_row_at_a_time() {
        let mut random = Random::new(1, 0);
        for rows in 0..40 {
            let mut entries: Vec<f32> = (0..triangle_len(rows)).map(|_| random.normal()).collect();
            let factor = Triangle(&mut entries);
            let mut vector: Vec<f32> = (0..rows).map(|_| random.normal()).collect();
            let mut expected = vector.clone();
            for i in 0..rows {
                let row = factor.row(i);
                expected[i] = (expected[i] - dot(&row[..i], &expected)) * row[i];
            }
            factor.solve(&mut vector);
            assert_eq!(vector, expected);
        }
    }
}
