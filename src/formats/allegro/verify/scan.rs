//! Takes the parser's events after the header, and at the end runs the checks in their order.

use super::causes::{Evidence, Extent};
use super::contents::Contents;
use super::defect::Problem;
use super::describe::Describer;
use super::graph::Graph;
use super::index::Index;
use super::inventory::Inventory;
use super::links::{DanglingLinks, Resolver};
use super::losses::{self, header_word};
use super::regions::{Regions, Seen};
use super::store::{Store, Stretch, Waiting};
use super::xref::Xref;
use super::{design, keys, rings};
use crate::finding::catalogue::file;
use crate::finding::{Finding, Findings};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::layer::ETCH;
use crate::formats::allegro::header::{self, Header};
use crate::formats::allegro::layout::{Layout, Lead, Tag, Targets};
use crate::formats::allegro::parser::{Event, string_size};
use crate::support::limits::{MAX_OBJECTS, MAX_REPEATS};

#[derive(Debug)]
pub(super) struct Scan {
    pub header: Header,
    lead: Lead,
    store: Store,
    /// For each kind, the blocks of this run that have no row yet.
    waiting: [Vec<Waiting>; Tag::COUNT],
    contents: Contents,
    regions: Regions,
    extent: Extent,
    xref: Option<Xref>,
    /// Strings and keyed blocks so far.
    objects: u64,
}

impl Scan {
    pub fn new(header: Header) -> Self {
        Self::with_room_for(stated_objects(&header).min(MAX_OBJECTS) as usize, header)
    }

    /// Objects that there is no room for are packed.
    pub fn with_room_for(objects: usize, header: Header) -> Self {
        let mut store = Store::new(Layout::of(header.version), objects);
        for number in 0..header.offsets.list_count {
            if let Some(list) = header.list_at(number).filter(|list| list.end != 0) {
                store.add_marker(Tag::LIST_END, header.offsets.lists + 8 * number, list.end);
            }
        }
        let contents = Contents::new(header.layer_list(ETCH));
        let extent = Extent { strings_end: header::SIZE as u64, ..Extent::default() };
        Self {
            lead: Lead::of(header.version),
            header,
            store,
            waiting: [const { Vec::new() }; Tag::COUNT],
            contents,
            regions: Regions::default(),
            extent,
            xref: None,
            objects: 0,
        }
    }

    /// Why the file is not checked, if it is past a limit.
    pub fn refusal(&self) -> Option<Finding> {
        let objects = self.objects.max(stated_objects(&self.header));
        let message = || format!("the file has more than {MAX_OBJECTS} objects");
        (objects > MAX_OBJECTS).then(|| Finding::new(file::LIMIT_EXCEEDED, 0, 0, message()))
    }

