//! Checks the ASCII form. It has no counts and no end marker, so a cut between two lines cannot be seen.

use std::io::{self, BufRead, BufReader, Read, Seek};

use super::overwritten::{self, Filler, ZEROS_IN_TEXT};
use crate::finding::catalogue::altium::{RECORD_INDEX, RECORD_PROPERTIES};
use crate::finding::catalogue::file::{MERGE_CONFLICT, TRUNCATED, ZEROED_REGION};
use crate::finding::{Finding, Findings, Severity, Verdict};
use crate::formats::altium::ascii::{narrowed, primitive_kind, record_name, wide_encoding, without_end_mark};
use crate::formats::altium::fields::{self, Field};
use crate::formats::altium::properties;
use crate::formats::altium::record::Kind;

/// The records that others refer to, and the key by which they do.
const LISTS: [(&str, &str); 3] = [("Net", "NET"), ("Polygon", "POLYGON"), ("Component", "COMPONENT")];

/// More than any writer has.
const KINDS_OF_RECORD: usize = 48;

pub(super) fn verify(input: &mut (impl Read + Seek)) -> io::Result<Verdict> {
    input.rewind()?;
    let mut bytes = Vec::new();
    input.take(2).read_to_end(&mut bytes)?;
    if wide_encoding(&bytes).is_none() {
        input.rewind()?;
        return verify_narrow(input);
    }
    input.read_to_end(&mut bytes)?;
    let text = narrowed(&bytes);
    let mut verdict = verify_narrow(&mut &*text)?;
    // Two bytes for the mark and for each character, and four for a character that takes four in UTF-8.
    let width = |byte: &u8| match byte {
        0x80..0xC0 => 0,
        0xF0.. => 4,
        _ => 2,
    };
    let in_file = |offset: u64| (2 + text.iter().take(offset as usize).map(width).sum::<u64>()).min(bytes.len() as u64);
    for finding in &mut verdict.findings {
        let (start, end) = (in_file(finding.offset), in_file(finding.offset + finding.length));
        (finding.offset, finding.length) = (start, end - start);
    }
    Ok(verdict)
}

fn verify_narrow(input: &mut impl Read) -> io::Result<Verdict> {
    let mut lines = BufReader::with_capacity(64 << 10, input);
    let (mut checker, mut record, mut line) = (Checker::default(), Vec::new(), Vec::new());
    loop {
        line.clear();
        read_line(&mut lines, &mut line)?;
        if line.starts_with(b"<<<<<<< ") {
            let offset = checker.offset + record.len() as u64;
            return Ok(Verdict::of(Finding::new(MERGE_CONFLICT, offset, 7, "the board holds merge-conflict markers")));
        }
        if line.is_empty() {
            checker.last_record(without_end_mark(&record));
            return Ok(checker.finish());
        }
        if record_name(&line).is_some() && !record.is_empty() {
            checker.record(&record);
            checker.keep_as_example(&record);
            record.clear();
        }
        record.extend_from_slice(&line);
    }
}

/// Reads up to and with the next CR or LF, either of which ends a line.
fn read_line(input: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<()> {
    loop {
        let buffer = match input.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            buffer => buffer?,
        };
        let end = memchr::memchr2(b'\n', b'\r', buffer);
        let length = end.map_or(buffer.len(), |end| end + 1);
        line.extend_from_slice(&buffer[..length]);
        input.consume(length);
        if end.is_some() || length == 0 {
            return Ok(());
        }
    }
}

#[derive(Default)]
struct Checker {
    findings: Findings,
    /// Of the current record.
    offset: u64,
    index: u64,
    /// For each of [`LISTS`], the first index that it does not have.
    lengths: [usize; 3],
    /// For each, the highest reference to it. Lists may come after what refers to them.
    highest: [Option<Reference>; 3],
    /// Records were lost, so the lists' lengths mean nothing.
    has_gap: bool,
    /// The latest record of each of the first few kinds, which shows how the file's writer ends one.
    examples: Vec<Vec<u8>>,
}

struct Reference {
    index: usize,
    offset: u64,
    length: u64,
    record: u64,
}

impl Checker {
    fn record(&mut self, text: &[u8]) {
        let name = record_name(text).unwrap_or_default();
        if let Some((filler, stretch)) = overwritten::in_text(text) {
            let offset = self.offset + stretch.start as u64;
            self.push(if filler == Filler::Zeros {
                let length = text[stretch.start..].iter().take_while(|&&byte| byte == 0).count();
                Finding::new(
                    ZEROED_REGION,
                    offset,
                    length as u64,
                    format!("{length} bytes were overwritten with zeros"),
                )
            } else {
                let message = format!("record {} has garbage among its properties", self.index);
                Finding::new(RECORD_PROPERTIES, offset, stretch.len() as u64, message).with_label("should be text")
            });
            self.has_gap = true;
        } else if let Some(key) = missing_key(name, text) {
            let message = format!("the {} in record {} has no valid {key}", name.escape_ascii(), self.index);
            self.push(Finding::new(RECORD_PROPERTIES, self.offset, text.len() as u64, message));
        } else {
            self.note_indices(name, text);
        }
        (self.offset, self.index) = (self.offset + text.len() as u64, self.index + 1);
    }

