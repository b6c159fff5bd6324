//! A run's page as one file: its text, its data and its scripts.

use serde_json::{Value, json};

use super::html::{Html, document};

const BODY: &str = include_str!("../../page/body.html");
const PLOTLY: &str = include_str!(concat!(env!("OUT_DIR"), "/plotly.js"));
const SCRIPT: &str = include_str!(concat!(env!("OUT_DIR"), "/page.js"));

pub struct Page {
    pub(super) title: String,
    /// What goes into each of the body's empty elements, by its id.
    pub(super) parts: Vec<(&'static str, Html)>,
    pub(super) run: Value,
}

impl Page {
    /// With a `version`, the page asks its server for later ones.
    pub fn html(&self, version: Option<&str>) -> String {
        let mut body = BODY.to_owned();
        for (id, Html(part)) in &self.parts {
            let tag = format!("<div id=\"{id}\">");
            body = body.replacen(&tag, &(tag.clone() + part), 1);
        }
        // With no angle bracket in it, no name can end the script.
        let run = self.run.to_string().replace('<', "\\u003c");
        body += &format!(
            "<script id=\"run\" type=\"application/json\">{run}</script>\n<script>{PLOTLY}</script>\n\
             <script type=\"module\">\n{SCRIPT}</script>\n"
        );
        let attributes =
            version.map_or(String::new(), |version| format!(" data-version=\"{version}\""));
        document(&self.title, &attributes, &body)
    }

    /// What brings an open page up to this one.
    pub fn update(&self) -> String {
        let parts = self.parts.iter().map(|(id, Html(part))| (id.to_string(), json!(part)));
        json!({"run": self.run, "parts": Value::Object(parts.collect())}).to_string()
    }
}
