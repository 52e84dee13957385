//! Walks every header list and every ring, once: each must end where it should, and its members must fit it.

use std::collections::BTreeMap;

use super::defect::{Defect, Defects, Problem, Ring};
use super::graph::Graph;
use super::links::ListStart;
use super::store::{Handle, Store};
use super::table::{Cells, Column, are_zeros};
use crate::formats::allegro::layout::{EDGE, Tag, Targets, Word};

/// How a chain passes through one kind of block.
#[derive(Clone, Copy)]
struct Hop<'a> {
    next: &'a Column,
    /// `None` if the member does not name its owner.
    owner: Option<&'a Column>,
    /// A pin is in three chains at once; each has its own bit in the block's marks.
    mark: u8,
}

const PIN_CHAINS: [(Tag, Word); 4] = [
    (Tag::PIN, Word::Next),
    (Tag::PIN, Word::NextInComponent),
    (Tag::PIN, Word::NextInPlacement),
    (Tag::SYMBOL_PIN, Word::NextInBranch),
];

const fn mark_of(next: Word) -> u8 {
    match next {
        Word::Next => 1,
        Word::NextInComponent => 2,
        _ => 4,
    }
}

/// What is common to all chains that start at the same word of the same kind of block.
struct Route<'a> {
    /// `None` for a kind that cannot be a member.
    hops: [Option<Hop<'a>>; Tag::COUNT],
    may_end_in_zero: bool,
    lenient: bool,
    /// The members are edges, which must join up.
    is_path: bool,
    is_outline: bool,
}

impl<'a> Route<'a> {
    fn new(store: &'a Store, members: Targets, through: Word, owner_word: Option<Word>) -> Self {
        let mut hops = [None; Tag::COUNT];
        for tag in members.tags() {
            let table = store.table(tag);
            let Some(next) = table.column(through).or(table.column(Word::Next)) else { continue };
            let owner = owner_word.and_then(|word| table.column(word));
            hops[usize::from(tag.0)] = Some(Hop { next, owner, mark: mark_of(next.word) });
        }
        Self { hops, may_end_in_zero: false, lenient: false, is_path: false, is_outline: false }
    }

    fn of_ring(store: &'a Store, owner: Tag, column: &Column) -> Option<Self> {
        let link = column.link;
        Some(Self {
            may_end_in_zero: column.word == Word::FirstPad,
            lenient: link.lenient,
            is_path: column.word == Word::FirstSegment && owner != Tag::SHAPE_EDGES,
            is_outline: matches!(owner, Tag::SHAPE | Tag::VOID),
            ..Self::new(store, link.targets, link.ring_through?, link.ring_owner)
        })
    }

    #[inline]
    fn hop(&self, handle: Handle) -> Option<Hop<'a>> {
        self.hops[usize::from(handle.tag().0)]
    }
}

/// A walk that did not reach its end.
struct Astray {
    ring: Ring,
    lenient: bool,
    /// Each link taken, the head's first: where it is, what it is called, and where it leads.
    links: Vec<(u64, Word, Handle)>,
}

struct Walker<'a> {
    graph: Graph<'a>,
    shelf: &'a [Cells],
    defects: &'a mut Defects,
    /// For each block, the chains that have passed through it.
    marks: [Vec<u8>; Tag::COUNT],
    astray: Vec<Astray>,
}

/// Blocks that nothing reaches are reported only if the file `is_whole` and has no other error: else they are effects.
pub(super) fn check(graph: Graph<'_>, lists: &[ListStart], defects: &mut Defects, is_whole: bool) {
    let store = graph.store;
    let marks = std::array::from_fn(|tag| vec![0; store.tables[tag].len()]);
    let mut walker = Walker { graph, shelf: store.shelf.columns(), defects, marks, astray: Vec::new() };
    for list in lists.iter().filter(|list| list.first != Handle::NONE) {
        let route = Route::new(store, list.members, Word::Next, Some(Word::Owner));
        let route = Route { may_end_in_zero: list.may_end_in_zero, ..route };
        walker.walk(&route, list.end, list.first, || list.offset);
    }
    for tag in Tag::all().filter(|&tag| store.table(tag).len() > 0) {
        walker.walk_rings_of(tag);
    }
    let all_ended = walker.astray.is_empty() && walker.defects.errors().next().is_none();
    walker.blame_strays();
    if is_whole && all_ended {
        walker.report_unreached();
    }
}

