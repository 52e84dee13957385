//! The review page: one HTML file that needs no network.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use super::scene::{Scene, Target};
use super::{list, page_data};
use crate::report::escape::markup;
use crate::report::{Comparison, diff};

pub(super) const THEME: &str = include_str!("assets/theme.css");
const STYLES: [&str; 3] = [THEME, include_str!("assets/list.css"), include_str!("assets/board.css")];

/// Each module comes after those that it imports.
const MODULES: [&str; 11] = [
    include_str!("assets/dom.js"),
    include_str!("assets/scene.js"),
    include_str!("assets/camera.js"),
    include_str!("assets/view.js"),
    include_str!("assets/paint.js"),
    include_str!("assets/marks.js"),
    include_str!("assets/stage.js"),
    include_str!("assets/pointer.js"),
    include_str!("assets/layers.js"),
    include_str!("assets/list.js"),
    include_str!("assets/main.js"),
];

const BOARD_PANE: &str = include_str!("assets/board.html");

/// Writes the review page.
pub(crate) fn html(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let scene = Scene::of(comparison);
    let sections = diff::sections(comparison.diff, true);
    let rows = sections.iter().flat_map(|section| &section.rows);
    let targets: Vec<_> =
        rows.map(|row| Target::union(row.changes.iter().map(|&index| &scene.targets[index]))).collect();
    let data = page_data::json(&scene, &targets, comparison.unit)?;

    let (style, script) = (bundle(&STYLES), bundle(&MODULES));
    let policy = format!(
        "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src '{}'; script-src '{}'",
        digest(&style),
        digest(&script)
    );
    let title = markup(&format!("{}: {}", comparison.new_name, diff::headline(comparison)));
    write!(
        out,
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
"#
    )?;
    list::write(out, comparison, &sections, scene.cut_short)?;
    write!(
        out,
        r#"{BOARD_PANE}<script type="application/json" id="scene">{data}</script>
<script type="module">{script}</script>
</body>
</html>
"#
    )
}

/// Joins source files into one, in which they need not import each other. An import has to fit on one line.
///
/// Lines end as a browser will see them, whatever the checkout has, or the policy's digest would not match.
fn bundle(sources: &[&str]) -> String {
    let lines = sources.iter().flat_map(|source| source.lines());
    lines.filter(|line| !line.starts_with("import ")).flat_map(|line| [line, "\n"]).collect()
}

/// How a Content-Security-Policy names the one text that may run.
fn digest(text: &str) -> String {
    format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(text)))
}
