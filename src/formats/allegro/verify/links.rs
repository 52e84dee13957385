//! Turns every link from a key into a handle, and notes those that lead nowhere or to the wrong kind of thing.

use super::contents::Contents;
use super::defect::{Defect, Defects, Problem};
use super::index::Index;
use super::store::{Handle, Store};
use super::table::{Cells, Column, ROWS, are_zeros};
use crate::formats::allegro::header::{self, Header, List};
use crate::formats::allegro::layout::{BLOCK, Tag, Targets, Word};
use crate::support::limits::MAX_DANGLING_KEPT;

/// One link of the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct LinkWord {
    pub key: u32,
    pub offset: u32,
    pub word: Word,
    pub expected: Targets,
    pub lenient: bool,
}

/// Links to keys that nothing has. They are often the effect of one cause, so they are judged together, later.
#[derive(Debug, Default)]
pub(super) struct DanglingLinks {
    pub kept: Vec<LinkWord>,
    pub not_kept: u64,
}

/// A header list, resolved.
#[derive(Clone, Copy, Debug)]
pub(super) struct ListStart {
    pub end: Handle,
    pub first: Handle,
    /// Where `first` is in the header.
    pub offset: u64,
    pub members: Targets,
    pub may_end_in_zero: bool,
}

pub(super) struct Resolver<'a> {
    pub index: &'a Index,
    pub defects: &'a mut Defects,
    pub dangling: DanglingLinks,
}