impl Walker<'_> {
    fn walk_rings_of(&mut self, tag: Tag) {
        let (graph, store) = (self.graph, self.graph.store);
        for column in &store.table(tag).columns {
            let Some(route) = Route::of_ring(store, tag, column) else { continue };
            store.for_each_batch(tag, column.index, |first_owner, heads| {
                if are_zeros(heads) {
                    return;
                }
                for (_, owner) in heads.iter().zip((first_owner.0..).map(Handle)).filter(|&(&head, _)| head != 0) {
                    let first = graph.target(store.table(tag).row(self.shelf, owner.row()), column);
                    self.walk(&route, owner, first, || store.offset(owner) + column.offset as u64);
                }
            });
        }
    }

    /// The fast pass only notices that something is wrong. `explain` then finds out what, and asks for the `head`.
    #[inline(always)]
    fn walk(&mut self, route: &Route<'_>, owner: Handle, first: Handle, head: impl FnOnce() -> u64) {
        let (graph, mut current, mut steps) = (self.graph, first, 0);
        let (mut sound, mut start, mut end) = (true, None, 0);
        while current != owner {
            let Some(hop) = route.hop(current) else { break };
            let mark = &mut self.marks[usize::from(current.tag().0)][current.row()];
            if *mark & hop.mark != 0 {
                break;
            }
            *mark |= hop.mark;
            let table = graph.store.table(current.tag());
            let row = table.row(self.shelf, current.row());
            sound &= hop.owner.is_none_or(|column| graph.target(row, column) == owner);
            if route.is_path {
                let ends = row.cell(table.width - 1);
                sound &= start.is_none() || ends & 0xFFFF == end;
                (start, end) = (start.or(Some(ends & 0xFFFF)), ends >> 16);
            }
            current = graph.target(row, hop.next);
            steps += 1;
        }
        if !sound || current != owner || (route.is_outline && start != Some(end)) {
            self.explain(route, Ring { owner, head: head() }, first, steps);
        }
    }

    #[cold]
    fn explain(&mut self, route: &Route<'_>, ring: Ring, first: Handle, steps: usize) {
        let store = self.graph.store;
        let mut links = vec![(ring.head, Word::Unknown, first)];
        let mut current = first;
        while let Some(Hop { next, .. }) = route.hop(current).filter(|_| links.len() <= steps) {
            let offset = store.offset(current) + next.offset as u64;
            current = self.graph.target(store.row(current), next);
            links.push((offset, next.word, current));
        }
        let members = || links[..steps].iter().map(|&(_, _, member)| member);
        if current == ring.owner || (current == Handle::NONE && route.may_end_in_zero) {
            self.check_owners(route, ring, members());
            if route.is_path {
                self.check_path(route, members());
            }
        } else if members().any(|member| member == current) {
            self.report_link(links[steps], Problem::Loop { ring });
        } else if current != Handle::BROKEN {
            // Properties hang on chains that may end anywhere.
            let lenient = route.lenient || members().next_back().is_some_and(|last| last.tag() == Tag::FIELD);
            self.astray.push(Astray { ring, lenient, links });
        }
    }

    fn check_owners(&mut self, route: &Route<'_>, ring: Ring, members: impl Iterator<Item = Handle>) {
        let store = self.graph.store;
        for (member, column) in members.filter_map(|member| Some((member, route.hop(member)?.owner?))) {
            let named = self.graph.target(store.row(member), column);
            // A pad of a footprint may leave its owner empty.
            if ![ring.owner, Handle::BROKEN, Handle::NONE].contains(&named) {
                let problem =
                    if member.tag() == Tag::FIELD { Problem::StaleLink } else { Problem::WrongOwner { ring } };
                self.report_link((store.offset(member) + column.offset as u64, column.word, named), problem);
            }
        }
    }

    fn check_path(&mut self, route: &Route<'_>, edges: impl Iterator<Item = Handle>) {
        let store = self.graph.store;
        let (mut first, mut last) = (None, None);
        for edge in edges.filter(|edge| EDGE.contains(edge.tag())) {
            if last.is_some_and(|last| store.detail(last) >> 16 != store.detail(edge) & 0xFFFF) {
                self.report_point(edge, Word::X1, Problem::Discontinuous);
            }
            (first, last) = (first.or(Some(edge)), Some(edge));
        }
        if let Some((first, last)) = first.zip(last)
            && route.is_outline
            && store.detail(last) >> 16 != store.detail(first) & 0xFFFF
        {
            self.report_point(last, Word::X2, Problem::NotClosed);
        }
    }

    /// A link redirected into another chain makes two walks fail, or one: the one that gets there second finds the
    /// block marked. Only the redirected link is to blame.
    fn blame_strays(&mut self) {
        let astray = std::mem::take(&mut self.astray);
        let last_target = |walk: &Astray| walk.links[walk.links.len() - 1].2;
        let mut stopped_at: BTreeMap<_, _> =
            astray.iter().enumerate().map(|(number, walk)| (last_target(walk), number)).collect();
        let mut victims = vec![false; astray.len()];
        for (number, walk) in astray.iter().enumerate() {
            if victims[number] {
                continue;
            }
            let (taken, last) = walk.links.split_at(walk.links.len() - 1);
            let theft = taken.iter().find_map(|link| Some((*link, stopped_at.remove(&link.2)?)));
            if let Some((_, victim)) = theft {
                victims[victim] = true;
            }
            let problem = if walk.lenient { Problem::StaleLink } else { Problem::Strays { ring: walk.ring } };
            self.report_link(theft.map_or(last[0], |(link, _)| link), problem);
        }
    }

    fn report_unreached(&mut self) {
        let (graph, store) = (self.graph, self.graph.store);
        let mut report = |object: Handle| {
            let problem = Problem::Unreached { tag: object.tag() };
            self.defects.push(Defect { offset: store.offset(object), value: None, word: Word::Unknown, problem });
        };
        for tag in Tag::all().filter(|&tag| always_chained(store, tag)) {
            let unreached = memchr::memchr_iter(0, &self.marks[usize::from(tag.0)]).map(|row| Handle::new(tag, row));
            // A property whose owner is gone has been reported for its stale link.
            unreached.filter(|&it| tag != Tag::FIELD || graph.follow(it, Word::Next).is_some()).for_each(&mut report);
        }
        // A pin that has dropped out of one chain is still marked by the others, and still leads on in that one.
        for (tag, next) in PIN_CHAINS {
            let (table, marks) = (store.table(tag), &self.marks[usize::from(tag.0)]);
            let Some(column) = table.column(next) else { continue };
            for (pin, &mark) in store.handles(tag).zip(marks) {
                if mark != 0 && mark & mark_of(next) == 0 && graph.target(store.row(pin), column) != Handle::NONE {
                    report(pin);
                }
            }
        }
    }

    fn report_link(&mut self, (offset, word, target): (u64, Word, Handle), problem: Problem) {
        self.defects.push(Defect { offset, value: Some(self.graph.store.key(target)), word, problem });
    }

    fn report_point(&mut self, edge: Handle, word: Word, problem: Problem) {
        self.defects.push(Defect { offset: self.graph.store.word_offset(edge, word), value: None, word, problem });
    }
}

/// Whether every block of this kind is in a list or a ring. A pin whose pad was edited has one that is in none.
fn always_chained(store: &Store, tag: Tag) -> bool {
    store.table(tag).column(Word::Next).is_some() && !matches!(tag, Tag::MEMBERS | Tag::PAD)
}