    /// Takes `blocks` that lie in `stretch`. Which kind comes next is unpredictable, so they are first sorted by kind,
    /// and most of the work is done on one kind at a time.
    #[inline(always)]
    pub fn blocks<'a>(&mut self, stretch: Stretch<'a>, blocks: impl Iterator<Item = Block<'a>>) {
        let mut kinds = Targets::default();
        for block in blocks {
            let (offset, tag, key) = (block.offset, block.tag(), block.key());
            self.regions.see(Seen { offset, tag, is_odd: self.lead.is_odd(block.lead()), key: key.unwrap_or(0) });
            if let Some(key) = key {
                let start = (offset - stretch.offset) as u32;
                self.waiting[usize::from(tag.0) % Tag::COUNT].push(Waiting { start, key });
                kinds = kinds.with(tag);
            }
            match tag {
                _ if !block.layout.has_tail => {}
                Tag::TEXT_STRING if block.tail().is_empty() => _ = self.extent.first_empty_text.get_or_insert(offset),
                Tag::TEXT_STRING => {}
                Tag::XREF_TABLE => {
                    self.add_waiting(stretch, std::mem::take(&mut kinds));
                    self.xref_table(block);
                }
                _ => self.contents.tail(block),
            }
        }
        self.add_waiting(stretch, kinds);
    }

    #[inline(never)]
    fn add_waiting(&mut self, stretch: Stretch<'_>, kinds: Targets) {
        let layouts = self.store.layout;
        for layout in kinds.tags().filter_map(|tag| layouts.block(tag)) {
            let blocks = &mut self.waiting[usize::from(layout.tag.0)];
            self.store.add_blocks(layout, stretch, blocks, |block| self.contents.detail(block));
            self.objects += blocks.len() as u64;
            blocks.clear();
        }
        self.contents.settle();
    }

    pub fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Block(block) => {
                self.blocks(Stretch { offset: block.offset, bytes: block.bytes }, [block].into_iter())
            }
            Event::String { offset, key, text } => {
                self.regions.see(Seen { offset, tag: Tag::STRING, is_odd: false, key });
                self.objects += 1;
                self.store.add_string(offset, key, text);
                self.extent.strings_end = offset + string_size(text);
            }
            Event::Tail { tag: Tag::XREF_TABLE, bytes, .. } => self.xref.iter_mut().for_each(|xref| xref.add(bytes)),
            Event::Tail { tag: Tag::KEY_LIST, offset, bytes } => self.contents.key_list(offset, bytes),
            Event::ZeroGap { offset, length } => self.regions.gap(offset..offset + length),
            Event::Fault(fault) => {
                let doubted_from = self.regions.open(fault, &mut self.store);
                self.contents.forget_from(doubted_from);
            }
            Event::Resumed { offset, zeros } => self.regions.close(offset, zeros),
            Event::End { data_end, length } => (self.extent.data_end, self.extent.length) = (data_end, length),
            Event::Header(_) | Event::Tail { .. } => {}
        }
    }

    #[cold]
    fn xref_table(&mut self, block: Block<'_>) {
        self.extent.xref_start.get_or_insert(block.offset);
        self.xref.get_or_insert_with(|| Xref::new(block.offset, &self.store)).add(block.tail());
    }

    pub fn conclude(mut self) -> (Findings, Inventory) {
        let mut findings = Findings::default();
        let whole = self.regions.lost.is_empty();
        // Damage takes objects out of the store again.
        let xref = self.xref.take().filter(|xref| whole && xref.objects == self.objects);
        let stale_xref = xref.as_ref().and_then(Xref::finding);
        let mut index = xref.map_or_else(|| Index::of(&self.store), |xref| xref.index);
        let mut defects = std::mem::take(&mut self.contents.defects);

        let repeats = index.repeats.len();
        keys::settle_repeats(&self.store, &mut index, &mut defects);
        index.name_slots = if whole { self.contents.name_slots } else { u16::MAX.into() };
        let mut resolver = Resolver { index: &index, defects: &mut defects, dangling: DanglingLinks::default() };
        let lists = resolver.resolve_header(&self.header);
        resolver.resolve_tables(&mut self.store);
        resolver.resolve_tails(&self.contents);
        let mut dangling = resolver.dangling;

        let (header, store) = (&self.header, &self.store);
        let mut evidence = Evidence { header, store, extent: &self.extent, defects: &defects, dangling: &mut dangling };
        let diagnosis = evidence.diagnose(self.regions);
        losses::report(&diagnosis, header, self.extent.length, &mut findings);
        let is_ruined = |offset| diagnosis.ruined.iter().any(|span| span.contains(&offset));
        if !is_ruined(0) {
            check_header(header, &mut findings);
        }
        keys::report_missing(store, dangling, repeats, &mut defects);

        let graph = Graph { store, index: &index };
        rings::check(graph, &lists, &mut defects, diagnosis.causes.is_empty());
        let copper_layers = self.contents.copper_layers.as_deref();
        design::check(graph, copper_layers.map(<[_]>::len), &mut defects);

        defects.discard(|defect| match defect.problem {
            Problem::RepeatedKey { other } if is_ruined(store.offset(other)) => true,
            _ => is_ruined(defect.offset),
        });

        let describer = Describer { graph, copper_layers: copper_layers.unwrap_or_default() };
        defects.listed.iter().for_each(|defect| findings.push(describer.finding(defect)));
        defects.counts.iter().for_each(|&(code, count)| findings.omit(code, count.saturating_sub(MAX_REPEATS)));
        stale_xref.into_iter().for_each(|finding| findings.push(finding));
        (findings, Inventory { header: self.header, store: self.store, index })
    }
}

/// A count that the stated length has no room for is damage, not size.
fn stated_objects(header: &Header) -> u64 {
    let stated = u64::from(header.word(header::OBJECT_COUNT));
    if 8 * stated <= header.file_length() { stated } else { 0 }
}

fn check_header(header: &Header, findings: &mut Findings) {
    let offsets = header.offsets;
    let faults = [
        (
            header.word(header::PROBE).to_le_bytes() != header::LINE_END_PROBE,
            header::PROBE,
            "signature bytes are wrong",
        ),
        (header.unit().is_none(), offsets.unit, "unit of length is none of the five that exist"),
        (header.divisor() as i32 <= 0, offsets.divisor, "coordinate divisor is not a positive number"),
    ];
    for (_, offset, what) in faults.into_iter().filter(|&(faulty, ..)| faulty) {
        findings.push(header_word(header, offset, format!("the header's {what}")));
    }
}
