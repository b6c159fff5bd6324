//! Splits the region that a front of two or three objectives does not dominate into boxes.
//!
//! The points are swept from the highest third objective down, keeping the staircase that they form
//! in the first two. The area that a point adds to the staircase is undominated only above that
//! point; what the last staircase leaves open is undominated all the way down to the reference.

/// Stands for infinity among the indices of a cell.
pub const UNBOUNDED: u16 = u16::MAX;

/// The points whose coordinates bound a box: from and to in the first objective, from and to in the
/// second, from in the third. The index after the last point is the reference.
pub type Cell = [u16; 5];

/// The most cells that must be stored for a front of `points`.
pub const fn cell_count(points: usize, objectives: usize) -> usize {
    if objectives == 3 { 2 * points + 1 } else { 0 }
}

/// One of the `points + 1` cells beside a staircase of two objectives, in falling order of the second.
#[inline(always)]
pub fn strip(index: usize, points: usize) -> Cell {
    let (step, reference) = (index as u16, points as u16);
    let left = if index == 0 { reference } else { step - 1 };
    [left, if index == points { UNBOUNDED } else { step }, step, UNBOUNDED, reference]
}

/// Fills `cells` for three objectives and returns how many there are.
///
/// `at(objective, point)` must put the points above the reference, none dominated or repeated, in
/// falling order of the third objective. `stairs` has room for an index a point.
pub fn decompose(
    points: usize,
    at: impl Fn(usize, u16) -> f32,
    stairs: &mut [u16],
    cells: &mut [Cell],
) -> usize {
    let reference = points as u16;
    let (mut steps, mut count) = (0, 0);
    let mut emit = |cell: Cell| {
        cells[count] = cell;
        count += 1;
    };
    for point in 0..reference {
        // The stairs rise in x and fall in y. The new point covers the steps `first..end`.
        let first = stairs[..steps].iter().take_while(|&&step| at(1, step) > at(1, point)).count();
        let covered = stairs[first..steps].iter().take_while(|&&step| at(0, step) <= at(0, point));
        let end = first + covered.count();
        let mut left = if first == 0 { reference } else { stairs[first - 1] };
        for &step in &stairs[first..end] {
            emit([left, step, step, point, point]);
            left = step;
        }
        emit([left, point, if end < steps { stairs[end] } else { reference }, point, point]);
        stairs.copy_within(end..steps, first + 1);
        stairs[first] = point;
        steps = steps + 1 - (end - first);
    }
    let mut left = reference;
    for &step in &stairs[..steps] {
        emit([left, step, step, UNBOUNDED, reference]);
        left = step;
    }
    emit([left, UNBOUNDED, reference, UNBOUNDED, reference]);
    count
}
