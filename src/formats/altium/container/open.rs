//! Walks a compound file: header, DIFAT, FAT, directory, mini FAT, and the chain of every stream.

use std::io::{self, Read, Seek, SeekFrom};

use super::directory::{self, Directory};
use super::header::{self, Header, MINI_CUTOFF, MINI_SECTOR};
use super::table::{Chain, DIFAT_SECTOR, End, FAT_SECTOR, FREE, Fault, Link, Table};
use super::{Container, Stream, read_at};
use crate::finding::catalogue::altium::{CONTAINER_HEADER, SECTOR_CHAIN};
use crate::finding::{Finding, Severity};
use crate::formats::altium::u32_at;
use crate::support::wording::count;

impl Container {
    pub fn open(input: &mut (impl Read + Seek)) -> io::Result<Self> {
        let mut container = Self::default();
        container.extent.actual = input.seek(SeekFrom::End(0))?;
        let Ok(header) = read_at(input, 0, header::SIZE as u64)?.try_into().map(Header) else {
            (container.extent.expected, container.extent.at_least) = (header::SIZE as u64, true);
            return Ok(container);
        };
        if let Some(fault) = header.fault() {
            container.faults.push(fault);
            container.extent.expected = container.extent.actual;
            return Ok(container);
        }
        container.sector_size = header.sector_size();
        let fat = Table::new(container.sector_size, header.word(header::FAT_COUNT).into());
        let mut walk = Walk { input, header, container, fat, buffer: Vec::new() };
        walk.load_fat()?;
        walk.load_directory()?;
        walk.locate_streams()?;
        Ok(walk.finish())
    }
}

struct Walk<'a, R> {
    input: &'a mut R,
    header: Header,
    container: Container,
    fat: Table,
    buffer: Vec<u8>,
}

