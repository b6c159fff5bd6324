//! Users' text, such that it stays text in a page or a command.

use std::path::Path;

/// For HTML and SVG.
pub fn escape(text: &str) -> String {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace('\'', "&#39;")
        .replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// A path as one word of a command that a person will paste: into sh, or on Windows into PowerShell.
pub fn shell_word(path: &Path) -> String {
    let path = path.to_string_lossy();
    let path = if path.starts_with('-') { format!("./{path}") } else { path.into_owned() };
    let is_plain =
        |c: char| c.is_alphanumeric() || "._-/".contains(c) || cfg!(windows) && "\\:".contains(c);
    match path.chars().all(is_plain) {
        true => path,
        // The older shell takes only double quotes, and both take them where they expand nothing.
        false if cfg!(windows) && !path.contains(['$', '`', '%', '“', '”']) => {
            format!("\"{path}\"")
        }
        false => format!("'{}'", path.replace('\'', if cfg!(windows) { "''" } else { "'\\''" })),
    }
}
