//! Parts, their pins, and where they sit.
//!
//! A part's pads and artwork are in its footprint's own coordinates, as seen with the part unrotated on the top
//! side, so that moving the part changes only its placement. Artwork keeps the board layer that it really is on.

use super::{Artwork, Listing, Name, Pad, Properties, Side};
use crate::geometry::{Angle, Path, Point};

/// A part. Texts that the design does not give are empty.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The reference designator. Mechanical parts have none, and some boards repeat one.
    pub refdes: Name,
    /// The footprint's name.
    pub footprint: Name,
    /// The device type or library reference.
    pub device: Name,
    /// The value or comment: `10k`.
    pub value: Name,
    /// The value's tolerance: `1%`.
    pub tolerance: Name,
    /// The number to order it by.
    pub part_number: Name,
    /// `None` while the part is only in the netlist.
    pub placement: Option<Placement>,
    /// One per pad, so a number may repeat. In natural order.
    pub pins: Vec<Pin>,
    pub(crate) properties: Properties,
    /// Its copper is meant to join the nets of its pins.
    pub(crate) net_tie: bool,
    /// An identifier that the CAD tool keeps across revisions: a hint for matching, never a change. May be empty.
    pub(crate) identity: Name,
    pub(crate) listing: Listing,
    pub(crate) artwork: Artwork,
}

/// A pin of a part, or a bare pad.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pin {
    /// `1`, `A12`; empty for a mechanical pad.
    pub number: Name,
    /// The name of its net, if it is on one.
    pub net: Option<Name>,
    /// `None` on an unplaced part.
    pub(crate) pad: Option<Pad>,
    /// It is a power pin that the schematic's symbol does not show, and has its net from the part's definition.
    pub(crate) is_implicit: bool,
    /// Which of its net's unconnected pieces it is in, counted from 0, where the CAD tool keeps track of that.
    pub(crate) island: Option<u32>,
    /// Pins of a part that have the same number here are joined off the board, as by a wire. Zero is none.
    pub(crate) jumper: u16,
    /// A bit for each copper layer on which its unused pad was removed, so that only the hole is left.
    pub(crate) bare_layers: u64,
    /// The nets that the designer declared to be shorted here.
    pub(crate) tied_nets: Vec<Name>,
    pub(crate) properties: Properties,
}

/// Where a part sits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Placement {
    /// The footprint's origin.
    pub position: Point,
    /// As the CAD tool shows it.
    pub rotation: Angle,
    /// The face that it is mounted on.
    pub side: Side,
    /// How the tool turns a part over. It decides what `rotation` means on the bottom.
    pub(crate) flip: Flip,
}

/// The footprint coordinate that changes sign on the bottom side, before the part is rotated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Flip {
    #[default]
    X,
    Y,
}

impl Placement {
    pub(crate) fn to_board(self, local: Point) -> Point {
        self.mirror(local).rotated(self.rotation) + self.position
    }

    pub(crate) fn to_local(self, on_board: Point) -> Point {
        self.mirror((on_board - self.position).rotated(-self.rotation))
    }

    pub(crate) fn path_to_board(self, local: &Path) -> Path {
        local.mapped(self.side == Side::Bottom, |point| self.to_board(point))
    }

    pub(crate) fn rotation_to_local(self, on_board: Angle) -> Angle {
        let turn = on_board + -self.rotation;
        if self.side == Side::Bottom { -turn } else { turn }
    }

    fn mirror(self, point: Point) -> Point {
        match (self.side, self.flip) {
            (Side::Top, _) => point,
            (Side::Bottom, Flip::X) => Point { x: -point.x, ..point },
            (Side::Bottom, Flip::Y) => Point { y: -point.y, ..point },
        }
    }
}

/// A footprint of a library or symbol file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Footprint {
    pub name: Name,
    pub pins: Vec<Pin>,
    pub properties: Properties,
    pub artwork: Artwork,
}