impl<R: Read + Seek> Walk<'_, R> {
    fn offset(&self, sector: u32) -> u64 {
        (u64::from(sector) + 1) * self.container.sector_size
    }

    fn header_link(&self, offset: usize) -> Link {
        Link { to: self.header.word(offset), offset: offset as u64 }
    }

    /// Notes that the file must reach to the end of `sector`.
    fn expect(&mut self, sector: u32) {
        let end = self.offset(sector) + self.container.sector_size;
        self.container.extent.expected = self.container.extent.expected.max(end);
    }

    /// Checks a link to one of the FAT's or the DIFAT's own sectors.
    fn is_addressable(&mut self, link: Link, owner: &str) -> bool {
        let addressable = u64::from(link.to) < self.fat.capacity();
        if addressable {
            self.expect(link.to);
            let end = self.offset(link.to) + self.container.sector_size;
            self.container.extent.unpadded[0] = self.container.extent.unpadded[0].max(end);
        } else {
            self.container.faults.push(Fault::dangling(link).finding(owner));
        }
        addressable
    }

    /// The links to the FAT's sectors, and to the DIFAT sectors that list those past the header's own.
    fn list_fat(&mut self) -> io::Result<(Vec<Link>, Vec<Link>)> {
        let (count, size) = (self.header.word(header::FAT_COUNT) as usize, self.container.sector_size);
        let in_header = 0..count.min(header::FAT_LIST_LENGTH);
        let mut fat: Vec<_> = in_header.map(|index| self.header_link(header::FAT_LIST + 4 * index)).collect();
        let (mut difat, mut next) = (Vec::new(), self.header_link(header::DIFAT_START));
        let mut seen = foldhash::HashSet::default();
        while fat.len() < count && self.is_addressable(next, "the DIFAT") {
            difat.push(next);
            let home = self.offset(next.to);
            let bytes = read_at(self.input, home, size)?;
            if !seen.insert(next.to) || (bytes.len() as u64) < size {
                break;
            }
            let link = |at: usize| Link { to: u32_at(&bytes, at).unwrap_or(FREE), offset: home + at as u64 };
            fat.extend((0..bytes.len() - 4).step_by(4).take(count - fat.len()).map(link));
            next = link(bytes.len() - 4);
        }
        Ok((fat, difat))
    }

    fn load_fat(&mut self) -> io::Result<()> {
        let (links, difat) = self.list_fat()?;
        let (size, actual) = (self.container.sector_size, self.container.extent.actual);
        let mut found = Vec::new();
        for link in links {
            if !self.is_addressable(link, "the FAT") {
                break;
            }
            let home = self.offset(link.to);
            // Only the part of the FAT that describes sectors in the file, so that its length bounds our memory.
            if found.len() as u64 * (size / 4) * size < actual {
                let bytes = read_at(self.input, home, size)?;
                self.container.extent.at_least |= (bytes.len() as u64) < size;
                self.fat.push(home, &bytes);
            } else {
                self.container.extent.at_least |= home >= actual;
            }
            self.container.fat_offsets.push(home);
            found.push(link);
        }
        self.container.extent.at_least |= found.len() < self.header.word(header::FAT_COUNT) as usize;
        for (links, owner, mark) in [(found, "the FAT", FAT_SECTOR), (difat, "the DIFAT", DIFAT_SECTOR)] {
            let unmarked = links.iter().find_map(|link| Some((link.to, self.fat.wrong_mark(link.to, mark)?)));
            self.container.unmarked = self.container.unmarked.take().or(unmarked.map(|(sector, link)| {
                let message = format!("sector {sector} holds a part of {owner}, and is not marked as such");
                Finding::new(SECTOR_CHAIN, link.offset, 4, message).with_label(format!("should be {mark:#X}"))
            }));
            let shared = links.into_iter().filter_map(|link| self.fat.reserve(link).err()).reduce(|first, _| first);
            self.container.faults.extend(shared.map(|fault| fault.finding(owner)));
        }
        Ok(())
    }

    /// Follows a chain of the FAT.
    fn follow(&mut self, start: Link) -> Chain {
        let chain = self.fat.follow(start);
        if let Some(&last) = chain.sectors.iter().max() {
            self.expect(last);
        }
        if let End::Unknown(sector) = chain.end {
            self.expect(sector);
            self.container.extent.at_least = true;
        }
        chain
    }

    /// The first `size` bytes of the sectors at `offsets`, as far as the file has them.
    fn locate(&self, offsets: impl Iterator<Item = u64>, unit: u64, size: u64) -> (Stream, u64) {
        let (mut stream, mut left, mut end, mut cut) = (Stream::default(), size, 0, false);
        for offset in offsets.take(size.div_ceil(unit) as usize) {
            let length = left.min(unit);
            let present = length.min(self.container.extent.actual.saturating_sub(offset));
            if !cut {
                stream.push(offset, present);
            }
            (left, end, cut) = (left - length, end.max(offset + length), cut || present < length);
        }
        stream.whole = left == 0 && !cut;
        (stream, end)
    }

    /// A chain whose every sector is content: the directory or the mini FAT.
    fn locate_table(&mut self, start: usize, owner: &str) -> Stream {
        let (chain, unit) = (self.follow(self.header_link(start)), self.container.sector_size);
        let offsets = chain.sectors.iter().map(|&sector| self.offset(sector));
        let (mut stream, end) = self.locate(offsets, unit, chain.sectors.len() as u64 * unit);
        self.container.extent.unpadded[0] = self.container.extent.unpadded[0].max(end);
        stream.whole &= matches!(chain.end, End::Marker(_));
        if let End::Broken(fault) = chain.end {
            self.container.faults.push(fault.finding(owner));
        }
        stream
    }

    fn load_directory(&mut self) -> io::Result<()> {
        let stream = self.locate_table(header::DIRECTORY_START, "the directory");
        if stream.whole && stream.runs.is_empty() {
            let link = self.header_link(header::DIRECTORY_START);
            self.container.faults.push(Fault::dangling(link).finding("the directory"));
            return Ok(());
        }
        let bytes = stream.read(self.input, &mut self.buffer)?;
        let directory = Directory { bytes, stream: &stream, wide_sizes: self.header.is_version_4() };
        (self.container.entries, self.container.complete) = directory.entries(&mut self.container.faults);
        Ok(())
    }

    fn load_mini_fat(&mut self) -> io::Result<Table> {
        let (stated, size) = (self.header.word(header::MINI_FAT_COUNT), self.container.sector_size);
        if stated == 0 && self.header.word(header::MINI_FAT_START) == FREE {
            return Ok(Table::new(size, 0));
        }
        let stream = self.locate_table(header::MINI_FAT_START, "the mini FAT");
        let found = stream.length() / size;
        if stream.whole && found != u64::from(stated) {
            let sectors = count(stated.into(), "mini FAT sector");
            let message = format!("the compound file's header gives {sectors}, and the file has {found}");
            let fault = Finding::new(CONTAINER_HEADER, header::MINI_FAT_COUNT as u64, 4, message);
            self.container.faults.push(fault.with_label("wrong count"));
        }
        self.container.mini_fat_sectors = stated as usize;
        let mut table = Table::new(size, found.max(stated.into()));
        for (index, bytes) in stream.read(self.input, &mut self.buffer)?.chunks(size as usize).enumerate() {
            table.push(stream.offset(index * size as usize), bytes);
        }
        Ok(table)
    }

    fn locate_streams(&mut self) -> io::Result<()> {
        let mut mini_fat = self.load_mini_fat()?;
        let mut mini_stream = MiniStream::default();
        let sector_size = self.container.sector_size;
        for index in 0..self.container.entries.len() {
            let entry = &mut self.container.entries[index];
            let (start, size, is_root) = (entry.start, entry.size, index == 0);
            if size == 0 || !(entry.is_stream || is_root) {
                entry.stream.whole = true;
                mini_stream.whole |= is_root;
                continue;
            }
            let is_mini = size < MINI_CUTOFF.into() && !is_root;
            let mut chain = if is_mini { mini_fat.follow(start) } else { self.follow(start) };
            let (offsets, unit) = if is_mini {
                (mini_stream.offsets(&mut chain, &mini_fat, start, sector_size), MINI_SECTOR)
            } else {
                (chain.sectors.iter().map(|&sector| self.offset(sector)).collect(), sector_size)
            };
            // If the size is what is wrong, the last sector ends in padding, which must not be taken for records.
            let ends_early = matches!(chain.end, End::Marker(_)) && (offsets.len() as u64) < size.div_ceil(unit);
            let trusted = offsets.len().saturating_sub(ends_early.into());
            let (stream, end) = self.locate(offsets[..trusted].iter().copied(), unit, size);
            let sound = self.check_chain(index, &chain, unit);
            let unpadded = &mut self.container.extent.unpadded[usize::from(is_root)];
            *unpadded = end.max(*unpadded);
            if is_root {
                mini_stream = MiniStream { sectors: offsets, whole: sound };
            }
            self.container.entries[index].stream = stream;
        }
        Ok(())
    }

    /// Reports a chain that is broken, or does not fit its stream. Returns whether all of it is known and good.
    fn check_chain(&mut self, index: usize, chain: &Chain, unit: u64) -> bool {
        let entry = &self.container.entries[index];
        let (found, needed) = (chain.sectors.len() as u64, entry.size.div_ceil(unit));
        let name = || if index == 0 { "the mini stream".to_owned() } else { self.container.path(entry) };
        let mut fault = match &chain.end {
            End::Unknown(_) => return false,
            End::Marker(_) if found == needed => return true,
            End::Broken(fault) => fault.finding(&name()),
            End::Marker(link) => {
                let (size, held) = (entry.size, found * unit);
                let message = format!("{} has {size} bytes, and its sector chain ends after {held}", name());
                if found > needed {
                    let fault = Finding::new(SECTOR_CHAIN, entry.offset + directory::SIZE as u64, 4, message);
                    Finding { severity: Severity::Warning, ..fault.with_label("less than the chain holds") }
                } else if size > self.fat.capacity() * self.container.sector_size {
                    let fault = Finding::new(SECTOR_CHAIN, entry.offset + directory::SIZE as u64, 4, message);
                    fault.with_label("more than the file can hold")
                } else {
                    Finding::new(SECTOR_CHAIN, link.offset, 4, message).with_label("ends the chain early")
                }
            }
        };
        fault.stream = (index != 0).then(name);
        self.container.faults.push(fault);
        false
    }

    fn finish(mut self) -> Container {
        // Sectors that no chain reaches still count towards the length, but only where there is reason to trust them.
        if let Some(last) = self.fat.last_used()
            && (self.container.extent.is_short() || self.offset(last) < self.container.extent.actual)
        {
            self.expect(last);
        }
        self.container.sound = self.container.complete && self.container.faults.is_empty();
        self.container.extent.addressable = (self.fat.capacity() + 1) * self.container.sector_size;
        self.container
    }
}

/// The root's own stream, in which the small streams are packed.
#[derive(Default)]
struct MiniStream {
    /// The file offset of each of its sectors.
    sectors: Vec<u64>,
    whole: bool,
}

impl MiniStream {
    /// The file offsets of a chain's mini sectors. Ends the chain at the first that the mini stream does not have.
    fn offsets(&self, chain: &mut Chain, table: &Table, start: Link, sector_size: u64) -> Vec<u64> {
        let offset = |&mini: &u32| {
            let position = u64::from(mini) * MINI_SECTOR;
            Some(self.sectors.get((position / sector_size) as usize)? + position % sector_size)
        };
        let offsets: Vec<_> = chain.sectors.iter().map_while(offset).collect();
        if let Some(&outside) = chain.sectors.get(offsets.len()) {
            let link = offsets.len().checked_sub(1).map_or(start, |last| table.link(chain.sectors[last]));
            chain.end = if self.whole { End::Broken(Fault::dangling(link)) } else { End::Unknown(outside) };
        }
        offsets
    }
}
