//! Copper, areas, drawings and text.

use serde::Serialize;

use super::{Flip, Layer, Name, Placement, Properties, Side};
use crate::geometry::{Angle, Length, Path, Point};

/// A run of copper of one width. Tracks and vias are always in board coordinates, a part's own too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Track {
    pub net: Option<Name>,
    pub layer: Layer,
    pub width: Length,
    pub path: Path,
}

/// What is set for one track alone. Few tracks have any, so it is kept apart from them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TrackProperties {
    pub net: Option<Name>,
    pub layer: Layer,
    /// The lesser of its two ends.
    pub start: Point,
    pub properties: Properties,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Via {
    pub net: Option<Name>,
    pub position: Point,
    /// Names an entry of `Board::padstacks`, whose copper pads give the layers that the via spans.
    pub padstack: Name,
    /// What is set for this via alone, such as how it joins a zone.
    pub properties: Properties,
    /// A bit for each copper layer on which its unused pad was removed, so that only the hole is left.
    pub bare_layers: u64,
    /// The nets that the designer declared to be shorted here.
    pub tied_nets: Vec<Name>,
}

/// What is drawn on a board or in a footprint, besides pads and routing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Artwork {
    pub areas: Vec<Area>,
    pub graphics: Vec<Graphic>,
    pub texts: Vec<Text>,
}

impl Artwork {
    /// Turns board coordinates into those of the footprint at `placement`.
    pub fn make_local(&mut self, placement: Placement) {
        let is_bottom = placement.side == Side::Bottom;
        let outlines = self.areas.iter_mut().flat_map(|area| area.voids.iter_mut().chain([&mut area.outline]));
        for path in outlines.chain(self.graphics.iter_mut().map(|graphic| &mut graphic.path)) {
            path.map(is_bottom, |point| placement.to_local(point));
            path.steps.shrink_to_fit();
        }
        for text in &mut self.texts {
            text.position = placement.to_local(text.position);
            text.rotation = placement.rotation_to_local(text.rotation);
            text.mirrored ^= is_bottom;
            // A text mirrors x, which is the same as mirroring y but for half a turn.
            if is_bottom && placement.flip == Flip::Y {
                text.rotation = text.rotation + Angle::from_degrees(180.0);
            }
        }
    }
}

/// A closed region with an electrical or placement meaning.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Area {
    pub kind: AreaKind,
    /// Empty unless the designer named it, as with a constraint region.
    pub name: Name,
    pub layer: Layer,
    pub net: Option<Name>,
    pub outline: Path,
    pub voids: Vec<Path>,
    pub properties: Properties,
    /// For a fill that a zone poured, as a teardrop is not.
    pub pour: Option<Pour>,
    /// The nets that the designer declared to be shorted here.
    pub tied_nets: Vec<Name>,
}

/// What a fill knows of the zone that poured it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pour {
    /// As rules name the zone, even where the tool made the name up. May be empty.
    pub zone: Name,
    /// The tool knows that the zone must be poured again.
    pub stale: bool,
}

impl Area {
    /// The property that ranks a zone among those that it overlaps: an integer, of which only the order counts.
    pub const POUR_ORDER: &str = "pour order";

    /// One without a name, a net, voids or properties.
    pub fn new(kind: AreaKind, layer: Layer, outline: Path) -> Self {
        let (name, net, voids, properties, pour, tied_nets) = Default::default();
        Self { kind, name, layer, net, outline, voids, properties, pour, tied_nets }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AreaKind {
    /// The boundary that the designer drew for a pour.
    Zone,
    /// Copper that the tool computed: a zone's pour or a teardrop. It is drawn, but is not intent.
    Fill,
    /// Copper that the designer drew as a fixed shape.
    Copper,
    /// A region that pours stay out of.
    PourKeepout,
    RouteKeepout,
    ViaKeepout,
    PackageKeepout,
    RouteKeepin,
    PackageKeepin,
    /// Where the rules of the region group of the same name apply.
    Region,
}

impl AreaKind {
    pub const fn label(self) -> &'static str {
        match self {
            Self::Zone => "zone",
            Self::Fill => "fill",
            Self::Copper => "copper shape",
            Self::PourKeepout => "pour keepout",
            Self::RouteKeepout => "route keepout",
            Self::ViaKeepout => "via keepout",
            Self::PackageKeepout => "package keepout",
            Self::RouteKeepin => "route keepin",
            Self::PackageKeepin => "package keepin",
            Self::Region => "region",
        }
    }
}

/// A drawn line or filled shape.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graphic {
    pub layer: Layer,
    pub width: Length,
    pub filled: bool,
    pub path: Path,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Text {
    pub layer: Layer,
    pub role: TextRole,
    pub text: Name,
    /// On the baseline, at the end or middle that `align` names.
    pub position: Point,
    pub align: Align,
    pub height: Length,
    /// The width of its lines; zero for an outline font.
    pub stroke: Length,
    /// Typeface and style, as in `Arial bold inverted`; empty for the tool's plain stroke font.
    pub font: Name,
    /// Counter-clockwise, after mirroring x if `mirrored`. A part's placement then applies to both.
    pub rotation: Angle,
    pub mirrored: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TextRole {
    #[default]
    Free,
    /// Repeats its part's designator.
    Designator,
    /// Repeats another field of its part: value, device, tolerance or part number.
    Field,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Align {
    #[default]
    Left,
    Center,
    Right,
}
