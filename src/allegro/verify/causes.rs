//! Works out what happened to a file from its lost regions, its length and its counts. One cause is one finding.

use std::ops::Range;

use super::keys;
use super::links::DanglingLinks;
use super::regions::{Region, Regions, Seen};
use super::store::Store;
use crate::allegro::header::{self, Header};
use crate::allegro::layout::Tag;
use crate::allegro::parser::FaultKind;
use crate::finding::catalogue::{allegro as codes, file};
use crate::finding::{Excerpt, Finding, Findings};
use crate::wording::count;

/// Allegro pads some files with zeros to a multiple of this.
const PADDING_UNIT: u64 = 512;

/// No block or string is smaller, on average.
const SMALL_OBJECT: u64 = 16;

/// What was read of the file as a whole.
#[derive(Clone, Debug, Default)]
pub(super) struct Extent {
    pub length: u64,
    /// The end of the last item, or of the last byte that is not zero padding.
    pub data_end: u64,
    pub xref_start: Option<u64>,
    pub strings_end: u64,
}

pub(super) struct Evidence<'a> {
    pub header: &'a Header,
    pub store: &'a Store,
    pub extent: &'a Extent,
    pub dangling: &'a mut DanglingLinks,
}

/// A finding, and the keys that went missing with it.
struct Cause {
    finding: Finding,
    keys: Range<u32>,
}

