//! The tree of storages and streams.

use std::cmp::Ordering;

use super::Stream;
use super::table::Link;
use crate::finding::Finding;
use crate::finding::catalogue::altium::CONTAINER_DIRECTORY;
use crate::formats::altium::{bytes_at, u16_at, u32_at, utf16};

const ENTRY_SIZE: usize = 128;
const NAME_LENGTH: usize = 64;
pub(crate) const TYPE: usize = 66;
pub(crate) const LEFT: usize = 68;
pub(crate) const RIGHT: usize = 72;
pub(crate) const CHILD: usize = 76;
pub(crate) const START: usize = 116;
pub(crate) const SIZE: usize = 120;
pub(crate) const NO_ENTRY: u32 = 0xFFFF_FFFF;

const STORAGE: u8 = 1;
const STREAM: u8 = 2;
const ROOT: u8 = 5;

/// A storage or a stream.
pub(crate) struct Entry {
    pub name: String,
    /// Where the entry itself is in the file.
    pub offset: u64,
    /// An index into the container's entries. The root is its own parent.
    pub parent: usize,
    pub children: Vec<usize>,
    pub is_stream: bool,
    pub start: Link,
    pub size: u64,
    pub stream: Stream,
}

pub(super) struct Directory<'a> {
    pub bytes: &'a [u8],
    pub stream: &'a Stream,
    pub wide_sizes: bool,
}

/// A link of the tree that is still to be followed.
#[derive(Default)]
struct Visit {
    /// The slot that it leads to.
    id: usize,
    /// Where it is written.
    link: usize,
    /// Indices of entries: the storage that it is in, and the siblings that its name must sort between.
    parent: usize,
    after: Option<usize>,
    before: Option<usize>,
}

/// Windows finds an entry by its name's place in the tree, so one that is out of order is lost to Altium.
fn misplacement(neighbour: &Entry, entry: &Entry, side: Ordering) -> Option<Finding> {
    let what = match order(&neighbour.name, &entry.name)? {
        found if found == side => return None,
        Ordering::Equal => format!("has two entries named \"{}\" in one storage", entry.name),
        _ => format!("has \"{}\" and \"{}\" in the wrong order", neighbour.name, entry.name),
    };
    let message = format!("the compound file's directory {what}");
    Some(Finding::new(CONTAINER_DIRECTORY, entry.offset, NAME_LENGTH as u64, message).with_label("one of the two"))
}

/// Shorter names come first, then upper-case letters decide. `None` if it takes a letter beyond ASCII, on whose upper
/// case writers disagree.
fn order(a: &str, b: &str) -> Option<Ordering> {
    let length = a.encode_utf16().count().cmp(&b.encode_utf16().count());
    let mut letters = a.chars().zip(b.chars()).map(|(a, b)| (a.to_ascii_uppercase(), b.to_ascii_uppercase()));
    match letters.find(|(a, b)| a != b).filter(|_| length.is_eq()) {
        Some((a, b)) => (a.is_ascii() && b.is_ascii()).then(|| a.cmp(&b)),
        None => Some(length),
    }
}

