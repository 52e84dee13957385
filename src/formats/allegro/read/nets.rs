//! Nets and their copper. A net is a ring of branches, each of which is one connected island.

use super::fields::CHILDREN;
use super::geometry::path_order;
use super::groups::Memberships;
use super::{Reader, sort_unique};
use crate::board::{Board, Name, Net, Track, TrackProperties, Via, natural_cmp};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::header::List;
use crate::formats::allegro::layout::{Tag, Word};
use crate::support::arrange::Arrange;

const COPPER: &[Tag] = &[Tag::TRACK, Tag::PIN, Tag::VIA, Tag::SHAPE, Tag::FILLED_RECT, Tag::JUNCTION, Tag::SYMBOL_PIN];

/// What marks a track as a spoke that Allegro made: a field in 16.1 and 16.4, a bit of `flags` in later files.
const THERMAL_SPOKE_FIELD: u16 = 0x94;
pub(crate) const THERMAL_SPOKE_FLAG: u32 = 0x8000;

impl<'a> Reader<'a> {
    /// Fills in the nets, tracks, vias, copper shapes and a symbol's pins.
    pub(super) fn nets(&self, board: &mut Board) -> Memberships {
        let database = &self.database;
        let mut memberships = Memberships::default();
        let mut nets: Vec<_> = database.list(List::Nets, &[Tag::NET]).map(|net| (self.net_name(&net), net)).collect();
        nets.arrange_by(|(a, _), (b, _)| natural_cmp(a.as_deref().unwrap_or(""), b.as_deref().unwrap_or("")));
        let (nameless, named) = nets.split_at(nets.partition_point(|(name, _)| name.is_none()));

        let branches = |net| database.ring(net, Word::FirstBranch, &[Tag::BRANCH]);
        let stray = nameless.iter().flat_map(|(_, net)| branches(net));
        self.copper(stray.chain(database.list(List::NetlessBranches, &[Tag::BRANCH])), None, board);
        for (name, net) in named.iter().filter_map(|(name, net)| Some((name.as_ref()?, net))) {
            let islands = self.copper(branches(net), Some(name), board);
            let attributes = self.attributes(net, Word::Fields);
            self.note_memberships(net, &mut memberships);
            board.nets.push(Net {
                name: name.clone(),
                auto_named: is_auto_name(name),
                unrouted: Some(islands.saturating_sub(1)),
                constraints: attributes.constraints,
                properties: attributes.properties,
            });
        }
        board.track_properties.arrange_by_key(|track| (track.start, track.layer.role));
        sort_unique(&mut board.nets, |net| &net.name);
        memberships
    }

    /// Allegro makes a nameless net for each unconnected pin and each piece of stray copper.
    pub(super) fn net_name(&self, net: &Block<'_>) -> Option<Name> {
        Some(self.database.name(net, Word::Name)).filter(|name| !name.is_empty())
    }

    /// Adds the copper of one net, and returns how many of its islands hold a pin.
    fn copper(&self, branches: impl Iterator<Item = Block<'a>>, net: Option<&Name>, board: &mut Board) -> u32 {
        let (first_track, first_spoke, first_via) = (board.tracks.len(), board.thermal_spokes.len(), board.vias.len());
        let mut islands = 0;
        for branch in branches {
            let mut has_pin = false;
            for item in self.database.ring(&branch, Word::FirstItem, COPPER) {
                has_pin |= item.tag() == Tag::PIN;
                self.copper_item(&item, net, board);
            }
            islands += u32::from(has_pin);
        }
        sort_tracks(&mut board.tracks[first_track..]);
        sort_tracks(&mut board.thermal_spokes[first_spoke..]);
        board.vias[first_via..].sort_unstable_by(|a, b| (a.position, &a.padstack).cmp(&(b.position, &b.padstack)));
        islands
    }

    fn copper_item(&self, item: &Block<'_>, net: Option<&Name>, board: &mut Board) {
        match item.tag() {
            Tag::TRACK => self.track(item, net, board),
            Tag::VIA => {
                let properties = self.attributes(item, Word::Fields).into_properties();
                board.vias.push(Via {
                    net: net.cloned(),
                    position: self.scale.position(item),
                    padstack: self.padstack_name(item),
                    bare_layers: 0,
                    tied_nets: self.tied_nets(&properties),
                    properties,
                });
            }
            Tag::SHAPE | Tag::FILLED_RECT => self.shape(item, true, net, &mut board.artwork),
            Tag::SYMBOL_PIN => board.free_pins.push(self.symbol_pin(item)),
            _ => {}
        }
    }

    fn track(&self, track: &Block<'_>, net: Option<&Name>, board: &mut Board) {
        let mut is_spoke = track.word(Word::Flags) & THERMAL_SPOKE_FLAG != 0;
        let children = self.database.ring(track, Word::Fields, CHILDREN).inspect(|child| {
            is_spoke |= child.tag() == Tag::FIELD && child.code() == THERMAL_SPOKE_FIELD;
        });
        let properties = self.attributes_in(children).into_properties();
        let tracks = if is_spoke { &mut board.thermal_spokes } else { &mut board.tracks };
        let first = tracks.len();
        self.strokes(track, |width, path| {
            tracks.push(Track { net: net.cloned(), layer: self.layer(track), width, path })
        });
        if let Some((first, last)) =
            tracks.get(first).zip(tracks.last()).filter(|_| !is_spoke && !properties.is_empty())
        {
            let (net, layer, start) = (net.cloned(), first.layer.clone(), first.path.start.min(last.path.end()));
            board.track_properties.push(TrackProperties { net, layer, start, properties });
        }
    }
}

fn sort_tracks(tracks: &mut [Track]) {
    tracks.sort_unstable_by(|a, b| {
        (a.layer.role, a.width).cmp(&(b.layer.role, b.width)).then_with(|| path_order(&a.path, &b.path))
    });
}

/// Whether a schematic editor made the name up: OrCAD's `N12345`, Design Entry HDL's `UNNAMED_1_CAP_I5_A`,
/// DxDesigner's `$1N23`, Eagle's `N$4`.
pub(crate) fn is_auto_name(name: &str) -> bool {
    let digits = |text: &str, at_least| text.len() >= at_least && text.bytes().all(|byte| byte.is_ascii_digit());
    // OrCAD appends the path of a hierarchical block.
    let stem = name.split('_').next().unwrap_or(name);
    stem.strip_prefix('N').is_some_and(|rest| digits(rest, 5))
        || name.starts_with("UNNAMED_")
        || name.strip_prefix("N$").is_some_and(|rest| digits(rest, 1))
        || name
            .strip_prefix('$')
            .and_then(|rest| rest.split_once('N'))
            .is_some_and(|(a, b)| digits(a, 1) && digits(b, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn made_up_names_are_told_from_chosen_ones() {
        for name in ["N00083", "N12836963", "N166316_PHASE1", "UNNAMED_1_LED_I19_A", "$1N23", "N$4"] {
            assert!(is_auto_name(name), "{name}");
        }
        for name in ["N", "N12V", "N5", "N1234", "NRST", "N_12345", "$N", "GND"] {
            assert!(!is_auto_name(name), "{name}");
        }
    }
}
