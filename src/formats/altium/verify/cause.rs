//! Turns faults into their cause, where one thing done to the whole file explains them.
//!
//! All of this runs only on a file that has an error or the wrong length.

use std::io::{self, Read, Seek};
use std::ops::Range;

use memchr::memmem;

use super::shift::Shift;
use crate::finding::catalogue::file::{LINE_ENDINGS, TRAILING_DATA, TRUNCATED, ZEROED_REGION};
use crate::finding::{Finding, Severity};
use crate::formats::altium::container::{Container, Extent, read_at};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_ALTIUM_ZERO_PROBES;

const CHUNK: u64 = 64 << 10;
/// Healthy pads hold runs of a few hundred zeros.
const LEAST_ZEROED: u64 = 512;

pub(super) fn explain(
    container: &Container,
    input: &mut (impl Read + Seek),
    mut faults: Vec<Finding>,
) -> io::Result<Vec<Finding>> {
    let extent = container.extent;
    // The causes are guesses, which must not make an error of a warning.
    let has_error = faults.iter().any(|fault| fault.severity == Severity::Error);
    if !has_error && !extent.is_short() && extent.actual <= extent.expected {
        return Ok(faults);
    }
    faults.arrange_by_key(|fault| fault.offset);
    if let Some(offset) = only_crlf(input, extent.actual)? {
        return Ok(vec![line_endings("LF to CRLF", offset, 2)]);
    }
    if let Some(shift) = Shift::find(container, input, &faults)? {
        if shift.looks_like_dropped_returns(container) && find(input, 0..extent.actual, find_crlf)?.is_none() {
            return Ok(vec![line_endings("CRLF to LF", shift.within.start, shift.within.end - shift.within.start)]);
        }
        return Ok(shift.explain(faults));
    }
    let is_faultless = faults.is_empty();
    let mut findings = zeroed_regions(input, extent.actual, faults)?;
    // A file that is not padded looks a little short once the stream that ends it cannot be found.
    let may_be_unpadded = !is_faultless && !container.sound && extent.expected < extent.actual + container.sector_size;
    if extent.is_short() && !may_be_unpadded {
        findings.insert(0, truncated(extent));
    } else if is_faultless {
        // A damaged table does not tell where the file should end.
        findings.extend(trailing_data(container, input)?);
    }
    Ok(findings)
}

/// The first place in `range` that `search` finds. Chunks overlap by a byte, so that no pair is cut in two.
fn find(
    input: &mut (impl Read + Seek),
    range: Range<u64>,
    search: impl Fn(&[u8]) -> Option<usize>,
) -> io::Result<Option<u64>> {
    for start in range.clone().step_by(CHUNK as usize) {
        if let Some(at) = search(&read_at(input, start, (CHUNK + 1).min(range.end - start))?) {
            return Ok(Some(start + at as u64));
        }
    }
    Ok(None)
}

fn find_crlf(bytes: &[u8]) -> Option<usize> {
    memmem::find(bytes, b"\r\n")
}

fn find_nonzero(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| byte != 0)
}

/// The first CRLF of a file in which every LF follows a CR. Every healthy file has a lone LF, in its FAT for one.
fn only_crlf(input: &mut (impl Read + Seek), length: u64) -> io::Result<Option<u64>> {
    let lone = |bytes: &[u8]| memchr::memchr_iter(b'\n', bytes).find(|&at| at > 0 && bytes[at - 1] != b'\r');
    if find(input, 0..length, lone)?.is_some() { Ok(None) } else { find(input, 0..length, find_crlf) }
}

fn line_endings(direction: &str, offset: u64, length: u64) -> Finding {
    let message = format!("line endings were converted from {direction}, as if the board were text");
    let help = "Add `*.PcbDoc binary` and `*.PcbLib binary` to .gitattributes (`brdcheck git-setup` does), then commit \
        an intact copy.";
    let finding = Finding::new(LINE_ENDINGS, offset, length, message).with_label("first changed here");
    Finding { help: help.to_owned(), ..finding }
}

fn truncated(extent: Extent) -> Finding {
    let (missing, bound) = (extent.expected - extent.actual, if extent.at_least { "at least " } else { "" });
    let are = if missing == 1 { "byte is" } else { "bytes are" };
    let message = format!("the file is truncated: {bound}{missing} {are} missing after the first {}", extent.actual);
    Finding::new(TRUNCATED, extent.actual, 0, message).with_label("the file ends here")
}