impl Directory<'_> {
    /// The entries that the root reaches, the root first, and whether that is all of them.
    pub fn entries(&self, faults: &mut Vec<Finding>) -> (Vec<Entry>, bool) {
        let slots = self.bytes.as_chunks::<ENTRY_SIZE>().0;
        let (mut entries, mut seen) = (Vec::<Entry>::new(), vec![false; slots.len()]);
        let faults_before = faults.len();
        let (mut pending, mut misplaced) = (vec![Visit::default()], None);
        while let Some(Visit { id, link, parent, after, before }) = pending.pop() {
            let Some(slot) = slots.get(id) else {
                if self.stream.whole {
                    faults.push(self.fault(link, 4, format!("links to entry {id} of only {}", slots.len())));
                }
                continue;
            };
            if std::mem::replace(&mut seen[id], true) {
                faults.push(self.fault(link, 4, format!("links to entry {id} a second time")));
                continue;
            }
            let entry = match self.entry(slot, id, parent) {
                Ok(entry) => entry,
                Err(fault) => {
                    faults.push(*fault);
                    continue;
                }
            };
            let index = entries.len();
            for (neighbour, side) in [(after, Ordering::Less), (before, Ordering::Greater)] {
                misplaced = misplaced.or_else(|| misplacement(&entries[neighbour?], &entry, side));
            }
            for (field, parent, after, before) in
                [(RIGHT, parent, Some(index), before), (CHILD, index, None, None), (LEFT, parent, after, Some(index))]
            {
                let target = u32_at(slot, field).filter(|&target| target != NO_ENTRY);
                let applies = if field == CHILD { !entry.is_stream } else { id != 0 };
                let visit = |to| Visit { id: to as usize, link: id * ENTRY_SIZE + field, parent, after, before };
                pending.extend(target.filter(|_| applies).map(visit));
            }
            if let Some(storage) = entries.get_mut(parent) {
                storage.children.push(index);
            }
            entries.push(entry);
        }
        if self.stream.whole && faults.len() == faults_before {
            faults.extend(self.unreached(slots, &seen).or(misplaced));
        }
        (entries, self.stream.whole && faults.len() == faults_before)
    }

    fn entry(&self, slot: &[u8; ENTRY_SIZE], id: usize, parent: usize) -> Result<Entry, Box<Finding>> {
        let at = id * ENTRY_SIZE;
        let kind = slot[TYPE];
        if !(if id == 0 { kind == ROOT } else { kind == STORAGE || kind == STREAM }) {
            return Err(self.fault(at + TYPE, 1, format!("has entry {id} in use, with the wrong type {kind}")).into());
        }
        let length = usize::from(u16_at(slot, NAME_LENGTH).unwrap_or_default());
        // The length counts the NUL that ends the name. Nothing reads the root's.
        let end = slot[..NAME_LENGTH].as_chunks().0.iter().position(|&unit| unit == [0, 0]).map(|end| 2 * end + 2);
        if length > NAME_LENGTH || length % 2 != 0 || (id != 0 && end != Some(length)) {
            return Err(self.fault(at + NAME_LENGTH, 2, format!("gives entry {id} a name of {length} bytes")).into());
        }
        let size = bytes_at(slot, SIZE).map_or(0, u64::from_le_bytes);
        Ok(Entry {
            name: utf16(&slot[..length]),
            offset: self.stream.offset(at),
            parent,
            children: Vec::new(),
            is_stream: kind == STREAM,
            start: Link { to: u32_at(slot, START).unwrap_or_default(), offset: self.stream.offset(at + START) },
            // Old writers leave junk in the upper half.
            size: if self.wide_sizes { size } else { size & 0xFFFF_FFFF },
            stream: Stream::default(),
        })
    }

    fn unreached(&self, slots: &[[u8; ENTRY_SIZE]], seen: &[bool]) -> Option<Finding> {
        let mut lost = (0..slots.len()).filter(|&id| !seen[id] && matches!(slots[id][TYPE], STORAGE | STREAM));
        let first = lost.next()?;
        let (name, count) = (utf16(&slots[first][..NAME_LENGTH]), lost.count() + 1);
        let what = format!("has lost the link to {count} of its entries, among them \"{name}\"");
        Some(self.fault(first * ENTRY_SIZE, NAME_LENGTH as u64, what).with_label("nothing links to this"))
    }

    fn fault(&self, at: usize, length: u64, what: String) -> Finding {
        let message = format!("the compound file's directory {what}");
        Finding::new(CONTAINER_DIRECTORY, self.stream.offset(at), length, message).with_label("impossible value")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_sort_by_length_and_then_by_their_ascii_capitals() {
        let orders = [("z", "aa"), ("_", "a"), ("Жa", "ЖA"), ("Ж", "a"), ("a", "Ж")].map(|(a, b)| order(a, b));
        assert_eq!(orders, [Some(Ordering::Less), Some(Ordering::Greater), Some(Ordering::Equal), None, None]);
    }
}
