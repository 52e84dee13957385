//! Finds each storage's streams, and compares its count with its records.

use std::io::{self, Read, Seek};

use super::records::{self, Lists};
use crate::finding::Finding;
use crate::finding::catalogue::altium::{RECORD_COUNT, STREAM_MISSING};
use crate::formats::altium::container::{Container, Entry};
use crate::formats::altium::record::Framing;
use crate::formats::altium::storage::{self, DATA, HEADER, Presence, Product, Storage};
use crate::formats::altium::u32_at;
use crate::support::wording::count;

pub(super) fn check_board(
    container: &Container,
    product: Product,
    input: &mut (impl Read + Seek),
    faults: &mut Vec<Finding>,
) -> io::Result<()> {
    let mut checker = Checker { container, product, input, faults, buffer: Vec::new(), lists: Lists::default() };
    for storage in storage::ALL {
        let Some(entry) = storage.find(container, product) else {
            let root = &container.entries[0];
            if !checker.report_garbled(root, storage.name(product)) && storage.presence == Presence::Always {
                checker.missing(root, storage.plain_name(product));
            }
            continue;
        };
        let count = checker.check(entry, storage)?;
        match *storage {
            storage::NETS => checker.lists.nets = count,
            storage::COMPONENTS => checker.lists.components = count,
            storage::POLYGONS => checker.lists.polygons = count,
            storage::BOARD if count == Some(0) => checker.missing(entry, "the record of the board's setup"),
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn check_library(
    container: &Container,
    input: &mut (impl Read + Seek),
    faults: &mut Vec<Finding>,
) -> io::Result<()> {
    let product = Product::Designer;
    let mut checker = Checker { container, product, input, faults, buffer: Vec::new(), lists: Lists::default() };
    match container.find(&[storage::LIBRARY, DATA]) {
        Some(data) => {
            let bytes = data.stream.read(checker.input, &mut checker.buffer)?;
            checker.faults.extend(records::check_first(container, data, bytes, &storage::BOARD));
        }
        None => checker.missing(&container.entries[0], "Library/Data"),
    }
    for footprint in storage::footprints(container) {
        checker.check(footprint, &storage::FOOTPRINT)?;
        for name in [storage::FOOTPRINT_PARAMETERS, storage::FOOTPRINT_TEXTS] {
            if container.child(footprint, name).is_none() {
                checker.report_garbled(footprint, name);
            }
        }
        if let Some(parameters) = container.child(footprint, storage::FOOTPRINT_PARAMETERS) {
            let bytes = parameters.stream.read(checker.input, &mut checker.buffer)?;
            checker.faults.extend(records::check_first(container, parameters, bytes, &storage::PARAMETERS));
        }
    }
    Ok(())
}

struct Checker<'a, R> {
    container: &'a Container,
    product: Product,
    input: &'a mut R,
    faults: &'a mut Vec<Finding>,
    /// Holds each stream in turn.
    buffer: Vec<u8>,
    lists: Lists,
}

impl<R: Read + Seek> Checker<'_, R> {
    /// Returns the number of records, if nothing puts it in doubt.
    fn check(&mut self, entry: &Entry, storage: &Storage) -> io::Result<Option<usize>> {
        let counted = storage.presence != Presence::Uncounted;
        let Some(data) = self.container.child(entry, DATA) else {
            if counted || self.container.child(entry, HEADER).is_some() {
                self.missing(entry, DATA);
            }
            return Ok(None);
        };
        let bytes = data.stream.read(self.input, &mut self.buffer)?;
        let found = records::check(self.container, data, bytes, storage, self.lists, self.faults);
        let (Some(found), true) = (found, counted) else { return Ok(found) };
        let Some(header) = self.container.child(entry, HEADER) else {
            self.missing(entry, HEADER);
            return Ok(Some(found));
        };
        let stated = u32_at(header.stream.read_start(self.input, &mut self.buffer, 4)?, 0);
        if !header.stream.whole || stated.map(|stated| stated as usize) == Some(found) {
            return Ok(Some(found));
        }
        let name = if storage.framing == Framing::Footprint { &entry.name } else { storage.plain_name(self.product) };
        let stated =
            stated.map_or("has no count".to_owned(), |stated| format!("counts {}", count(stated.into(), "record")));
        let (offset, length) = if header.stream.length() == 0 { (header.offset, 0) } else { header.stream.span(0, 4) };
        let fault = Finding::new(RECORD_COUNT, offset, length, format!("{name} {stated} and holds {found}"));
        let stream = Some(self.container.path(header));
        self.faults.push(Finding { stream, ..fault.with_label(format!("should be {found}")) });
        Ok(None)
    }

    /// Reports an entry whose name is one letter away from the `name` that its storage lacks. Without this, the board
    /// would pass for one that has no such objects.
    fn report_garbled(&mut self, storage: &Entry, name: &str) -> bool {
        let is_close = |entry: &&Entry| {
            let typos = entry.name.chars().zip(name.chars()).filter(|(a, b)| !a.eq_ignore_ascii_case(b));
            entry.name.chars().count() == name.len() && typos.count() == 1
        };
        let garbled = self.container.children(storage).find(is_close).filter(|_| self.container.complete);
        self.faults.extend(garbled.map(|entry| {
            let message = format!("{name} is missing, and \"{}\" stands in its place", self.container.path(entry));
            Finding::new(STREAM_MISSING, entry.offset, 64, message).with_label("a damaged name")
        }));
        garbled.is_some()
    }

    fn missing(&mut self, storage: &Entry, name: &str) {
        // Otherwise the fault in the directory has been reported, and explains this.
        if self.container.complete {
            let is_root = std::ptr::eq(storage, &self.container.entries[0]);
            let owner = if is_root { "the file".to_owned() } else { self.container.path(storage) };
            let fault = Finding::new(STREAM_MISSING, storage.offset, 64, format!("{name} is missing from {owner}"));
            self.faults.push(Finding { stream: (!is_root).then_some(owner), ..fault.with_label("should hold it") });
        }
    }
}