impl Evidence<'_> {
    /// Reports the causes, and takes the dangling links that they explain. Returns whether there were any.
    pub fn diagnose(&mut self, regions: Regions, findings: &mut Findings) -> bool {
        let Regions { mut lost, mut doubtful, more_lost, more_gaps, .. } = regions;
        let ending = lost.pop_if(|region| matches!(kind(region), Some(FaultKind::Cut | FaultKind::TrailingData)));
        let trailing = ending.as_ref().filter(|region| kind(region) == Some(FaultKind::TrailingData));
        let cut = self.is_cut(&lost, ending.as_ref());
        let shift = if cut { 0 } else { self.shift(&mut lost, &doubtful) };
        self.promote(&mut lost, &mut doubtful, cut || (shift == 0 && trailing.is_some()), shift);

        let mut causes = self.region_causes(&lost, shift);
        if cut {
            causes.insert(0, Cause { finding: self.truncated(ending.is_none()), keys: 0..0 });
        } else if let Some(region) = trailing.filter(|_| lost.is_empty() || shift == 0) {
            causes.push(Cause { finding: self.trailing(region.start), keys: 0..0 });
        } else if causes.is_empty() {
            causes.extend(self.miscount().map(|finding| Cause { finding, keys: 0..0 }));
        }
        if cut || !lost.is_empty() {
            self.absorb_links(&mut causes);
        }
        let damaged = !causes.is_empty();
        causes.into_iter().for_each(|cause| findings.push(cause.finding));
        findings.omit(codes::UNREADABLE_BLOCK, more_lost);
        for gap in doubtful.iter().map(|region| &region.zeros).filter(|zeros| !zeros.is_empty()) {
            let length = gap.end - gap.start;
            let message = || format!("skipped {} of zeros between blocks", count(length, "byte"));
            findings.push_with(codes::ZERO_GAP, || {
                Finding::new(codes::ZERO_GAP, gap.start, length, message()).with_label("zeros")
            });
        }
        findings.omit(codes::ZERO_GAP, more_gaps);
        damaged
    }

    fn missing_objects(&self) -> i64 {
        i64::from(self.header.word(header::OBJECT_COUNT)) - self.store.objects() as i64
    }

    /// Whether the file is short because its end is missing, rather than something in the middle.
    fn is_cut(&self, lost: &[Region], ending: Option<&Region>) -> bool {
        let stops_inside_item = ending.is_some_and(|region| kind(region) == Some(FaultKind::Cut));
        if self.extent.length >= self.header.file_length() {
            return false;
        }
        let may_have_shifted = lost.iter().any(|region| !is_zeroed(region));
        if may_have_shifted {
            // After a loss in the middle, the blocks still run on to the table or attachment that ends the file.
            let stops_in_search = lost.last().is_some_and(|region| region.end == self.extent.length);
            let table_expected = self.header.xref_end() < self.header.file_length();
            return self.extent.xref_start.is_none() && (stops_inside_item || stops_in_search || table_expected);
        }
        // A block that lost bytes can swallow the start of the next and leave no other trace.
        let reached_table = self.extent.xref_start.is_some();
        !(reached_table && lost.is_empty() && self.missing_objects() > 1)
    }

    /// By how many bytes the data is longer than it should be. Drops the regions that are only the effect of that:
    /// the header sizes the cross-reference table, so after a shift the parser stumbles again at its end.
    fn shift(&self, lost: &mut Vec<Region>, doubtful: &[Region]) -> i64 {
        let Extent { length, xref_start, .. } = *self.extent;
        let stated = self.header.file_length();
        let padding = lost.last().filter(|region| region.end == length && region.zeros == (region.start..length));
        let end = match padding {
            Some(region) if lost.len() > 1 && region.last_good.tag() == Tag::ATTACHMENT => region.start,
            _ if length > stated && length % PADDING_UNIT == 0 && self.extent.data_end <= stated => stated,
            // A block that grew can push out a zero word, which then passes for a gap.
            _ if doubtful.iter().any(|gap| gap.zeros.end - gap.zeros.start + stated == length) => length,
            _ if lost.is_empty() && self.missing_objects() == 0 => stated,
            _ => length,
        };
        let table = xref_start.unwrap_or(self.header.xref_end()).min(stated);
        if let Some(first) = lost.iter().position(|region| !is_zeroed(region) || end != stated) {
            let mut number = 0..;
            lost.retain(|region| {
                number.next() <= Some(first) || (region.start < table || end == stated) && region.start < stated
            });
        }
        end as i64 - stated as i64
    }

    /// Turns doubtful regions into lost ones where something is missing, or failing that, finds a place by the keys.
    fn promote(&self, lost: &mut Vec<Region>, doubtful: &mut Vec<Region>, explained: bool, shift: i64) {
        if self.missing_objects() != 0 && !self.dangling.kept.is_empty() {
            let mut wanted: Vec<_> = self.dangling.kept.iter().map(|link| link.key).collect();
            wanted.sort_unstable();
            lost.extend(doubtful.extract_if(.., |region| {
                let keys = self.keys_around(region);
                wanted.get(wanted.partition_point(|&key| key < keys.start)).is_some_and(|key| keys.contains(key))
            }));
            lost.sort_by_key(|region| region.start);
        }
        let only_stumbled_at_table =
            shift != 0 && lost.first().is_some_and(|region| region.last_good.tag() == Tag::XREF_TABLE);
        let unexplained = !explained && lost.is_empty() && (shift != 0 || self.missing_objects() > 0);
        if !unexplained && !only_stumbled_at_table {
            return;
        }
        let wants_keys = self.dangling.kept.iter().any(|link| !link.lenient);
        let doubt = doubtful
            .iter()
            .position(|region| if region.zeros.is_empty() { shift != 0 } else { shift > 0 || wants_keys });
        if let Some(region) =
            doubt.map(|index| doubtful.remove(index)).or_else(|| self.region_of_missing_keys(0..u64::MAX))
        {
            *lost = vec![region];
        }
    }

    /// Where the lowest missing key belongs, if that is within `span`.
    fn region_of_missing_keys(&self, span: Range<u64>) -> Option<Region> {
        let mut keys: Vec<_> = self.dangling.kept.iter().filter(|link| !link.lenient).map(|link| link.key).collect();
        keys.sort_unstable();
        keys.dedup();
        let places = keys.iter().take(4).filter_map(|&key| keys::place_of(self.store, key));
        let before = places.into_iter().find(|&object| span.contains(&self.store.offset(object)))?;
        let start = self.store.offset(before);
        let end = self.store.neighbours(start).1.map_or(self.extent.data_end, |next| self.store.offset(next));
        Some(Region {
            last_good: Seen { offset: start, lead: before.tag().0.into() },
            start,
            end,
            fault: None,
            zeros: 0..0,
        })
    }

    /// The keys between the objects on either side of a region.
    fn keys_around(&self, region: &Region) -> Range<u32> {
        let before = self.store.neighbours(region.start).0;
        let after = self.store.neighbours(region.end.saturating_sub(1)).1;
        before.zip(after).map_or(0..0, |(before, after)| self.store.key(before)..self.store.key(after))
    }

    fn region_causes(&self, lost: &[Region], shift: i64) -> Vec<Cause> {
        let shifted = lost
            .iter()
            .position(|region| !is_zeroed(region))
            .or((!lost.is_empty()).then_some(0))
            .filter(|_| shift != 0);
        let causes = lost.iter().enumerate().map(|(number, region)| {
            let finding = match region {
                _ if shifted == Some(number) => self.shifted(region, shift),
                _ if is_zeroed(region) => zeroed(&region.zeros),
                _ => self.unreadable(region, lost.len() == 1),
            };
            Cause { finding, keys: self.keys_around(region) }
        });
        let mut causes: Vec<_> = causes.collect();
        if lost.is_empty() && shift != 0 {
            let message = format!("{} somewhere before the end of the file", shift_words(shift));
            let code = if shift < 0 { file::BYTES_LOST } else { file::BYTES_INSERTED };
            causes.push(Cause { finding: Finding::new(code, header::FILE_LENGTH as u64, 4, message), keys: 0..0 });
        }
        causes
    }

    fn truncated(&self, ends_cleanly: bool) -> Finding {
        let (length, stated) = (self.extent.length, self.header.file_length());
        if ends_cleanly && self.missing_objects() == 0 && (stated % 4 != 0 || stated > 4 * length) {
            let message = format!("the header gives the file's length as {stated}, but it is whole at {length} bytes");
            return header_word(self.header, header::FILE_LENGTH, message);
        }
        let message = format!("the file is truncated: {} of {stated} missing", count(stated - length, "byte"));
        Finding::new(file::TRUNCATED, length, 0, message).with_label("the file ends here")
    }

    fn trailing(&self, start: u64) -> Finding {
        let length = self.extent.data_end.saturating_sub(start);
        let message = format!("{} of data after the end of the board", count(length, "byte"));
        Finding::new(file::TRAILING_DATA, start, length, message).with_label("should not be here")
    }

    fn shifted(&self, region: &Region, shift: i64) -> Finding {
        // A string that grew or shrank still parses; only the table's end shows it.
        let table = header::SIZE as u64..self.extent.strings_end;
        let at_table_end = region.last_good.offset <= table.end && region.end >= table.end;
        let in_table = at_table_end.then(|| self.region_of_missing_keys(table.clone())).flatten();
        let span = match in_table {
            Some(found) => found.start..found.end,
            None if region.last_good.offset <= table.start + 2 * SMALL_OBJECT => 0..region.end,
            None if at_table_end => table.start..region.end,
            None => region.last_good.offset..region.end,
        };
        let code = if shift < 0 { file::BYTES_LOST } else { file::BYTES_INSERTED };
        let message = format!("{} between bytes {:#x} and {:#x}", shift_words(shift), span.start, span.end);
        Finding::new(code, span.start, span.end - span.start, message).with_label("the data slips from here on")
    }

    fn unreadable(&self, region: &Region, only: bool) -> Finding {
        // More objects are missing than fit the region: the block before it claimed them as its tail.
        let swallowed = only && self.missing_objects() as u64 > 2 + (region.end - region.start) / SMALL_OBJECT;
        let fault = region.fault.filter(|fault| fault.offset == region.start && !swallowed);
        let start = if swallowed { region.last_good.offset } else { region.start };
        let (code, cause) = match fault.map(|fault| (fault.kind, fault.word)) {
            // Tag 1A and more kinds of property are known to exist, but not how long they are.
            Some((FaultKind::UnknownTag, lead)) if only && lead & 0xFDFF == 0x1A => {
                (codes::UNSUPPORTED_BLOCK, "a block of tag 1A, whose layout is not known".to_owned())
            }
            Some((FaultKind::UnknownKind { tag, kind }, _))
                if only && matches!((tag, kind), (Tag::FIELD, 0x64..=0x7F) | (Tag::TABLE, 1..=0x1F)) =>
            {
                (codes::UNSUPPORTED_BLOCK, format!("a {tag} of kind {kind:#x}, whose layout is not known"))
            }
            Some((FaultKind::UnknownTag, lead)) => {
                (codes::UNREADABLE_BLOCK, format!("unknown block tag {:#04x}", lead as u8))
            }
            Some((FaultKind::UnknownKind { tag, kind }, _)) => {
                (codes::UNREADABLE_BLOCK, format!("a {tag} of unknown kind {kind:#x}"))
            }
            Some((FaultKind::BadString, _)) => (codes::UNREADABLE_BLOCK, "a string with no key or no end".to_owned()),
            Some((FaultKind::BadSize { tag }, _)) => (codes::BAD_SIZE, format!("the {tag} states an impossible size")),
            _ if swallowed => {
                (codes::BAD_SIZE, format!("the {} runs over the blocks after it", region.last_good.tag()))
            }
            _ => (codes::UNREADABLE_BLOCK, "data that is not blocks".to_owned()),
        };
        let length = region.end - start;
        let message = format!("{cause}; {} could not be read", count(length, "byte"));
        let mut finding = Finding::new(code, start, if fault.is_some() { length.min(4) } else { length }, message);
        finding.excerpt = fault
            .map(|fault| Excerpt { offset: start, bytes: fault.word.to_le_bytes()[..length.min(4) as usize].into() });
        finding.with_label("reading stops here")
    }

    /// A header that disagrees with a file that is otherwise whole.
    fn miscount(&self) -> Option<Finding> {
        let (header, offsets) = (self.header, self.header.offsets);
        let counts = [
            (offsets.string_count, "strings", self.store.table(Tag::STRING).len() as u64),
            (offsets.string_bytes, "bytes of strings", self.extent.strings_end - header::SIZE as u64),
            (header::OBJECT_COUNT, "objects", self.store.objects()),
            (header::FILE_LENGTH, "bytes", self.extent.data_end),
        ];
        let (offset, what, found) =
            counts.into_iter().find(|&(offset, _, found)| u64::from(header.word(offset)) != found)?;
        Some(header_word(
            header,
            offset,
            format!("the header counts {} {what}, but the file has {found}", header.word(offset)),
        ))
    }

    /// Counts the links into each lost region under it. Those left over are other damage only if the regions' keys
    /// account for every missing object; otherwise they go to the first cause too.
    fn absorb_links(&mut self, causes: &mut [Cause]) {
        let mut absorbed = vec![0; causes.len()];
        let mut explained_keys = Vec::new();
        self.dangling.kept.retain(|link| {
            let cause = causes.iter().take(64).position(|cause| cause.keys.contains(&link.key));
            cause
                .inspect(|&cause| {
                    absorbed[cause] += 1;
                    explained_keys.push(link.key);
                })
                .is_none()
        });
        explained_keys.sort_unstable();
        explained_keys.dedup();
        if (explained_keys.len() as i64) < self.missing_objects()
            || causes.iter().any(|cause| cause.finding.offset == 0)
        {
            let rest = std::mem::take(self.dangling);
            absorbed[0] += rest.kept.len() as u64 + rest.not_kept;
        }
        for (cause, links) in causes.iter_mut().zip(absorbed).filter(|&(_, links)| links > 0) {
            cause.finding.message += &format!(" ({} into what is lost)", count(links, "link"));
        }
    }
}

fn kind(region: &Region) -> Option<FaultKind> {
    region.fault.map(|fault| fault.kind)
}

fn is_zeroed(region: &Region) -> bool {
    let zeros = region.zeros.end - region.zeros.start;
    zeros >= PADDING_UNIT && region.zeros.start <= region.start + 4
        || zeros >= 12 && region.zeros == (region.start..region.end)
        || zeros >= PADDING_UNIT && 2 * zeros >= region.end - region.start
}

fn zeroed(zeros: &Range<u64>) -> Finding {
    let length = zeros.end - zeros.start;
    let message = format!("{} were overwritten with zeros", count(length, "byte"));
    Finding::new(file::ZEROED_REGION, zeros.start, length, message).with_label("zeros where blocks should be")
}

fn shift_words(shift: i64) -> String {
    format!("{} {}", count(shift.unsigned_abs(), "byte"), if shift < 0 { "lost" } else { "inserted" })
}

pub(super) fn header_word(header: &Header, offset: usize, message: String) -> Finding {
    let mut finding = Finding::new(codes::BAD_HEADER, offset as u64, 4, message).with_label("in the header");
    finding.excerpt = Some(Excerpt { offset: offset as u64, bytes: header.word(offset).to_le_bytes().into() });
    finding
}
