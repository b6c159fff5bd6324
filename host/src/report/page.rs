//! An HTML page, built from the top down. All text is escaped on its way in.

use std::path::{Path, PathBuf};

use crate::error::Result;

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;color:#111;background:#fff;max-width:1320px;\
margin:2em auto;padding:0 1em;overflow-wrap:anywhere}p{max-width:60em}h2{margin-top:1.8em;border-bottom:1px solid #bbb}\
.figures{display:flex;flex-wrap:wrap;gap:12px}svg{max-width:100%;height:auto}.scroll{overflow-x:auto}\
table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums;overflow-wrap:normal}\
th,td{padding:.15em .8em;text-align:right;border-bottom:1px solid #ddd}th{border-color:#111}";

/// A plot, and the name of its file without the ending.
pub type Figure = (String, String);

pub struct Page {
    html: String,
    figures: Vec<Figure>,
}

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n\
             <title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>\n"
        );
        Self { html, figures: Vec::new() }
    }

    pub fn heading(&mut self, text: &str) {
        self.html += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.html += &format!("<p>{}</p>\n", escape(text));
    }

    /// The first row is the header.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        self.html += "<div class=\"scroll\"><table>\n";
        for (index, row) in rows.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            let cells: String =
                row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
            self.html += &format!("<tr>{cells}</tr>\n");
        }
        self.html += "</table></div>\n";
    }

    pub fn figures(&mut self, figures: Vec<Figure>) {
        self.html += "<div class=\"figures\">\n";
        self.html.extend(figures.iter().map(|(_, svg)| svg.as_str()));
        self.html += "</div>\n";
        self.figures.extend(figures);
    }

    /// Writes the page and each plot, and gives their paths.
    pub fn save(self, folder: &Path, name: &str) -> Result<(PathBuf, Vec<PathBuf>)> {
        let write = |name: String, text: String| {
            let path = folder.join(name);
            let written =
                std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, text));
            written
                .map_err(|error| failed!("cannot write {}: {error}", path.display()))
                .and(Ok(path))
        };
        // A file needs the namespace; inside HTML it goes without saying.
        let alone =
            |svg: String| svg.replacen("<svg ", "<svg xmlns=\"http://www.w3.org/2000/svg\" ", 1);
        let plots = self.figures.into_iter().map(|(name, svg)| write(name + ".svg", alone(svg)));
        let plots = plots.collect::<Result<_>>()?;
        Ok((write(name.to_owned(), self.html + "</body>\n</html>\n")?, plots))
    }
}

pub fn escape(text: &str) -> String {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace('\'', "&#39;")
        .replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}