impl Resolver<'_> {
    pub fn resolve_tables(&mut self, store: &mut Store) {
        // So many batches stay in the cache while each of their columns is gone through.
        const TOGETHER: usize = 512 / ROWS;
        let mut spare = [[0; ROWS]; 2];
        for tag in Tag::all() {
            let (batches, links) = (store.table(tag).batches(), store.table(tag).columns.len());
            for first in (0..batches).step_by(TOGETHER) {
                for link in 0..links {
                    let column = store.table(tag).columns[link];
                    for batch in (first..batches).take(TOGETHER) {
                        self.resolve_column(store, tag, batch, &column, &mut spare);
                    }
                }
            }
        }
    }

    fn resolve_column(&mut self, store: &mut Store, tag: Tag, batch: usize, column: &Column, spare: &mut [Cells; 2]) {
        let (table, expected) = (&store.tables[usize::from(tag.0)], column.link.targets);
        let [unpacked, targets] = spare;
        let keys = table.cells(&store.shelf, batch, column.index, unpacked);
        // Many columns are all zeros, and zero is its own handle.
        if expected.contains(Tag::NONE) && are_zeros(keys) {
            return;
        }
        let targets = &mut targets[..keys.len()];
        targets.copy_from_slice(keys);
        self.index.get_all(targets);
        let kinds = targets.iter().fold(Targets::default(), |kinds, &target| kinds.with(Handle(target).tag()));
        if !expected.includes(kinds) {
            for ((row, &key), target) in (batch * ROWS..).zip(keys).zip(&mut *targets) {
                if !expected.contains(Handle(*target).tag()) {
                    let offset = (store.offset(Handle::new(tag, row)) + column.offset as u64) as u32;
                    let (word, lenient) = (column.word, column.link.lenient);
                    *target = self.resolve(LinkWord { key, offset, word, expected, lenient }).0;
                }
            }
        }
        if let Some(cells) = table.plain_cells(&mut store.shelf, batch, column.index) {
            cells[..targets.len()].copy_from_slice(targets);
        }
    }

    pub fn resolve_tails(&mut self, contents: &Contents) {
        for link in &contents.tail_links {
            self.resolve_loose(link.key, link.offset as usize, link.targets());
        }
    }

    pub fn resolve_header(&mut self, header: &Header) -> Vec<ListStart> {
        let or_none = |targets| Targets::any_of(&[targets, Targets::of(Tag::NONE)]);
        for class in 0..header::LAYER_CLASSES as u8 {
            let offset = header.offsets.layer_list(class);
            self.resolve_loose(header.word(offset), offset, or_none(Targets::of(Tag::LAYER_LIST)));
        }
        let lists = (0..header.offsets.list_count).filter_map(|number| Some((number, header.list_at(number)?)));
        lists
            .map(|(number, list)| {
                let offset = header.offsets.lists + 8 * number + 4;
                let members = List::members(number).unwrap_or(BLOCK);
                let first = if list.first == list.end {
                    Handle::NONE
                } else {
                    self.resolve_loose(list.first, offset, or_none(members))
                };
                let may_end_in_zero = number == List::SymbolPins as usize;
                ListStart { end: self.index.get(list.end), first, offset: offset as u64, members, may_end_in_zero }
            })
            .collect()
    }

    fn resolve_loose(&mut self, key: u32, offset: usize, expected: Targets) -> Handle {
        self.resolve(LinkWord { key, offset: offset as u32, word: Word::Unknown, expected, lenient: false })
    }

    fn resolve(&mut self, link: LinkWord) -> Handle {
        let target = self.index.target(link.key, link.expected);
        if target == Handle::BROKEN {
            self.reject(link);
        }
        target
    }

    #[cold]
    fn reject(&mut self, link: LinkWord) {
        let target = self.index.get(link.key);
        // Stale links must leave room for errors: one that is only counted would not fail the file.
        let room = if link.lenient { MAX_DANGLING_KEPT / 2 } else { MAX_DANGLING_KEPT };
        let problem = match target {
            Handle::BROKEN if self.dangling.kept.len() < room => return self.dangling.kept.push(link),
            Handle::BROKEN if !link.lenient => {
                self.dangling.not_kept += 1;
                return;
            }
            _ if link.lenient => Problem::StaleLink,
            _ if target.tag() == Tag::UNKNOWN_2F => Problem::UnknownTarget,
            Handle::NONE => Problem::Dangling { expected: link.expected, links: 1 },
            _ => Problem::WrongKind { expected: link.expected, found: target.tag() },
        };
        self.defects.push(Defect { offset: link.offset.into(), value: Some(link.key), word: link.word, problem });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::allegro::layout::Layout;
    use crate::formats::allegro::version::Version;

    /// Of links that want a net, where key 1 is a string and key 2 a block 2F: how many are kept, how many are only
    /// counted, and the codes of the others.
    fn rejected(links: &[(u32, bool)]) -> (usize, u64, Vec<&'static str>) {
        let mut store = Store::new(Layout::of(Version::V16_6), 2);
        store.add_string(1000, 1, b"");
        store.add_marker(Tag::UNKNOWN_2F, 2000, 2);
        let (index, defects) = (&Index::of(&store), &mut Defects::default());
        let mut resolver = Resolver { index, defects, dangling: DanglingLinks::default() };
        for &(key, lenient) in links {
            resolver.resolve(LinkWord { key, offset: 0, word: Word::Next, expected: Targets::of(Tag::NET), lenient });
        }
        let codes = resolver.defects.listed.iter().map(|defect| defect.problem.code().name()).collect();
        (resolver.dangling.kept.len(), resolver.dangling.not_kept, codes)
    }

    #[test]
    fn a_link_to_the_wrong_thing_is_judged_by_what_that_is() {
        let codes = vec!["dangling-key", "wrong-kind", "unknown-target", "stale-link"];
        assert_eq!(rejected(&[(0, false), (1, false), (2, false), (1, true)]), (0, 0, codes));
    }

    #[test]
    fn stale_links_leave_half_of_the_room_to_errors() {
        let links = [vec![(9, true); MAX_DANGLING_KEPT / 2 + 1], vec![(9, false); MAX_DANGLING_KEPT / 2 + 2]].concat();
        assert_eq!(rejected(&links), (MAX_DANGLING_KEPT, 2, vec!["stale-link"]));
    }
}
