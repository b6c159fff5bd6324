//! A scatter plot in characters.

use crate::text::rounded;

/// In the order in which they cover each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Blank,
    Dominated,
    Front,
    Balanced,
}

pub struct Plot {
    pub width: usize,
    pub height: usize,
    pub x: (f64, f64),
    pub y: (f64, f64),
}

/// The least and the most of some numbers, a little apart even if they are all the same.
pub fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let extend = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    match values.filter(|value| value.is_finite()).fold((f64::MAX, f64::MIN), extend) {
        (low, high) if low > high => (0.0, 1.0),
        (0.0, 0.0) => (-1.0, 1.0),
        (low, high) if low == high => (low - 0.05 * low.abs(), high + 0.05 * low.abs()),
        span => span,
    }
}

impl Plot {
    /// Points outside the spans are left out.
    pub fn draw(&self, points: impl Iterator<Item = (f64, f64, Mark)>) -> String {
        let mut cells = vec![vec![Mark::Blank; self.width]; self.height];
        let place = |value: f64, (low, high): (f64, f64), count: usize| {
            let share = (0.5 * value - 0.5 * low) / (0.5 * high - 0.5 * low);
            (0.0..=1.0).contains(&share).then(|| (share * (count - 1) as f64).round() as usize)
        };
        for (x, y, mark) in points {
            if let Some((column, row)) =
                place(x, self.x, self.width).zip(place(y, self.y, self.height))
            {
                cells[row][column] = cells[row][column].max(mark);
            }
        }
        let ([left, right], [bottom, top]) = (ends(self.x), ends(self.y));
        let margin = bottom.len().max(top.len());
        let mut text = String::new();
        for (row, marks) in cells.iter().enumerate().rev() {
            let tick = if row == 0 {
                &bottom
            } else if row == self.height - 1 {
                &top
            } else {
                ""
            };
            let marks: String =
                marks.iter().map(|&mark| [' ', '.', 'o', '*'][mark as usize]).collect();
            text += &format!("{tick:>margin$} |{}\n", marks.trim_end());
        }
        let (rule, rest) = ("-".repeat(self.width), self.width.saturating_sub(left.len() + 1));
        text + &format!("{:margin$} +{rule}\n{:margin$}  {left} {right:>rest$}\n", "", "")
    }
}

/// With as few digits as tell them apart.
fn ends((low, high): (f64, f64)) -> [String; 2] {
    let digits = (3..17).find(|&digits| rounded(low, digits - 1) != rounded(high, digits - 1));
    [low, high].map(|end| rounded(end, digits.unwrap_or(17)))
}
