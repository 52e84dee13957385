//! Puts a diagnosis into words.

use std::ops::Range;

use super::causes::{Cause, Diagnosis};
use super::regions::Region;
use crate::finding::catalogue::{allegro as codes, file};
use crate::finding::{Code, Finding, Findings};
use crate::formats::allegro::header::Header;
use crate::formats::allegro::layout::{BLOCK, Layout, Tag, tail};
use crate::formats::allegro::parser::FaultKind;
use crate::support::wording::count;

/// `length` is the file's.
pub(super) fn report(diagnosis: &Diagnosis, header: &Header, length: u64, findings: &mut Findings) {
    for (cause, links) in &diagnosis.causes {
        let mut finding = finding(cause, header, length);
        if *links > 0 {
            finding.message += &format!(" ({} into what is lost)", count(*links, "link"));
        }
        findings.push(finding);
    }
    findings.omit(codes::UNREADABLE_BLOCK, diagnosis.more_regions);
    for gap in &diagnosis.gaps {
        let message = || format!("skipped {} of zeros between blocks", bytes(gap));
        findings.push_with(codes::ZERO_GAP, || over(codes::ZERO_GAP, gap, message()).with_label("zeros"));
    }
    findings.omit(codes::ZERO_GAP, diagnosis.more_gaps);
}

fn finding(cause: &Cause, header: &Header, length: u64) -> Finding {
    match cause {
        Cause::Truncated => {
            let stated = header.file_length();
            let message = format!("the file is truncated: {} of {stated} missing", bytes(&(length..stated)));
            Finding::new(file::TRUNCATED, length, 0, message).with_label("the file ends here")
        }
        Cause::TrailingData(span) => {
            let message = format!("{} of data after the end of the board", bytes(span));
            over(file::TRAILING_DATA, span, message).with_label("should not be here")
        }
        Cause::Shift { bytes, within } => {
            let (code, what) = if *bytes < 0 { (file::BYTES_LOST, "lost") } else { (file::BYTES_INSERTED, "inserted") };
            let amount = count(bytes.unsigned_abs(), "byte");
            let message = format!("{amount} {what} between bytes {:#x} and {:#x}", within.start, within.end);
            over(code, within, message).with_label("the data slips in here")
        }
        Cause::Zeroed(span) => {
            let message = format!("{} were overwritten with zeros", bytes(span));
            over(file::ZEROED_REGION, span, message).with_label("zeros where data should be")
        }
        Cause::Overrun { block, end } => {
            let span = block.offset..*end;
            let message =
                format!("the {} runs over the blocks after it; {} could not be read", block.tag, bytes(&span));
            over(codes::BAD_SIZE, &span, message).with_label("this block is too long")
        }
        Cause::Unreadable { region, alone } => unreadable(region, *alone, header),
        Cause::Miscount { offset, what, found } => {
            let message = format!("the header counts {} {what}, but the file has {found}", header.word(*offset));
            header_word(header, *offset, message)
        }
    }
}

fn unreadable(region: &Region, alone: bool, header: &Header) -> Finding {
    let span = region.start..region.end;
    let lost = format!("{} could not be read", bytes(&span));
    let Some(fault) = region.fault.filter(|fault| fault.offset == region.start) else {
        return over(codes::UNREADABLE_BLOCK, &span, format!("data that is not blocks; {lost}"))
            .with_label("not blocks");
    };
    let layout = Layout::of(header.version);
    let is_usual = !layout.lead.is_odd(fault.word);
    let is_later = |tag| BLOCK.tags().any(|known| known == tag) && layout.block(tag).is_none();
    let (code, cause) = match fault.kind {
        // Tag 1A and more kinds of property and table are known to exist, but not how long they are.
        // So are the tags that only later versions were seen to have.
        FaultKind::UnknownTag(tag) if is_usual && ((alone && tag == Tag::UNSIZED) || is_later(tag)) => {
            (codes::UNSUPPORTED_BLOCK, format!("a block of tag {:#04x}, whose layout is not known", tag.0))
        }
        FaultKind::UnknownKind { tag, kind }
            if is_usual && alone && matches!((tag, kind), (Tag::FIELD, 0x64..=0x7F) | (Tag::TABLE, 1..=0x1F)) =>
        {
            (codes::UNSUPPORTED_BLOCK, format!("a {tag} of kind {kind:#x}, whose layout is not known"))
        }
        FaultKind::UnknownKind { tag, kind } => (codes::UNREADABLE_BLOCK, format!("a {tag} of unknown kind {kind:#x}")),
        FaultKind::BadString => (codes::UNREADABLE_BLOCK, "a string with no key or no end".to_owned()),
        FaultKind::BadSize { tag } => {
            let layout = layout.block(tag);
            let word = layout.zip(tail::sizing_word(tag)).and_then(|(layout, word)| layout.offset(word)).unwrap_or(0);
            let message = format!("the {tag} states an impossible size; {lost}");
            return Finding::new(codes::BAD_SIZE, span.start + word as u64, 4, message).with_label("the size");
        }
        _ => (codes::UNREADABLE_BLOCK, format!("unknown block tag {:#04x}", layout.lead.tag_in(fault.word).0)),
    };
    Finding::new(code, span.start, 4, format!("{cause}; {lost}")).with_label("reading stops here").with_word(fault.word)
}

pub(super) fn header_word(header: &Header, offset: usize, message: String) -> Finding {
    Finding::new(codes::BAD_HEADER, offset as u64, 4, message)
        .with_label("in the header")
        .with_word(header.word(offset))
}

fn over(code: Code, span: &Range<u64>, message: String) -> Finding {
    Finding::new(code, span.start, span.end.saturating_sub(span.start), message)
}

fn bytes(span: &Range<u64>) -> String {
    count(span.end.saturating_sub(span.start), "byte")
}
