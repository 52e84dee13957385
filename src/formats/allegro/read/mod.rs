//! Turns the blocks of a verified file into a [`Board`].
//!
//! Keys and block order mean nothing, so everything without an order of its own is sorted.

mod artwork;
mod database;
mod fields;
mod films;
mod geometry;
mod groups;
mod layers;
mod markers;
pub(crate) mod nets;
mod padstacks;
mod parts;
mod rule_sets;
mod shape_parameters;
mod stackup;
mod unnamed;

use std::cell::{Cell, RefCell};

use self::database::Database;
use self::fields::{Attributes, CHILDREN, Meanings};
use self::geometry::Scale;
use self::layers::Layers;
use super::Inventory;
use super::header::List;
use super::layout::Tag;
use super::version::Version;
use crate::board::{Artwork, Board, DesignKind, Footprint, Name, Source, natural_cmp};
use crate::formats::options::ReadOptions;
use crate::geometry::{Length, Step};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_COPIED_BYTES;

/// `inventory` is of these `bytes`.
pub(crate) fn read(bytes: &[u8], inventory: Inventory, options: &ReadOptions) -> Board {
    let database = Database::new(bytes, inventory, options);
    let reader = Reader {
        scale: Scale::of(&database.header),
        layers: Layers::new(&database),
        meanings: Meanings::new(&database),
        copy_budget: Cell::new(bytes.len().saturating_mul(2).saturating_add(MAX_COPIED_BYTES)),
        steps: RefCell::default(),
        database,
    };
    reader.board()
}

/// What every part of reading needs. Each file of this folder adds the methods for its subject.
struct Reader<'a> {
    database: Database<'a>,
    scale: Scale,
    layers: Layers,
    meanings: Meanings,
    copy_budget: Cell<usize>,
    /// Room for the path being read.
    steps: RefCell<Vec<Step>>,
}

impl Reader<'_> {
    fn board(&self) -> Board {
        let header = &self.database.header;
        let mut board = Board {
            source: Source { tool: "Allegro".into(), version: header.version.to_string().into(), kind: header.kind() },
            unit: header.unit().unwrap_or_default(),
            step: self.scale.step().max(Length(1)),
            layers: self.layers.copper.clone(),
            stackup: self.stackup(),
            padstacks: self.padstacks(),
            rule_sets: self.rule_sets(),
            rules_incomplete: header.version < Version::V16_0,
            ..Board::default()
        };
        let attributes = self.design(&mut board.artwork);
        (board.constraints, board.properties) = (attributes.constraints, attributes.properties);
        rule_sets::add_defaults(&mut board);
        rule_sets::drop_implied_properties(&mut board);
        board.properties.extend(self.films());
        board.components = self.components(&mut board.artwork);
        let memberships = self.nets(&mut board);
        board.groups = self.groups(memberships);
        board.markers = self.markers(&board);
        board.rule_sets.splice(..0, self.shape_parameters(&board.artwork));
        board.unnamed = self.unnamed();
        artwork::sort(&mut board.artwork);
        parts::sort_pins(&mut board.free_pins);
        if header.kind() == DesignKind::Symbol {
            // A symbol goes by its file's name, which is not in the file.
            board.footprints = vec![Footprint {
                name: Name::default(),
                pins: std::mem::take(&mut board.free_pins),
                properties: std::mem::take(&mut board.properties),
                artwork: std::mem::take(&mut board.artwork),
            }];
        }
        board
    }

    /// The design's own properties and artwork.
    fn design(&self, artwork: &mut Artwork) -> Attributes {
        let database = &self.database;
        for graphic in database.list(List::Graphics, &[Tag::GRAPHIC]) {
            self.graphic(&graphic, artwork);
        }
        for (list, filled) in [(List::Shapes, true), (List::Rectangles, false)] {
            for shape in database.list(list, artwork::SHAPES) {
                self.shape(&shape, filled, None, artwork);
            }
        }
        let children = database.list(List::Texts, CHILDREN).chain(database.list(List::Properties, CHILDREN));
        self.children(children, database.header.kind() == DesignKind::Symbol, &mut artwork.texts)
    }

    /// Whether `bytes` more may go into a copy of something that the file stores once.
    fn may_copy(&self, bytes: usize) -> bool {
        self.copy_budget.get().checked_sub(bytes).inspect(|&left| self.copy_budget.set(left)).is_some()
    }
}

/// The value that a table of codes gives for `code`.
fn look_up<K: PartialEq, V: Copy>(table: &[(K, V)], code: K) -> Option<V> {
    table.iter().find(|(known, _)| *known == code).map(|&(_, value)| value)
}

/// Puts things in natural order of their names, and keeps the first of any that share one.
fn sort_unique<T>(items: &mut Vec<T>, name: impl Fn(&T) -> &Name) {
    items.arrange_by(|a, b| natural_cmp(name(a), name(b)));
    items.dedup_by(|a, b| name(a) == name(b));
}

#[cfg(all(test, feature = "synth"))]
mod tests {
    use super::*;
    use crate::formats::allegro::Verifier;
    use crate::formats::allegro::layout::Word;
    use crate::formats::allegro::layout::tail::sizing_word;
    use crate::formats::allegro::parser::{Event, events};
    use crate::formats::allegro::version::Version;
    use crate::synth::allegro::{Options, write};
    use crate::synth::{Revision, sample};

    /// `verify` refuses nearly all of these files, but reading must not depend on that.
    #[test]
    fn crossed_links_and_extreme_numbers_are_survived() {
        let mut random = fastrand::Rng::with_seed(1);
        for version in [Version::V15_5, Version::V16_1, Version::V16_6, Version::V17_0, Version::V19_0] {
            let healthy = write(&sample(Revision::A), &Options { version, ..Options::default() });
            let (mut words, mut values) = (Vec::new(), vec![0, u32::MAX, 1 << 31, i32::MAX as u32]);
            for event in events(&healthy) {
                let Event::Block(block) = event else { continue };
                let harmless = block.layout.words().filter(|(_, spec)| Some(spec.name) != sizing_word(block.tag()));
                words.extend(harmless.map(|(offset, _)| block.offset as usize + offset));
                values.push(block.word(Word::Key));
            }
            for _ in 0..40 {
                let mut file = healthy.clone();
                for _ in 0..words.len() / 50 {
                    let choices = if random.bool() { 4 } else { values.len() };
                    let value = values[random.usize(..choices)];
                    file[words[random.usize(..words.len())]..][..4].copy_from_slice(&value.to_le_bytes());
                }
                let mut verifier = Verifier::default();
                verifier.feed(&file);
                let board = read(&file, verifier.finish().1.unwrap(), &ReadOptions::default());
                let steps: usize = board.tracks.iter().map(|track| track.path.steps.len()).sum();
                assert!(steps <= values.len(), "a segment was read twice");
            }
        }
    }
}