    fn note_indices(&mut self, name: &[u8], text: &[u8]) {
        let own = LISTS.iter().position(|(list, _)| name.eq_ignore_ascii_case(list.as_bytes()));
        let refers = primitive_kind(name).is_some() || name.eq_ignore_ascii_case(b"Polygon");
        if let Some(own) = own {
            let id = properties::pairs(text).find(|(key, _)| *key == b"ID").and_then(|(_, id)| properties::index(id));
            self.lengths[own] = self.lengths[own].max(id.unwrap_or_default()).saturating_add(1);
        }
        for (key, value) in properties::pairs(text).filter(|_| refers) {
            let list = LISTS.iter().position(|(_, name)| key == name.as_bytes());
            let index = list.and_then(|_| properties::index(value));
            let (Some(list), Some(index)) = (list, index) else { continue };
            let is_none = [fields::NO_INDEX, fields::PULLBACK].contains(&index);
            if !is_none && self.highest[list].as_ref().is_none_or(|highest| index > highest.index) {
                let offset = self.offset + (value.as_ptr().addr() - text.as_ptr().addr()) as u64;
                self.highest[list] = Some(Reference { index, offset, length: value.len() as u64, record: self.index });
            }
        }
    }

    fn keep_as_example(&mut self, text: &[u8]) {
        match self.example(text) {
            Some(kind) => text.clone_into(&mut self.examples[kind]),
            None if self.examples.len() < KINDS_OF_RECORD => self.examples.push(text.to_vec()),
            None => {}
        }
    }

    fn example(&self, text: &[u8]) -> Option<usize> {
        let name = |text| record_name(<[u8]>::get(text, ..64).unwrap_or(text));
        self.examples.iter().position(|example| name(example) == name(text))
    }

    /// Altium ends every line, but an editor may leave the last open. That passes unless the record is plainly cut.
    fn last_record(&mut self, text: &[u8]) {
        let blanks = text.iter().rev().take_while(|byte| b" \t".contains(byte)).count();
        let content = &text[..text.len() - blanks];
        if content.ends_with(b"\n") || content.ends_with(b"\r") || text.ends_with(&ZEROS_IN_TEXT) {
            return self.record(text);
        }
        let name = record_name(text).unwrap_or_default();
        let ends_in_pair =
            text.rsplit(|&byte| matches!(byte, b'|' | b'\n' | b'\r')).next().is_some_and(|end| end.contains(&b'='));
        let example = self.example(text).map_or(&[][..], |kind| &self.examples[kind]);
        let looks_whole = ends_in_pair && missing_key(name, text).is_none() && !stops_short(content, example);
        let end = self.offset + text.len() as u64;
        if looks_whole {
            let finding = Finding::new(TRUNCATED, end, 0, "the file may be truncated: its last line has no end");
            self.push(Finding { severity: Severity::Warning, ..finding });
            self.record(text);
        } else {
            self.push(Finding::new(TRUNCATED, end, 0, "the file is truncated in the middle of a record"));
            self.has_gap = true;
        }
    }

    fn push(&mut self, finding: Finding) {
        self.findings.push(Finding { record: Some(self.index), ..finding });
    }

    fn finish(mut self) -> Verdict {
        for (((name, _), length), highest) in LISTS.into_iter().zip(self.lengths).zip(self.highest) {
            let Some(stray) = highest.filter(|highest| highest.index >= length && !self.has_gap) else { continue };
            let name = name.to_lowercase();
            let message =
                format!("record {} belongs to {name} {}, and the board has {length}", stray.record, stray.index);
            let finding = Finding::new(RECORD_INDEX, stray.offset, stray.length, message);
            self.findings.push(Finding { record: Some(stray.record), ..finding.with_label(format!("no such {name}")) });
        }
        self.findings.into_verdict(Some("Altium ASCII board".to_owned()))
    }
}

/// Whether a record ends where another of its kind goes on: at a key that is not its last, or inside a unit or a flag.
fn stops_short(text: &[u8], example: &[u8]) -> bool {
    let Some((key, value)) = properties::pairs(text).last() else { return true };
    let mut from_there = properties::pairs(example).skip_while(|&(found, _)| found != key);
    let Some((_, usual)) = from_there.next() else { return false };
    let is_flag = |value: &[u8]| matches!(value, b"TRUE" | b"FALSE");
    let usual = usual.trim_ascii_end();
    from_there.next().is_some()
        || (is_flag(usual) && !is_flag(value))
        || (properties::steps(usual).is_some() && properties::steps(value).is_none())
        || (properties::number(usual).is_some() && value.is_empty())
}

/// A length without which a record has no place on the board, if it is absent or not a length.
fn missing_key(name: &[u8], text: &[u8]) -> Option<&'static str> {
    let needed: &[Field] = match primitive_kind(name) {
        Some(Kind::Track | Kind::Fill) => &[fields::START[0], fields::START[1], fields::END[0], fields::END[1]],
        Some(Kind::Arc) => &[fields::arc::CENTER[0], fields::arc::CENTER[1], fields::arc::RADIUS],
        Some(Kind::Pad | Kind::Via | Kind::Text) => &fields::POSITION,
        None if name.eq_ignore_ascii_case(b"Component") => &fields::POSITION,
        _ => &[],
    };
    let is_length = |value| properties::steps_or_mils(value).is_some();
    let has = |key: &str| {
        properties::pairs(text).any(|(found, value)| found.eq_ignore_ascii_case(key.as_bytes()) && is_length(value))
    };
    needed.iter().map(|field| field.1[0]).find(|key| !has(key))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Fails once, and then has no more.
    struct Failing(Option<io::ErrorKind>);

    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.0.take().map_or(Ok(0), |kind| Err(kind.into()))
        }
    }

    #[test]
    fn a_line_goes_on_only_after_an_interrupted_read() {
        let line = |kind| {
            let (input, mut line) = ((&b"a"[..]).chain(Failing(Some(kind))).chain(&b"b\rc"[..]), Vec::new());
            read_line(&mut BufReader::new(input), &mut line).ok().map(|()| line)
        };
        assert_eq!([io::ErrorKind::Interrupted, io::ErrorKind::TimedOut].map(line), [Some(b"ab\r".to_vec()), None]);
    }
}
