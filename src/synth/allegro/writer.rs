//! The state that the parts of the writer share, and the order in which they run.

use std::collections::BTreeMap;
use std::hash::Hash;

use foldhash::HashMap;

use super::Options;
use super::database::{Database, Id, put, put_text};
use crate::board::{Board, DesignKind, Name};
use crate::formats::allegro::header::{self, Offsets};
use crate::formats::allegro::layout::{EDGE, Tag, Word, tail};
use crate::geometry::{Length, Point};

pub(super) struct Writer<'a> {
    pub board: &'a Board,
    pub db: Database,
    pub padstacks: HashMap<&'a str, Id>,
    /// Each named net's block, and its pins and copper so far.
    pub nets: HashMap<&'a str, (Id, Vec<Id>)>,
    /// The links from each object, by its key, to the groups that it is in.
    pub memberships: BTreeMap<u32, (Id, Vec<Id>)>,
    /// The shapes of each constraint region.
    pub regions: HashMap<Name, Vec<Id>>,
    /// The designer's own subclasses of each layer class.
    pub subclasses: BTreeMap<u8, Slots<Name>>,
    /// Each a height and a stroke.
    pub text_sizes: Slots<[Length; 2]>,
    pub user_properties: Slots<Name>,
    pub table_names: Slots<Name>,
    divisor: u32,
}

/// The contents of a table, whose slots blocks refer to by index.
#[derive(Default)]
pub(super) struct Slots<T> {
    pub values: Vec<T>,
    indices: HashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Slots<T> {
    pub fn index(&mut self, value: &T) -> usize {
        *self.indices.entry(value.clone()).or_insert_with(|| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

/// A valid Allegro file of `board`. What the version has no place for is left out, and lengths are rounded to its step.
pub fn write(board: &Board, options: &Options) -> Vec<u8> {
    let mut writer = Writer {
        board,
        db: Database::new(*options),
        padstacks: HashMap::default(),
        nets: HashMap::default(),
        memberships: BTreeMap::new(),
        regions: HashMap::default(),
        subclasses: BTreeMap::new(),
        text_sizes: Slots::default(),
        user_properties: Slots::default(),
        table_names: Slots::default(),
        divisor: (board.unit.nm() / board.step.0.max(1) as f64).round().max(1.0) as u32,
    };
    writer.header();
    writer.stackup();
    writer.rule_sets();
    writer.design_properties();
    writer.padstacks();
    writer.nets();
    writer.parts();
    writer.symbol();
    writer.routing();
    writer.board_artwork(&board.artwork);
    writer.groups();
    writer.markers();
    if options.editor_state {
        writer.editor_state();
    }
    writer.branches();
    writer.close_memberships();
    writer.layer_lists();
    writer.font_table();
    writer.name_tables();
    writer.cross_references();
    writer.db.into_file()
}

impl Writer<'_> {
    fn header(&mut self) {
        let (version, bytes) = (self.db.options.version, &mut self.db.header);
        let offsets = Offsets::of(version);
        let role = match self.board.source.kind {
            DesignKind::Symbol => 2,
            DesignKind::Module => 7,
            DesignKind::Board | DesignKind::Library | DesignKind::Netlist => 1,
        };
        put(bytes, 0, version.magic());
        // Every real file has this in its second word.
        put(bytes, 4, 3);
        put(bytes, header::ROLE, role);
        put(bytes, header::PROBE, u32::from_le_bytes(header::LINE_END_PROBE));
        put_text(bytes, offsets.programs, 60, "all (written by brdcheck)");
        bytes[offsets.unit] = header::UNITS.iter().position(|&unit| unit == self.board.unit).unwrap_or(0) as u8 + 1;
        put(bytes, offsets.divisor, self.divisor);
    }

    /// A length in coordinate steps.
    pub fn steps(&self, length: Length) -> f64 {
        length.0 as f64 * f64::from(self.divisor) / self.board.unit.nm()
    }

    /// A length as a word.
    pub fn length(&self, length: Length) -> u32 {
        self.steps(length).round() as i32 as u32
    }

    pub fn position(&self, point: Point) -> [(Word, u32); 2] {
        [(Word::X, self.length(point.x)), (Word::Y, self.length(point.y))]
    }

    /// Adds a table of this kind, and has `fill` write each value into its slot.
    pub fn table<T>(&mut self, kind: u16, values: &[T], fill: impl Fn(&mut [u8], &T)) {
        let count = values.len() as u32;
        let words = [(Word::Capacity, count + 1), (Word::Count, count), (Word::LastUsed, count.wrapping_sub(1))];
        let table = self.db.add(Tag::TABLE, kind, &words);
        let size = tail::table_record(kind, self.db.options.version).expect("the writer uses known tables");
        for (slot, value) in self.db.tail_mut(table).chunks_mut(size).zip(values) {
            fill(slot, value);
        }
        self.db.enlist(header::List::Tables, table);
    }

    /// The editor's display list: keys of drawn things, in runs that a zero ends.
    fn cross_references(&mut self) {
        let drawn = self
            .db
            .blocks
            .iter()
            .filter(|id| EDGE.contains(id.tag) || matches!(id.tag, Tag::PIN | Tag::VIA | Tag::TRACK | Tag::SHAPE));
        let keys: Vec<u8> = drawn.flat_map(|id| [id.key, 0]).flat_map(u32::to_le_bytes).collect();
        self.db.add_with_tail(Tag::XREF_TABLE, 0, &[], &keys);
    }
}
