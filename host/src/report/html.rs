//! HTML, built from the top down. All text is escaped on its way in.

use super::svg::Figure;
use crate::text::escape;

const STYLE: &str = include_str!("../../page/src/page.css");
/// Whatever a page holds, the browser then loads nothing from anywhere else.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
                      img-src data: blob:; connect-src 'self'; base-uri 'none'; form-action 'none'";

#[derive(Default)]
pub struct Html(pub String);

impl Html {
    pub fn heading(self, level: u8, text: &str) -> Self {
        Self(self.0 + &format!("<h{level}>{}</h{level}>\n", escape(text)))
    }

    pub fn paragraph(self, text: &str) -> Self {
        Self(self.0 + &format!("<p>{}</p>\n", escape(text)))
    }

    pub fn paragraphs(self, all: impl IntoIterator<Item = String>) -> Self {
        all.into_iter().fold(self, |html, text| html.paragraph(&text))
    }

    pub fn caption(self, text: &str) -> Self {
        Self(self.0 + &format!("<p class=\"quiet\">{}</p>\n", escape(text)))
    }

    /// The first row is the header.
    pub fn table(mut self, rows: &[Vec<String>]) -> Self {
        self.0 += "<div class=\"scroll\"><table>\n";
        for (index, row) in rows.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            let cells: String =
                row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
            self.0 += &format!("<tr>{cells}</tr>\n");
        }
        Self(self.0 + "</table></div>\n")
    }

    pub fn figures(self, figures: &[Figure]) -> Self {
        let all: String = figures.iter().map(|(_, svg)| svg.as_str()).collect();
        Self(self.0 + &format!("<div class=\"figures\">\n{all}</div>\n"))
    }
}

/// `attributes` are the body's.
pub fn document(title: &str, attributes: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n\
         <body{attributes}>\n{body}</body>\n</html>\n",
        escape(title)
    )
}
