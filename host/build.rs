//! Puts the page's scripts together, so that the page is one file and building it needs only Rust.

use std::path::Path;

/// Each after those that it uses as it loads.
const MODULES: [&str; 14] = [
    "text",
    "state",
    "plot",
    "card",
    "front",
    "parallel",
    "table",
    "posterior",
    "forbidden",
    "slices",
    "contour",
    "history",
    "live",
    "main",
];

/// The places of the heat map and the contour among plotly.js's kinds of plot. Scatter is built in.
const KINDS: [usize; 2] = [2, 6];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=page/src");
    let folder = std::env::var_os("OUT_DIR").ok_or("this is run by Cargo")?;
    let library = library().ok_or("plotly.js is not as it was")?;
    std::fs::write(Path::new(&folder).join("plotly.js"), library)?;
    Ok(std::fs::write(Path::new(&folder).join("page.js"), script()?)?)
}

/// plotly.js, which loads only the kinds of plot that the page draws. The others would take a second.
fn library() -> Option<String> {
    // The crate gives it in a tag, and then MathJax.
    let tags = plotly::Plot::offline_js_sources();
    let (whole, _) = tags.split_once('>')?.1.split_once("</script>")?;
    let (before, rest) = whole.split_once(".register([")?;
    let (kinds, after) = rest.split_once("])")?;
    let kept: Option<Vec<&str>> = KINDS.iter().map(|&at| kinds.split(',').nth(at)).collect();
    Some(format!("{before}.register([{}]){after}", kept?.join(",")))
}

/// The modules share one scope, so they need no imports or exports.
fn script() -> std::io::Result<String> {
    let (mut script, mut is_import) = (String::new(), false);
    for module in MODULES {
        for line in std::fs::read_to_string(format!("page/src/{module}.js"))?.lines() {
            is_import |= line.starts_with("import ");
            if !is_import {
                script.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
            }
            is_import &= !line.ends_with(';');
        }
    }
    Ok(script)
}