fn trailing_data(container: &Container, input: &mut (impl Read + Seek)) -> io::Result<Option<Finding>> {
    let Extent { actual, expected, addressable, .. } = container.extent;
    let in_sectors = actual % container.sector_size == 0;
    if actual <= expected || (in_sectors && find(input, expected..actual, find_nonzero)?.is_none()) {
        return Ok(None);
    }
    let follow = if actual - expected == 1 { "byte follows" } else { "bytes follow" };
    let message = format!("{} {follow} the end of the board", actual - expected);
    let mut finding = Finding::new(TRAILING_DATA, expected, actual - expected, message);
    // The container allows free sectors with stale content at its end, though Altium is not known to leave any.
    if in_sectors && actual <= addressable {
        finding.severity = Severity::Warning;
    }
    Ok(Some(finding.with_label("the board ends before this")))
}

/// Replaces the faults that lie in a long run of zeros by one finding for each run.
fn zeroed_regions(input: &mut (impl Read + Seek), length: u64, faults: Vec<Finding>) -> io::Result<Vec<Finding>> {
    let (mut findings, mut explained) = (Vec::new(), 0..0);
    for (index, fault) in faults.into_iter().enumerate() {
        // The last byte, since a run can start inside a number.
        let inside = fault.offset + fault.length.saturating_sub(1);
        if explained.contains(&inside) {
            continue;
        }
        let run = if index < MAX_ALTIUM_ZERO_PROBES { zeros_around(input, inside, length)? } else { 0..0 };
        if run.end - run.start < LEAST_ZEROED {
            findings.push(fault);
            continue;
        }
        let place = fault.stream.as_deref().unwrap_or("the container's own tables");
        let message = format!("{} bytes were overwritten with zeros, in {place}", run.end - run.start);
        let zeroed =
            Finding::new(ZEROED_REGION, run.start, run.end - run.start, message).with_label("zeros start here");
        findings.push(Finding { stream: fault.stream, record: fault.record, object: fault.object, ..zeroed });
        explained = run;
    }
    Ok(findings)
}

fn zeros_around(input: &mut (impl Read + Seek), offset: u64, length: u64) -> io::Result<Range<u64>> {
    if read_at(input, offset, 1)? != [0] {
        return Ok(offset..offset);
    }
    let mut start = offset;
    while start > 0 {
        let from = start.saturating_sub(CHUNK);
        let last = read_at(input, from, start - from)?.iter().rposition(|&byte| byte != 0);
        start = last.map_or(from, |last| from + last as u64 + 1);
        if last.is_some() {
            break;
        }
    }
    Ok(start..find(input, offset..length, find_nonzero)?.unwrap_or(length))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    fn fault(offset: u64) -> Finding {
        Finding::new(TRAILING_DATA, offset, 1, "a fault".to_owned())
    }

    #[test]
    fn a_search_sees_across_chunks_and_keeps_to_its_range() {
        let mut file = Cursor::new([&vec![0; CHUNK as usize - 1][..], b"\r\n"].concat());
        let found = [0..CHUNK + 1, 0..CHUNK, 10..CHUNK].map(|range| find(&mut file, range, find_crlf).unwrap());
        assert_eq!(found, [Some(CHUNK - 1), None, None]);
        // The byte before a chunk's first was seen with the chunk before it.
        assert_eq!(only_crlf(&mut file, CHUNK + 1).unwrap(), Some(CHUNK - 1));
        assert_eq!(zeros_around(&mut file, 4, CHUNK + 1).unwrap(), 0..CHUNK - 1);
    }

    #[test]
    fn only_so_many_faults_are_looked_at_for_zeros() {
        let last = |others| {
            let (file, faults) = ([&[1][..], &[0; 512]].concat(), [vec![fault(0); others], vec![fault(9)]].concat());
            zeroed_regions(&mut Cursor::new(file), 513, faults).unwrap()[others].code
        };
        assert_eq!([MAX_ALTIUM_ZERO_PROBES - 1, MAX_ALTIUM_ZERO_PROBES].map(last), [ZEROED_REGION, TRAILING_DATA]);
    }

    #[test]
    fn a_damaged_file_that_lacks_less_than_a_sector_may_only_be_unpadded() {
        let first = |expected| {
            let extent = Extent { actual: 1024, expected, ..Extent::default() };
            let container = Container { extent, sector_size: 512, ..Container::default() };
            explain(&container, &mut Cursor::new([1; 1024]), vec![fault(0)]).unwrap()[0].code
        };
        assert_eq!([1535, 1536].map(first), [TRAILING_DATA, TRUNCATED]);
    }
}
