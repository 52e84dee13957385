//! The still picture: the board or the overlay, from the top and from the bottom, as SVG that any viewer shows.

use std::io::{self, Write};

use super::page::THEME;
use super::path_data::{self, corners, microns, point};
use super::scene::{Figure, Kind, Lettering, Move, Role, Scene, Shape, Style, Tone};
use crate::board::{Align, Side};
use crate::drc::Violation;
use crate::report::escape::markup;
use crate::support::arrange::Arrange;

/// Measures of the sheet, in pixels.
const WIDTH: f64 = 1600.0;
const MAX_PANEL_HEIGHT: f64 = 1100.0;
const MARGIN: f64 = 24.0;
const HEADER: f64 = 84.0;
const CAPTION: f64 = 24.0;

/// A font's size over the height of its capitals.
const FONT_SIZE: f64 = 1.4;

pub(super) struct Picture<'a> {
    pub headline: String,
    pub caption: String,
    pub scene: &'a Scene<'a>,
    /// Those that are errors are marked.
    pub violations: &'a [Violation],
}

impl Picture<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let scene = self.scene;
        let (board_width, board_height) = scene.home.size();
        let stacked = board_width > 1.6 * board_height;
        let width = if stacked { WIDTH - 2.0 * MARGIN } else { (WIDTH - 3.0 * MARGIN) / 2.0 };
        let height = (width * board_height / board_width).min(MAX_PANEL_HEIGHT).ceil();
        let (right, down) = if stacked { (0.0, CAPTION + height + MARGIN) } else { (width + MARGIN, 0.0) };
        let total = HEADER + down + CAPTION + height + MARGIN;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{total}" viewBox="0 0 {WIDTH} {total}" font-family="sans-serif" font-size="14" fill="{}">"#,
            colour("text")
        )?;
        self.header(out)?;
        let pixel = (board_width / width).max(board_height / height) / 1000.0;
        for (side, x, y) in [(Side::Top, MARGIN, HEADER), (Side::Bottom, MARGIN + right, HEADER + down)] {
            Panel { scene, violations: self.violations, side, pixel }.write(out, [x, y, width, height])?;
        }
        writeln!(out, "</svg>")
    }

    fn header(&self, out: &mut dyn Write) -> io::Result<()> {
        let headline = markup(&self.headline) + if self.scene.cut_short { " (too much to draw in full)" } else { "" };
        let caption = markup(&self.caption);
        writeln!(out, r#"<title>{caption}</title><rect width="100%" height="100%" fill="{}"/>"#, colour("surface"))?;
        writeln!(out, r#"<text x="{MARGIN}" y="38" font-size="20" font-weight="bold">{headline}</text>"#)?;
        writeln!(out, r#"<text x="{MARGIN}" y="62" fill="{}">{caption}</text>"#, colour("muted"))?;
        let is_pair = !self.scene.is_single;
        let legend = [
            ("changed", "Moved or changed", is_pair),
            ("added", "Added", is_pair),
            ("removed", "Removed", is_pair),
            ("violation", "Violation", self.violations.iter().any(Violation::is_error)),
        ];
        let mut x = WIDTH;
        for (name, words, _) in legend.into_iter().filter(|&(.., is_used)| is_used) {
            x -= 48.0 + 8.0 * words.len() as f64;
            let (fill, left) = (colour(name), x + 13.0);
            writeln!(out, r#"<circle cx="{x}" cy="33" r="7" fill="{fill}"/><text x="{left}" y="38">{words}</text>"#)?;
        }
        Ok(())
    }
}

/// A colour of the page's light theme, which has lines like `--name: light-dark(#rrggbb, #rrggbb);`.
fn colour(name: &str) -> &'static str {
    let value = THEME.split_once(&format!("--{name}: light-dark(")).and_then(|(_, rest)| rest.split_once(','));
    value.map_or("none", |(light, _)| light)
}

/// The board seen from one side.
struct Panel<'a> {
    scene: &'a Scene<'a>,
    violations: &'a [Violation],
    side: Side,
    /// Micrometres to a pixel.
    pixel: f64,
}

impl Panel<'_> {
    fn write(&self, out: &mut dyn Write, [x, y, width, height]: [f64; 4]) -> io::Result<()> {
        let (caption, mirror) = if self.side == Side::Top { ("Top", 1) } else { ("Bottom, seen from below", -1) };
        writeln!(out, r#"<text x="{x}" y="{}" font-weight="bold">{caption}</text>"#, y + 16.0)?;
        let ([middle_x, middle_y], scale) = (point(self.scene.home.middle()), 1.0 / self.pixel);
        writeln!(
            out,
            r#"<svg x="{x}" y="{}" width="{width}" height="{height}"><rect width="{width}" height="{height}" fill="{}"/>
<g transform="translate({} {}) scale({} {}) translate({} {})" stroke-linecap="round" stroke-linejoin="round" fill-rule="evenodd" font-family="monospace">"#,
            y + CAPTION,
            colour("backdrop"),
            width / 2.0,
            height / 2.0,
            scale * f64::from(mirror),
            -scale,
            -middle_x,
            -middle_y
        )?;
        let [old, new] = &self.scene.substrates;
        for edge in if new.is_empty() { old } else { new } {
            writeln!(out, r#"<path d="{}" fill="{}"/>"#, path_data::absolute([edge], edge.start), colour("substrate"))?;
        }
        self.shapes(out)?;
        self.scene.moves.iter().try_for_each(|it| self.arrow(out, it))?;
        self.rings(out)?;
        self.violations.iter().filter(|it| it.is_error()).try_for_each(|it| self.mark(out, it))?;
        writeln!(out, "</g></svg>")
    }

    /// Whether a layer lies on the far side or inside the board.
    fn is_behind(&self, style: Style) -> bool {
        let layer = &self.scene.layers[style.layer];
        layer.side.map_or(layer.span.is_some(), |side| side != self.side)
    }

    fn shapes(&self, out: &mut dyn Write) -> io::Result<()> {
        let groups = self.scene.shapes.chunk_by(|a, b| a.style == b.style);
        let mut groups: Vec<_> = groups.filter(|group| self.shows(group[0].style)).collect();
        groups.arrange_by_key(|group| (group[0].style.tone != Tone::Quiet, !self.is_behind(group[0].style)));
        for group in groups {
            let style = group[0].style;
            let ink = colour(self.ink(style));
            let opacity = match (self.is_behind(style), style.kind) {
                (false, _) => 1.0,
                (true, Kind::Track | Kind::Border) => 0.65,
                (true, _) => 0.25,
            };
            let wash = match (style.tone, style.kind) {
                (_, Kind::Pour | Kind::Copper) if self.scene.is_single => 0.3,
                (Tone::Quiet, _) | (_, Kind::Label) => 1.0,
                (Tone::Departed, Kind::Body) => 0.0,
                (_, Kind::Body) => 0.15,
                (Tone::Departed, _) | (_, Kind::Copper) => 0.3,
                _ => 1.0,
            };
            writeln!(out, r#"<g fill="{ink}" fill-opacity="{wash}" color="{ink}" opacity="{opacity}">"#)?;
            group.iter().try_for_each(|shape| self.shape(out, shape))?;
            writeln!(out, "</g>")?;
        }
        Ok(())
    }

    fn shows(&self, style: Style) -> bool {
        let wanted = match (style.tone, style.kind) {
            (Tone::Quiet, Kind::Body) | (Tone::Departed, Kind::Label | Kind::Drawing | Kind::Hole) => false,
            (Tone::Quiet, _) | (_, Kind::Label | Kind::Drawing) => !self.is_behind(style),
            _ => true,
        };
        wanted && style.in_overlay() && self.scene.layers[style.layer].shown
    }

    fn ink(&self, style: Style) -> &'static str {
        let layer = &self.scene.layers[style.layer];
        match (style.tone, style.kind) {
            (_, Kind::Hole) => "hole",
            (Tone::Quiet, Kind::Gap) => "substrate",
            (_, Kind::Pad) if self.scene.is_single => "gold",
            (_, Kind::Label) if self.scene.is_single => "text",
            _ if self.scene.is_single => layer.colour,
            (Tone::Quiet, Kind::Label) => "label",
            (_, Kind::Label) => "text",
            (Tone::Removed, _) => "removed",
            (Tone::Added, _) => "added",
            (Tone::Changed | Tone::Rewired | Tone::Departed, _) => "changed",
            _ if layer.role == Role::Outline => "edge",
            (_, Kind::Pour | Kind::Copper) => "pour",
            (_, Kind::Track | Kind::Border) => "track",
            (_, Kind::Pad | Kind::Via) => "pad",
            (_, Kind::Drawing | Kind::Body) => "drawing",
        }
    }

    fn shape(&self, out: &mut dyn Write, shape: &Shape) -> io::Result<()> {
        let Style { tone, kind, .. } = shape.style;
        let thinnest = self.pixel * if tone == Tone::Quiet { 0.6 } else { 1.3 };
        let data = || path_data::absolute(shape.figure.paths(), shape.figure.anchor());
        match &shape.figure {
            Figure::Text(text) if (microns(text.height) as f64) < 3.0 * self.pixel => Ok(()),
            Figure::Text(text) => lettering(out, text),
            Figure::Line { width, .. } => {
                let width = thinnest.max(microns(width.abs()) as f64);
                writeln!(out, r#"<path d="{}" fill="none" stroke="currentColor" stroke-width="{width:.1}"/>"#, data())
            }
            Figure::Solid { .. } if tone != Tone::Quiet && matches!(kind, Kind::Body | Kind::Copper) => {
                let dash = if tone == Tone::Departed { 3.0 * self.pixel } else { 0.0 };
                let edge =
                    format!(r#"stroke="currentColor" stroke-width="{thinnest:.1}" stroke-dasharray="{dash:.1}""#);
                writeln!(out, r#"<path d="{}" {edge}/>"#, data())
            }
            Figure::Solid { .. } if kind == Kind::Hole && shape.owner.pin.is_some() => {
                let rim = colour(self.ink(Style { kind: Kind::Pad, ..shape.style }));
                writeln!(out, r#"<path d="{}" stroke="{rim}" stroke-width="{thinnest:.1}"/>"#, data())
            }
            Figure::Solid { .. } => writeln!(out, r#"<path d="{}"/>"#, data()),
        }
    }

    fn arrow(&self, out: &mut dyn Write, way: &Move) -> io::Result<()> {
        let length = way.from.distance(way.to) / 1000.0 / self.pixel;
        let pair = &self.scene.parts.pairs[way.part];
        let is_here =
            pair.old.iter().chain(&pair.new).any(|part| part.placement.is_some_and(|at| at.side == self.side));
        if length < 6.0 || !is_here {
            return Ok(());
        }
        let ([x, y], (right, up)) = (point(way.to), (way.to - way.from).as_f64());
        writeln!(
            out,
            r#"<path transform="translate({x} {y}) rotate({:.1}) scale({:.2})" d="M-{length:.1} 0H0l-5 3m5-3l-5-3" fill="none" stroke="{}" stroke-width="1.2"/>"#,
            up.atan2(right).to_degrees(),
            self.pixel,
            colour("text")
        )
    }

    /// A diamond around the spot, and a dashed line across the gap.
    fn mark(&self, out: &mut dyn Write, violation: &Violation) -> io::Result<()> {
        let pen = format!(r#"fill="none" stroke="{}" stroke-width="{:.1}""#, colour("violation"), 2.0 * self.pixel);
        if let Some([[x, y], [to_x, to_y]]) = violation.gap.map(|ends| ends.map(point)) {
            writeln!(out, r#"<path d="M{x} {y}L{to_x} {to_y}" {pen} stroke-dasharray="{:.0}"/>"#, 5.0 * self.pixel)?;
        }
        let Some([x, y]) = violation.position.map(point) else { return Ok(()) };
        let r = (7.0 * self.pixel).ceil();
        writeln!(out, r#"<path d="M{x} {y}m-{r} 0l{r} {r} {r}-{r}-{r}-{r}z" {pen}/>"#)
    }

    fn rings(&self, out: &mut dyn Write) -> io::Result<()> {
        for &speck in &self.scene.specks {
            let ([x, y], [left, bottom, right, top]) = (point(speck.middle()), corners(speck));
            let radius = ((right - left) as f64).hypot((top - bottom) as f64) / 2.0 + 10.0 * self.pixel;
            writeln!(
                out,
                r#"<circle cx="{x}" cy="{y}" r="{radius:.0}" fill="none" stroke="{}" stroke-width="{:.1}"/>"#,
                colour("text"),
                self.pixel
            )?;
        }
        Ok(())
    }
}

fn lettering(out: &mut dyn Write, text: &Lettering) -> io::Result<()> {
    let anchor = match text.align {
        Align::Left => "start",
        Align::Center => "middle",
        Align::Right => "end",
    };
    // Viewers cap and round font sizes, so the text is set at an ordinary size and scaled.
    let ([x, y], scale) = (point(text.position), microns(text.height) as f64 * FONT_SIZE / 14.0);
    writeln!(
        out,
        r#"<text transform="translate({x} {y}) rotate({}) scale({:.2} {:.2})" text-anchor="{anchor}">{}</text>"#,
        text.rotation.degrees(),
        if text.mirrored { -scale } else { scale },
        -scale,
        markup(&text.text)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_theme_has_every_colour_of_the_picture() {
        let names = "text muted surface backdrop substrate hole label removed added changed edge pour track pad drawing \
                     violation gold tin top bottom silkscreen";
        for name in names.split(' ') {
            assert!(colour(name).starts_with('#'), "{name}");
        }
    }
}
