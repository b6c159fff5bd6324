//! A chart as SVG. Shape and fill carry the meaning; colour only repeats it.

use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use crate::text::escape;

const WIDTH: f64 = 420.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = 290.0;
const RIGHT: f64 = WIDTH - 14.0;
/// About the width of a letter, and the most letters in a tick's label.
const LETTER: f64 = 7.0;
const LONGEST_LABEL: usize = 20;
const INK: &str = "#0b4f8a";
const GREY: &str = "#666";

/// A plot, and the name of its file without the ending.
pub type Figure = (String, String);

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Square,
    Circle,
    Triangle,
    Cross,
    Ring,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Marker {
    pub shape: Shape,
    pub filled: bool,
}

impl Marker {
    fn svg(self, x: f64, y: f64, hint: &str) -> String {
        let outline = match self.shape {
            Shape::Square => "m-3.5 -3.5h7v7h-7z",
            Shape::Circle => "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
            Shape::Triangle => "m0 -5l4.5 8h-9z",
            Shape::Cross => "m-4 -4l8 8m0 -8l-8 8",
            Shape::Ring => "m-9 0a9 9 0 1 0 18 0a9 9 0 1 0 -18 0",
        };
        let (fill, stroke) = match (self.filled, self.shape) {
            (true, _) => (INK, "#fff"),
            (_, Shape::Ring) => ("none", "#000"),
            _ => ("none", GREY),
        };
        let (width, hint) = (if self.filled { 0.5 } else { 1.2 }, escape(hint));
        format!(
            "<path d=\"M{x:.1} {y:.1}{outline}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"{width}\"><title>{hint}</title></path>\n"
        )
    }
}

pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    left: f64,
    body: String,
    legend: Vec<(Marker, String)>,
}

impl Chart {
    pub fn new(title: String, x: Axis, y: Axis) -> Self {
        let letters = y.ticks.iter().map(|(_, label)| shorten(label, LONGEST_LABEL).width()).max();
        let left = 34.0 + LETTER * letters.unwrap_or(0) as f64;
        Self { title, x, y, left, body: String::new(), legend: Vec::new() }
    }

    /// A marker, with its entry in the legend unless that is empty, and a hint for the pointer.
    pub fn mark(&mut self, point: (f64, f64), marker: Marker, entry: &str, hint: &str) {
        let (x, y) = self.place(point);
        self.body += &marker.svg(x, y, hint);
        if !entry.is_empty() && !self.legend.iter().any(|(_, known)| known == entry) {
            self.legend.push((marker, entry.to_owned()));
        }
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>) {
        self.polyline(points, &format!("stroke=\"{INK}\" stroke-width=\"1.8\""));
    }

    pub fn faint_line(&mut self, points: impl IntoIterator<Item = (f64, f64)>) {
        self.polyline(points, "stroke=\"#999\"");
    }

    pub fn dashed_line(&mut self, points: impl IntoIterator<Item = (f64, f64)>) {
        self.polyline(points, "stroke=\"#333\" stroke-dasharray=\"5 4\"");
    }

    /// The area inside this outline.
    pub fn band(&mut self, outline: impl IntoIterator<Item = (f64, f64)>) {
        self.polyline(outline, "style=\"fill:#c9daea\"");
    }

    /// A bar from 0, at one of `rows` places on the upright axis.
    pub fn bar(&mut self, length: f64, row: usize, rows: usize) {
        let thickness = (0.6 * (BOTTOM - TOP) / rows as f64).min(26.0);
        let ends = [0.0, length].map(|x| (x, row as f64));
        self.polyline(ends, &format!("stroke=\"{INK}\" stroke-width=\"{thickness:.1}\""));
    }

    pub fn svg(mut self) -> String {
        let (left, middle) = (self.left, (self.left + RIGHT) / 2.0);
        let mut svg = self.grid();
        svg += &format!(
            "<path d=\"M{left} {TOP}V{BOTTOM}H{RIGHT}\" fill=\"none\" stroke=\"#111\"/>\n{}",
            self.body
        );
        svg +=
            &label(WIDTH / 2.0, 18.0, "middle", &shorten(&self.title, 52), " font-weight=\"bold\"");
        svg += &label(middle, BOTTOM + 36.0, "middle", &shorten(&self.x.title, 46), "");
        svg += &label(
            -(TOP + BOTTOM) / 2.0,
            16.0,
            "middle",
            &shorten(&self.y.title, 38),
            " transform=\"rotate(-90)\"",
        );
        self.legend.sort_by(|a, b| a.1.cmp(&b.1));
        for (index, (marker, entry)) in self.legend.iter().enumerate() {
            let (x, y) =
                (50.0 + 185.0 * (index % 2) as f64, BOTTOM + 58.0 + 20.0 * (index / 2) as f64);
            svg += &(marker.svg(x, y, entry) + &label(x + 14.0, y + 4.0, "start", entry, ""));
        }
        let (height, title) =
            (BOTTOM + 50.0 + 20.0 * self.legend.len().div_ceil(2) as f64, escape(&self.title));
        format!(
            "<svg width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" \
             font-family=\"sans-serif\" font-size=\"12\"><title>{title}</title>\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{svg}</svg>\n"
        )
    }

    fn grid(&self) -> String {
        let (mut svg, left) = (String::new(), self.left);
        let widest = self.x.ticks.iter().map(|(_, text)| text.width()).max().unwrap_or(0) + 1;
        let every = (LETTER * (widest * self.x.ticks.len()) as f64 / (RIGHT - left)).ceil().max(1.0)
            as usize;
        for (value, text) in self.x.ticks.iter().step_by(every) {
            let x = self.place((*value, 0.0)).0;
            svg += &format!("<path d=\"M{x:.1} {TOP}V{BOTTOM}\" stroke=\"#e6e6e6\"/>\n");
            svg += &label(x, BOTTOM + 16.0, "middle", text, "");
        }
        for (value, text) in &self.y.ticks {
            let y = self.place((0.0, *value)).1;
            svg += &format!("<path d=\"M{left} {y:.1}H{RIGHT}\" stroke=\"#e6e6e6\"/>\n");
            svg += &label(left - 6.0, y + 4.0, "end", &shorten(text, LONGEST_LABEL), "");
        }
        svg
    }

    fn polyline(&mut self, points: impl IntoIterator<Item = (f64, f64)>, style: &str) {
        let places = points.into_iter().map(|point| self.place(point));
        let places: String = places.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        self.body +=
            &format!("<polyline points=\"{}\" fill=\"none\" {style}/>\n", places.trim_end());
    }

    /// What lies beyond an axis is drawn at its end.
    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let within = |share: f64| if share.is_nan() { 0.5 } else { share.clamp(0.0, 1.0) };
        (
            self.left + within(self.x.share(x)) * (RIGHT - self.left),
            BOTTOM - within(self.y.share(y)) * (BOTTOM - TOP),
        )
    }
}

fn label(x: f64, y: f64, anchor: &str, text: &str, style: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\"{style}>{}</text>\n",
        escape(text)
    )
}

fn shorten(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}
