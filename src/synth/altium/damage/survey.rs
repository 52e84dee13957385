//! Finds the places in a healthy file where damage can be done.

use std::io::Cursor;
use std::ops::Range;

use fastrand::Rng;

use crate::formats::altium::container::{Container, Entry};
use crate::formats::altium::record::{Framing, Record, Records};
use crate::formats::altium::storage::{self, DATA, Presence, Product, Storage};

fn storage_named(name: &str) -> Option<&'static Storage> {
    storage::ALL.iter().find(|storage| Product::ALL.into_iter().any(|product| storage.name(product) == name))
}

/// How the data of the storage of this name is framed. Any name that is not known is taken for a footprint's.
pub(crate) fn framing_of(name: &str) -> Framing {
    match storage_named(name) {
        Some(storage) => storage.framing,
        None if name == storage::LIBRARY => Framing::Properties,
        None => Framing::Footprint,
    }
}

/// Whether the board's design is read from this storage. One that holds only a notice can share a name of format 5.
pub(super) fn is_read(container: &Container, entry: &Entry) -> bool {
    storage_named(&entry.name).is_some() && container.find(&[&format!("{}6", entry.name)]).is_none()
}

pub(crate) fn is_shape_based(name: &str) -> bool {
    storage_named(name).is_some_and(Storage::is_shape_based)
}

pub(super) struct Survey<'a> {
    pub bytes: &'a [u8],
    pub container: Container,
}

impl<'a> Survey<'a> {
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        let container = Container::open(&mut Cursor::new(bytes)).ok()?;
        (container.sector_size == 512).then_some(Self { bytes, container })
    }

    /// Runs of three or more sectors in a row, each with the index of its stream.
    pub fn long_runs(&self) -> Vec<(usize, Range<u32>)> {
        let large = self.container.entries.iter().enumerate().skip(1).filter(|(_, entry)| entry.size >= 4096);
        let runs = large.flat_map(|(index, entry)| entry.stream.runs.iter().map(move |run| (index, run)));
        let sector = |offset: u64| (offset / 512 - 1) as u32;
        runs.map(|(index, run)| (index, sector(run.offset)..sector(run.offset + run.length)))
            .filter(|(_, run)| run.len() >= 3)
            .collect()
    }

    pub fn sector_of_another_stream(&self, sector: u32, rng: &mut Rng) -> Option<u32> {
        let mut runs = self.long_runs();
        let (own, _) = runs.iter().find(|(_, run)| run.contains(&sector))?.clone();
        runs.retain(|(stream, _)| *stream != own);
        let (_, run) = rng.choice(runs)?;
        Some(rng.u32(run.start + 1..run.end))
    }

    /// Where the FAT has the link from `sector`.
    pub fn link_offset(&self, sector: u32) -> usize {
        self.container.fat_offsets[sector as usize / 128] as usize + sector as usize % 128 * 4
    }

    /// A counted storage that has records which `fit`, one of those, and the storage's data.
    pub fn record(&self, rng: &mut Rng, fit: impl Fn(Framing, &Record) -> bool) -> Option<(&Entry, Record, Vec<u8>)> {
        let is_counted = |entry: &&Entry| {
            let is_counted = |storage: &Storage| storage.presence != Presence::Uncounted;
            is_read(&self.container, entry) && storage_named(&entry.name).is_some_and(is_counted)
        };
        let mut storages: Vec<_> =
            self.container.top().filter(is_counted).chain(storage::footprints(&self.container)).collect();
        rng.shuffle(&mut storages);
        storages.into_iter().find_map(|storage| {
            let data = self.container.child(storage, DATA)?.stream.to_vec(&mut Cursor::new(self.bytes)).ok()?;
            let framing = framing_of(&storage.name);
            let records = Records::new(&data, framing).map_while(Result::ok).filter(|record| fit(framing, record));
            Some((storage, rng.choice(records.collect::<Vec<_>>())?, data))
        })
    }
}
