//! Moves everything on a board at once.

use super::unnamed::Anchor;
use super::{Board, Placement};
use crate::geometry::{Angle, Point};

impl Board {
    /// Turns the whole design counter-clockwise about the origin.
    pub(crate) fn turn(&mut self, angle: Angle) {
        self.displace(angle, |point| point.rotated(angle));
    }

    /// Sends each point in board coordinates through `map`, which turns the plane by `angle`.
    pub(crate) fn displace(&mut self, angle: Angle, map: impl Fn(Point) -> Point) {
        let place =
            |position: &mut Point, rotation: &mut Angle| (*position, *rotation) = (map(*position), *rotation + angle);
        let placements = self.components.iter_mut().filter_map(|part| part.placement.as_mut());
        placements
            .chain(&mut self.unnamed.parts)
            .for_each(|Placement { position, rotation, .. }| place(position, rotation));
        let pads = self.free_pins.iter_mut().filter_map(|pin| pin.pad.as_mut());
        pads.for_each(|pad| place(&mut pad.position, &mut pad.rotation));
        self.artwork.texts.iter_mut().for_each(|text| place(&mut text.position, &mut text.rotation));

        let tracks = self.tracks.iter_mut().chain(&mut self.thermal_spokes).map(|track| &mut track.path);
        let areas = self.artwork.areas.iter_mut().flat_map(|area| area.voids.iter_mut().chain([&mut area.outline]));
        for path in tracks.chain(areas).chain(self.artwork.graphics.iter_mut().map(|graphic| &mut graphic.path)) {
            path.map(false, &map);
        }

        let vias = self.vias.iter_mut().map(|via| &mut via.position);
        let markers = self.markers.iter_mut().flat_map(|it| it.position.iter_mut().chain(it.gap.iter_mut().flatten()));
        let holders = self.unnamed.kinds.iter_mut().flat_map(|kind| &mut kind.objects);
        let anchors =
            holders.filter_map(|it| if let Anchor::Board(point) = &mut it.anchor { Some(point) } else { None });
        vias.chain(markers).chain(anchors).for_each(|point| *point = map(*point));
    }
}
